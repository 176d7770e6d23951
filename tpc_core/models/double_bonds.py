"""What double bonds do to the published model's values, for any unsaturated chain. The best estimate builds on it."""

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.models import wesdorp
from tpc_core.models.parameters import ParameterSet, Values
from tpc_core.units import Array

# A chain is taken for the C18 acid with as many cis bonds. In order of falling melting point:
SATURATED, ELAIDIC, OLEIC, LINOLEIC, LINOLENIC = range(5)
EVERY_KIND = np.indices((5, 5, 5)).reshape(3, -1)
REFERENCE_CARBONS = 54  # three C18 chains
_LETTERS = {"E": ELAIDIC, "O": OLEIC, "J": LINOLEIC, "N": LINOLENIC}


def kinds_of(chains: Chains) -> Array:
    return np.where(chains.cis_bonds > 0, np.minimum(chains.cis_bonds + 1, LINOLENIC), chains.double_bonds > 0)


def counts_of(kinds: Array) -> dict[str, Array]:
    return {letter: (kinds == kind).sum(axis=0) for letter, kind in _LETTERS.items()}


def extra_bonds(chains: Chains, kinds: Array) -> Array:
    """Return the double bonds that the C18 acids which stand in for the chains do not have."""
    return np.asarray((chains.double_bonds - np.array([0, 1, 1, 2, 3])[kinds]).sum(axis=0))


def published_depressions(p: Values) -> Array:
    """Return ln(Tm of tristearin / Tm) by [b] with counted pairs, indexed by polymorph and the kinds of three C18
    chains.
    """
    counts = counts_of(EVERY_KIND)
    a, b = wesdorp.unsaturation_terms(counts, wesdorp.pair_counts(counts, "counted"), p)
    tm = wesdorp.series(p["T_inf"], p["A0"] + a, p["B0"] + b, np.array(REFERENCE_CARBONS))
    return np.asarray(np.log(tm[:, :1] / tm).reshape(3, 5, 5, 5))


def rising_from_below(table: Array) -> Array:
    """Return the largest depressions, none above the table's, that never fall with one more cis bond."""
    for axis in range(3):
        table = np.flip(np.minimum.accumulate(np.flip(table, axis), axis), axis)
    return table


def rising_from_above(table: Array) -> Array:
    """Return the smallest depressions, none below the table's, that never fall with one more cis bond."""
    for axis in range(3):
        table = np.maximum.accumulate(table, axis)
    return table


def depression(chains: Chains, table: Array, p: Values) -> Array:
    """Return ln(Tm of the saturated TAG / Tm): the table's, carried to further bonds and to other chain lengths."""
    kinds, n = kinds_of(chains), chains.carbons.sum(axis=0)
    per_bond = (table[2, LINOLENIC, LINOLENIC, LINOLENIC] - table[2, OLEIC, OLEIC, OLEIC]) / 6
    dilution = (REFERENCE_CARBONS / np.maximum(n, p["dilution_min_carbons"][0])) ** p["dilution_power"][0]
    return np.asarray((table[:, kinds[0], kinds[1], kinds[2]] + per_bond * extra_bonds(chains, kinds)) * dilution)


def enthalpy(chains: Chains, dh_saturated: Array, p: Values) -> Array:
    """Return the published terms. Each double bond past the second costs what the second costs in β."""
    kinds = kinds_of(chains)
    counts = counts_of(kinds)
    loss = wesdorp.weighted_sum(p, "h_", {"O": counts["O"], "E": counts["E"], "J": counts["J"] + counts["N"]})
    dh = dh_saturated + loss + (p["h_J"] - p["h_O"])[2] * (counts["N"] + extra_bonds(chains, kinds))
    dh[2] = np.maximum(dh[2], p["dh_ratio_min"][2] * dh_saturated[2])
    return np.asarray(dh)


def analogy_flags(chains: Chains, parameters: ParameterSet) -> dict[str, Array]:
    counts = counts_of(kinds_of(chains))
    in_use = {"O": counts["O"], "E": counts["E"], "J": counts["J"] + counts["N"]}
    unused = {acids: np.array(0) for acids in ("N", *wesdorp.PAIRS)}
    return {
        "by_analogy": wesdorp.foreign_chains(chains) | (counts["N"] > 0),
        "guessed_parameter": wesdorp.uses_guess(parameters, in_use | unused),
    }
