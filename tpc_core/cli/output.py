"""What the commands share: printing tables and messages, reading standard input, saving files."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from time import monotonic

import pandas as pd

from tpc_core.api.hosting import FATS_VARIABLE, LAB_VARIABLE
from tpc_core.arguments import several
from tpc_core.errors import InputError, printable, quoted
from tpc_core.models.flags import meanings
from tpc_core.models.registry import Model
from tpc_core.progress import watched
from tpc_core.saving import save_whole
from tpc_core.tables.writer import csv_chunks


def say(*messages: object) -> None:
    for message in messages:
        print(printable(message), file=sys.stderr)


def say_caveats(models: Sequence[Model], flags: Iterable[str] = ()) -> None:
    say(*(f"{flag}: {meaning}" for flag, meaning in meanings(flags).items()))
    say(*dict.fromkeys(model.entry.caveat for model in models if model.entry.caveat))


def show(table: pd.DataFrame, style: str = "table", decimals: str = "z.1f") -> None:
    if style == "csv":
        chunks: Iterable[str] = csv_chunks(table)
    elif style == "json":
        chunks = [table.to_json(orient="records", indent=1, force_ascii=False).replace("\\/", "/"), "\n"]
    else:
        chunks = [table.to_string(index=False, na_rep="", float_format=lambda value: format(value, decimals)), "\n"]
    sys.stdout.writelines(map(printable, chunks) if style == "table" or sys.stdout.isatty() else chunks)


def source_of(file: str) -> str | bytes:
    return sys.stdin.buffer.read() if file == "-" else file


def check_target(path: str, arguments: Namespace, is_for_fats: bool = False) -> None:
    """Refuse a file that cannot be written, before the work starts, so that neither the work nor an input is lost."""
    from tpc_core.fats.shelf_file import holds_a_shelf  # which a command that writes no file need not load

    if os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):  # noqa: PTH112, PTH120 (these never raise)
        raise InputError(f"Cannot write {quoted(path, 200)}. Give a file name in a folder that exists.")
    if holds_a_shelf(path):
        if not is_for_fats:
            raise InputError(f"{quoted(path, 200)} is a shelf of fats, and would be overwritten. Choose another name.")
        return
    flags = [value for flag, value in vars(arguments).items() if flag not in ("output", "save", "name")]
    given = [
        *(each for value in flags for each in several(value, "")),
        *map(os.environ.get, (LAB_VARIABLE, FATS_VARIABLE)),
    ]
    for name in (each for each in given if isinstance(each, str)):
        with suppress(OSError):
            if os.path.samestat(Path(path).stat(), os.fstat(0) if name == "-" else Path(name).stat()):
                raise InputError(f"{quoted(path, 200)} is an input too, and would be overwritten. Choose another name.")


def save(path: str, content: bytes) -> None:
    save_whole(path, content)
    say(f"Wrote {path}")


def progress_line() -> AbstractContextManager[None]:
    """Return a block whose progress a terminal shows, after its first second. What is printed next overwrites it."""
    due = monotonic() + 1

    def show_share(share: float) -> None:
        nonlocal due
        if monotonic() > due and sys.stderr.isatty():
            print(f"{share:4.0%}", end="\r", file=sys.stderr, flush=True)
            due = monotonic() + 0.2

    return watched(show_share)
