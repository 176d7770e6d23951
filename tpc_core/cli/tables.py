"""The flags that correct how a table is read. A command's second table has them under a prefix."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tpc_core.errors import InputError, quoted
from tpc_core.tables.corrections import CHOICES, PAIR_FLAGS, Corrections
from tpc_core.tables.notes import OpenQuestion

_FLAGS = {
    "only": ("NAME", "use only the fat of this name, or those with these words in their names; may be repeated"),
    "means": ("NAME=MEANING", "what a name or a letter means, such as B=4:0; may be repeated"),
    "sheet": ("NAME", "the sheet of a workbook, by name or number"),
    "encoding": ("NAME", "the encoding of a text file, such as utf-8 or cp1252"),
    "separator": (None, "what stands between the cells of a text file"),
    "header_row": ("N", "the row of the header; 3-4 for two rows, 0 for none"),
    "direction": (None, "whether the names or temperatures run down a column or across a row"),
    "column": ("COLUMN=ROLE", "a column's role and unit, such as Area=amount:mole or 3=ignore; may be repeated"),
    "decimal": (None, "the decimal mark; the other one then marks thousands"),
    "degrees": (None, "the unit of the temperatures"),
    "skip_rows": ("ROWS", "rows to leave out, such as 3,7-9"),
    "keep_rows": ("ROWS", "rows that count although they look like a sum or a standard"),
}
_ONLY_FOR = {
    "only": ("composition", "curve"),
    "means": ("composition", "list", "measurements"),
    "decimal": ("composition",),
    "keep_rows": ("composition",),
    "degrees": ("curve", "window"),
}
_PAIRS = {
    "column": "a heading or a number, then = and a role: 3=ignore",
    "means": "a name, then = and what it means: B=4:0",
}
_REPEATED = ("only", *_PAIRS, "skip_rows", "keep_rows")


def add_table_flags(command: argparse.ArgumentParser, kind: str, prefix: str = "") -> None:
    """`kind` is list, composition, measurements, curve or window. The prefix "measured-" gives --measured-sheet."""
    table = f"the table of --{prefix[:-1]}" if prefix else "the table"
    group = command.add_argument_group(f"to correct how {table} is read")
    for name, (metavar, text) in _FLAGS.items():
        if kind in _ONLY_FOR.get(name, (kind,)):
            group.add_argument(
                f"--{prefix}{name.replace('_', '-')}",
                action="append" if name in _REPEATED else "store",
                choices=CHOICES.get(name),
                metavar=metavar,
                help=text,
            )


def corrections_of(arguments: argparse.Namespace, prefix: str = "") -> Corrections:
    """Keyword arguments for a reader."""
    corrections: Any = {}
    for name in _FLAGS:
        if (value := getattr(arguments, prefix.replace("-", "_") + name, None)) is None:
            continue
        if name in _PAIRS:
            corrections[PAIR_FLAGS[name]] = dict(_pair(text, name, prefix) for text in value)
        else:
            corrections[name] = ",".join(value) if name.endswith("_rows") else value
    return corrections  # type: ignore[no-any-return]


def _pair(text: str, flag: str, prefix: str) -> tuple[str, str]:
    left, _, right = text.rpartition("=")
    if not left:
        raise InputError(f"Cannot read --{prefix}{flag} {quoted(text)}. Write {_PAIRS[flag]}.")
    return left, right


@contextmanager
def naming_flags(prefix: str = "") -> Iterator[None]:
    """A question that comes up inside names the flags that settle it."""
    try:
        yield
    except OpenQuestion as error:
        raise InputError(error.question.with_flags(prefix)) from None
