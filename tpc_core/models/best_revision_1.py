"""The equations of a `best` file without the rule `revision`. Users have saved such files, so they never change.

Temperatures are in K, enthalpies in kJ/mol.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.models import best, double_bonds, wesdorp
from tpc_core.models.parameters import ParameterSet, Values
from tpc_core.units import Array

RULES: dict[str, tuple[Any, ...]] = {}
REFERENCE_FILE = "best_revision_1"
_FITTED = ("symmetric_gain", "odd_loss", "unsaturated_loss")
_WIDTHS = ("half_width", "half_width_mixed", "paper_half_width_saturated", "paper_half_width_unsaturated")
_DOUBTS = ("doubt_mismatch", "doubt_short", "doubt_odd", "doubt_unsaturated", "doubt_polyunsaturated", "doubt_analogy")


def parameter_names(rules: Mapping[str, Any]) -> tuple[str, ...]:
    published = wesdorp.parameter_names({"coefficients": "polynomial"})
    return (*published, *_FITTED, *best.LIMITS, *best.ENTHALPY_LIMITS, *_WIDTHS, *_DOUBTS)


def _depression_table(p: Values) -> Array:
    """Return the depressions. In α and β′, the step beyond oleic acid is β's."""
    table = double_bonds.published_depressions(p)
    beta = double_bonds.rising_from_below(table[2])
    first, middle, last = np.minimum(double_bonds.EVERY_KIND, double_bonds.OLEIC)
    return np.asarray(beta + (table - beta)[:, first, middle, last].reshape(table.shape))


def equations(chains: Chains, parameters: ParameterSet) -> dict[str, Array]:
    p = parameters.values
    n, (_, y) = chains.carbons.sum(axis=0), wesdorp.length_differences(chains.carbons)
    tm_saturated, dh_saturated = best.saturated_twin(chains, p)
    depression = double_bonds.depression(chains, _depression_table(p), p)
    tm = tm_saturated * np.exp(-depression)
    tm[2] = np.maximum(tm[2], (tm[1] + tm[2]) / 2)
    in_beta = p["symmetric_gain"] * (chains.saturated & (y == 0)) - p["odd_loss"] * chains.odd / n
    correction = np.exp(wesdorp.IS_BETA * in_beta - p["unsaturated_loss"] * ~chains.saturated)
    tm = best.in_order(tm * correction, p["tm_ratio_min"], p["tm_ratio_max"])
    half_width = _half_width(chains, y, p)
    return {
        "tm_saturated": tm_saturated,
        "depression": depression,
        "correction": correction,
        "t_inf": p["T_inf"],
        "tm": tm,
        "tm_low": tm - half_width,
        "tm_high": tm + half_width,
        "dh": best.in_order(double_bonds.enthalpy(chains, dh_saturated, p), p["dh_ratio_min"], p["dh_ratio_max"]),
    }


def _half_width(chains: Chains, y: Array, p: Values) -> Array:
    causes = {
        "doubt_mismatch": np.minimum(np.maximum(chains.spread, 1.5 * y), 10),
        "doubt_short": np.maximum(0, 10 - chains.carbons.min(axis=0)),
        "doubt_odd": chains.odd,
        "doubt_unsaturated": ~chains.saturated,
        "doubt_polyunsaturated": (chains.double_bonds > 1).any(axis=0),
        "doubt_analogy": (wesdorp.is_foreign(chains) * np.sqrt(chains.double_bonds)).sum(axis=0),
    }
    papers = np.where(chains.saturated, p["paper_half_width_saturated"], p["paper_half_width_unsaturated"])
    mixed = np.ptp(chains.acid_index, axis=0) > 0
    own = np.maximum(p["half_width"] * best.doubt(causes, p), p["half_width_mixed"] * mixed)
    return np.asarray(np.hypot(own, papers))


def caveats(chains: Chains, parameters: ParameterSet, terms: Values) -> dict[str, Array]:
    return double_bonds.analogy_flags(chains, parameters)
