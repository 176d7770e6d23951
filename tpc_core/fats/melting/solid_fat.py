"""Solid fat content against temperature, with its likely error."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from tpc_core.arguments import numbers
from tpc_core.errors import InputError
from tpc_core.fats.learning import Learning, Learnt
from tpc_core.fats.melting.heat import heat_to_melt
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixing import published_misses, shipped_mixing
from tpc_core.fats.trial import Trial
from tpc_core.units import COLDEST, HOTTEST, Array

MAX_TEMPERATURES = 1000
MARGIN_K = 5  # K that a whole curve may lie too warm or too cold: one step of a plant's table
_FLAGGED_SHARE = 1 / 3  # of a fat's TAGs; every seed oil has some with an acid that was never measured
_NEAR_AND_FAR = (2.5, 10)  # K from a measured point
_UNLIKE = 0.3  # a measured curve says nothing of the error of a fat that differs from it in this share of its TAGs


def sfc_and_slopes(melting: MeltingFat, celsius: Array) -> tuple[Array, Array]:
    """Return the SFC at these temperatures, and its mean fall for each K around them."""
    colder, sfc, warmer = np.split(melting.sfcs([*(celsius - MARGIN_K), *celsius, *(celsius + MARGIN_K)]), 3)
    return sfc, np.nan_to_num(colder - warmer) / (2 * MARGIN_K)


def curve(melting: MeltingFat, temperatures: Iterable[float], learnt: Learnt | None = None) -> pd.DataFrame:
    """Return the rows of `solid_fat_content` for one fat. What was `learnt` must be for the same temperatures."""
    celsius = np.array(checked(temperatures))
    colder, sfc, warmer = np.split(melting.sfcs([*(celsius - MARGIN_K), *celsius, *(celsius + MARGIN_K)]), 3)
    # The curve may be off in temperature, and by our mean error in height, unless it has long since melted.
    points = shipped_mixing()["record"]["mean_error"]
    below, above = sfc - np.fmin(warmer, sfc) + points, np.fmax(colder, sfc) - sfc + points * np.fmin(colder / 2, 1)
    below += melting.fat.enzymatic * (np.mean(published_misses("%", True)) - points)  # each of those was softer
    match = melting.match
    for trim in match.trims if match else ():  # the range closes in on each measured point
        known = np.interp(np.abs(celsius[:, None] - trim.measured_c).min(axis=1), _NEAR_AND_FAR, [1, 0])
        known *= max(0, 1 - (1 - trim.overlap(melting.fat.masses)) / _UNLIKE)
        below, above = (known * trim.doubt + (1 - known) * side for side in (below, above))
    flags = [flag for flag, share in melting.doubtful.items() if share >= _FLAGGED_SHARE]
    flags += ["doubtful_match"] if any(caution.about == "match" for caution in melting.fat.warnings) else []
    flags += ["turns_to_beta"] if melting.fat.turns_to_beta(melting.form) else []
    heat, more = np.array([heat_to_melt(melting, at) for at in celsius.tolist()]), {}
    if learnt:
        below, above = (learnt.weight * learnt.reach + (1 - learnt.weight) * side for side in (below, above))
        heat, sfc = heat * np.divide(learnt.sfc, sfc, np.ones(len(sfc)), where=sfc > 0), learnt.sfc
        flags, more = flags + ["far_from_trials"] * learnt.is_far, {"trials": learnt.trials}
    return pd.DataFrame(
        {
            "fat": melting.fat.name,
            "polymorph": melting.polymorph,
            "temperature_c": celsius,
            "sfc_percent": sfc,
            "flags": [";".join([*flags, "not_converged"] if np.isnan(value) else flags) for value in sfc],
            "sfc_low": np.clip(sfc - below, 0, 100),
            "sfc_high": np.clip(sfc + above, 0, 100),
            "matched_percent": match.percent if match else 0.0,
            "heat_to_melt_j_g": heat,
        }
        | more
    )


def curve_after(trials: Sequence[Trial], melting: MeltingFat, temperatures: Iterable[float]) -> pd.DataFrame:
    """Return a fat's curve as the trials correct it. One that follows its own measured curve is left as it is."""
    if not trials:
        return curve(melting, temperatures)
    make_up, celsius = melting.fat.make_up, np.array(checked(temperatures))
    is_measured = melting.match is not None and melting.match.is_measured
    learning = Learning([] if is_measured else trials, make_up, melting.form)
    learnt = learning.learnt(np.array(make_up.shares), celsius, *sfc_and_slopes(melting, celsius))
    return curve(melting, celsius, learnt)


def checked(temperatures: Iterable[float]) -> list[float]:
    values = numbers(temperatures, "the temperatures")
    if not 0 < len(values) <= MAX_TEMPERATURES or not all(COLDEST <= celsius <= HOTTEST for celsius in values):
        raise InputError(f"Give 1 to {MAX_TEMPERATURES} temperatures, each from {COLDEST} to {HOTTEST} °C.")
    return values
