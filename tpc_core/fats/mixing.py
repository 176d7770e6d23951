"""How TAGs behave in a mixed crystal: how well two of them mix, and how far below its own melting point each melts."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.units import Array

_LIKE_SHAPE, _LIKE_MELTING = 0.2, 15  # the mismatch, and the K between melting points, for a factor of 1/e
_FEW_TAGS, _OTHERS_IN_A_FAT = 3, 0.12  # in cocoa butter, the simplest natural fat, the others are 0.17 of the moles


def shapes(chains: Chains, moles: Array) -> Array:
    """Return all that mixing depends on, in four rows: the three chain lengths, and the TAG's kinks.

    The shorter outer chain comes first. That is the orientation in which any two TAGs fit best. Between pure TAGs each
    cis bond is a kink. In a real fat the first is none, because the measured curves are further off with it.
    """
    (shorter, longer), cis_bonds = np.sort(chains.carbons[::2], axis=0), chains.cis_bonds.sum(axis=0)
    kinks = cis_bonds - (like_a_fat := variety(moles)) * (cis_bonds > 0)
    return np.array([shorter, chains.carbons[1], longer, kinks], np.int16 if like_a_fat == 1 else float)


def mismatch(first: Array, second: Array, mixing: Mapping[str, Any]) -> Array:
    """Return 1 − ε for every pair of a TAG in `first` and one in `second`.

    The cost of further cis bonds is ours: by chain lengths alone, liquid oil would fit into a hard fat's crystal.
    """
    apart = np.abs(first[:, :, None] - second[:, None])
    shared = np.minimum(first[:3, :, None], second[:3, None])
    kinks = float(mixing["fitted"]["kink_mismatch"]) * apart[3]
    return np.asarray((apart[0] + apart[1] + apart[2] + kinks) / (shared[0] + shared[1] + shared[2]))


def margules(mismatches: Array, polymorph: str, mixing: Mapping[str, Any]) -> Array:
    """Return Wesdorp's parameter for each pair, from their `mismatch`."""
    if polymorph == "alpha":
        return np.zeros_like(mismatches)
    line, isomorphism = mixing["lines"][polymorph], 1 - mismatches
    a = np.clip(line["intercept"] + line["slope"] * isomorphism, 0, mixing["cap"]["value"])
    return np.where(isomorphism > line["ideal_above"], 0, a)


def easing(chains: Chains, moles: Array, members: Array, mixing: Mapping[str, Any]) -> Array:
    """Return for each pair of `members` the share of its parameter in β that counts: less for such as POP and SOS."""
    is_oleic = (chains.carbons[1] == 18) & (chains.cis_bonds[1] == 1) & (chains.double_bonds.sum(axis=0) == 1)
    is_symmetrical = (is_oleic & (chains.carbons.min(axis=0) >= 16))[members]
    return np.asarray(1 - (1 - mixing["symmetrical"]["value"]) * variety(moles) * np.outer(*[is_symmetrical] * 2))


def offsets(chains: Chains, mixing: Mapping[str, Any]) -> Array:
    """Return for each form how many K lower each TAG melts as one of many in a fat. docs/method.md has the reasons."""
    fitted = mixing["fitted"]
    cis_middle = np.array([[fitted["cis_middle"]]] * 2 + [[fitted.get("cis_middle_beta", 0)]]) * (
        chains.cis_bonds[1] > 0
    )
    shortness = np.maximum(0, 48 - chains.carbons.sum(axis=0)) / 12 * ~chains.cis_bonds.any(axis=0)
    return np.asarray(cis_middle + fitted["short_chains"] * shortness)


def co_crystallisation(mismatches: Array, tm: Array) -> Array:
    """Return a number for each pair, from 1 for TAGs that set together in one crystal to 0 for those that never do."""
    return np.asarray(np.exp(-((mismatches / _LIKE_SHAPE) ** 2) - ((tm[:, None] - tm) / _LIKE_MELTING) ** 2))


def mixedness(moles: Array, companions: Array) -> Array:
    """Return how much of its offset a TAG takes: none when it sets alone, and all when it is under half
    of its crystal.
    """
    others = np.clip(2 * (1 - moles / (companions @ moles)), 0, 1)
    return np.asarray(others**2 * (3 - 2 * others))


def variety(moles: Array) -> float:
    """Return 0 for a mixture of up to three pure TAGs, which takes no offsets, and 1 for a real fat."""
    if len(moles) <= _FEW_TAGS:
        return 0.0
    others = min(1.0, (1 - np.partition(moles, -_FEW_TAGS)[-_FEW_TAGS:].sum() / moles.sum()) / _OTHERS_IN_A_FAT)
    return float(others**2 * (3 - 2 * others))
