"""Tells a sum of isomers, such as 18:1 above 18:1 c and 18:1 t, from the acid that the same name stands for."""

import re
from collections import defaultdict
from collections.abc import Sequence
from math import ceil

from tpc_core.chemistry.reported import bare_name, detail, is_called_a_sum
from tpc_core.chemistry.shorthand import SIZE
from tpc_core.tables.compositions.classes import is_close
from tpc_core.tables.compositions.peaks import TOTAL, Peak, Verdicts, answer, called
from tpc_core.text import listed

_NEGLIGIBLE = 0.01  # of the fat: no question is asked about less


def without_isomer_sums(peaks: Sequence[Peak], verdicts: Verdicts) -> list[Peak]:
    by_size = defaultdict(list)
    for peak in peaks:
        by_size[_size(peak)].append(peak)
    total, sums = sum(peak.amount for peak in peaks), set()
    for size, family in by_size.items():
        if size is None or not 1 < len(family) < 100:
            continue
        parts = _parts_of_cis_and_trans(family, verdicts)
        verdicts.leave_out(parts, "the amount is part of another row")
        sums |= set(map(id, parts))
        general = [peak for peak in family if len(peak.molecules) == 1 and not verdicts.is_kept(peak)]
        for peak in sorted(general, key=_level, reverse=True):  # 18:1 t is judged before 18:1
            members = [other for other in family if id(other) not in sums and _is_member(other, peak)]
            if members and _is_sum(peak, members, total, verdicts):
                sums.add(id(peak))
                total -= peak.amount
                verdicts.leave_out([peak], TOTAL)
    return [peak for peak in peaks if id(peak) not in sums]


def _parts_of_cis_and_trans(family: Sequence[Peak], verdicts: Verdicts) -> list[Peak]:
    """Return the peaks that are inside others.

    If 18:1 c and 18:1 t make up 18:1, then one isomer that is listed too, such as 18:1 11t, is inside them.
    """
    whole, halves, isomers = ([peak for peak in family if ceil(_level(peak)) == level] for level in (0, 1, 2))
    if len(whole) != 1 or len(halves) != 2 or not is_close(sum(half.amount for half in halves), whole[0].amount, 2):
        return []
    parts = []
    for half in halves:
        members = [peak for peak in isomers if _is_member(peak, half) and not verdicts.is_kept(peak)]
        if sum(peak.amount for peak in members) < 0.9 * half.amount:
            parts += members
    return parts


def _size(peak: Peak) -> tuple[int, int] | None:
    if len(peak.molecules) == 1:
        return peak.molecules[0].carbons, len(peak.molecules[0].geometry)
    size = SIZE.search(peak.name)
    return (int(size[1]), int(size[2])) if size else (18, 2) if re.search(r"\bCLA", peak.name) else None


def _level(peak: Peak) -> float:
    """Return how much the name says. Of two that say as much, the one called a total is the more general."""
    return detail(peak.name) - 0.5 * is_called_a_sum(peak.name) if peak.molecules else 2


def _is_member(other: Peak, peak: Peak) -> bool:
    if _level(other) <= _level(peak) or not other.amount:
        return False
    if detail(peak.name) != 1:
        return detail(peak.name) == 0 or is_called_a_sum(peak.name)
    if other.molecules:
        return ("E" in other.molecules[0].geometry) == ("E" in peak.molecules[0].geometry)
    return bool(re.search("t(?!ot)", bare_name(other.name[:200]))) == ("E" in peak.molecules[0].geometry)


def _is_sum(peak: Peak, members: Sequence[Peak], total: float, verdicts: Verdicts) -> bool:
    parts = sum(member.amount for member in members)
    is_called = is_called_a_sum(peak.name)
    is_repeated = any(member.molecules == peak.molecules for member in members) or not peak.molecules[0].positions
    is_equal = is_close(parts, peak.amount, len(members)) or abs(parts - peak.amount) <= 0.02 * peak.amount
    is_needed = abs(total - 100) < min(2, abs(total - peak.amount - 100))  # to reach 100
    if not (is_called or is_repeated):
        if parts < 0.9 * peak.amount and 105 < total < 102 + parts:
            names = listed(called(verdicts.table, member.entries[0]) for member in members)
            verdicts.table.plan.ask(
                f"The amounts sum to {total:.4g}, so {called(verdicts.table, peak.entries[0])} may include {names}. "
                "If it does, take that amount off it in the table.",
                answer(verdicts.table, peak.entries, "It is separate: count all", keep=True),
            )
        return is_equal and len(members) > 1 and not is_needed
    if is_equal or (is_called and parts >= 0.9 * peak.amount):
        return True
    if parts > 1.5 * peak.amount or (is_needed and not is_called and abs(parts - peak.amount) > 0.1 * peak.amount):
        return False
    if peak.amount < parts <= 1.1 * peak.amount:  # food tables round to two figures
        return True
    if parts > _NEGLIGIBLE * total and abs(peak.amount - parts) > _NEGLIGIBLE * total:
        names = listed(called(verdicts.table, member.entries[0]) for member in members)
        verdicts.ask(
            f"Does {called(verdicts.table, peak.entries[0])} include {names}? The amounts do not add up to it.",
            [peak],
            leave="It is their sum: leave it out",
            keep="It is separate: count all",
        )
    return peak.amount < 2 * parts
