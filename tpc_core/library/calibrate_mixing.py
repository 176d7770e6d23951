"""Fits the mixing constants to the measured curves, and records how far off each fat is when it is left out."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import Any, cast

import numpy as np
import pandas as pd

from tpc_core.fats.fat import Fat
from tpc_core.fats.fractionation import Filter, Fractions
from tpc_core.fats.melting.errors import beside_estimate, mean_errors
from tpc_core.fats.melting.matching import find_shift
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.library.fats import CURVES_POLYMORPH, LIBRARY, built_in_fat, shipped_curve, shipped_curves
from tpc_core.library.landmarks import landmarks
from tpc_core.progress import Progress, quietly, stage

# The error has plateaus and steps, so a grid serves better than a gradient.
CANDIDATES = {"kink_mismatch": (3, 5, 7, 9, 12, 16), "cis_middle": range(5, 16), "short_chains": (2, 3, 4, 5)}
BETA_CANDIDATES = np.arange(0, 8.5, 0.5).tolist()
COCOA_MELTED_C, COCOA_MELTED_SFC = 35, 3
SPLIT = [each.made_from for each in LIBRARY.values() if each.kind == "olein"]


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
        "fractions": {parent: _split(parent, **fitted)[0] for parent in SPLIT},
        "left_out": left_out,
        "record": record(left_out),
        "landmarks": landmarks(lambda fat, polymorph: _melting(fat, fitted, polymorph)),
        "matches": {fat: _shift(fat, fitted) for fat in fats},
    }
    return json.dumps(shipped_mixing() | found, indent=2, ensure_ascii=False) + "\n"


def _melting(fat: str, constants: Mapping[str, float], polymorph: str = CURVES_POLYMORPH) -> MeltingFat:
    return MeltingFat(replace(_fat(fat, constants), name=fat), polymorph, shipped_mixing() | {"fitted": constants})


def _fat(name: str, constants: Mapping[str, float]) -> Fat:
    """What is made by fractionation depends on the constants too."""
    kind, parent = LIBRARY[name].kind, LIBRARY[name].made_from
    if not parent:
        return built_in_fat(name)
    if kind in ("olein", "stearin"):
        return cast(Fat, getattr(_split(parent, **constants)[1], kind))
    return _fat(parent, constants).processed(kind == "hydrogenate", kind == "interesterify")


@lru_cache(maxsize=len(SPLIT))
def _split(parent: str, **constants: float) -> tuple[dict[str, float], Fractions]:
    """The conditions come from the fractions' iodine values alone, and not from their curves."""
    wanted = {each.kind: float(each.iodine_value) for each in LIBRARY.values() if each.made_from == parent}
    splitter = Filter(built_in_fat(parent), CURVES_POLYMORPH, shipped_mixing() | {"fitted": constants})
    celsius, cake = (round(value, 2) for value in splitter.conditions_for(wanted["olein"], wanted["stearin"]))
    return {"temperature_c": celsius, "liquid_in_cake": cake}, splitter.split(celsius, cake)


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
        if _melting("cocoa_butter", {**constants, "cis_middle_beta": kelvin}, "beta").sfc(COCOA_MELTED_C)
        <= COCOA_MELTED_SFC
    )


def record(left_out: Mapping[str, Mapping[str, float]]) -> dict[str, Any]:
    """Each curve, as the constants that were fitted without it give it."""
    compared = pd.concat(beside_estimate(_melting(fat, fitted), shipped_curve(fat)) for fat, fitted in left_out.items())
    errors = mean_errors(compared)
    return {
        "mean_error": round(errors.mean(), 1),
        "worst_error": round(compared["error"].abs().max(), 1),
        "errors": errors.round(1).to_dict(),
        "curves": {fat: rows.round(1).tolist() for fat, rows in compared.groupby("fat", sort=False)["sfc_percent"]},
    }


def _shift(fat: str, constants: Mapping[str, float]) -> dict[str, list[float]]:
    """Shipped, so that a page need not search for it."""
    shift = find_shift(_melting(fat, constants), shipped_curve(fat))
    return {name: [round(value, 2) for value in values] for name, values in shift._asdict().items()}
