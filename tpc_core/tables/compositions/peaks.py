"""A composition's entries with their molecules and amounts, and the verdicts on them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.notation import choose, resolve
from tpc_core.errors import InputError, quoted
from tpc_core.progress import report
from tpc_core.tables.entries import Entry
from tpc_core.tables.letters import alphabet_for
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import read_amount
from tpc_core.tables.peak_names import Part, class_of, shown, spell_peak
from tpc_core.tables.plan import LeftOut, Plan, Table
from tpc_core.tables.vocabulary import POSITIONS, read_position
from tpc_core.text import listed

Spelt = dict[str, list[Part] | str]  # for each name its molecules in each alphabet, or why it has none
SCALES = {"mg": 1e-3, "µg": 1e-6}
TOTAL = "a sum of other entries must not count twice"
IS_IN_CLASS: dict[str, Callable[[FattyAcid], object]] = {
    "saturated": lambda acid: not acid.geometry,
    "unsaturated": lambda acid: acid.geometry,
    "monounsaturated": lambda acid: len(acid.geometry) == 1,
    "polyunsaturated": lambda acid: len(acid.geometry) > 1,
    "trans": lambda acid: "E" in acid.geometry,
    "omega": lambda acid: acid.geometry,
}


class Peak(NamedTuple):
    """A name and its amount in one fat. It has two entries where a lower and an upper limit are given."""

    entries: list[Entry]
    name: str  # as the user or the table's legend has explained it
    molecules: list[Any]  # empty when the name cannot be read
    amount: float
    problem: str = ""  # why it cannot be used
    is_remainder: bool = False  # what a class total has beyond its listed acids

    @property
    def fat(self) -> str:
        return self.entries[0].fat


def spell_names(entries: Sequence[Entry], plan: Plan) -> Spelt:
    names = dict.fromkeys(entry.name for entry in entries)
    spelt: Spelt = {}
    for done, name in enumerate(names):
        try:
            spelt[name] = spell_peak(plan.meant(name), plan.names, plan.letters)
        except InputError as error:
            spelt[name] = plan.explained(name, error) if name else "It has an amount, but no name."
        if done % 200 == 0:
            report(done / len(names))
    return spelt


def analyses_of(table: Table, entries: Sequence[Entry], spelt: Spelt) -> list[list[Peak]]:
    """Return the peaks of each fat, at each position."""
    plan, rows = table.plan, {row.number: row for row in table.rows}
    molecules = {name: _molecules(parts, plan) for name, parts in spelt.items()}
    grouped: dict[tuple[str, str], dict[object, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        place = entry.row if plan.direction == "down" else (entry.row, entry.column.index)
        grouped[entry.fat, entry.position][place].append(entry)

    def peak(found: list[Entry]) -> Peak:
        entry, amount = found[0], 0.0
        named, problem = molecules[entry.name]
        try:
            amount = sum(e.weight * SCALES.get(e.unit, 1) * (read_amount(e.text, plan.decimal) or 0) for e in found)
            table.check_width(rows[entry.row])
            if entry.position and plan.names == "acid" and read_position(entry.position) is None:
                problem = f"It has the unknown position {quoted(entry.position)}. Choose from: {', '.join(POSITIONS)}."
        except InputError as error:
            problem = problem or str(error)
        is_remainder = plan.meant(entry.name) != entry.name and bool(class_of(entry.name))
        return Peak(found, plan.meant(entry.name), named, amount, problem, is_remainder)

    analyses = [[peak(found) for found in analysis.values()] for analysis in grouped.values()]
    for peaks in analyses:
        for place, each in enumerate(peaks):
            if each.is_remainder:
                others = [other for other in peaks if not other.is_remainder]
                listed_share = sum(members_of(class_of(each.entries[0].name), others))
                peaks[place] = each._replace(amount=max(round(each.amount - listed_share, 9), 0))
    return analyses


def _molecules(parts: list[Part] | str, plan: Plan) -> tuple[list[Any], str]:
    """Return the TAGs or acids in a peak, or why it has none."""
    if isinstance(parts, str):
        return [], parts
    found: list[Any] = []
    try:
        for part in parts:
            letters = alphabet_for(part, plan)
            found += (
                resolve(part.spelling, letters).tags if part.spelling else [choose(part.text, part.meanings, letters)]
            )
    except InputError as error:
        return [], str(error)
    return found, ""


def members_of(kind: str, peaks: Iterable[Peak]) -> list[float]:
    """Return the amounts of the acids in a class."""
    acids = ((acid, peak) for peak in peaks for acid in peak.molecules if isinstance(acid, FattyAcid))
    return [peak.amount / len(peak.molecules) for acid, peak in acids if IS_IN_CLASS[kind](acid)]


@dataclass
class Verdicts:
    """Gathers what is left out, so that each reason is told once."""

    table: Table
    left_out: dict[tuple[str, bool], list[Peak]] = field(default_factory=lambda: defaultdict(list))
    largest_share: float = 0

    def leave_out(self, peaks: Iterable[Peak], reason: str, warn: bool = False) -> None:
        for peak in peaks:
            self.left_out[reason, warn].append(peak)

    def is_kept(self, peak: Peak) -> bool:
        """Return whether the user said that it counts."""
        entry, plan = peak.entries[0], self.table.plan
        return entry.column.is_corrected if plan.direction == "across" else entry.row in plan.must_count

    def ask(self, text: str, peaks: Sequence[Peak], leave: str, keep: str) -> None:
        entries = [peak.entries[0] for peak in peaks]
        self.table.plan.ask(text, answer(self.table, entries, leave), answer(self.table, entries, keep, keep=True))

    def record(self) -> None:
        plan = self.table.plan
        for (reason, warn), peaks in self.left_out.items():
            entries = [entry for peak in peaks for entry in peak.entries]
            plan.left_out += [LeftOut(entry.row, reason, entry.column.index) for entry in entries]
            names = list({entry.name: called(self.table, entry) for entry in reversed(entries)}.values())[::-1]
            text = f"{listed(names)} {'was' if len(names) == 1 else 'were'} left out, because {reason}."
            rows = tuple(sorted({entry.row for entry in entries}))
            plan.notes.append(Note("warning" if warn else "left_out", text[0].upper() + text[1:], rows))
        if self.largest_share:
            text = f"The peaks that could not be used are at most {100 * self.largest_share:.2g} % of a fat."
            plan.notes.append(Note("left_out", text))


def called(table: Table, entry: Entry) -> str:
    place = f"row {entry.row}" if table.plan.direction == "down" else f"column {entry.column.number}"
    return f"{quoted(shown(entry.name))} ({place})" if entry.name else f"the entry without a name ({place})"


def answer(table: Table, entries: Sequence[Entry], label: str, keep: bool = False) -> Answer:
    if table.plan.direction == "across":
        return Answer(label, {"columns": {entry.column.number: "amount" if keep else "ignore" for entry in entries}})
    return Answer(label, {"keep_rows" if keep else "skip_rows": sorted({entry.row for entry in entries})})
