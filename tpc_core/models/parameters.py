"""A parameter set, and the JSON file that holds one. The format is described in docs/parameter-files.md."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tpc_core.errors import InputError, quoted
from tpc_core.units import Array

FORMAT_VERSION = 1
MAX_FILE_BYTES = 1_000_000
POLYMORPHS = ("alpha", "beta_prime", "beta")
FORM_SYMBOLS = {"alpha": "α", "beta_prime": "β′", "beta": "β"}

Values = Mapping[str, Array]


class Domain(NamedTuple):
    """Where a set is trusted; outside it a result is flagged `extrapolated`."""

    min_carbons: int
    max_carbons: int
    max_spread: int


@dataclass(frozen=True, eq=False)
class ParameterSet:
    name: str
    family: str
    source: str
    rules: Mapping[str, Any]
    domain: Domain
    values: Values  # shape (3, 1), a row for each polymorph, or (1, 1) when all share it
    about: Mapping[str, Mapping[str, Any]]  # for each parameter: its unit, and any note or mark
    record: Mapping[str, Any] = field(default_factory=dict)  # the data and settings of the fit that made it

    def guessed(self, name: str) -> Array:
        return np.array([[form in self.about[name].get("guessed", ())] for form in POLYMORPHS])

    def entry(self, name: str) -> dict[str, Any]:
        numbers = self.values[name].ravel().tolist()
        forms = POLYMORPHS if len(numbers) == 3 else ("value",)
        return (
            {"unit": self.about[name].get("unit", "")} | dict(zip(forms, numbers, strict=True)) | dict(self.about[name])
        )

    def to_json(self) -> str:
        """Return the file's text, with one line for each parameter, so that it can be read and edited."""
        document = {
            "format_version": FORMAT_VERSION,
            "name": self.name,
            "family": self.family,
            "source": self.source,
            "rules": dict(self.rules),
            "domain": self.domain._asdict(),
            "parameters": {name: self.entry(name) for name in self.values},
        }
        if self.record:
            document["record"] = dict(self.record)
        return _layout(document, unfold=("parameters", "record", "left_out", "folds")) + "\n"


def _layout(mapping: Mapping[str, Any], unfold: tuple[str, ...], indent: str = "") -> str:
    lines = [
        f"{indent}  {json.dumps(key)}: "
        + (
            _layout(value, unfold, indent + "  ")
            if key in unfold and isinstance(value, dict)
            else json.dumps(value, ensure_ascii=False)
        )
        for key, value in mapping.items()
    ]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def parse_parameters(content: bytes) -> ParameterSet:
    """Check the form of the file. Whether it suits its model family is for the registry to check."""
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"it is over {MAX_FILE_BYTES // 1_000_000} MB, far more than a parameter file needs")
    try:
        document = json.loads(content, object_pairs_hook=_without_repeats, parse_int=_integer)
        json.dumps(document, ensure_ascii=False).encode()  # half of a surrogate pair could never be shown or saved
    except json.JSONDecodeError as error:
        raise InputError(f"it is not valid JSON at line {error.lineno}, column {error.colno} ({error.msg})") from None
    except (UnicodeError, RecursionError):
        raise InputError("it is not JSON text in UTF-8") from None
    version = _field(document, "format_version", int)
    if version != FORMAT_VERSION:
        raise InputError(f"its format_version is {version} and this release reads {FORMAT_VERSION}")
    entries = _field(document, "parameters", dict)
    return ParameterSet(
        name=_field(document, "name", str),
        family=_field(document, "family", str),
        source=_field(document, "source", str),
        rules=_field(document, "rules", dict),
        domain=Domain(*(_field(_field(document, "domain", dict), key, int) for key in Domain._fields)),
        values={name: _numbers(name, _field(entries, name, dict)) for name in entries},
        about={name: _about(entry) for name, entry in entries.items()},
        record=_field(document, "record", dict) if "record" in document else {},
    )


def _integer(digits: str) -> float:
    return int(digits) if len(digits) < 16 else float(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"{quoted(key)} stands in it twice")
        mapping[key] = value
    return mapping


def _field(mapping: Any, key: str, kind: type) -> Any:
    if not isinstance(mapping, dict) or key not in mapping:
        raise InputError(f"{quoted(key)} is missing")
    if type(mapping[key]) is not kind:
        wanted = {int: "a whole number", str: "text", dict: "an object in { }", list: "a list in [ ]"}[kind]
        raise InputError(f"{quoted(key)} must be {wanted}, not {quoted(mapping[key])}")
    return mapping[key]


def _numbers(name: str, entry: dict[str, Any]) -> Array:
    forms = ("value",) if "value" in entry else POLYMORPHS
    for form in forms:
        if type(entry.get(form)) not in (int, float) or not math.isfinite(entry[form]):
            found = quoted(entry[form]) if form in entry else "missing"
            raise InputError(f"{form} of parameter {quoted(name)} must be a finite number, and is {found}")
    return np.array([[entry[form]] for form in forms], float)


def _about(entry: dict[str, Any]) -> dict[str, Any]:
    _field(entry, "unit", str)
    if "guessed" in entry:
        _field(entry, "guessed", list)
    return {key: value for key, value in entry.items() if key not in (*POLYMORPHS, "value")}
