"""Pools the many trace TAGs of a large fat with those that crystallise like them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tpc_core.fats.mixing import mismatch
from tpc_core.units import Array

MAX_COMPONENTS = 600
KELVIN_PER_MISMATCH = 50  # a difference of 0.02 in isomorphism counts like 1 K in melting point


def lump(masses: Array, tm: Array, shape: Array, mixing: Mapping[str, Any], most: int) -> tuple[Array, Array]:
    """Each TAG's group, and the TAG that stands for each group.

    The next group is always founded by the TAG that those so far serve worst, by its mass and its distance.
    """
    if len(masses) <= most:
        return np.arange(len(masses)), np.arange(len(masses))
    group, distance, founders = np.zeros(len(masses), int), np.full(len(masses), 1e3), []
    weight = np.sqrt(masses)
    for number in range(most):
        founders.append(founder := int((weight * distance).argmax()))
        away = np.hypot(tm - tm[founder], KELVIN_PER_MISMATCH * mismatch(shape[:, [founder]], shape, mixing)[0])
        group[away < distance] = number
        distance = np.minimum(distance, away)
        if not distance.any():
            break
    return group, np.array(founders)
