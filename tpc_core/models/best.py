"""Our best estimate: Wesdorp's [b] with counted pairs, its known faults mended. See docs/method.md.

Each step is a product, a mean, a minimum or a maximum of quantities that rise with chain length and fall with cis
bonds, so the result keeps both trends. Temperatures are in K, enthalpies in kJ/mol.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.models import wesdorp
from tpc_core.models.parameters import ParameterSet, Values
from tpc_core.units import Array

RULES: dict[str, tuple[Any, ...]] = {}
FITTED = ("symmetric_gain", "odd_loss", "unsaturated_loss")
SETTLED = ("mismatch_limit", "dilution_power", "dilution_min_carbons", "tm_ratio_min", "tm_ratio_max")
ENTHALPY_LIMITS = ("dh_ratio_min", "dh_ratio_max")
INTERVAL = ("half_width", "half_width_mixed", "paper_half_width_saturated", "paper_half_width_unsaturated")
DOUBTS = ("doubt_mismatch", "doubt_short", "doubt_odd", "doubt_unsaturated", "doubt_polyunsaturated", "doubt_analogy")

# A chain is taken for the C18 acid with as many cis bonds. In order of falling melting point:
SATURATED, ELAIDIC, OLEIC, LINOLEIC, LINOLENIC = range(5)
_KINDS = {"E": ELAIDIC, "O": OLEIC, "J": LINOLEIC, "N": LINOLENIC}
REFERENCE_CARBONS = 54  # three C18 chains


def parameter_names(rules: Mapping[str, Any]) -> tuple[str, ...]:
    published = wesdorp.parameter_names({"coefficients": "polynomial"})
    return (*published, *FITTED, *SETTLED, *ENTHALPY_LIMITS, *INTERVAL, *DOUBTS)


def _counts(kinds: Array) -> dict[str, Array]:
    return {letter: (kinds == kind).sum(axis=0) for letter, kind in _KINDS.items()}


def depression_table(p: Values) -> Array:
    """ln(Tm of tristearin / Tm) for every C18 TAG, indexed by polymorph and the kinds of its three chains."""
    kinds = np.indices((5, 5, 5)).reshape(3, -1)
    counts = _counts(kinds)
    a, b = wesdorp.unsaturation_terms(counts, wesdorp.pair_counts(counts, "counted"), p)
    tm = wesdorp.series(p["T_inf"], p["A0"] + a, p["B0"] + b, np.array(REFERENCE_CARBONS))
    table = np.log(tm[:, :1] / tm).reshape(3, 5, 5, 5)
    beta = table[2]
    for axis in range(3):  # no TAG melts below one that is more unsaturated
        beta = np.flip(np.minimum.accumulate(np.flip(beta, axis), axis), axis)
    # The α and β′ terms of polyunsaturated chains are erratic, so there the step beyond oleic is β's.
    first, middle, last = np.minimum(kinds, OLEIC)
    return np.asarray(beta + (table - beta)[:, first, middle, last].reshape(table.shape))


def in_order(values: Array, least: Array, most: Array) -> Array:
    """Holds α and β′ between `least` times β and `most` times the next form up."""
    beta = values[2]
    beta_prime = np.clip(values[1], least[1] * beta, most[0] * beta)
    return np.array([np.clip(values[0], least[0] * beta, most[0] * beta_prime), beta_prime, beta])


def equations(chains: Chains, parameters: ParameterSet) -> dict[str, Array]:
    p = parameters.values
    n, f_odd = chains.carbons.sum(axis=0), chains.odd.astype(int)
    x, y = wesdorp.length_differences(chains.carbons)
    kinds = np.where(chains.cis_bonds > 0, np.minimum(chains.cis_bonds + 1, LINOLENIC), chains.double_bonds > 0)
    extra_bonds = (chains.double_bonds - np.array([0, 1, 1, 2, 3])[kinds]).sum(axis=0)
    counts = _counts(kinds)

    # Past the limit a longer overhang changes nothing, so the polynomials are not followed further.
    shrink = np.minimum(1, p["mismatch_limit"][0] / np.maximum(chains.spread, 1))
    x_held, y_held = x * shrink, y * shrink
    a, b = (wesdorp.polynomial(letter, x_held, y_held, f_odd, p) for letter in "AB")
    tm_saturated = wesdorp.series(p["T_inf"], a, b, n)

    table = depression_table(p)
    per_bond = (table[2, LINOLENIC, LINOLENIC, LINOLENIC] - table[2, OLEIC, OLEIC, OLEIC]) / 6
    dilution = (REFERENCE_CARBONS / np.maximum(n, p["dilution_min_carbons"][0])) ** p["dilution_power"][0]
    depression = (table[:, kinds[0], kinds[1], kinds[2]] + per_bond * extra_bonds) * dilution
    tm = tm_saturated * np.exp(-depression)

    # Where β′ comes out above β, both are estimates of the one stable form.
    tm[2] = np.maximum(tm[2], (tm[1] + tm[2]) / 2)
    correction = np.exp(
        wesdorp.IS_BETA * (p["symmetric_gain"] * (chains.saturated & (y == 0)) - p["odd_loss"] * f_odd / n)
        - p["unsaturated_loss"] * ~chains.saturated
    )
    tm = in_order(tm * correction, p["tm_ratio_min"], p["tm_ratio_max"])

    dh_sat = wesdorp.saturated_terms(n, x, y, f_odd, p)["dh_sat"]
    # Each double bond past the second costs what the second costs in β.
    loss = wesdorp.weighted_sum(p, "h_", {"O": counts["O"], "E": counts["E"], "J": counts["J"] + counts["N"]})
    dh = dh_sat + loss + (p["h_J"] - p["h_O"])[2] * (counts["N"] + extra_bonds)
    dh[2] = np.maximum(dh[2], p["dh_ratio_min"][2] * dh_sat[2])
    return {
        **{"n": n, "x": x, "y": y, "x_held": x_held, "y_held": y_held, "f_odd": f_odd},
        **{f"n_{letter}": count for letter, count in counts.items()},
        **{"tm_saturated": tm_saturated, "depression": depression, "correction": correction, "dh_sat": dh_sat},
        "t_inf": p["T_inf"],
        "dh": in_order(dh, p["dh_ratio_min"], p["dh_ratio_max"]),
        "tm": tm,
        "half_width": half_width(chains, p),
    }


def doubt(chains: Chains, p: Values) -> Array:
    """How many times wider β's interval is than that of a common single-acid saturated TAG."""
    foreign = wesdorp.is_foreign(chains)
    _, y = wesdorp.length_differences(chains.carbons)
    causes = {
        "doubt_mismatch": np.minimum(np.maximum(chains.spread, 1.5 * y), 10),
        "doubt_short": np.maximum(0, 10 - chains.carbons.min(axis=0)),
        "doubt_odd": chains.odd,
        "doubt_unsaturated": ~chains.saturated,
        "doubt_polyunsaturated": (chains.double_bonds > 1).any(axis=0),
        "doubt_analogy": (foreign * np.sqrt(chains.double_bonds)).sum(axis=0),
    }
    return np.asarray(np.sqrt(1 + sum((p[name][0] * amount) ** 2 for name, amount in causes.items())))


def half_width(chains: Chains, p: Values) -> Array:
    """Of the 90 % interval. α and β′ add the papers' errors, having too few measurements of their own here."""
    papers = np.where(chains.saturated, p["paper_half_width_saturated"], p["paper_half_width_unsaturated"])
    mixed = np.ptp(chains.acid_index, axis=0) > 0
    return np.asarray(np.hypot(np.maximum(p["half_width"] * doubt(chains, p), p["half_width_mixed"] * mixed), papers))


def caveats(chains: Chains, parameters: ParameterSet, terms: Values) -> dict[str, Array]:
    counts = {"O": terms["n_O"], "E": terms["n_E"], "J": terms["n_J"] + terms["n_N"]}
    unused = {acids: np.array(0) for acids in ("N", *wesdorp.PAIRS)}
    return {
        "by_analogy": wesdorp.foreign_chains(chains) | (terms["n_N"] > 0),
        "guessed_parameter": wesdorp.uses_guess(parameters, counts | unused),
    }
