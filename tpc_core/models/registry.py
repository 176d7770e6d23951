"""The one table of models. Pages, commands and scores all read it."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeAlias

from tpc_core.chemistry.chains import Chains
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.models import best, best_revision_1, configurational, wesdorp
from tpc_core.models.parameters import MAX_FILE_BYTES, ParameterSet, Values, parse_parameters
from tpc_core.paths import PARAMS
from tpc_core.units import Array


class Family(Protocol):
    """What a model's module provides."""

    RULES: dict[str, tuple[Any, ...]]
    REFERENCE_FILE: str  # the set in params/ whose names, sizes and units a user's file must have

    def parameter_names(self, rules: Mapping[str, Any]) -> tuple[str, ...]: ...

    def equations(self, chains: Chains, parameters: ParameterSet) -> dict[str, Array]:
        """Return every intermediate; `tm` and its ceiling `t_inf` (K); `dh` (kJ/mol); perhaps intervals,
        as `tm_low`.
        """

    def caveats(self, chains: Chains, parameters: ParameterSet, terms: Values) -> dict[str, Array]:
        """Return the flags that only this family can raise, and as `no_tm` and `no_dh` where it lacks a term."""


FAMILIES: dict[str, Family] = {"wesdorp": wesdorp, "best": best, "configurational": configurational}


def family_of(parameters: ParameterSet) -> Family:
    if parameters.family == "best" and "revision" not in parameters.rules:
        return best_revision_1
    return FAMILIES[parameters.family]


class Entry(NamedTuple):
    label: str
    file: str
    parameter_count: int  # as its authors count them, for the corrected RMSE
    summary: str
    rules: Mapping[str, Any] = {}
    takes_pairs: bool = False
    published: bool = True  # fitted by a paper's authors, on TAGs that they do not list
    cross_validated: bool = False  # its record has the fits that leave each TAG out
    caveat: str = ""  # stands beside its numbers, wherever they are shown
    domain_note: str = ""  # what it asks of chains beside their lengths


RECONSTRUCTION = (
    "The configurational model here is a reconstruction. It has the paper's equations, with our own rules for the "
    "crystal's structure and our own fit to measurements. It is not the authors' parameter set."
)
_B_RULES = {"coefficients": "polynomial", "t_inf": "T_inf"}
_REFIT = "Wesdorp's model, fitted again in 2021 to"
_LARGE, _CURATED = "282 TAGs", "177 TAGs whose measurements agree with each other"
_IN_ORDER = "The fit had to keep α < β′ < β."
MODELS = {
    "tpc-a": Entry(
        "[a]",
        "moorthy2017",
        84,
        "The published calculator's first melting point. It comes from the enthalpy and the entropy.",
        takes_pairs=True,
    ),
    "tpc-b": Entry(
        "[b]",
        "moorthy2017",
        126,
        "The published calculator's second melting point. It was fitted directly to measured melting points.",
        _B_RULES,
        takes_pairs=True,
    ),
    "best": Entry(
        "Best estimate",
        "best",
        173,
        "It starts from [b] and corrects it with measurements. Each value has a 90 % interval.",
        published=False,
        cross_validated=True,
    ),
    "refit-1l": Entry("Refit I, large", "seilert_I_L", 84, f"{_REFIT} {_LARGE}."),
    "refit-2l": Entry("Refit II, large", "seilert_II_L", 84, f"{_REFIT} {_LARGE}. {_IN_ORDER}"),
    "refit-1c": Entry("Refit I, curated", "seilert_I_C", 84, f"{_REFIT} {_CURATED}."),
    "refit-2c": Entry("Refit II, curated", "seilert_II_C", 84, f"{_REFIT} {_CURATED}. {_IN_ORDER}"),
    "configurational": Entry(
        "Configurational (reconstruction)",
        "configurational",
        39,
        RECONSTRUCTION,
        published=False,
        caveat=RECONSTRUCTION,
        domain_note="They must be even, and either saturated or one of the four common unsaturated C18 acids.",
    ),
}


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    label: str
    parameters: ParameterSet
    entry: Entry
    is_mirror: bool = False  # it gives what its equations give, even where that is known to be wrong

    @property
    def family(self) -> Family:
        return family_of(self.parameters)


ModelLike: TypeAlias = str | os.PathLike[str] | Model


def get_models(models: ModelLike | Iterable[ModelLike], pairs: str = wesdorp.COUNTED) -> list[Model]:
    """Return each model once. Two files of one name are told apart by a number."""
    found: dict[str, Model] = {}
    for wanted in dict.fromkeys([models] if isinstance(models, str | os.PathLike | Model) else models):
        model = get_model(wanted, pairs)
        if model.name in found:
            model = replace(model, name=f"{model.name} ({len(found) + 1})", label=f"{model.label} ({len(found) + 1})")
        found[model.name] = model
    if not found:
        raise InputError(f"No model was given. Choose from: {', '.join(MODELS)}.")
    return list(found.values())


def get_model(model: ModelLike, pairs: str = wesdorp.COUNTED) -> Model:
    """Return a model by name, or from the path of a parameter file. Pages must pass only names from MODELS."""
    require_choice("pair rule", pairs, wesdorp.PAIR_RULES)
    if isinstance(model, Model):
        return model if model.is_mirror or pairs == wesdorp.COUNTED else replace(model, is_mirror=True)
    if isinstance(model, str) and model in MODELS:
        return _built_in(model, pairs)
    try:
        with Path(model).open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, TypeError, ValueError):
        raise InputError(
            f"Unknown model {quoted(model)}. Choose from: {', '.join(MODELS)}, or the path of a parameter file."
        ) from None
    return get_model(model_from_file(content, Path(model).name), pairs)


@cache
def _built_in(name: str, pairs: str) -> Model:
    entry = MODELS[name]
    parameters = _shipped_set(entry.file)
    rules = {**parameters.rules, **entry.rules, **({"pairs": pairs} if entry.takes_pairs else {})}
    return Model(name, entry.label, replace(parameters, rules=rules), entry, pairs != wesdorp.COUNTED)


@cache
def _shipped_set(file: str) -> ParameterSet:
    return parse_parameters((PARAMS / f"{file}.json").read_bytes())


def model_from_file(content: bytes, file_name: str) -> Model:
    try:
        return own_model(parse_parameters(content))
    except InputError as error:
        raise InputError(
            f"The parameter file {quoted(file_name)} cannot be used: {error}. Correct that, or save the fit again."
        ) from None


def own_model(parameters: ParameterSet) -> Model:
    """Return a user's set, checked against its family, under a name that cannot pass for a built-in model."""
    _check_against_family(parameters)
    name = " ".join(parameters.name.split())[:40] or "unnamed"
    if name in MODELS or name in (entry.label for entry in MODELS.values()):
        name += " (file)"
    alike = next(entry for entry in MODELS.values() if _shipped_set(entry.file).family == parameters.family)
    count = parameters.record.get("fitted_parameters")
    summary = "This is your own parameter set."
    if alike.caveat:
        summary += " The rules for the crystal's structure are our reconstruction."
    entry = Entry(
        name,
        "",
        count if isinstance(count, int) else alike.parameter_count,
        summary,
        published=False,
        domain_note=alike.domain_note,
    )
    return Model(name, name, parameters, entry)


def _check_against_family(parameters: ParameterSet) -> None:
    if parameters.family not in FAMILIES:
        raise InputError(f"its family is {quoted(parameters.family)}, not one of {', '.join(FAMILIES)}")
    family = family_of(parameters)
    for rule, choices in family.RULES.items():
        if parameters.rules.get(rule) not in choices:
            raise InputError(f"its rule {quoted(rule)} must be one of {', '.join(str(c) for c in choices)}")
    needed = family.parameter_names(parameters.rules)
    if missing := [name for name in needed if name not in parameters.values]:
        raise InputError(f"these parameters are missing: {', '.join(missing)}")
    reference = _shipped_set(family.REFERENCE_FILE)
    for name, values in parameters.values.items():
        expected = reference.values.get(name)
        if expected is None:
            raise InputError(f"the {parameters.family} model has no parameter {quoted(name)}")
        if values.shape != expected.shape:
            raise InputError(f"parameter {name} needs {'one value' if len(expected) == 1 else 'a value for each form'}")
        if parameters.about[name]["unit"] != (unit := reference.about[name]["unit"]):
            raise InputError(f"parameter {name} must be given in the unit {quoted(unit)}")
