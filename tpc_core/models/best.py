"""Our best estimate: Wesdorp's [b] with counted pairs, plus named terms fitted to measurements. See docs/method.md.

Temperatures are in K, enthalpies in kJ/mol. Results have the shape (polymorph, TAG).
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.models import best_terms, double_bonds, wesdorp
from tpc_core.models.parameters import ParameterSet, Values
from tpc_core.units import Array

RULES: dict[str, tuple[Any, ...]] = {"revision": (2, 3)}
REFERENCE_FILE = "best"
LIMITS = ("mismatch_limit", "dilution_power", "dilution_min_carbons", "tm_ratio_min", "tm_ratio_max")
ENTHALPY_LIMITS = ("dh_ratio_min", "dh_ratio_max")
WIDTHS = ("half_width", "dh_half_width")
NEW_IN_REVISION_3 = (*best_terms.ENTHALPY_TERMS, "doubt_odd")


def parameter_names(rules: Mapping[str, Any]) -> tuple[str, ...]:
    published = wesdorp.parameter_names({"coefficients": "polynomial"})
    own = (*best_terms.TERMS, *best_terms.ENTHALPY_TERMS, *WIDTHS, *best_terms.DOUBTS, *LIMITS, *ENTHALPY_LIMITS)
    return (*published, *(name for name in own if rules["revision"] > 2 or name not in NEW_IN_REVISION_3))


def values_of(parameters: ParameterSet) -> Values:
    """Return the parameters.

    What a file of revision 2 lacks counts as zero, so that it gives the numbers that it always gave.
    """
    return {**dict.fromkeys(NEW_IN_REVISION_3, np.zeros((3, 1))), **parameters.values}


def saturated_twin(chains: Chains, p: Values) -> tuple[Array, Array]:
    """Return [b]'s Tm and ΔH for saturated chains of these lengths."""
    n, f_odd = chains.carbons.sum(axis=0), chains.odd.astype(int)
    x, y = wesdorp.length_differences(chains.carbons)
    # Past the limit a longer overhang changes nothing, so the polynomials are not followed further.
    shrink = np.minimum(1, p["mismatch_limit"][0] / np.maximum(chains.spread, 1))
    a, b = (wesdorp.polynomial(letter, x * shrink, y * shrink, f_odd, p) for letter in "AB")
    return wesdorp.series(p["T_inf"], a, b, n), wesdorp.saturated_terms(n, x, y, f_odd, p)["dh_sat"]


def depression_table(p: Values) -> Array:
    """Return the published depressions, made to rise with every cis bond.

    Those of polyunsaturated chains are erratic: too small in α, and in β′ too small for some TAGs and too large for
    others.
    """
    alpha, beta_prime, beta = double_bonds.published_depressions(p)
    below, above = double_bonds.rising_from_below, double_bonds.rising_from_above
    return np.array([above(alpha), (below(beta_prime) + above(beta_prime)) / 2, below(beta)])


def starting_point(chains: Chains, p: Values) -> dict[str, Array]:
    """Return all that comes from the published parameters."""
    tm_saturated, dh_saturated = saturated_twin(chains, p)
    tm_unsaturated = tm_saturated * np.exp(-double_bonds.depression(chains, depression_table(p), p))
    stops = best_terms.stops_at_beta_prime(chains)
    tm_start = tm_unsaturated.copy()
    tm_start[1, stops] = tm_start[2, stops]  # the published β is then an estimate of the stable form, β′
    return {
        "tm_saturated": tm_saturated,
        "tm_unsaturated": tm_unsaturated,
        "tm_start": tm_start,
        "stops_at_beta_prime": stops,
        "dh_saturated": dh_saturated,
        "dh_unsaturated": double_bonds.enthalpy(chains, dh_saturated, p),
    }


def melting_points_in_order(tm: Array, stops: Array, p: Values) -> Array:
    alpha, beta_prime, beta = tm
    just_above = beta_prime / p["tm_ratio_max"][1]
    # Where β′ comes out above β, both are estimates of the one stable form.
    beta = np.where(stops, just_above, np.maximum(beta, (just_above + beta) / 2))
    return in_order(np.array([alpha, beta_prime, beta]), p["tm_ratio_min"], p["tm_ratio_max"])


def enthalpies_in_order(dh: Array, dh_saturated: Array, p: Values) -> Array:
    beta = np.maximum(dh[2], p["dh_ratio_min"][2] * dh_saturated[2])
    return in_order(np.array([dh[0], dh[1], beta]), p["dh_ratio_min"], p["dh_ratio_max"])


def in_order(values: Array, least: Array, most: Array) -> Array:
    """Hold α and β′ between `least` times β and `most` times the next form up."""
    beta, most = values[2], np.broadcast_to(most, least.shape)
    beta_prime = np.clip(values[1], least[1] * beta, most[1] * beta)
    return np.array([np.clip(values[0], least[0] * beta, most[0] * beta_prime), beta_prime, beta])


def doubt(causes: Values, p: Values) -> Array:
    """Return how many times wider an interval is than that of a common saturated TAG of one acid."""
    return np.asarray(np.sqrt(1 + sum((p[name][0] * amount) ** 2 for name, amount in causes.items())))


def interval(values: Array, half_width: Array, most: Array) -> tuple[Array, Array]:
    """Return the ends of the interval. No form can lie above the next, so neither can the upper end of its interval."""
    high = in_order(values + half_width, np.zeros((3, 1)), most)
    return np.maximum(values - half_width, 0), high


def equations(chains: Chains, parameters: ParameterSet) -> dict[str, Array]:
    p = values_of(parameters)
    start, amounts = starting_point(chains, p), best_terms.amounts(chains)
    tm_with_terms = start["tm_start"] + wesdorp.weighted_sum(p, "", amounts)
    tm = melting_points_in_order(tm_with_terms, start["stops_at_beta_prime"], p)
    dh_with_terms = start["dh_unsaturated"] + wesdorp.weighted_sum(p, "", best_terms.enthalpy_amounts(amounts))
    dh = enthalpies_in_order(dh_with_terms, start["dh_saturated"], p)
    widening = doubt(best_terms.causes_of_doubt(chains), p)
    tm_low, tm_high = interval(tm, p["half_width"] * widening, p["tm_ratio_max"])
    dh_low, dh_high = interval(dh, p["dh_half_width"] * widening, p["dh_ratio_max"])
    return start | {
        "tm_with_terms": tm_with_terms,
        "dh_with_terms": dh_with_terms,
        "t_inf": p["T_inf"],
        "tm": tm,
        "tm_low": tm_low,
        "tm_high": tm_high,
        "dh": dh,
        "dh_low": dh_low,
        "dh_high": dh_high,
    }


def caveats(chains: Chains, parameters: ParameterSet, terms: Values) -> dict[str, Array]:
    unlikely = terms["stops_at_beta_prime"] & wesdorp.IS_BETA.astype(bool)
    return double_bonds.analogy_flags(chains, parameters) | {"form_unlikely": unlikely}
