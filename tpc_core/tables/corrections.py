"""How a user overrules the guess. The pages, the command and the Python functions all give these."""

import re
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple, TypedDict

from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.tables.limits import MAX_CELLS

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "spaces": " ", "none": "\x1f"}
Rows = int | str | Iterable[int]  # 3, [3, 7, 8, 9] or "3,7-9", as a spreadsheet numbers them


class Option(NamedTuple):
    """One correction. The command's flags, the checks of Python's keywords and the page's fields all come from this."""

    about: str
    label: str = ""  # of its field on a page; empty where the page has a field of its own for it
    example: str = ""  # of a value
    choices: Mapping[str, str] = {}  # each with its words on a page
    item_flag: str = ""  # for a dictionary: the flag that gives one of its items
    kinds: tuple[str, ...] = ()  # of the tables on which it has an effect; empty for all


_WITH_FATS, _WITH_DEGREES = ("composition", "curve", "sheet"), ("curve", "window", "sheet")
_SEPARATED_BY = ("Tabs", "Semicolons", "Commas", "Bars", "Spaces", "None: one column")
OPTIONS = {
    "only": Option("use only the fat of this name, or those with these words in it", example="NAME", kinds=_WITH_FATS),
    "names": Option("what a name or a letter means", example="B=4:0", item_flag="means"),
    "columns": Option(
        "a column's role and unit, by its heading or number", example="3=amount:mole", item_flag="column"
    ),
    "header_row": Option("the row of the header; 3-4 for two rows, 0 for none", example="N"),
    "sheet": Option("the sheet of a workbook, by name or number", example="NAME"),
    "encoding": Option("the encoding of a text file", example="cp1252"),
    "separator": Option(
        "what stands between the cells of a text file",
        "Cells are separated by",
        choices=dict(zip(SEPARATORS, _SEPARATED_BY, strict=True)),
    ),
    "direction": Option(
        "whether the names or temperatures run down a column or across a row",
        "The names or temperatures run",
        choices={"down": "Down a column", "across": "Across a row"},
    ),
    "corner": Option(
        "whether the header has a cell above the first column",
        "The header's corner cell is",
        choices={"missing": "Missing: move the headings right", "there": "There"},
    ),
    "decimal": Option(
        "the decimal mark; the other one then marks thousands",
        "Decimal mark",
        choices={"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
        kinds=("composition", "sheet"),
    ),
    "degrees": Option(
        "the unit of the temperatures",
        "Unit of the temperatures",
        choices={"C": "°C", "K": "K", "F": "°F"},
        kinds=_WITH_DEGREES,
    ),
    "repeats": Option(
        "what to take of a fat that is on several rows of a log",
        "Of a fat on several rows, take",
        choices={"latest": "The latest", "median": "The median"},
        kinds=("curve", "sheet"),
    ),
    "skip_rows": Option("rows to leave out", "Rows to leave out", "3,7-9"),
    "keep_rows": Option("rows that count although they look like a sum or a standard", "Rows that must count", "3,7-9"),
}


class Corrections(TypedDict, total=False):
    """The types of the `OPTIONS`."""

    only: str | Iterable[str] | None
    names: Mapping[str, str] | None
    columns: Mapping[Any, str] | None
    header_row: Rows | None
    sheet: str | int | None
    encoding: str | None
    separator: str | None
    direction: str | None
    corner: str | None
    decimal: str | None
    degrees: str | None
    repeats: str | None
    skip_rows: Rows | None
    keep_rows: Rows | None


def flag_of(name: str, prefix: str = "") -> str:
    """Return the flag of a correction, or of one of a command's own options."""
    return f"--{prefix}{(name in OPTIONS and OPTIONS[name].item_flag) or name.replace('_', '-')}"


def check(corrections: Mapping[str, Any]) -> None:
    for name, given in corrections.items():
        require_choice("option", name, tuple(OPTIONS))
        if given is not None and OPTIONS[name].choices:
            require_choice(name, given, tuple(OPTIONS[name].choices))
        is_texts = isinstance(given, Mapping) and all(isinstance(value, str) for value in given.values())
        if given is not None and OPTIONS[name].item_flag and not is_texts:
            example = '{{"{}": "{}"}}'.format(*OPTIONS[name].example.split("="))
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
    """Return the numbers as runs, such as 3,7-9 for 3, 7, 8 and 9."""
    present = set(numbers)
    starts = sorted(number for number in present if number - 1 not in present)
    ends = sorted(number for number in present if number + 1 not in present)
    return ",".join(str(start) if start == end else f"{start}-{end}" for start, end in zip(starts, ends, strict=True))
