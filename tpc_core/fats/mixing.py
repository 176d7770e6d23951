"""How well two TAGs mix in a solid: Wesdorp's isomorphism, and the Margules parameter that follows from it."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.paths import PARAMS
from tpc_core.units import Array


@cache
def shipped_mixing() -> dict[str, Any]:
    return dict(json.loads((PARAMS / "mixing.json").read_bytes()))


def shapes(chains: Chains, polymorph: str) -> Array:
    """All that mixing depends on, in four rows: the three chain lengths, and the TAG's cis bonds after the first."""
    if polymorph == "alpha":  # it mixes ideally, as if all had one shape
        return np.ones((4, len(chains.tags)), np.int16)
    return np.array([*chains.carbons, np.maximum(0, chains.cis_bonds.sum(axis=0) - 1)], np.int16)


def mismatch(first: Array, second: Array, mixing: Mapping[str, Any]) -> Array:
    """1 − ε for every pair of a TAG in `first` and one in `second`, in the better of the two orientations.

    The cost of further cis bonds is ours: by chain lengths alone, liquid oil would fit into a hard fat's crystal.
    """
    kinks = float(mixing["fitted"]["kink_mismatch"]) * np.abs(first[3, :, None] - second[3])
    both = []
    for lengths in (second[:3], second[2::-1]):
        shared = np.minimum(first[:3, :, None], lengths[:, None]).sum(axis=0, dtype=np.int16)
        differing = first[:3].sum(axis=0)[:, None] + lengths.sum(axis=0) - 2 * shared
        both.append((differing + kinks) / shared)
    return np.asarray(np.minimum(*both))


def margules(shape: Array, polymorph: str, mixing: Mapping[str, Any]) -> Array:
    if polymorph == "alpha":
        return np.zeros((shape.shape[-1],) * 2)
    line, isomorphism = mixing["lines"][polymorph], 1 - mismatch(shape, shape, mixing)
    a = np.clip(line["intercept"] + line["slope"] * isomorphism, 0, mixing["cap"]["value"])
    return np.where(isomorphism > line["ideal_above"], 0, a)
