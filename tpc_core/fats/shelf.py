"""A shelf is a list of definitions, each with a name of its own. This is how it is changed and stored."""

from collections import Counter
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

import msgspec

from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Analysis, Blend, BuiltIn, Data, Definition, Fraction
from tpc_core.paths import VERSION
from tpc_core.wording import counted, listed

FORMAT, FORMAT_VERSION = "shelf of fats", 1
MOST_GENERATIONS, MOST_INGREDIENTS = 30, 2000


class _File(Data, frozen=True):
    format: str
    format_version: int
    fats: tuple[Definition, ...]
    program_version: str = ""


def is_shelf(content: bytes) -> bool:
    """No table starts with a brace, so a damaged shelf is still known as one."""
    return _text(content[:200]).lstrip().startswith("{")


def shelf_bytes(shelf: Sequence[Definition]) -> bytes:
    """One fat on each line. A parent that is on the shelf is named, and any other is written out in its child."""
    check_shelf(shelf)
    on_shelf = set(shelf)

    def stored(fat: Definition) -> Definition:
        return fat.changed(made_from=tuple(each.name if each in on_shelf else stored(each) for each in fat.parents))

    head = msgspec.json.encode({"format": FORMAT, "format_version": FORMAT_VERSION, "program_version": VERSION})
    lines = []
    for fat in shelf:
        try:
            lines.append(msgspec.json.encode(stored(fat)))
            msgspec.json.decode(lines[-1], type=Definition)  # nothing is written that would not open
        except (msgspec.ValidationError, UnicodeError) as error:
            raise InputError(f"{quoted(fat.name)} cannot be stored. {error}.") from None
    return head[:-1] + b',"fats":[\n' + b",\n".join(lines) + b"\n]}\n"


def shelf_of(content: bytes) -> list[Definition]:
    try:
        plain = msgspec.json.decode(_text(content))
        version = plain.get("format_version") if isinstance(plain, dict) else None
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(
                f"This shelf has format version {version}, and this program reads up to version {FORMAT_VERSION}. "
                "It was saved by a newer version of the program. Update the program to open it."
            )
        if not isinstance(plain, dict) or (plain.get("format"), version) != (FORMAT, FORMAT_VERSION):
            raise InputError("This file is not a shelf of fats, or its start is damaged: its format is not named.")
        shelf = _linked(msgspec.convert(plain, _File).fats)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"This shelf of fats is damaged, and was not opened. {str(error)[:200]}.") from None
    check_shelf(shelf)
    return shelf


def _text(content: bytes) -> str:
    """An editor on Windows may have saved it again."""
    return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")


def _linked(stored: Sequence[Definition]) -> list[Definition]:
    """Each parent's name gives way to that fat."""
    _check_names(stored)
    by_name, done = {fat.name: fat for fat in stored}, dict[str, Definition]()

    def named_parents(fat: Definition) -> Iterable[str]:
        for parent in fat.made_from:
            if isinstance(parent, str) and parent not in by_name:
                raise InputError(f"{quoted(fat.name)} is made from {quoted(parent)}, which is not on this shelf.")
            yield from [parent] if isinstance(parent, str) else named_parents(parent)

    def linked(fat: Definition) -> Definition:
        return fat.changed(made_from=tuple(done[p] if isinstance(p, str) else linked(p) for p in fat.made_from))

    try:
        for name in TopologicalSorter({fat.name: list(named_parents(fat)) for fat in stored}).static_order():
            done[name] = linked(by_name[name])
    except CycleError as error:
        circle = ", which is made from ".join(map(quoted, reversed(error.args[1])))
        raise InputError(f"A fat cannot be made from itself, but this shelf has a circle: {circle}.") from None
    return [done[name] for name in by_name]


def check_shelf(shelf: Sequence[Definition]) -> None:
    _check_names(shelf)
    for fat in shelf:
        generation, ingredients = [fat], 0
        for _ in range(MOST_GENERATIONS + 1):
            for each in generation:
                _check_parents(each)
            generation = [parent for each in generation for parent in each.parents]
            if (ingredients := ingredients + len(generation)) > MOST_INGREDIENTS:
                break
        if generation:
            raise InputError(
                f"{quoted(fat.name)} is made in more than {MOST_GENERATIONS} steps, or from more than "
                f"{MOST_INGREDIENTS:,} ingredients. Make it in fewer steps."
            )


def _check_names(shelf: Sequence[Definition]) -> None:
    for name, count in Counter(fat.name for fat in shelf).items():
        if not isinstance(name, str) or not name.strip():
            raise InputError("A fat has no name. Give it one, as text.")
        if count > 1:
            raise InputError(f"Two of the fats are called {quoted(name)}. Give each fat a name of its own.")


def _check_parents(fat: Definition) -> None:
    wanted = max(1, len(fat.origin.shares)) if isinstance(fat.origin, Blend) else int(isinstance(fat.origin, Fraction))
    if len(fat.made_from) != wanted or (isinstance(fat.origin, Blend) and not any(fat.origin.shares)):
        raise InputError(f"{quoted(fat.name)} is damaged: it needs {counted(wanted, 'parent')}, with their shares.")


def added(shelf: Sequence[Definition], fats: Sequence[Definition]) -> list[Definition]:
    """No fat is replaced. One that is there already is not added again, and a name that is taken gets a number."""
    shelf, waiting = list(shelf), list(fats)
    for place in sorted(range(len(waiting)), key=lambda place: len(waiting[place].lineage)):  # parents first
        fat, by_name = waiting[place], {each.name: each for each in shelf}
        name, number, taken = fat.name, 1, {each.name for each in waiting if each is not fat}
        while name in taken or by_name.get(name, renamed := fat.changed(name=name)) != renamed:
            name = f"{fat.name} ({(number := number + 1)})"
        if name != fat.name:
            waiting = replaced(waiting, fat, fat.changed(name=name))
    return list(dict.fromkeys([*shelf, *waiting]))


def replaced(shelf: Sequence[Definition], old: Definition, new: Definition) -> list[Definition]:
    """Whatever was made from the old fat is then made from the new one."""
    if old in new.lineage[:-1]:
        raise InputError(f"That would be a circle: {quoted(old.name)} cannot be made from a fat that is made from it.")

    def renewed(fat: Definition) -> Definition:
        return new if fat == old else fat.changed(made_from=tuple(map(renewed, fat.parents)))

    return list(map(renewed, shelf))


def made_from_it(shelf: Sequence[Definition], parents: Iterable[Definition]) -> list[Definition]:
    parents = set(parents)
    return [fat for fat in shelf if fat not in parents and parents & set(fat.lineage)]


def in_words(fats: Iterable[Definition]) -> list[str]:
    """A sentence for each of these fats, and for all that they are made from."""
    sentences = []
    for fat in dict.fromkeys(each for last in fats for each in reversed(last.lineage)):
        points = [f"{sfc:g} % at {celsius:g} °C" for celsius, sfc in fat.curve.points] if fat.curve else []
        curve = f" Its measured curve is {listed(points, most=100)}." if points else ""
        price = "" if fat.price is None else f" Its price is {fat.price:g}."
        sentences.append(f"{fat.name}: {fat.description}{_details(fat.origin)}.{curve}{price}")
    return sentences


def _details(origin: object) -> str:
    if isinstance(origin, Analysis):
        amounts = [
            *origin.tags,
            *((acid if at == "all" else f"{acid} at {at}", moles) for at, acid, moles in origin.acids),
        ]
        placed = f", with the placement “{origin.placement}”" if origin.lacks_positions else ""
        return f" ({listed((f'{label} {100 * moles:.3g}' for label, moles in amounts), most=100)}, in mole %){placed}"
    return ", matched to its measured curve" if isinstance(origin, BuiltIn) and origin.matched else ""
