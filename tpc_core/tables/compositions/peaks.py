"""Which entries of a composition are not part of the fat: totals, standards, and small peaks that cannot be used."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from math import inf, isclose
from typing import Any, NamedTuple

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.shorthand import SIZE
from tpc_core.errors import quoted
from tpc_core.spelling import words
from tpc_core.tables.entries import Entry
from tpc_core.tables.names import is_standard, looks_like_a_name, other_thing, shown
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.plan import LeftOut, Table
from tpc_core.wording import listed

MOST_UNUSABLE, MOST_UNREADABLE = 0.05, 0.02  # shares of a fat that are left out without asking
TOTAL = "a sum of other entries must not count twice"
_REASONS = {
    "total": TOTAL,
    "other": "only TAGs and fatty acids count",
    "property": "only TAGs and fatty acids count",
}
_CLASSES: dict[str, Callable[[FattyAcid], bool]] = {
    r"trans|tfa": lambda acid: "E" in acid.geometry,
    r"mono|mufa": lambda acid: len(acid.geometry) == 1,
    r"poly|pufa": lambda acid: len(acid.geometry) > 1,
    r"omega|^[nωw] ?[369]": lambda acid: bool(acid.geometry),
    r"\bsat|sa?fa": lambda acid: not acid.geometry,
}


class Peak(NamedTuple):
    """A name and its amount in one fat. It has two entries where a lower and an upper limit are given."""

    entries: list[Entry]
    name: str
    molecules: list[Any]  # empty when the name cannot be read
    amount: float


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
        """The user said that it counts."""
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


def check_class_totals(peaks: Sequence[Peak], verdicts: Verdicts) -> None:
    """A total such as "Saturated" may be left out only if the table lists its acids too."""
    acids = [(acid, peak.amount / len(peak.molecules)) for peak in peaks for acid in peak.molecules]
    whole = sum(amount for _, amount in acids)
    listed_shares = {kind: sum(amount for acid, amount in acids if is_in(acid)) for kind, is_in in _CLASSES.items()}
    for peak in peaks:
        if peak.molecules or other_thing(peak.name) != "total" or "/" in peak.name:
            continue
        listed_share = next((share for kind, share in listed_shares.items() if re.search(kind, words(peak.name))), inf)
        if listed_share < peak.amount / 2 and peak.amount - listed_share > MOST_UNUSABLE * whole > 0:
            verdicts.table.plan.ask(
                f"{called(verdicts.table, peak.entries[0])} is a sum, but the table does not list the acids in it. "
                "Give these acids, such as 16:0 or 18:1t, or leave the sum out of the fat.",
                answer(verdicts.table, peak.entries, "Leave it out"),
            )


def without_other_things(peaks: Sequence[Peak], verdicts: Verdicts, marked: set[int], sizes: set[Any]) -> list[Peak]:
    kept = []
    for peak in peaks:
        thing = "" if peak.molecules else other_thing(peak.name)
        is_marked = is_standard(peak.name) or peak.entries[0].row in marked
        if (is_marked or (sizes and sizes & set(SIZE.findall(peak.name)))) and not verdicts.is_kept(peak):
            verdicts.leave_out([peak], "an internal standard is not part of the fat", warn=not is_marked)
        elif thing in _REASONS:
            verdicts.leave_out([peak], _REASONS[thing], warn=thing == "other" and peak.amount > 10)
        else:
            kept.append(peak)
    return kept


def without_combinations(peaks: Sequence[Peak], verdicts: Verdicts) -> list[Peak]:
    """EPA+DHA or POP/POS is one peak of two molecules, unless it is the sum or the ratio of their own rows."""
    own = {peak.molecules[0]: peak.amount for peak in peaks if len(peak.molecules) == 1}
    kept = []
    for peak in peaks:
        amounts = [own.get(molecule, 0) for molecule in peak.molecules]
        if len(amounts) > 1 and all(amounts) and re.search("[+/]", peak.name) and not verdicts.is_kept(peak):
            if isclose(peak.amount, sum(amounts), rel_tol=0.02):
                verdicts.leave_out([peak], TOTAL)
                continue
            if "/" in peak.name and isclose(peak.amount, amounts[0] / amounts[1], rel_tol=0.05):
                verdicts.leave_out([peak], "a ratio is not an amount")
                continue
        kept.append(peak)
    return kept


def without_unusable(peaks: Sequence[Peak], verdicts: Verdicts) -> list[Peak]:
    """Gives the peaks that can be read. The others are left out if small; if not, applying the plan refuses them."""
    good, bad = [peak for peak in peaks if peak.molecules], [peak for peak in peaks if not peak.molecules]
    total = sum(peak.amount for peak in good)
    groups: dict[str, list[Peak]] = defaultdict(list)
    for peak in bad:
        if not peak.amount:
            verdicts.leave_out([peak], "there is no usable name and no amount")
        elif not peak.name and _is_unnamed_total(peak, total, bad):
            verdicts.leave_out([peak], TOTAL)
        elif other_thing(peak.name) == "unnamed":
            groups["unknown" if re.match("(?i)unknown|unidentified", peak.name) else "unnamed"].append(peak)
        else:
            groups["unusable" if looks_like_a_name(peak.name) else "unreadable"].append(peak)
    amounts = Counter({kind: sum(peak.amount for peak in group) for kind, group in groups.items()})
    whole = total + amounts.total()
    verdicts.leave_out(groups["unknown"], "the peak is not identified", warn=amounts["unknown"] > MOST_UNUSABLE * whole)
    if amounts.total() - amounts["unknown"] <= MOST_UNUSABLE * whole:
        verdicts.leave_out(groups["unnamed"], "the peak is not identified")
        verdicts.leave_out(groups["unusable"], "the models cannot use such a molecule, and the share is small")
        if amounts["unreadable"] <= MOST_UNREADABLE * whole:
            verdicts.leave_out(groups["unreadable"], "the name is not known here, and the share is small", warn=True)
        verdicts.largest_share = max(verdicts.largest_share, amounts.total() / whole if whole else 0)
    return good


def _is_unnamed_total(peak: Peak, total: float, bad: Sequence[Peak]) -> bool:
    if other_thing(peak.entries[0].fat) == "total":
        return True
    unnamed = sum(other.amount for other in bad if other is not peak) if len(bad) < 100 else 0
    return total - 0.01 * peak.amount <= peak.amount <= total + unnamed + 0.01 * peak.amount
