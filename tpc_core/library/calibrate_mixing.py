"""Fits the mixing constants to the measured curves, and records how far off each fat is when it is left out."""

import json
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tpc_core.fats.melting.errors import beside_estimate, mean_errors
from tpc_core.fats.melting.matching import find_shift
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.melting.solid_fat import band, with_neighbours
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.library.fats import CURVES_POLYMORPH, built_in_fat, shipped_curve, shipped_curves
from tpc_core.library.landmarks import landmarks
from tpc_core.progress import Progress, quietly, stage

# The error has plateaus and steps, so a grid serves better than a gradient.
CANDIDATES = {"kink_mismatch": (3, 5, 7, 9, 12, 16), "cis_middle": range(5, 16), "short_chains": (2, 3, 4, 5)}
BETA_CANDIDATES = np.arange(0, 8.5, 0.5).tolist()
COCOA_BUTTERS, COCOA_MELTED_C, COCOA_MELTED_SFC = ("cocoa_butter", "cocoa_butter_tags"), 35, 5
COVERAGE = 0.9


def calibrate_mixing(progress: Progress = quietly, candidates: Mapping[str, Sequence[float]] = CANDIDATES) -> str:
    """The text of params/mixing.json."""
    fats = list(shipped_curves()["fat"].unique())
    grid = [dict(zip(candidates, values, strict=True)) for values in product(*candidates.values())]
    squares = _mean_squares(grid, fats, stage(progress, 0, 0.95))
    fitted = grid[int(squares.mean(axis=1).argmin())]
    fitted = fitted | {"cis_middle_beta": _beta_offset(fitted)}
    left_out = {fat: grid[int(squares.drop(columns=fat).mean(axis=1).argmin())] for fat in fats}
    found = {
        "fitted": fitted,
        "left_out": left_out,
        "record": record(left_out),
        "landmarks": landmarks(lambda fat, polymorph: _melting(fat, fitted, polymorph)),
        "matches": {fat: _shift(fat, fitted) for fat in fats},
    }
    return json.dumps(shipped_mixing() | found, indent=2, ensure_ascii=False) + "\n"


def _melting(fat: str, constants: Mapping[str, float], polymorph: str = CURVES_POLYMORPH) -> MeltingFat:
    return MeltingFat(built_in_fat(fat), polymorph, shipped_mixing() | {"fitted": constants})


def _mean_squares(grid: Sequence[Mapping[str, float]], fats: Sequence[str], progress: Progress) -> pd.DataFrame:
    """A row for each set of constants, and a column for each fat."""
    rows = []
    for done, constants in enumerate(grid):
        progress(done / len(grid))
        errors = {fat: beside_estimate(_melting(fat, constants), shipped_curve(fat))["error"] for fat in fats}
        rows.append({fat: (error.fillna(100) ** 2).mean() for fat, error in errors.items()})
    return pd.DataFrame(rows)


def _beta_offset(constants: Mapping[str, float]) -> float:
    """No curve on file is in β. This is the least offset with which cocoa butter melts in the mouth."""
    return next(
        float(kelvin)
        for kelvin in BETA_CANDIDATES
        if all(
            _melting(fat, {**constants, "cis_middle_beta": kelvin}, "beta").sfc(COCOA_MELTED_C) <= COCOA_MELTED_SFC
            for fat in COCOA_BUTTERS
        )
    )


def record(left_out: Mapping[str, Mapping[str, float]]) -> dict[str, Any]:
    """The errors of the left-out curves, and the narrowest band that holds 90 % of their points."""
    tables, neighbours = [], []
    for fat, constants in left_out.items():
        melting, points = _melting(fat, constants), shipped_curve(fat)
        tables.append(beside_estimate(melting, points))
        neighbours.append(with_neighbours(melting, points["temperature_c"].to_numpy()))
    compared, (colder, sfc, warmer) = pd.concat(tables), np.hstack(neighbours)
    errors = mean_errors(compared)
    for band_points in range(51):
        low, high = band(colder, sfc, warmer, band_points)
        telling = (compared["measured"] > 0) | (sfc > 0)  # where both are liquid, any band holds the point
        if (held := compared["measured"].between(low, high)[telling].mean()) >= COVERAGE:
            break
    return {
        "mean_error": round(errors.mean(), 1),
        "worst_error": round(compared["error"].abs().max(), 1),
        "errors": errors.round(1).to_dict(),
        "band_points": band_points,
        "band_holds_percent": round(100 * held),
        "curves": {fat: rows.round(1).tolist() for fat, rows in compared.groupby("fat", sort=False)["sfc_percent"]},
    }


def _shift(fat: str, constants: Mapping[str, float]) -> dict[str, list[float]]:
    """Shipped, so that a page need not search for it."""
    shift = find_shift(_melting(fat, constants), shipped_curve(fat))
    return {name: [round(value, 2) for value in values] for name, values in shift._asdict().items()}
