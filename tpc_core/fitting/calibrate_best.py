"""Builds the parameter set of the model `best` from the published set and the measurements."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import norm

from tpc_core.chemistry.chains import Chains
from tpc_core.fitting.published import published_errors
from tpc_core.fitting.scores import with_constants
from tpc_core.models import best, wesdorp
from tpc_core.models.parameters import POLYMORPHS, ParameterSet
from tpc_core.models.registry import Model, get_model
from tpc_core.tables.on_file import shipped_measurements
from tpc_core.units import ZERO_CELSIUS, Array

COVERAGE = 0.9
OUTLIER_SCALE = 2.0  # K; a larger error pulls on the fit only linearly, as it may be of another form

_FITTED = {
    "symmetric_gain": ("1", "ln Tm gained in β by a saturated TAG with equal outer chains"),
    "odd_loss": ("carbons", "divided by n: ln Tm lost in β by a TAG with an odd chain"),
    "unsaturated_loss": ("1", "ln Tm lost in every form by an unsaturated TAG"),
}
_CHOSEN: dict[str, tuple[Any, str, str]] = {
    "mismatch_limit": (8, "carbons", "the edge of the published set's domain"),
    "dilution_min_carbons": (30, "carbons", "the depression by double bonds grows no further in smaller TAGs"),
    "tm_ratio_min": ([0.75, 0.9, 1], "1", "of Tm to β's; just under the published ratios for tricaprylin"),
    "tm_ratio_max": (0.99, "1", "of Tm to the next form's: about 3 K"),
    "dh_ratio_min": ([0.3, 0.5, 0.25], "1", "of ΔH to β's; for β, to that of the saturated TAG"),
    "dh_ratio_max": (0.95, "1", "of ΔH to the next form's"),
    "doubt_mismatch": (0.35, "1 per carbon", "of chain length mismatch"),
    "doubt_short": (0.5, "1 per carbon", "that the shortest chain is under 10"),
    "doubt_odd": (1, "1", "for an odd chain"),
    "doubt_unsaturated": (1.25, "1", "for any double bond"),
    "doubt_polyunsaturated": (1.25, "1", "for a chain with two or more"),
    "doubt_analogy": (2.5, "1 per chain", "that is taken for a C18 acid, times the root of its double bonds"),
}


def calibrate_best() -> ParameterSet:
    measurements = shipped_measurements()
    points = measurements.points.query("polymorph == 'highest' and quantity == 'tm_c'")
    tags = [measurements.tags[index] for index in points["tag_index"]]
    chains, measured = Chains(tags), points["measured"].to_numpy() + ZERO_CELSIUS
    start = _uncorrected()
    doubt = best.doubt(chains, start.parameters.values)

    def errors(constants: Array) -> Array:
        trial = with_constants(start, dict(zip(best.FITTED, constants, strict=True)))
        return np.asarray(best.equations(chains, trial.parameters)["tm"][2] - measured)

    def fitted_on(kept: Array) -> Array:
        scale = [0.01, 1, 0.01]
        found = least_squares(
            lambda c: errors(c)[kept], [0, 0, 0], loss="soft_l1", f_scale=OUTLIER_SCALE, x_scale=scale
        )
        return np.asarray(found.x)

    def constants(fitted: Array, scaled_errors: Array) -> dict[str, float]:
        # The conformal rank: a new TAG's error falls below it with the chance COVERAGE.
        rank = int(np.ceil(COVERAGE * (len(scaled_errors) + 1)))
        values = [*fitted, np.sort(scaled_errors)[rank - 1]]
        return {name: float(f"{value:.4g}") for name, value in zip((*best.FITTED, "half_width"), values, strict=True)}

    others = ~np.eye(len(tags), dtype=bool)
    without = [fitted_on(kept) for kept in others]
    scaled = np.abs([errors(fitted)[index] for index, fitted in enumerate(without)]) / doubt
    final = with_constants(start, constants(fitted_on(np.ones(len(tags), bool)), scaled))
    left_out = {tag.label: constants(without[index], scaled[others[index]]) for index, tag in enumerate(tags)}
    record = {"command": "tpc calibrate best", "data": "measurements.csv", "left_out": left_out}
    return replace(final.parameters, record=record)


def _uncorrected() -> Model:
    published = get_model("tpc-b", "counted").parameters
    own: dict[str, tuple[Any, str, str]] = {
        name: (0, unit, f"fitted: {note}") for name, (unit, note) in _FITTED.items()
    }
    own["half_width"] = (0, "K", "fitted: of β's 90 % interval where no doubt applies, from the left-out errors")
    own["dilution_power"] = (_dilution_power(published), "1", "derived: how the published oleic term fades with n")
    errors = published_errors().query("paper == 'seilert_refit' and model == 'tpc-a' and quantity == 'tm_c'")
    widths = (norm.ppf((1 + COVERAGE) / 2) * errors.set_index("group")[list(POLYMORPHS)]).round(2)
    derived = "derived: 1.645 times the RMSE in published_errors.csv"
    own["half_width_mixed"] = (widths["beta"]["saturated"], "K", f"{derived}; the least for a TAG of several acids")
    for group, row in widths.iterrows():
        own[f"paper_half_width_{group}"] = ([row["alpha"], row["beta_prime"], 0], "K", derived)
    own |= {name: (value, unit, f"our rule of thumb: {note}") for name, (value, unit, note) in _CHOSEN.items()}
    parameters = replace(
        published,
        name="best",
        family="best",
        source="The parameters of moorthy2017.json, and our own as their notes say. Made by: tpc calibrate best",
        rules={},
        values={**published.values, **{name: np.array(entry[0], float).reshape(-1, 1) for name, entry in own.items()}},
        about={**published.about, **{name: {"unit": unit, "note": note} for name, (_, unit, note) in own.items()}},
    )
    return Model("best", "best", parameters, 0)


def _dilution_power(published: ParameterSet) -> float:
    """The published depression of β by one oleic chain, in the smallest and largest common TAG, as a power of n."""
    p, n = published.values, np.array([42, 62])
    saturated = wesdorp.series(p["T_inf"], p["A0"], p["B0"], n)[2]
    depression = np.log(saturated / wesdorp.series(p["T_inf"], p["A0"] + p["A_O"], p["B0"] + p["B_O"], n)[2])
    return round(float(np.log(depression[0] / depression[1]) / np.log(n[1] / n[0])), 3)
