"""The one table of models. Pages, commands and scores all read it."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeAlias

from tpc_core.chemistry.chains import Chains
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.models import best, configurational, wesdorp
from tpc_core.models.parameters import MAX_FILE_BYTES, ParameterSet, Values, parse_parameters
from tpc_core.paths import PARAMS
from tpc_core.units import Array


class Family(Protocol):
    """What a model's module provides."""

    RULES: dict[str, tuple[Any, ...]]

    def parameter_names(self, rules: Mapping[str, Any]) -> tuple[str, ...]: ...

    def equations(self, chains: Chains, parameters: ParameterSet) -> dict[str, Array]:
        """Every intermediate, ending in `tm` and its ceiling `t_inf` (K), `dh` (kJ/mol) and perhaps `half_width`."""

    def caveats(self, chains: Chains, parameters: ParameterSet, terms: Values) -> dict[str, Array]:
        """The flags that only this family can raise."""


FAMILIES: dict[str, Family] = {"wesdorp": wesdorp, "best": best, "configurational": configurational}


class Entry(NamedTuple):
    label: str
    file: str
    parameter_count: int  # as its authors count them, for the corrected RMSE
    summary: str
    rules: Mapping[str, Any] = {}
    takes_pairs: bool = False


RECONSTRUCTION = (
    "The configurational model here is a reconstruction: the paper's equations with our decision trees and our "
    "parameters, calibrated on our measurements and on the best estimate. It is not the authors' parameter set, "
    "and not independent evidence."
)
_B_RULES = {"coefficients": "polynomial", "t_inf": "T_inf"}
MODELS = {
    "tpc-a": Entry("[a]", "moorthy2017", 84, "The published Tm from the enthalpy and entropy terms.", {}, True),
    "tpc-b": Entry("[b]", "moorthy2017", 126, "The published Tm from fitted polynomials.", _B_RULES, True),
    "best": Entry("Best estimate", "best", 129, "Our mending of the known faults of [b], with a 90 % interval."),
    "refit-1l": Entry("Refit I, large", "seilert_I_L", 84, "The 2021 refit to all 282 TAGs."),
    "refit-2l": Entry("Refit II, large", "seilert_II_L", 84, "The 2021 refit to all 282 TAGs, held to α < β′ < β."),
    "refit-1c": Entry("Refit I, curated", "seilert_I_C", 84, "The 2021 refit to 177 self-consistent TAGs."),
    "refit-2c": Entry("Refit II, curated", "seilert_II_C", 84, "The 2021 refit to 177 TAGs, held to α < β′ < β."),
    "configurational": Entry("Configurational (reconstruction)", "configurational", 39, RECONSTRUCTION),
}
DEFAULT_MODELS = ("tpc-a", "tpc-b")
DEFAULT_STARTS = {"wesdorp": "tpc-a", "configurational": "configurational"}  # the families that can be refitted


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    label: str
    parameters: ParameterSet
    parameter_count: int

    @property
    def family(self) -> Family:
        return FAMILIES[self.parameters.family]


ModelLike: TypeAlias = str | os.PathLike[str] | Model


def get_models(models: ModelLike | Iterable[ModelLike], pairs: str = "published") -> list[Model]:
    """Each model once. Two files of one name are told apart by a number."""
    found: dict[str, Model] = {}
    for wanted in dict.fromkeys([models] if isinstance(models, str | os.PathLike | Model) else models):
        model = get_model(wanted, pairs)
        if model.name in found:
            model = replace(model, name=f"{model.name} ({len(found) + 1})", label=f"{model.label} ({len(found) + 1})")
        found[model.name] = model
    if not found:
        raise InputError(f"No model was given. Choose from: {', '.join(MODELS)}.")
    return list(found.values())


def get_model(model: ModelLike, pairs: str = "published") -> Model:
    """By name, or from the path of a parameter file. Pages must pass only names from MODELS."""
    require_choice("pair rule", pairs, wesdorp.PAIR_RULES)
    if isinstance(model, Model):
        return model
    if isinstance(model, str) and model in MODELS:
        return _built_in(model, pairs if MODELS[model].takes_pairs else None)
    try:
        with Path(model).open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, TypeError, ValueError):
        raise InputError(
            f"Unknown model {quoted(model)}. Choose from: {', '.join(MODELS)}, or the path of a parameter file."
        ) from None
    return model_from_file(content, Path(model).name)


@cache
def _built_in(name: str, pairs: str | None) -> Model:
    entry = MODELS[name]
    parameters = parse_parameters((PARAMS / f"{entry.file}.json").read_bytes())
    rules = {**parameters.rules, **entry.rules, **({"pairs": pairs} if pairs else {})}
    return Model(name, entry.label, replace(parameters, rules=rules), entry.parameter_count)


def model_from_file(content: bytes, file_name: str) -> Model:
    try:
        return own_model(parse_parameters(content))
    except InputError as error:
        raise InputError(
            f"The parameter file {quoted(file_name)} cannot be used: {error}. Mend that, or save the fit again."
        ) from None


def own_model(parameters: ParameterSet) -> Model:
    """A user's set, checked against its family, under a name that cannot pass for a built-in model."""
    if parameters.family not in FAMILIES:
        raise InputError(f"its family is {quoted(parameters.family)}, not one of {', '.join(FAMILIES)}")
    family = FAMILIES[parameters.family]
    for rule, choices in family.RULES.items():
        if parameters.rules.get(rule) not in choices:
            raise InputError(f"its rule {quoted(rule)} must be one of {', '.join(str(c) for c in choices)}")
    needed = family.parameter_names(parameters.rules)
    if missing := [name for name in needed if name not in parameters.values]:
        raise InputError(f"these parameters are missing: {', '.join(missing)}")
    shipped = next(get_model(name) for name in MODELS if get_model(name).parameters.family == parameters.family)
    for name, values in parameters.values.items():
        expected = shipped.parameters.values.get(name)
        if expected is None:
            raise InputError(f"the {parameters.family} model has no parameter {quoted(name)}")
        if values.shape != expected.shape:
            raise InputError(f"parameter {name} needs {'one value' if len(expected) == 1 else 'a value for each form'}")
        if parameters.about[name]["unit"] != (unit := shipped.parameters.about[name]["unit"]):
            raise InputError(f"parameter {name} must be given in the unit {quoted(unit)}")
    name = " ".join(parameters.name.split())[:40] or "unnamed"
    if name in MODELS or name in (entry.label for entry in MODELS.values()):
        name += " (file)"
    fitted = parameters.record.get("fitted_parameters")
    return Model(name, name, parameters, fitted if isinstance(fitted, int) else shipped.parameter_count)
