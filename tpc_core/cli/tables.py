"""The flags that correct how a table is read. A command's second table has them under a prefix."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from textwrap import fill
from typing import Any

from tpc_core.errors import InputError, quoted
from tpc_core.tables.corrections import OPTIONS, Corrections, flag_of
from tpc_core.tables.notes import OpenQuestion

_REPEATED = ("only", "names", "columns", "skip_rows", "keep_rows")


def add_table_flags(command: argparse.ArgumentParser, prefix: str = "", has_full_help: bool = False) -> None:
    """Add every correction, under a prefix as in --measured-sheet. Unless `has_full_help`, the help only names them."""
    table = f"the table of --{prefix[:-1]}" if prefix else "the table"
    flags = {name: flag_of(name, prefix) for name in OPTIONS}
    named = None if has_full_help else fill(" ".join(flags.values()), 76, break_on_hyphens=False)
    group = command.add_argument_group(f"to correct how {table} is read", named)
    for name, option in OPTIONS.items():
        group.add_argument(
            flags[name],
            dest=prefix + name,
            action="append" if name in _REPEATED else "store",
            choices=tuple(option.choices) or None,
            metavar=option.example or None,
            help=option.about + "; may be repeated" * (name in _REPEATED) if has_full_help else argparse.SUPPRESS,
        )


def corrections_of(arguments: argparse.Namespace, prefix: str = "") -> Corrections:
    """Return the keyword arguments for a reader."""
    corrections: Any = {}
    for name, option in OPTIONS.items():
        if (value := getattr(arguments, prefix + name, None)) is None:
            continue
        if option.item_flag:
            corrections[name] = dict(_pair(text, name, prefix) for text in value)
        else:
            corrections[name] = ",".join(value) if name.endswith("_rows") else value
    return corrections  # type: ignore[no-any-return]


def _pair(text: str, name: str, prefix: str) -> tuple[str, str]:
    left, _, right = text.rpartition("=")
    if not left:
        flag = flag_of(name, prefix)
        raise InputError(
            f"Cannot read {flag} {quoted(text)}. Write it with an =, as in {flag} {OPTIONS[name].example}."
        )
    return left, right


@contextmanager
def naming_flags(prefix: str = "") -> Iterator[None]:
    """Make a question that comes up inside name the flags that settle it."""
    try:
        yield
    except OpenQuestion as error:
        raise InputError(error.question.with_flags(prefix)) from None
