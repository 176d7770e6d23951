"""Fits the mixing constants to the measured curves, and records how far off each fat is when it is left out."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, cast

import numpy as np
import pandas as pd

from tpc_core.fats.built_in import followed_points, library_definition
from tpc_core.fats.definition import Analysis
from tpc_core.fats.fractionation import Filter, Fractions
from tpc_core.fats.making import processed
from tpc_core.fats.melting.matching import Shift, find_shift, with_shift
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.melting.residuals import beside_estimate, mean_errors
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.placement import fat_of_analysis
from tpc_core.fitting.landmarks import blend_checks, landmarks
from tpc_core.library.fats import CURVES_POLYMORPH, LIBRARY, shipped_curve, shipped_curves, shipped_mixing
from tpc_core.progress import tracked

# The error has plateaus and steps, so a walk on a grid serves better than a gradient.
CANDIDATES = {
    "kink_mismatch": (3, 5, 7, 9, 12, 16),
    "cis_middle": range(5, 16),
    "short_chains": (2, 2.5, 3, 3.5, 4, 4.5, 5),
    "like_lengths": (0.4, 0.5, 0.6, 0.7, 0.8),  # with less, interesterifying would hardly soften hardened kernel oil
    "lauric_middle": (0, 0.5, 1, 1.5, 2),
}
BETA_CANDIDATES = np.arange(0, 8.5, 0.5).tolist()
COCOA_MELTED_C, COCOA_MELTED_SFC = 35, 3
SPLIT = [each.made_from for each in LIBRARY.values() if each.process == "stearin" and each.iodine_value]


def calibrate_mixing(candidates: Mapping[str, Sequence[float]] = CANDIDATES) -> str:
    """Return the text of params/mixing.json."""
    fats, left_out = list(shipped_curves()["fat"].unique()), {}

    @cache
    def squares(*values: float) -> "pd.Series[float]":
        constants = dict(zip(candidates, values, strict=True))
        errors = {fat: beside_estimate(_melting(fat, constants), shipped_curve(fat))["error"] for fat in fats}
        return pd.Series({fat: (error.fillna(100) ** 2).mean() for fat, error in errors.items()})

    for fat in tracked(fats):
        left_out[fat] = _walk(candidates, squares, [other for other in fats if other != fat])
    fitted = _walk(candidates, squares, fats)
    fitted |= {"cis_middle_beta": _beta_offset(fitted)}
    unmatched = {name: _melting(name, fitted, by_process=True) for name in LIBRARY if len(followed_points(name))}
    shifts = {name: _rounded(find_shift(melting, followed_points(name))) for name, melting in unmatched.items()}
    matched = {name: with_shift(unmatched[name], shifts[name], followed_points(name)) for name in shifts}
    found = {
        "fitted": fitted,
        "fractions": {parent: _split(parent, **fitted)[0] for parent in SPLIT},
        "left_out": left_out,
        "record": record(left_out),
        "landmarks": landmarks(lambda fat, polymorph: _melting(fat, fitted, polymorph)),
        "blend_checks": blend_checks(matched, shipped_mixing() | {"fitted": fitted}),
        "matches": {name: shift._asdict() for name, shift in shifts.items()},  # so that a page need not search
    }
    return json.dumps(shipped_mixing() | found, indent=2, ensure_ascii=False) + "\n"


def _walk(
    candidates: Mapping[str, Sequence[float]], squares: Callable[..., "pd.Series[float]"], fats: list[str]
) -> dict[str, float]:
    """Return the constants with the least squares on these fats. It walks downhill from the middle of the grid."""
    grid = list(candidates.values())
    here = tuple(len(values) // 2 for values in grid)

    def values_at(place: Sequence[int]) -> list[float]:
        return [values[at] for values, at in zip(grid, place, strict=True)]

    while True:
        lines = ((*here[:axis], at, *here[axis + 1 :]) for axis, values in enumerate(grid) for at in range(len(values)))
        near = (place for place in lines if np.abs(np.subtract(place, here)).sum() <= 2)
        best = min([here, *near], key=lambda place: squares(*values_at(place))[fats].mean())
        if best == here:
            return dict(zip(candidates, values_at(here), strict=True))
        here = best


def _melting(
    fat: str, constants: Mapping[str, float], polymorph: str = CURVES_POLYMORPH, by_process: bool = False
) -> MeltingFat:
    made = replace(_fat(fat, constants, by_process), name=fat)
    return MeltingFat(made, polymorph, shipped_mixing() | {"fitted": constants})


def _fat(name: str, constants: Mapping[str, float], by_process: bool = False) -> Mixture:
    """Return a built-in fat with these constants, on which fractions and the lauric rule depend."""
    listing, origin = LIBRARY[name], library_definition(name, by_process=by_process).origin
    if isinstance(origin, Analysis):
        return fat_of_analysis(name, origin, shipped_mixing() | {"fitted": constants})
    if listing.is_processed:
        return processed(_fat(listing.made_from, constants), [listing.process])
    return cast(Mixture, getattr(_split(listing.made_from, **constants)[1], listing.process))


@lru_cache(maxsize=len(SPLIT))
def _split(parent: str, **constants: float) -> tuple[dict[str, float], Fractions]:
    """Return the conditions and the fractions. They come from the iodine values alone, and not from the curves."""
    wanted = {e.process: float(e.iodine_value) for e in LIBRARY.values() if e.made_from == parent and e.iodine_value}
    form = LIBRARY[parent].polymorph or CURVES_POLYMORPH
    splitter = Filter(_fat(parent, constants), form, shipped_mixing() | {"fitted": constants})
    celsius, cake = (round(value, 2) for value in splitter.conditions_for(wanted.get("olein"), wanted["stearin"]))
    return {"temperature_c": celsius, "liquid_in_cake": cake}, splitter.split(celsius, cake)


def _beta_offset(constants: Mapping[str, float]) -> float:
    """Return the offset in β.

    No curve on file is in β. This is the least offset with which cocoa butter melts in the mouth.
    """
    return next(
        float(kelvin)
        for kelvin in BETA_CANDIDATES
        if _melting("cocoa_butter", {**constants, "cis_middle_beta": kelvin}, "beta").sfc(COCOA_MELTED_C)
        <= COCOA_MELTED_SFC
    )


def record(left_out: Mapping[str, Mapping[str, float]]) -> dict[str, Any]:
    """Return each curve, as the constants that were fitted without it give it."""
    compared = pd.concat(beside_estimate(_melting(fat, fitted), shipped_curve(fat)) for fat, fitted in left_out.items())
    errors = mean_errors(compared)
    return {
        "mean_error": round(errors.mean(), 1),
        "worst_error": round(compared["error"].abs().max(), 1),
        "errors": errors.round(1).to_dict(),
        "curves": {fat: rows.round(1).tolist() for fat, rows in compared.groupby("fat", sort=False)["sfc_percent"]},
    }


def _rounded(shift: Shift) -> Shift:
    return Shift(*([round(value, 2) for value in values] for values in shift))
