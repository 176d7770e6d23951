"""Fits a model to a lab's own measurements, and reports what the fit is worth."""

import hashlib
import json
import math
import os
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError
from tpc_core.fitting.scores import TAGS_AT_A_TIME, compare, form_indices, score
from tpc_core.fitting.solver import Solution, Targets, Vector, sensitivity, solve
from tpc_core.models import configurational, wesdorp
from tpc_core.models.measurements import QUANTITIES, Measurements
from tpc_core.models.parameters import POLYMORPHS, ParameterSet
from tpc_core.models.provenance import fingerprint, fitted_on
from tpc_core.models.registry import FAMILIES, Model, own_model
from tpc_core.paths import PARAMS
from tpc_core.progress import report
from tpc_core.saving import save_whole
from tpc_core.text import counted
from tpc_core.units import Array

MAX_TAGS = 5_000
# With an exponent of zero or less, the configurational model would make a small gap cost as much as a large one.
EXPONENT_BOUNDS = dict.fromkeys(("a", "a_tr"), (np.array(0.5), np.array(np.inf)))
MEASURED, ORDER_ONLY, UNTOUCHED = "fitted", "moved only to keep the order", "untouched"
TRAINING_CAVEAT = (
    "The errors on the training TAGs are too small, because the fit has seen those TAGs. Only the test TAGs show how "
    "it will do on new ones. Even they look a little too good if the starting model was fitted on them."
)


@dataclass(frozen=True)
class Fit:
    model: Model  # pass it to `predict` or `accuracy`
    scores: pd.DataFrame  # before and after, on training and test data
    parameters: pd.DataFrame  # start, result, status and sensitivity Φ
    points: pd.DataFrame  # each measurement beside its estimates
    converged: bool
    warnings: list[str]

    def save(self, path: str | os.PathLike[str]) -> None:
        save_whole(path, self.model.parameters.to_json().encode())

    @property
    def _errors(self) -> tuple[str, str, float, float]:
        """Return the TAGs and the quantity that judge the fit, and their RMSE before and after it."""
        rmse = self.scores.pivot(index=["data", "quantity"], columns="stage", values="rmse").dropna()
        ranked = ((data, quantity) for data in ("test", "training") for quantity in QUANTITIES)
        judge = next((each for each in ranked if each in rmse.index), None)
        return (*judge, rmse["before"][judge], rmse["after"][judge]) if judge else ("", "", np.nan, np.nan)

    @property
    def is_worse(self) -> bool:
        _, _, before, after = self._errors
        return round(after, 1) > round(before, 1)

    @property
    def verdict(self) -> str:
        """Return in words whether the fit is better than its start."""
        data, quantity, before, after = self._errors
        if not data:
            return "The fit cannot be compared with its start, which gives no values for these TAGs."
        what, unit = ("melting points", "K") if quantity == "tm_c" else ("enthalpies", "kJ/mol")
        errors = f"its {what} are off by {after:.1f} {unit} (RMSE), and those of the start by {before:.1f} {unit}."
        if data == "training" and not self.is_worse:
            return f"No test TAG shows whether the fit is better than its start. On the fitted TAGs, {errors}"
        rank = (
            "worse than" if self.is_worse else "better than" if round(after, 1) < round(before, 1) else "no better than"
        )
        return f"The fit is {rank} its start. On the {data} TAGs, {errors}"


def refit(
    origin: Model,
    measurements: Measurements,
    name: str,
    *,
    constrained: bool,
    bounds: bool,
    enthalpies: bool,
    curated: bool,
    test_fraction: float,
    seed: int,
    prior: float,
) -> Fit:
    """Return the fit. `tpc_core.fit` explains the settings."""
    used = _curate(measurements) if curated else measurements
    foreign = set() if origin.is_mirror else set(compress(used.tags, wesdorp.foreign_chains(Chains(used.tags))))
    if not (used := used.only(lambda tag: tag not in foreign)).tags:
        raise InputError("Each of these TAGs has an acid that the model has no term for, so there is nothing to fit.")
    training, test = _split(used, test_fraction, seed)
    # The order is no measurement, so it can be asked of the test TAGs too without leaking their values.
    chains, targets = Chains(used.tags), targets_of(training, used.tags, enthalpies)
    vector = vector_of(origin.parameters)
    limits = EXPONENT_BOUNDS | (_paper_bounds() if bounds else {})
    solution = solve(vector, chains, targets, constrained=constrained, prior=prior, bounds=limits)

    parameters = _parameter_table(vector, solution, chains, targets)
    warnings = _warnings(solution, parameters, prior, constrained)
    if foreign:
        warnings.append(f"It leaves out {counted(len(foreign), 'TAG')} with an acid that the model has no term for.")
    seen_before = fitted_on(origin.parameters) or set()
    if known := sum(fingerprint(tag) in seen_before for tag in test.tags):
        warnings.append(
            f"The starting model was fitted on {known} of the {len(test.tags)} test TAGs, so the test errors look "
            "better than they will be on new TAGs."
        )
    settings = {"start": origin.name, "constrained": constrained, "bounds": bounds, "enthalpies": enthalpies}
    settings |= {"curated": curated, "test_fraction": test_fraction, "seed": seed, "prior": prior}
    converged = solution.converged and (solution.ordered or not constrained)
    record = {
        "data": _describe(measurements, training, len(targets.value)),
        "settings": settings,
        "fitted_parameters": int(solution.touched.sum()),
        "objective": {"start": solution.objectives[0], "end": solution.objectives[1]},
        "converged": converged,
        "warnings": warnings,
        "fitted_on": " ".join(sorted({*map(fingerprint, training.tags), *seen_before})),
    }
    fitted = replace(vector.parameters(solution.values), about=marked(vector.start, parameters), record=record)
    model = own_model(replace(fitted, name=name, source=f"Fitted with tpc fit, starting from {origin.name}."))
    model = replace(model, is_mirror=origin.is_mirror)
    scores, points = _assess({"before": origin, "after": model}, {"training": training, "test": test})
    return Fit(model, scores, parameters, points, converged, warnings)


def vector_of(start: ParameterSet) -> Vector:
    if start.rules.get("t_inf") == "h/s":  # as in the paper T∞ becomes a parameter, from the value that it had
        values = {**start.values, "T_inf": 1000 * start.values["h"] / start.values["s"]}
        about = {**start.about, "T_inf": {"unit": "K"}}
        start = replace(start, values=values, about=about, rules={**start.rules, "t_inf": "T_inf"})
    fixed = configurational.GEOMETRY if start.rules.get("odd_chains", True) else ("h_odd", "s_odd")
    names = FAMILIES[start.family].parameter_names(start.rules)
    start = replace(start, values={name: start.values[name] for name in names})
    return Vector(start, [name for name in names if name not in fixed])


def targets_of(measurements: Measurements, tags: list[Triglyceride], enthalpies: bool = True) -> Targets:
    points = measurements.points.query("polymorph != 'highest' and (quantity == 'tm_c' or @enthalpies)")
    if points.empty:
        raise InputError("The training data hold no melting point. Fit on the enthalpies too, or add some.")
    place = {tag: index for index, tag in enumerate(tags)}
    return Targets(
        quantity=points["quantity"].map(QUANTITIES.index).to_numpy(int),
        form=form_indices(points),
        tag=np.array([place[measurements.tags[index]] for index in points["tag_index"]]),
        value=points["measured"].to_numpy(float),
    )


def _paper_bounds() -> dict[str, tuple[Array, Array]]:
    bounds = json.loads((PARAMS / "fit_bounds.json").read_bytes())["bounds"]
    return {name: (np.array(entry["low"]), np.array(entry["high"])) for name, entry in bounds.items()}


def _curate(measurements: Measurements) -> Measurements:
    """Return the TAGs whose own values can be checked for α < β′ < β, and pass."""

    def consistent(tag: Triglyceride) -> bool:
        series = [[measurements.value(tag, (form,), quantity) for form in POLYMORPHS] for quantity in QUANTITIES]
        gaps = np.concatenate([np.diff([value for value in values if value is not None]) for values in series])
        return bool(len(gaps) and gaps.min() > 0)

    kept: set[Triglyceride] = set()
    for part in measurements.in_parts(TAGS_AT_A_TIME):
        report()
        kept.update(filter(consistent, part.tags))
    curated = measurements.only(kept.__contains__)
    if not curated.tags:
        raise InputError("No TAG is measured in two forms that rise as α < β′ < β. Fit on all the data instead.")
    return curated


def _split(measurements: Measurements, test_fraction: float, seed: int) -> tuple[Measurements, Measurements]:
    tags = measurements.tags
    if len(tags) > MAX_TAGS:
        raise InputError(f"A fit takes at most {MAX_TAGS:,} different TAGs, and the table has {len(tags):,}.")
    if seed < 0:
        raise InputError(f"The seed is a whole number of 0 or more, not {seed}.")
    if not 0 <= test_fraction < 1 or math.ceil(test_fraction * len(tags)) >= len(tags):
        raise InputError(f"The test fraction must be 0 or more and leave a TAG to fit on; {test_fraction} does not.")
    shuffled = np.random.default_rng(seed).permutation(len(tags))
    held = {tags[index] for index in shuffled[: math.ceil(test_fraction * len(tags))]}
    return measurements.only(lambda tag: tag not in held), measurements.only(held.__contains__)


def statuses(vector: Vector, solution: Solution) -> pd.DataFrame:
    moved = solution.values != vector.initial
    return pd.DataFrame(
        {
            "parameter": np.repeat(vector.names, vector.sizes),
            "polymorph": [form for size in vector.sizes for form in (POLYMORPHS if size == 3 else ("all",))],
            "start": vector.initial,
            "result": solution.values,
            "status": np.select([solution.touched, moved], [MEASURED, ORDER_ONLY], UNTOUCHED),
        }
    )


def _parameter_table(vector: Vector, solution: Solution, chains: Chains, targets: Targets) -> pd.DataFrame:
    return statuses(vector, solution).assign(
        phi_start=sensitivity(vector, vector.initial, chains, targets),
        phi_result=sensitivity(vector, solution.values, chains, targets),
    )


def most_sensitive(parameters: pd.DataFrame) -> pd.DataFrame:
    """Return the parameters that a measurement or the order acted on, ranked by Φ at the start."""
    return parameters[parameters["status"] != UNTOUCHED].sort_values("phi_start", key=abs, ascending=False)


def untouched_note(parameters: pd.DataFrame) -> str:
    count = (parameters["status"] == UNTOUCHED).sum()
    return f"No measurement depends on {count} of the parameters. They keep their values, and are marked in the file."


def marked(start: ParameterSet, parameters: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """Return each parameter's unit, and the forms in which no measurement stands behind it."""
    about = {name: dict(start.about[name]) for name in start.values}
    for name, rows in parameters.groupby("parameter"):
        forms = {
            status: rows["polymorph"][rows["status"] == status].tolist() for status in (MEASURED, UNTOUCHED, ORDER_ONLY)
        }
        guessed = [form for form in about[str(name)].get("guessed", ()) if form not in forms[MEASURED]]
        marks = {"guessed": guessed, "untouched": forms[UNTOUCHED], "order_only": forms[ORDER_ONLY]}
        about[str(name)] = {"unit": about[str(name)]["unit"]} | {mark: found for mark, found in marks.items() if found}
    return about


def _warnings(solution: Solution, parameters: pd.DataFrame, prior: float, constrained: bool) -> list[str]:
    warnings, touched = [], int(solution.touched.sum())
    if not solution.converged:
        warnings.append(
            "The fit did not converge: it was still improving when it reached its limit of steps. "
            "Raise the pull toward the start (the prior), or add data."
        )
    if constrained and not solution.ordered:
        warnings.append(
            "The fit did not converge to α < β′ < β for every TAG. "
            "Lower the pull toward the start (the prior), or switch the bounds off."
        )
    if solution.determined < touched:
        rest = "The others stay near the start." if prior else "With a prior of 0, the others are arbitrary."
        warnings.append(
            f"The data cannot determine the whole fit. The measurements depend on {touched} parameters, but they "
            f"can settle only {solution.determined}. {rest}"
        )
    if forced := int((parameters["status"] == ORDER_ONLY).sum()):
        warnings.append(f"To keep α < β′ < β, the fit changed {forced} of the parameters that no measurement tests.")
    return warnings


def _describe(measurements: Measurements, training: Measurements, values: int) -> dict[str, Any]:
    """Return the record of a fit.

    The fingerprint is of the values, so it survives saving the table in another format.
    """
    points = measurements.points.round(6).assign(
        tag_index=lambda frame: [measurements.tags[i].label for i in frame["tag_index"]]
    )
    return {
        "name": measurements.name,
        "sha256": hashlib.sha256(points.to_csv(index=False, lineterminator="\n").encode()).hexdigest(),
        "tags": len(measurements.tags),
        "training_tags": len(training.tags),
        "fitted_values": values,
    }


def _assess(stages: dict[str, Model], sets: dict[str, Measurements]) -> tuple[pd.DataFrame, pd.DataFrame]:
    scores, points = [], []
    for part, measurements in sets.items():
        for when, model in stages.items() if measurements.tags else ():
            compared = compare(measurements, [model])
            overall = score(compared, [model]).query("polymorph == 'all' and group == 'all'")
            scores.append(overall.assign(data=part, stage=when))
            points.append(compared.query("polymorph != 'highest'").assign(data=part, stage=when))
    columns = ["data", "stage", "quantity", "n", "n_impossible", "rmse", "median_error", "consistency"]
    return pd.concat(scores, ignore_index=True)[columns], pd.concat(points, ignore_index=True)
