"""Fits the one mixing constant to the measured curves."""

import json

import pandas as pd

from tpc_core.fats.measured import compare_shipped, mean_errors, shipped_curves
from tpc_core.fats.mixing import shipped_mixing

CANDIDATES = range(0, 25, 2)  # carbons; the error has plateaus, so a grid serves better than a gradient


def calibrate_mixing(progress: object = None) -> str:
    """The text of params/mixing.json."""
    fats = list(shipped_curves()["fat"].unique())
    errors = pd.DataFrame(
        {
            carbons: mean_errors(pd.concat(compare_shipped(fat, {"kink_mismatch": carbons}) for fat in fats))
            for carbons in CANDIDATES
        }
    )

    def best_for(kept: pd.DataFrame) -> dict[str, int]:
        return {"kink_mismatch": CANDIDATES[int(kept.mean(skipna=False).round(2).argmin())]}

    fitted = {"fitted": best_for(errors), "left_out": {fat: best_for(errors.drop(index=fat)) for fat in fats}}
    return json.dumps(shipped_mixing() | fitted, indent=2) + "\n"
