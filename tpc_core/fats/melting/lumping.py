"""Pools the many trace TAGs of a large fat with those that crystallise like them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tpc_core.fats.mixing import mismatch
from tpc_core.units import Array

FEW_COMPONENTS, MAX_COMPONENTS = 120, 600
CLOSE_ENOUGH = 0.1  # K between a TAG and the founder of its group, on average
KELVIN_PER_MISMATCH = 50  # a difference of 0.02 in isomorphism counts like 1 K in melting point
KELVIN_PER_ENTHALPY = 0.002  # and so does one of 500 K in ΔH/R, which is 4 kJ/mol
FADE = 15  # K; a TAG that melts this far below the fat's hard ones matters 1/e as much to its solid
SOLID_IN_USE = 300  # K; a TAG that melts above this counts as hard, whatever else the fat holds


def lump(masses: Array, tm: Array, dh: Array, shape: Array, mixing: Mapping[str, Any]) -> tuple[Array, Array]:
    """Return each TAG's group, and the TAG that stands for each group. `tm` and `dh` (ΔH/R) are in K.

    The next group is always founded by the TAG that those so far serve worst, by its mass and its distance.
    """
    if len(masses) <= FEW_COMPONENTS:
        return np.arange(len(masses)), np.arange(len(masses))
    group, distance = np.zeros(len(masses), int), np.full(len(masses), 1e3)
    hard = min(np.quantile(tm, 0.9, weights=masses, method="inverted_cdf"), SOLID_IN_USE)
    # In α, soft TAGs join the crystal of the hard ones, and no shape keeps unlike enthalpies apart.
    one_shape = (shape == shape[:, :1]).all()
    importance = masses if one_shape else masses * np.exp(np.minimum(0, tm - hard) / FADE)
    weight, close_enough = np.sqrt(importance), CLOSE_ENOUGH * importance.sum()
    for count in range(1, MAX_COMPONENTS + 1):
        founder = (weight * distance).argmax()
        near = np.flatnonzero(np.abs(warmer := tm - tm[founder]) < distance)  # no other TAG can be served better
        if one_shape:
            mismatches = KELVIN_PER_ENTHALPY * (dh[near] - dh[founder])
        else:
            mismatches = KELVIN_PER_MISMATCH * mismatch(shape[:, founder, None], shape.take(near, axis=1), mixing)[0]
        away = np.sqrt(warmer[near] ** 2 + mismatches**2)
        better = away < distance[near]
        group[near[better]], distance[near[better]] = count - 1, away[better]
        if not distance.any() or (count >= FEW_COMPONENTS and importance @ distance < close_enough):
            break
    groups = np.split(np.lexsort((-masses, group)), np.bincount(group).cumsum()[:-1])
    return group, np.array([_central(members[:50], masses, shape, mixing) for members in groups])


def _central(members: Array, masses: Array, shape: Array, mixing: Mapping[str, Any]) -> int:
    """Return the member most like the rest; a founder tends to lie at its group's edge. The heaviest is given first."""
    weights = masses[members]
    if 2 * weights[0] >= weights.sum():
        return int(members[0])
    shapes = shape.take(members, axis=1)
    return int(members[(mismatch(shapes, shapes, mixing) @ weights).argmin()])
