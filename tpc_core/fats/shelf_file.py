"""A shelf of fats as a file. docs/fats.md describes the format."""

import re
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import msgspec

from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Blend, Data, Definition, lineage_of
from tpc_core.fats.product import Product
from tpc_core.fats.shelf import check_names, check_shelf, check_steps
from tpc_core.paths import VERSION

FORMAT, FORMAT_VERSION = "shelf of fats", 3  # each version only adds to the one before


class _File(Data, frozen=True):
    format: str
    format_version: int
    fats: tuple[Definition, ...]
    ancestors: tuple[Definition, ...] = ()
    trials: tuple[Definition, ...] = ()
    products: tuple[Product, ...] = ()
    program_version: str = ""


class Shelf(NamedTuple):
    fats: Sequence[Definition] = ()
    trials: Sequence[Definition] = ()  # each a blend with a curve
    products: Sequence[Product] = ()


def is_shelf(content: bytes) -> bool:
    """Return whether this is a shelf's file. No table starts with a brace, so a damaged shelf is still known as one."""
    return _text(content[:200]).lstrip().startswith("{")


def shelf_bytes(fats: Sequence[Definition]) -> bytes:
    return file_bytes(Shelf(fats))


def shelf_of(content: bytes) -> list[Definition]:
    return list(whole_shelf(content).fats)


def file_bytes(shelf: Shelf) -> bytes:
    """Return the file, with one item on each line. No fat that has parents, or that a trial has, is written twice."""
    check_shelf(shelf.fats)
    references: dict[Definition, str | int] = {fat: fat.name for fat in shelf.fats}
    tried = dict.fromkeys(lineage_of(parent for trial in shelf.trials for parent in trial.parents))
    every = lineage_of([*shelf.fats, *tried])
    ancestors = [fat for fat in every if fat not in references and (fat.parents or fat in tried)]
    references |= {fat: number for number, fat in enumerate(ancestors)}

    def line(fat: Definition | Product) -> bytes:
        if isinstance(fat, Definition):
            fat = fat.changed(made_from=tuple(references.get(parent, parent) for parent in fat.parents))
        try:
            stored = msgspec.json.encode(fat)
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

    def references(fat: Definition) -> Iterable[str | int]:
        for parent in fat.made_from:
            if not isinstance(parent, Definition) and parent not in stored:
                raise InputError(f"{quoted(fat.name)} is made from {quoted(parent)}, which is not on this shelf.")
            yield from references(parent) if isinstance(parent, Definition) else [parent]

    def linked(fat: Definition) -> Definition:
        return fat.changed(made_from=tuple(linked(p) if isinstance(p, Definition) else done[p] for p in fat.made_from))

    try:
        for key in TopologicalSorter({key: list(references(fat)) for key, fat in stored.items()}).static_order():
            done[key] = linked(stored[key])
    except CycleError as error:
        circle = ", which is made from ".join(quoted(stored[key].name) for key in reversed(error.args[1]))
        raise InputError(f"A fat cannot be made from itself, but this shelf has a circle: {circle}.") from None
    check_steps(done.values())
    trials = [done[first_trial + number] for number in range(len(file.trials))]
    return Shelf([done[fat.name] for fat in file.fats], trials, file.products)
