"""How a user overrules the guess. The pages, the command and the Python functions all give these."""

import re
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, TypedDict

from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.tables.limits import MAX_CELLS

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "spaces": " ", "none": "\x1f"}
CHOICES = {
    "separator": tuple(SEPARATORS),
    "direction": ("down", "across"),
    "decimal": ("point", "comma"),
    "degrees": ("C", "K", "F"),
}
PAIR_FLAGS = {"column": "columns", "means": "names"}  # the flags that give one item of a dictionary
Rows = int | str | Iterable[int]  # 3, [3, 7, 8, 9] or "3,7-9", as a spreadsheet numbers them


class Corrections(TypedDict, total=False):
    sheet: str | int | None  # a name, or a number from 1
    encoding: str | None
    separator: str | None
    header_row: Rows | None  # 0 for none
    direction: str | None
    columns: Mapping[Any, str] | None  # a heading, or a number from 1 → "role", or "role:unit"
    decimal: str | None
    degrees: str | None  # of a curve's temperatures: C, K or F
    skip_rows: Rows | None
    keep_rows: Rows | None  # counted as they are, where the guess would leave them out or ask
    only: str | Iterable[str] | None  # the fats to use: their names, or words in their names
    names: Mapping[str, str] | None  # a name or a letter in the table → the acid or TAG that it means


def check(corrections: Corrections) -> None:
    for name in corrections:
        require_choice("option", name, tuple(Corrections.__annotations__))
    for name, choices in CHOICES.items():
        if corrections.get(name) is not None:
            require_choice(name, corrections.get(name), choices)
    for name, example in (("columns", '{"Area": "amount"}'), ("names", '{"B": "4:0"}')):
        given = corrections.get(name)
        if given is not None and not (isinstance(given, Mapping) and all(isinstance(v, str) for v in given.values())):
            raise InputError(f"Give the {name} as a dictionary of texts, such as {name}={example}.")


def row_numbers(rows: Rows | None) -> set[int]:
    if rows is None:
        return set()
    numbers: set[int] = set()
    parts = re.findall(r"[^,; ]+", rows) if isinstance(rows, str) else rows if isinstance(rows, Iterable) else [rows]
    for part in parts:
        run = re.fullmatch("([0-9]{1,7})(?:[-–]([0-9]{1,7}))?", str(part)) if isinstance(part, str | Integral) else None
        if run is None or not int(run[1]) <= int(run[2] or run[1]) <= MAX_CELLS // 4:
            raise InputError(f"{quoted(part)} is not a row number. Write rows like 3, or like 3,7-9.")
        numbers.update(range(int(run[1]), int(run[2] or run[1]) + 1))
    return numbers


def as_runs(numbers: Iterable[int]) -> str:
    """3,7-9 for 3, 7, 8 and 9."""
    present = set(numbers)
    starts = sorted(number for number in present if number - 1 not in present)
    ends = sorted(number for number in present if number + 1 not in present)
    return ",".join(str(start) if start == end else f"{start}-{end}" for start, end in zip(starts, ends, strict=True))
