"""From a composition table to fats. Whatever is left out, split or assumed is said in the fat's notes."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.composition import Composition
from tpc_core.chemistry.reported import from_clock_time
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted
from tpc_core.progress import report
from tpc_core.tables.compositions.peaks import SCALES, Peak, analyses_of, called, spell_names
from tpc_core.tables.entries import entries_of
from tpc_core.tables.limits import MAX_TAGS
from tpc_core.tables.notes import Answer, Note, ask
from tpc_core.tables.numbers import is_trace, read_range
from tpc_core.tables.peak_names import shown
from tpc_core.tables.plan import Table
from tpc_core.tables.vocabulary import FORMS, POSITIONS, read_position, split_form
from tpc_core.text import listed, table_cache

BASES = ("mass", "mole")


@table_cache()
def compositions_of(table: Table) -> list[Composition]:
    table.check_settled()
    entries = entries_of(table)
    by_fat: dict[str, list[Peak]] = defaultdict(list)
    for peaks in analyses_of(table, entries, spell_names(entries, table.plan)):
        by_fat[peaks[0].fat] += peaks
    if not by_fat:
        raise InputError("The table has no amount above zero.")
    compositions = []
    for name, peaks in by_fat.items():
        compositions.append(_composition(table, name, peaks))
        report(len(compositions) / len(by_fat))
    if sum(map(_tag_count, compositions)) > MAX_TAGS:
        raise InputError(f"These fats have more than {MAX_TAGS:,} TAGs in all, which is the limit. Choose fewer fats.")
    return compositions


def _composition(table: Table, name: str, peaks: Sequence[Peak]) -> Composition:
    notes = [*table.notes, *_remarks(table, peaks)]
    by_mass = _basis(table, name, peaks, notes) == "mass"
    units = {peak.entries[0].unit for peak in peaks}
    scale = SCALES.get(units.pop(), 1) if len(units) == 1 else 1
    given: dict[str, dict[Any, float]] = defaultdict(lambda: defaultdict(float))
    for peak in peaks:
        entry = peak.entries[0]
        place = read_position(entry.position) or "" if table.plan.names == "acid" else "all"
        for molecule in peak.molecules if peak.amount else ():
            given[place][molecule] += peak.amount / len(peak.molecules) / scale
    notes += [_sum_note(table, sum(amounts.values()), place) for place, amounts in given.items()]
    moles = {place: _moles(amounts, by_mass) for place, amounts in given.items()}
    if sum(map(len, given.values())) == 1 and len(peaks) > 3:
        notes.append(Note("warning", "Only one of its amounts is above zero, so it was taken for a pure substance."))
    if table.plan.names == "acid":
        return Composition(name, acids=moles, notes=notes)
    forms = tuple(dict.fromkeys(filter(None, (split_form(peak.name)[0] for peak in peaks))))
    if forms:
        notes.append(Note("assumed", f"The rows name the polymorph {listed(FORMS[form] for form in forms)}."))
    return Composition(name, tags=moles["all"], notes=notes, polymorphs=forms)


def _moles(amounts: dict[FattyAcid | Triglyceride, float], by_mass: bool) -> dict[Any, float]:
    moles = {molecule: amount / molecule.molar_mass if by_mass else amount for molecule, amount in amounts.items()}
    total = sum(moles.values())
    return {molecule: amount / total for molecule, amount in moles.items()}


def _remarks(table: Table, peaks: Sequence[Peak]) -> list[Note]:
    """Return what was made of the entries that are not one molecule with one number."""
    absent, split, taken, ranges, notes = [], [], [], False, []
    alike = defaultdict(list)
    for peak in peaks:
        entry = peak.entries[0]
        ranges = ranges or entry.weight < 1 or (read_range(entry.text) is not None and not is_trace(entry.text))
        if not peak.amount and not entry.text[:1].isdigit():
            absent.append(quoted(shown(entry.name)))
        elif peak.amount and (peak.is_remainder or from_clock_time(peak.name)):
            what = "what is missing from" if peak.is_remainder else "the clock time"
            taken.append(f"{what} {called(table, entry)} as {peak.molecules[0].label}")
        elif peak.amount and (entry.column.role != "min" or len(peak.entries) > 1):
            alike[tuple(peak.molecules), entry.position].append(quoted(shown(entry.name)))
            if len(peak.molecules) > 1:
                split.append(called(table, entry))
    if absent:
        names = listed(dict.fromkeys(absent), most=20)
        notes.append(Note("assumed", f"An empty cell or a trace was counted as zero for {names}."))
    if split:
        notes.append(Note("assumed", f"The amount was split equally over the members of {listed(split)}."))
    if taken:
        notes.append(Note("warning", f"Check that it is right to read {listed(taken)}."))
    if ranges:
        notes.append(Note("warning", "The table gives ranges, and the middle of each range was used."))
    for names_alike in [found for found in alike.values() if len(found) > 1][:20]:
        kind: Any = "warning" if len(set(names_alike)) == 1 else "assumed"
        notes.append(Note(kind, f"{listed(names_alike, most=5)} were added up, because they are the same molecule."))
    return notes


def _basis(table: Table, name: str, peaks: Sequence[Peak], notes: list[Note]) -> str:
    stated = {"mass" if unit in SCALES else unit for peak in peaks if (unit := peak.entries[0].unit)}
    if not table.plan.basis and (len(stated) > 1 or not stated <= set(BASES)):
        raise ask(
            f"The amounts of {quoted(name)} are in {listed(map(quoted, sorted(stated)))}. The basis must be either "
            "mass or mole, in all its rows.",
            *(Answer(f"All are by {basis}", {"basis": basis}) for basis in BASES),
        )
    basis = table.plan.basis or next(iter(stated), "mass")
    if stated - {basis}:
        notes.append(Note("warning", f"The amounts were taken by {basis}, as you asked. The table says otherwise."))
    else:
        notes.append(Note("assumed", f"The amounts are by {basis}."))
    return basis


def _sum_note(table: Table, total: float, place: str) -> Note:
    where = "" if place == "all" else f" at {POSITIONS[place]}"
    text = f"The amounts{where} summed to {total:.6g}" + " before they were scaled to 100" * (f"{total:.6g}" != "100")
    if 90 <= total <= 110 or 0.9 <= total <= 1.1 or not table.plan.are_percentages:
        return Note("assumed", f"{text}.")
    return Note("warning", f"{text}. That is far from 100, so check the table.")


def _tag_count(composition: Composition) -> int:
    acids = len({acid for at_position in composition.acids.values() for acid in at_position})
    return len(composition.tags) + acids**2 * (acids + 1) // 2
