"""A shelf of fats as a file. docs/fats.md describes the format."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

import msgspec

from tpc_core.errors import InputError, quoted
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import Blend, BuiltIn, Data, Definition, Specified, lineage_of
from tpc_core.fats.product import Product, Shelf
from tpc_core.fats.shelf import check_names, check_shelf, check_steps
from tpc_core.library.fats import LIBRARY
from tpc_core.paths import VERSION

FORMAT, FORMAT_VERSION = "shelf of fats", 3


_FROM_A_SHEET = re.compile(
    r"Its iodine value is ([0-9]+(?:\.[0-9]+)?), and that of (.+?) is [0-9.]+\. |It is taken to be "
)


class _File(Data, frozen=True):
    format: str
    format_version: int
    fats: tuple[Definition, ...]
    ancestors: tuple[Definition, ...] = ()
    trials: tuple[Definition, ...] = ()
    products: tuple[Product, ...] = ()
    program_version: str = ""


def is_shelf(content: bytes) -> bool:
    """Return whether this is a shelf's file. No table starts with a brace, so a damaged shelf is still known as one."""
    return _text(content[:200]).lstrip().startswith("{")


def holds_a_shelf(path: str | os.PathLike[str]) -> bool:
    with suppress(OSError, TypeError, ValueError):
        return Path(path).is_file() and is_shelf(content := Path(path).read_bytes()) and f'"{FORMAT}"' in _text(content)
    return False


def shelf_bytes(fats: Sequence[Definition]) -> bytes:
    return file_bytes(Shelf(fats))


def shelf_of(content: bytes) -> list[Definition]:
    return list(whole_shelf(content).fats)


def file_bytes(shelf: Shelf) -> bytes:
    """Return the file, with one item on each line. No fat that has parents, or that a trial has, is written twice."""
    check_shelf(shelf.fats)
    references: dict[Definition, str | int] = {fat: fat.name for fat in shelf.fats}
    tried = dict.fromkeys(lineage_of(shelf.copies))
    every = lineage_of([*shelf.fats, *tried])
    ancestors = [fat for fat in every if fat not in references and (fat.parents or fat in tried)]
    references |= {fat: number for number, fat in enumerate(ancestors)}

    def line(fat: Definition | Product) -> bytes:
        references_of_fat = tuple(references.get(parent, parent) for parent in fat.parents)
        try:
            stored = msgspec.json.encode(fat.changed(made_from=references_of_fat))
            msgspec.json.decode(stored, type=type(fat))  # nothing is written that would not open
        except (msgspec.ValidationError, UnicodeError) as error:
            raise InputError(f"{quoted(fat.name)} cannot be stored. {error}.") from None
        return stored

    head = msgspec.json.encode({"format": FORMAT, "format_version": FORMAT_VERSION, "program_version": VERSION})
    sections = {"ancestors": ancestors, **shelf._asdict()}
    filled = {name.encode(): items for name, items in sections.items() if items or name == "fats"}
    lists = (b',"%s":[\n%s\n]' % (name, b",\n".join(map(line, items))) for name, items in filled.items())
    return head[:-1] + b"".join(lists) + b"}\n"


def whole_shelf(content: bytes) -> Shelf:
    try:
        plain = msgspec.json.decode(_text(content))
        version = plain.get("format_version") if isinstance(plain, dict) else None
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(
                f"This shelf has format version {version}, and this program reads up to version {FORMAT_VERSION}. "
                "It was saved by a newer version of the program. Update the program to open it."
            )
        if not isinstance(version, int) or version < 1 or plain.get("format") != FORMAT:
            raise InputError("This file is not a shelf of fats, or its start is damaged: its format is not named.")
        return _linked(msgspec.convert(plain, _File))
    except (msgspec.DecodeError, RecursionError) as error:
        if unknown := re.search("unknown field `(.*?)`", str(error)):
            raise InputError(
                f"This shelf has a field {quoted(unknown[1])}, which this version of the program does not know. It may "
                "change what a fat is, so the shelf was not opened. Update the program, or take that field out."
            ) from None
        raise InputError(f"This shelf of fats is damaged, and was not opened. {str(error)[:200]}.") from None


def _text(content: bytes) -> str:
    """Return the file's text. An editor on Windows may have saved it again."""
    return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")


def _linked(file: _File) -> Shelf:
    """Return what the file holds, with each parent in the place of its name or number."""
    check_names(file.fats)
    stored: dict[str | int, Definition] = {fat.name: fat for fat in file.fats}
    stored.update(enumerate(file.ancestors))
    first_trial = len(file.ancestors)
    stored.update(enumerate(file.trials, start=first_trial))
    done: dict[str | int, Definition] = {}
    for trial in file.trials:
        if not (trial.curve and isinstance(trial.origin, Blend)):
            raise InputError(f"The trial {quoted(trial.name)} is damaged: it must be a blend with a measured curve.")

    def references(fat: Definition | Product) -> Iterable[str | int]:
        for parent in fat.made_from:
            if not isinstance(parent, Definition) and parent not in stored:
                raise InputError(f"{quoted(fat.name)} is made from {quoted(parent)}, which is not on this shelf.")
            yield from references(parent) if isinstance(parent, Definition) else [parent]

    def linked(fat: Any) -> Any:
        return fat.changed(made_from=tuple(linked(p) if isinstance(p, Definition) else done[p] for p in fat.made_from))

    for product in file.products:
        list(references(product))  # which refuses a copy that is missing
    try:
        for key in TopologicalSorter({key: list(references(fat)) for key, fat in stored.items()}).static_order():
            done[key] = linked(stored[key]) if file.format_version > 2 else _as_specified(linked(stored[key]))
    except CycleError as error:
        circle = ", which is made from ".join(quoted(stored[key].name) for key in reversed(error.args[1]))
        raise InputError(f"A fat cannot be made from itself, but this shelf has a circle: {circle}.") from None
    products = list(map(linked, file.products))
    check_steps([*done.values(), *(copy for product in products for copy in product.parents)])
    trials = [done[first_trial + number] for number in range(len(file.trials))]
    return Shelf([done[fat.name] for fat in file.fats], trials, products)


def _as_specified(fat: Definition) -> Definition:
    """Return a fat of version 1 or 2. Those stored what was worked out for a sheet's row, with a note on the row."""
    said = (match for text in (*fat.notes, *fat.warnings) if (match := _FROM_A_SHEET.match(text)))
    if not (match := next(said, None)) or not fat.parents or fat.then or fat.priced_by_parents:
        return fat
    parent, whole = fat.parents[0], next((name for name in LIBRARY if LIBRARY[name].label == match[2]), "")
    if whole and isinstance(parent.origin, BuiltIn) and parent.name != match[2] and "taken to be its" in match.string:
        parent = built_in(whole)  # it was worked out from a measured fraction of that
    notes, warnings = (tuple(text for text in texts if text != match.string) for texts in (fat.notes, fat.warnings))
    origin = Specified(float(match[1]) if match[1] else None)
    return fat.changed(origin=origin, made_from=(parent,), notes=notes, warnings=warnings)
