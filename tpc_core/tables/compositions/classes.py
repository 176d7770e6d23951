"""Tells a subtotal such as SUS or SSS (S saturated, U unsaturated) from the TAG that the same letters spell."""

import re
from collections.abc import Sequence

from tpc_core.errors import quoted
from tpc_core.tables.compositions.peaks import TOTAL, Peak, Verdicts, called
from tpc_core.tables.notes import Note

_COUNTED = {"S3": "SSS", "S2U": "SSU", "SU2": "SUU", "US2": "SSU", "U2S": "SUU", "U3": "UUU"}


def as_class(name: str) -> str | None:
    first = re.split(r"[/+]| \(", name.upper().replace("-", ""))[0].strip()
    if "(" in name and first == "SSS" and not re.search("(?i)sat|S3", name):  # SSS (tristearin)
        return None
    return _COUNTED.get(first) or (first if re.fullmatch("[SU]{3}", first) else None)


def without_classes(peaks: Sequence[Peak], verdicts: Verdicts) -> list[Peak]:
    """Return the peaks without the totals of classes. It asks the user where the numbers do not settle that."""
    plan = verdicts.table.plan
    kept: list[Peak] = []
    classes: list[Peak] = []
    for peak in peaks:
        (classes if as_class(peak.name) and not verdicts.is_kept(peak) else kept).append(peak)
    plain, rest = list(kept), sum(peak.amount for peak in kept)
    sums = {pattern: _member_sums(pattern, plain) for pattern in {as_class(peak.name) or "" for peak in classes}}
    members = [_members_adding_up(peak, sums[as_class(peak.name) or ""]) for peak in classes]
    has_subtotals = any(members)
    for peak, equal in zip(classes, members, strict=True):
        if as_class(peak.name) == "SSS" and peak.molecules and len(classes) == 1:
            # In half PPP and half SSS the sums are equal by chance, so the table's total has the last word.
            is_tag = not equal or abs(rest + peak.amount - 100) < min(2, abs(rest - 100))
            is_subtotal = not is_tag and (equal > 1 or abs(rest - 100) < 2)
        else:
            is_subtotal = bool(equal) or not peak.molecules
            is_tag = not is_subtotal and plan.letters == "tpc" and not has_subtotals
        if is_subtotal:
            verdicts.leave_out([peak], TOTAL)
        elif is_tag or not peak.amount:
            kept.append(peak)
            text = f"{called(verdicts.table, peak.entries[0])} was read as {peak.molecules[0].name}, not as a subtotal."
            if is_tag and Note("assumed", text) not in plan.notes[-50:]:
                plan.notes.append(Note("assumed", text))
        else:
            tag = peak.molecules[0]
            verdicts.ask(
                f"Row {peak.entries[0].row}: is {quoted(peak.name)} a subtotal, or the TAG {tag.name} ({tag.label})? "
                "The other amounts do not settle it.",
                [peak],
                leave="It is a subtotal",
                keep=f"It is {tag.name}",
            )
    return kept


def _members_adding_up(peak: Peak, sums: Sequence[tuple[int, float]]) -> int:
    return max((count for count, total in sums if is_close(total, peak.amount, count)), default=0)


def _member_sums(pattern: str, peaks: Sequence[Peak]) -> list[tuple[int, float]]:
    """Return how many TAGs fit the class, and their sum: with its positions, and (as many tables mean it) without."""
    shares = [
        ("".join("U" if acid.geometry else "S" for acid in tag), peak.amount / len(peak.molecules))
        for peak in peaks
        for tag in peak.molecules
    ]
    placed = [share for kind, share in shares if pattern in (kind, kind[::-1])]
    unplaced = [share for kind, share in shares if sorted(kind) == sorted(pattern)]
    return [(len(members), sum(members)) for members in (placed, unplaced)]


def is_close(total: float, amount: float, count: float) -> bool:
    """Return whether they agree within the rounding of figures printed to one decimal."""
    return abs(total - amount) <= min(0.051 * (count + 1), 0.1 * amount)
