"""How far each model is from measurement, in the papers' measures."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models import wesdorp
from tpc_core.models.estimate import Estimate, estimate
from tpc_core.models.measurements import MEASURED_FORMS, QUANTITIES, Measurements
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import MODELS, Model, ModelLike, get_models
from tpc_core.progress import Progress, quietly
from tpc_core.tables.measurements import get_measurements
from tpc_core.tables.on_file import measurements_on_file
from tpc_core.tables.reader import Source
from tpc_core.units import Array

_FORM_INDEX = {form: index for index, form in enumerate(POLYMORPHS)}


def accuracy(
    models: ModelLike | Iterable[ModelLike] | None = None,
    data: Source | Measurements | None = None,
    pairs: str = "published",
    letters: str | None = None,
) -> pd.DataFrame:
    """Scores on the shipped measurements or on `data`: a row for each model, quantity, polymorph and group of TAGs."""
    chosen = get_models(MODELS if models is None else models, pairs)
    return score(compare(get_measurements(measurements_on_file() if data is None else data, letters), chosen), chosen)


def form_indices(points: pd.DataFrame) -> Array:
    """−1 where the point is compared with the model's highest-melting form."""
    return points["polymorph"].map(_FORM_INDEX).fillna(-1).to_numpy(int)


def compare(measurements: Measurements, models: Sequence[Model], progress: Progress = quietly) -> pd.DataFrame:
    """Every measured point beside every model's value for it."""
    tags, points = measurements.tags, measurements.points
    chains, at = Chains(tags), points["tag_index"].to_numpy(int)
    is_tm, stated = (points["quantity"] == "tm_c").to_numpy(), form_indices(points)
    described = points.assign(
        tag=[tags[index].label for index in at],
        name=[tags[index].name for index in at],
        carbons=chains.carbons.sum(axis=0)[at],
        molar_mass=chains.molar_mass[at],
        saturated=chains.saturated[at],
        single_acid=np.array([len(set(tag)) == 1 for tag in tags])[at],
        known_acids=~wesdorp.foreign_chains(chains)[at],
    )
    compared = []
    for model in models:
        result = _left_out_estimate(tags, model)
        form = np.where(stated < 0, result.highest_form[at], stated)
        predicted = np.where(is_tm, result.tm_c[form, at], result.dh_kj_mol[form, at])
        columns = {
            "model": model.name,
            "predicted": predicted,
            "error": predicted - points["measured"],
            "half_width": np.where(is_tm, result.half_width[form, at], np.nan),
            "consistent": ~result.flags["order"][0, at],
        }
        if "triple" in result.terms:
            columns["stacking"] = np.where(result.terms["triple"][form, at], "triple", "double")
        compared.append(described.assign(**columns))
        progress(len(compared) / len(models))
    return pd.concat(compared, ignore_index=True)


def _left_out_estimate(tags: list[Triglyceride], model: Model) -> Estimate:
    """For a TAG that `best` was fitted on, its values come from the fit made without that TAG."""
    result = estimate(Chains(tags), model)
    left_out = model.parameters.record["left_out"] if model.name == "best" else {}
    tm, half_width = result.tm_c.copy(), result.half_width.copy()
    for index, tag in enumerate(tags):
        if tag.label in left_out:
            alone = estimate(Chains([tag]), with_constants(model, left_out[tag.label]))
            tm[:, index], half_width[:, index] = alone.tm_c[:, 0], alone.half_width[:, 0]
    return replace(result, tm_c=tm, half_width=half_width)


def with_constants(model: Model, constants: dict[str, float]) -> Model:
    values = {**model.parameters.values, **{name: np.array([[value]]) for name, value in constants.items()}}
    return replace(model, parameters=replace(model.parameters, values=values))


def basis(model: Model) -> str:
    """Completes “these TAGs were …”: what an error of this model is worth as a measure of accuracy."""
    if model.name == "best":
        return "left out of its fit"
    if model.name not in MODELS:
        return "fitted, if they are its own data"
    return "fitted, if they are the shipped ones" if model.parameters.record else "probably fitted by its authors"


def score(compared: pd.DataFrame, models: Sequence[Model]) -> pd.DataFrame:
    rows = []
    for model in models:
        own = compared[compared["model"] == model.name]
        column = {name: own[name].to_numpy() for name in own.columns}
        groups = {"all": np.True_, "saturated": column["saturated"], "unsaturated": ~column["saturated"]}
        groups |= {name: column[name] for name in ("single_acid", "known_acids")}
        forms = {form: column["polymorph"] == form for form in ("highest", *MEASURED_FORMS)}
        forms["all"] = ~forms["highest"]
        once = ~own.duplicated("tag_index").to_numpy()
        for quantity in QUANTITIES:
            for form, in_form in forms.items():
                for group, in_group in groups.items():
                    if (chosen := (column["quantity"] == quantity) & in_form & in_group).any():
                        rows.append(
                            {"model": model.name, "quantity": quantity, "polymorph": form, "group": group}
                            | _measures(column["error"][chosen], column["half_width"][chosen], model.parameter_count)
                            | {"consistency": 100 * column["consistent"][once & in_group].mean(), "basis": basis(model)}
                        )
    return pd.DataFrame(rows)


def _measures(errors: Array, half_widths: Array, parameter_count: int) -> dict[str, Any]:
    """An impossible prediction has no error to average, so it is counted apart."""
    possible = ~np.isnan(errors)
    errors, half_widths, n = errors[possible], half_widths[possible], int(possible.sum())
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
        "coverage": np.nan if not n or np.isnan(half_widths).any() else 100 * (np.abs(errors) <= half_widths).mean(),
    }
