"""How far each model is from measurement, in the papers' measures."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tpc_core.chemistry.chains import Chains
from tpc_core.models import wesdorp
from tpc_core.models.estimate import Estimate, estimate
from tpc_core.models.measurements import MEASURED_FORMS, QUANTITIES, Measurements
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.provenance import fingerprint, fitted_on, fold_of, with_values
from tpc_core.models.registry import Model, get_model
from tpc_core.progress import report, tracked
from tpc_core.units import ZERO_CELSIUS, Array

TAGS_AT_A_TIME = 1000  # between two reports of progress
LEFT_OUT = "left out of its fit"
# Each basis, as an answer to “was the model fitted on these TAGs?”
WAS_FITTED = {
    LEFT_OUT: "no",
    "fitted": "yes",
    "fitted in part": "on some",
    "probably fitted by its authors": "probably",
    "probably fitted in part": "probably on some",
    "perhaps fitted by its authors": "not known",
    "perhaps fitted: its file does not say": "not known",
}
_FORM_INDEX = {form: index for index, form in enumerate(POLYMORPHS)}


def form_indices(points: pd.DataFrame) -> Array:
    """Return −1 where the point is compared with the model's highest-melting form."""
    return points["polymorph"].map(_FORM_INDEX).fillna(-1).to_numpy(int)


def compare(measurements: Measurements, models: Sequence[Model]) -> pd.DataFrame:
    """Return every measured point beside every model's value for it."""
    parts, done = [], 0
    for part in measurements.in_parts(TAGS_AT_A_TIME):
        parts.append(_compare_part(part, models))
        parts[-1]["tag_index"] += done
        done += len(part.tags)
        report(done / len(measurements.tags))
    return pd.concat(parts, ignore_index=True)


def _compare_part(measurements: Measurements, models: Sequence[Model]) -> pd.DataFrame:
    tags, points = measurements.tags, measurements.points
    chains, at = Chains(tags), points["tag_index"].to_numpy(int)
    is_tm, stated = (points["quantity"] == "tm_c").to_numpy(), form_indices(points)
    described = points.assign(
        tag=[tags[index].label for index in at],
        name=[tags[index].name for index in at],
        carbons=chains.carbons.sum(axis=0)[at],
        molar_mass=chains.molar_mass[at],
        saturated=chains.saturated[at],
        polyunsaturated=chains.double_bonds.max(axis=0)[at] > 1,
        single_acid=np.array([len(set(tag)) == 1 for tag in tags])[at],
        known_acids=~wesdorp.foreign_chains(chains)[at],
    )
    prints = [fingerprint(tag) for tag in tags]
    compared = []
    for model in models:
        seen = _was_fitted_on(model, prints)
        result = _left_out_estimate(chains, model, seen)
        form = np.where(stated < 0, result.highest_form[at], stated)
        of_tm, of_dh = (result.tm_c, *result.interval_c), (result.dh_kj_mol, *result.interval_kj_mol)
        predicted, low, high = np.where(is_tm, np.array(of_tm)[:, form, at], np.array(of_dh)[:, form, at])
        columns = {
            "model": model.name,
            "predicted": predicted,
            "error": predicted - points["measured"],
            "low": low,
            "high": high,
            "half_width": (high - low) / 2,
            "consistent": ~result.flags["order"][0, at],
            "seen": seen[at],
        }
        if "triple" in result.terms:
            columns["stacking"] = np.where(result.terms["triple"][form, at], "triple", "double")
        compared.append(described.assign(**columns))
    return pd.concat(compared, ignore_index=True)


def _was_fitted_on(model: Model, prints: list[str]) -> Array:
    """Return whether the model was fitted on each TAG.

    The papers list no TAGs, but they fitted largely on the table that the best estimate was fitted on.
    """
    known = fitted_on((get_model("best") if model.entry.published else model).parameters) or set()
    return np.array([each in known for each in prints], bool)


def _left_out_estimate(chains: Chains, model: Model, seen: Array) -> Estimate:
    """Return the estimate.

    Where the model has them, a TAG that it was fitted on gets the values of the fit made without that TAG.
    """
    result = estimate(chains, model)
    if not model.entry.cross_validated:
        return result
    folds, terms = np.array([fold_of(tag) for tag in chains.tags]), dict(result.terms)
    for fold, values in model.parameters.record["folds"].items():
        without = model.family.equations(chains, with_values(model.parameters, values))
        for name in ("tm", "tm_low", "tm_high", "dh", "dh_low", "dh_high"):
            terms[name] = np.where(seen & (folds == int(fold)), without[name], terms[name])
    return replace(result, terms=terms, tm_c=terms["tm"] - ZERO_CELSIUS, dh_kj_mol=terms["dh"])


def basis(model: Model, seen: Array) -> str:
    """Return what an error of this model is worth as a measure of accuracy. It completes “these TAGs were …”."""
    if model.entry.cross_validated:
        return LEFT_OUT
    if model.entry.published:
        every, some, none = "probably fitted by its authors", "probably fitted in part", "perhaps fitted by its authors"
    elif fitted_on(model.parameters) is None:
        return "perhaps fitted: its file does not say"
    else:
        every, some, none = "fitted", "fitted in part", LEFT_OUT
    return every if seen.all() else some if seen.any() else none


def score(compared: pd.DataFrame, models: Sequence[Model]) -> pd.DataFrame:
    rows = []
    for model in tracked(models):
        own = compared[compared["model"] == model.name]
        column = {name: own[name].to_numpy() for name in own.columns}
        groups = {"all": np.True_, "saturated": column["saturated"], "unsaturated": ~column["saturated"]}
        groups |= {name: column[name] for name in ("polyunsaturated", "single_acid", "known_acids")}
        forms = {form: column["polymorph"] == form for form in ("highest", *MEASURED_FORMS)}
        forms["all"] = ~forms["highest"]
        inside = (column["low"] <= column["measured"]) & (column["measured"] <= column["high"])
        inside = np.where(np.isnan(column["low"]), np.nan, inside)
        once = ~own.duplicated("tag_index").to_numpy()
        for quantity in QUANTITIES:
            for form, in_form in forms.items():
                for group, in_group in groups.items():
                    if (chosen := (column["quantity"] == quantity) & in_form & in_group).any():
                        rows.append(
                            {"model": model.name, "quantity": quantity, "polymorph": form, "group": group}
                            | _measures(column["error"][chosen], model.entry.parameter_count)
                            | {
                                "coverage": 100 * inside[chosen].mean(),
                                "consistency": 100 * column["consistent"][once & in_group].mean(),
                                "basis": basis(model, column["seen"][chosen]),
                            }
                        )
    return pd.DataFrame(rows)


def _measures(errors: Array, parameter_count: int) -> dict[str, Any]:
    """Return the measures of error. An impossible prediction has no error to average, so it is counted apart."""
    possible = ~np.isnan(errors)
    errors, n = errors[possible], int(possible.sum())
    squares, under, over = float(errors @ errors), int((errors < 0).sum()), int((errors > 0).sum())
    return {
        "n": n,
        "n_impossible": len(possible) - n,
        "rmse": np.sqrt(squares / n) if n else np.nan,
        "rmse_corrected": np.sqrt(squares / (n - parameter_count)) if n > parameter_count else np.nan,
        "median_error": np.median(np.abs(errors)) if n else np.nan,
        "under": under,
        "over": over,
        "under_over": under / over if over else np.nan,
    }
