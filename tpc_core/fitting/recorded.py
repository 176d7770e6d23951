"""Errors that were measured on tables which we may not ship: ours, and those that the papers print."""

from functools import cache

import pandas as pd

from tpc_core.fitting.scores import compare, score
from tpc_core.models.measurements import Measurements
from tpc_core.models.provenance import FOLDS, fold_of
from tpc_core.models.registry import MODELS, Model, get_model, own_model
from tpc_core.models.wesdorp import COUNTED
from tpc_core.paths import PARAMS

_COLUMNS = ["model", "pairs", "quantity", "polymorph", "group", "n", "n_impossible", "rmse", "median_error", "coverage"]


@cache
def recorded_errors() -> pd.DataFrame:
    """Return every model's errors on the table that the best estimate was calibrated on, in K or kJ/mol."""
    return pd.read_csv(PARAMS / "recorded_errors.csv").fillna({"pairs": ""})


def published_errors() -> pd.DataFrame:
    """Return the papers' RMSE by polymorph, in K or kJ/mol, on their authors' data."""
    return pd.read_csv(PARAMS / "published_errors.csv")


def record_errors(measurements: Measurements) -> str:
    """Return the text of params/recorded_errors.csv.

    Our own models are cross-validated; the published sets cannot be.
    """
    scores = []
    for name, entry in MODELS.items():
        for pairs in ("published", COUNTED) if entry.takes_pairs else ("",):
            model = get_model(name, pairs or COUNTED)
            if entry.published or entry.cross_validated:
                rows = score(compare(measurements, [model]), [model])
            else:
                rows = _refitted_by_fold(measurements, model)
            scores.append(rows.assign(pairs=pairs))
    table = pd.concat(scores).query("polymorph != 'highest' and group not in ('single_acid', 'known_acids')")
    return table[[*_COLUMNS, "basis"]].to_csv(index=False, float_format="%.2f", lineterminator="\n")


def _refitted_by_fold(measurements: Measurements, model: Model) -> pd.DataFrame:
    from tpc_core.fitting.calibrate_configurational import calibrate_configurational  # SciPy, which pages do not need

    compared = []
    for fold in range(FOLDS):
        held_out = {tag for tag in measurements.tags if fold_of(tag) == fold}
        if held_out:
            others = set(measurements.tags) - held_out
            refitted = own_model(calibrate_configurational(measurements.only(others.__contains__)))
            compared.append(compare(measurements.only(held_out.__contains__), [refitted]).assign(model=model.name))
    return score(pd.concat(compared), [model])
