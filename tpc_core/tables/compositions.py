"""From a composition table to fats. Whatever is left out, split or assumed is said in the fat's notes."""

import os
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.composition import Composition
from tpc_core.chemistry.notation import choose, resolve, spell_acid
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.progress import Progress, quietly
from tpc_core.tables.layout import ACROSS, POSITIONS, Entry, peak_parts, read_layout
from tpc_core.tables.limits import at_most
from tpc_core.tables.numbers import read_amount
from tpc_core.tables.reader import Source, key
from tpc_core.tables.subtotals import Peak, as_class, without_subtotals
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


def read_compositions(
    source: Source, basis: str | None = None, letters: str | None = None, progress: Progress = quietly
) -> list[Composition]:
    if basis is not None:
        require_choice("basis", basis, BASES)
    layout = read_layout(source, Path(source).stem if isinstance(source, str | os.PathLike) else "my fat")
    by_fat: dict[str, list[Entry]] = defaultdict(list)
    for entry in layout.entries:
        by_fat[entry.fat].append(entry)
    at_most(len(by_fat), MAX_FATS, "fats")
    molecules = _read_names(layout.entries, layout.of_tags, letters, layout.notes)
    compositions = []
    for name, entries in by_fat.items():
        notes = list(layout.notes)
        amounts = _read_amounts(entries, molecules, notes)
        by_mass = _basis(entries, basis, notes) == "mass"
        if layout.of_tags:
            tags = _tag_moles(amounts, molecules, by_mass, letters, notes)
            compositions.append(Composition(name, tags=tags, notes=notes))
        else:
            compositions.append(Composition(name, acids=_by_position(amounts, molecules, by_mass, notes), notes=notes))
        progress(len(compositions) / len(by_fat))
    at_most(sum(map(_tag_count, compositions)), MAX_TAGS, "TAGs in all its fats")
    return compositions


def _tag_count(composition: Composition) -> int:
    acids = len({acid for at_position in composition.acids.values() for acid in at_position})
    return len(composition.tags) + acids**2 * (acids + 1) // 2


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


def _tag_moles(
    amounts: list[tuple[Entry, float]],
    molecules: dict[str, Any],
    by_mass: bool,
    letters: str | None,
    notes: list[str],
) -> dict[Triglyceride, float]:
    peaks = without_subtotals([Peak(e.row, e.name, molecules[e.name], amount) for e, amount in amounts], letters, notes)
    notes.append(_sum_note(sum(peak.amount for peak in peaks)))
    moles: dict[Triglyceride, float] = defaultdict(float)
    for peak in peaks:
        for tag in peak.tags:
            moles[tag] += peak.amount / len(peak.tags) / (tag.molar_mass if by_mass else 1)
    return moles


def _by_position(
    amounts: list[tuple[Entry, float]], molecules: dict[str, Any], by_mass: bool, notes: list[str]
) -> dict[str, dict[FattyAcid, float]]:
    """Mole fractions of the acids at each position that is given."""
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
    return moles
