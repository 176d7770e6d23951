"""From a composition table to fats. Whatever is left out, split or assumed is said in the fat's notes."""

import os
import re
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.notation import choose, resolve, spell_acid
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.fats.composition import Fat, from_positions, from_tags
from tpc_core.fats.layout import ACROSS, POSITIONS, Entry, peak_parts, read_layout
from tpc_core.fats.subtotals import Peak, as_class, without_subtotals
from tpc_core.paths import PARAMS
from tpc_core.progress import Progress, quietly
from tpc_core.tables.limits import at_most
from tpc_core.tables.numbers import read_amount
from tpc_core.tables.reader import Source, key
from tpc_core.tables.tag_columns import decide_letters, letters_for, spell_cell

BASES = ("mass", "mole")
MAX_FATS, MAX_TAGS = 50, 500_000
_TOTAL = (
    r"(grand|sub)?total.*|sum(of.*|me)?|[σ∑].*|omega[369]|trans"
    r"|(sfa|safa|mufa|pufa|ufa|tfa|(mono|poly|di|tri)?(un)?saturate[ds]).*"
)
_NOT_TAGS = (
    r"(other|unknown|unidentified|minor|rest|remainder)\w*|da?gs?|ma?gs?|ffas?|diglycerides?|diacylglycerols?"
    r"|iodine(value|number)|iv|moisture"
)
CHECK = "Check the table:"  # opens a note that deserves more than small print


def read_fats(
    source: Source | None = None, basis: str | None = None, letters: str | None = None, progress: Progress = quietly
) -> dict[str, Fat]:
    """The fats of a table of TAGs or of fatty acids, by name; without a table, the built-in fats.

    Percentages are by mass, unless `basis` or the table says mole.
    """
    if source is None:
        return dict(built_in_fats())
    if basis is not None:
        require_choice("basis", basis, BASES)
    layout = read_layout(source, Path(source).stem if isinstance(source, str | os.PathLike) else "my fat")
    by_fat: dict[str, list[Entry]] = defaultdict(list)
    for entry in layout.entries:
        by_fat[entry.fat].append(entry)
    at_most(len(by_fat), MAX_FATS, "fats")
    molecules = _read_names(layout.entries, layout.of_tags, letters, layout.notes)
    fats = {}
    for name, entries in by_fat.items():
        notes = list(layout.notes)
        amounts = _read_amounts(entries, molecules, notes)
        by_mass = _basis(entries, basis, notes) == "mass"
        if layout.of_tags:
            fat = _fat_of_tags(name, amounts, molecules, by_mass, letters, notes)
        else:
            fat = from_positions(name, *_by_position(name, amounts, molecules, by_mass, notes))
        fats[name] = replace(fat, notes=tuple(dict.fromkeys(notes)))
        at_most(sum(len(fat.tags) for fat in fats.values()), MAX_TAGS, "TAGs in all its fats")
        progress(len(fats) / len(by_fat))
    return fats


@cache
def built_in_fats() -> dict[str, Fat]:
    from_tags_table = read_fats(PARAMS / "cocoa_butter_tags.csv", letters="common")
    return read_fats(PARAMS / "fat_compositions.csv") | from_tags_table


def _read_names(
    entries: list[Entry], of_tags: bool, letters: str | None, notes: list[str]
) -> dict[str, list[Any] | str]:
    """For each name the TAGs or acids in its peak, or why it has none."""
    spellings: dict[str, list[tuple[str, Any]]] = {}
    molecules: dict[str, list[Any] | str] = {}
    for name in dict.fromkeys(entry.name for entry in entries):
        try:
            spellings[name] = [
                (part, spell_cell(part).meanings if of_tags else spell_acid(part)) for part in peak_parts(name)
            ]
        except InputError as error:
            molecules[name] = [] if of_tags and as_class(name) else str(error)
    decided = decide_letters((part for parts in spellings.values() for part in parts), letters, notes)
    for name, parts in spellings.items():
        try:
            chosen = [(text, meanings, letters_for(meanings, letters, decided)) for text, meanings in parts]
            if of_tags:
                molecules[name] = [
                    tag for text, _, alphabet in chosen for tag in resolve(spell_cell(text), alphabet).tags
                ]
            else:
                molecules[name] = [choose(*part) for part in chosen]
        except InputError as error:
            molecules[name] = [] if of_tags and as_class(name) else str(error)
    return molecules


def _read_amounts(
    entries: list[Entry], molecules: dict[str, list[Any] | str], notes: list[str]
) -> list[tuple[Entry, float]]:
    amounts, problems, empty = [], [], []
    for entry in entries:
        found = molecules[entry.name]
        try:
            if isinstance(found, str) and (re.fullmatch(_TOTAL, key(entry.name)) or entry.name.startswith("∑")):
                notes.append(f"Left out {quoted(entry.name)} (row {entry.row}): it is a total.")
            elif (amount := read_amount(entry.amount)) is None:
                empty.append(quoted(entry.name))
            elif not isinstance(found, str):
                amounts.append((entry, amount))
                if len(found) > 1 and not as_class(entry.name):
                    notes.append(f"Split {quoted(entry.name)} (row {entry.row}) equally over its {len(found)} members.")
            elif re.fullmatch(_NOT_TAGS, key(entry.name)):
                notes.append(f"Left out {quoted(entry.name)} (row {entry.row}), {amount:g}: it names no TAG or acid.")
            else:
                raise InputError(found)
        except InputError as error:
            problems.append(f"Row {entry.row}: {error}")
    if problems:
        more = [f"And {len(problems) - 10} more rows."] * (len(problems) > 10)
        raise InputError(
            "\n".join([*problems[:10], *more, "Correct or delete these rows.", *[ACROSS] * (ACROSS in notes)])
        )
    if empty:
        notes.append(
            f"Counted as zero, being empty, absent or a trace: {', '.join(empty[:20])}{' …' * (len(empty) > 20)}."
        )
    alike = defaultdict(list)
    for entry, _ in amounts:
        alike[tuple(molecules[entry.name]) or entry.name, entry.position].append(quoted(entry.name))
    notes += [f"Added up {', '.join(names[:5])}: they are the same." for names in alike.values() if len(names) > 1][:20]
    return amounts


def _basis(entries: list[Entry], given: str | None, notes: list[str]) -> str:
    words = {key(entry.basis) for entry in entries if entry.basis}
    stated = {"mole" if w.startswith("mol") else "mass" if w.startswith(("mass", "w", "area")) else w for w in words}
    if len(stated) > 1 or not stated <= set(BASES):
        raise InputError(f"The basis of {quoted(entries[0].fat)} must be either mass or mole, in all its rows.")
    basis = given or next(iter(stated), "mass")
    notes.append(f"Percentages are by {basis}{', as asked, though the table says otherwise' * bool(stated - {basis})}.")
    return basis


def _sum_note(total: float, where: str = "") -> str:
    note = f"amounts{where} summed to {total:.6g} before normalising"
    return f"The {note}." if 90 <= total <= 110 or 0.9 <= total <= 1.1 else f"{CHECK} the {note}, far from 100."


def _fat_of_tags(
    name: str,
    amounts: list[tuple[Entry, float]],
    molecules: dict[str, Any],
    by_mass: bool,
    letters: str | None,
    notes: list[str],
) -> Fat:
    peaks = without_subtotals([Peak(e.row, e.name, molecules[e.name], amount) for e, amount in amounts], letters, notes)
    notes.append(_sum_note(sum(peak.amount for peak in peaks)))
    shares = ((tag, peak.amount / len(peak.tags)) for peak in peaks for tag in peak.tags)
    return from_tags(name, ((tag, share / tag.molar_mass if by_mass else share) for tag, share in shares))


def _by_position(
    name: str, amounts: list[tuple[Entry, float]], molecules: dict[str, Any], by_mass: bool, notes: list[str]
) -> list[dict[FattyAcid, float]]:
    """Mole fractions of the acids at sn-1, sn-2 and sn-3."""
    given: dict[str, dict[FattyAcid, float]] = defaultdict(lambda: defaultdict(float))
    for entry, amount in amounts:
        place = next((p for p, pattern in POSITIONS.items() if re.fullmatch(pattern, key(entry.position))), None)
        if place is None:
            raise InputError(
                f"Row {entry.row}: unknown position {quoted(entry.position)}. Choose from: {', '.join(POSITIONS)}."
            )
        for acid in molecules[entry.name] if amount else ():
            given[place][acid] += amount / len(molecules[entry.name])
    moles = {}
    for place, acids in given.items():
        notes.append(_sum_note(sum(acids.values()), f" at {place}" * (place != "all")))
        unscaled = {acid: amount / acid.molar_mass if by_mass else amount for acid, amount in acids.items()}
        moles[place] = {acid: amount / sum(unscaled.values()) for acid, amount in unscaled.items()}
    if moles.keys() >= {"sn1", "sn2", "sn3"}:
        notes.append("Each position is filled at random from its own acids.")
        return [moles["sn1"], moles["sn2"], moles["sn3"]]
    if moles.keys() in ({"sn2", "sn13"}, {"sn2", "all"}, {"sn2", "sn13", "all"}):
        notes.append("The acids are placed 1,3-random 2-random.")
        outer = moles.get("sn13") or _outer_acids(name, moles["all"], moles["sn2"], notes)
        return [outer, moles["sn2"], outer]
    if moles.keys() == {"all"}:
        notes.append(
            "The acids are placed at random, as after interesterification. Natural fats differ: give sn-2 too."
        )
        return [moles["all"]] * 3
    raise InputError(
        f"{quoted(name)} has amounts for {' and '.join(moles) or 'nothing'}. Give all; all and sn2; sn13 and sn2; "
        "or sn1, sn2 and sn3."
    )


def _outer_acids(
    name: str, overall: dict[FattyAcid, float], middle: dict[FattyAcid, float], notes: list[str]
) -> dict[FattyAcid, float]:
    outer = {acid: (3 * overall.get(acid, 0) - middle.get(acid, 0)) / 2 for acid in {**overall, **middle}}
    for acid, share in outer.items():
        if share < -0.01:
            raise InputError(
                f"{quoted(name)} has more {acid.label} at sn-2 than its overall amount allows. Check both."
            )
        if share < -1e-9:
            notes.append(f"{acid.label} came out just below zero at sn-1,3, and was set to zero there.")
    return {acid: share for acid, share in outer.items() if share > 0}
