"""Which entries of a composition are not part of the fat: totals, standards, and small peaks that cannot be used."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from math import isclose, sqrt
from typing import Any

from tpc_core.chemistry.lexicon import has_word
from tpc_core.chemistry.shorthand import SIZE
from tpc_core.errors import quoted
from tpc_core.tables.compositions.classes import is_close
from tpc_core.tables.compositions.peaks import IS_IN_CLASS, TOTAL, Peak, Verdicts, called, members_of
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.peak_names import (
    class_of,
    is_another_lipid,
    is_misspelt_acid,
    is_standard,
    looks_like_a_name,
    other_thing,
)

MOST_UNUSABLE, MOST_UNREADABLE = 0.05, 0.02  # shares of a fat that are left out without asking
_REASONS = {"total": TOTAL} | dict.fromkeys(("other", "property"), "only TAGs and fatty acids count")
_MAY_BE_A_TAG = re.compile(r"TA?G|^[A-Za-z]+$|:.*:.*:|^.?[0-9]")
_USUAL = {"unsaturated": "oleic", "monounsaturated": "oleic", "polyunsaturated": "linoleic", "trans": "elaidic"}


def check_class_totals(peaks: Sequence[Peak], verdicts: Verdicts) -> None:
    """Check the totals of classes. A total such as "Saturated" may be left out only if the table's acids reach it."""
    whole, plan = sum(peak.amount for peak in peaks if peak.molecules), verdicts.table.plan
    unusable = sum(peak.amount for peak in peaks if not peak.molecules and SIZE.search(peak.name))
    for peak in peaks:
        if peak.molecules or not whole or not (kind := class_of(peak.name)):
            continue
        found, digits = sum(members_of(kind, peaks)), re.search("[.,]([0-9]+)", peak.entries[0].text)
        missing = peak.amount - found - unusable - (0.5 * 10 ** -len(digits[1]) if digits else 0)  # less its rounding
        text = f"In {quoted(peak.fat)}, {called(verdicts.table, peak.entries[0])} is a sum, but the table does not list"
        text += f" the acids in it. They add up to {found:.3g}, and the sum is {peak.amount:.3g}."
        if missing > (MOST_UNUSABLE if 2 * found < peak.amount else 0.1) * whole:
            label = f"Count what is missing as {_USUAL[kind]} acid" if kind in _USUAL else ""
            cure = Answer(label, {"names": {peak.name: _USUAL.get(kind, "MEANING")}})
            plan.ask(f"{text} Give the missing acids, or say which acid the rest is.", cure)
            plan.unknown_names.append(peak.name)
        elif missing > MOST_UNUSABLE * whole:
            plan.notes.append(Note("warning", text.replace("list the", "list all the")))


def without_other_things(peaks: Sequence[Peak], verdicts: Verdicts, marked: set[int], sizes: set[Any]) -> list[Peak]:
    kept, has_all_lipids = [], verdicts.table.plan.names == "tag" and any(is_another_lipid(p.name) for p in peaks)
    for peak in peaks:
        thing = "" if peak.molecules else other_thing(peak.name)
        if has_all_lipids and not (peak.molecules or thing or _MAY_BE_A_TAG.search(peak.name)):
            thing = "other"
        is_marked = is_standard(peak.name) or peak.entries[0].row in marked
        if (is_marked or (sizes and sizes & set(SIZE.findall(peak.name)))) and not verdicts.is_kept(peak):
            verdicts.leave_out([peak], "an internal standard is not part of the fat", warn=not is_marked)
        elif thing in _REASONS:
            verdicts.leave_out([peak], _REASONS[thing], warn=thing == "other" and peak.amount > 10)
        else:
            kept.append(peak)
    return kept


def without_combinations(peaks: Sequence[Peak], verdicts: Verdicts) -> list[Peak]:
    """Return the peaks without sums and ratios.

    EPA+DHA or POP/POS is one peak of two molecules, unless it is the sum or the ratio of their own rows.
    """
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
    """Leave out the unreadable peaks that the numbers explain, and the small ones. The others stay, as problems."""
    good, bad = [peak for peak in peaks if peak.molecules], [peak for peak in peaks if not peak.molecules]
    total = sum(peak.amount for peak in good)
    small = sum(peak.amount for peak in bad if peak.amount <= MOST_UNUSABLE * total)
    is_full = verdicts.table.plan.are_percentages and 95 <= total + small <= 102
    sums = [members_of(kind, good) for kind in IS_IN_CLASS] if bad else []
    groups: dict[str, list[Peak]] = defaultdict(list)
    for peak in bad:
        is_a_molecule = (looks_like_a_name(peak.name) and not is_misspelt_acid(peak.name, 0.85)) or has_word(
            peak.name, "part"
        )
        if not peak.amount:
            verdicts.leave_out([peak], "there is no usable name and no amount")
        elif not is_a_molecule and peak.amount > MOST_UNREADABLE * total and _is_a_sum(peak, total, small, sums):
            verdicts.leave_out([peak], TOTAL)
        elif other_thing(peak.name) == "unnamed":
            groups["unknown" if has_word(peak.name, "unknown") else "unnamed"].append(peak)
        elif is_full and not is_a_molecule and _is_beyond(peak.amount, total):
            verdicts.leave_out([peak], "the name is not known here, and the other amounts already make 100", warn=True)
        else:
            groups["unusable" if is_a_molecule else "unreadable"].append(peak)
    amounts = Counter({kind: sum(peak.amount for peak in group) for kind, group in groups.items()})
    whole = total + amounts.total()
    verdicts.leave_out(
        groups.pop("unknown", ()), "the peak is not identified", amounts["unknown"] > MOST_UNUSABLE * whole
    )
    if amounts.total() - amounts["unknown"] <= MOST_UNUSABLE * whole:
        verdicts.leave_out(groups.pop("unnamed", ()), "the peak is not identified")
        verdicts.leave_out(groups.pop("unusable", ()), "the models cannot use such a molecule, and the share is small")
        if amounts["unreadable"] <= MOST_UNREADABLE * whole:
            verdicts.leave_out(groups.pop("unreadable", ()), "the name is not known here, and the share is small", True)
        verdicts.largest_share = max(verdicts.largest_share, amounts.total() / whole if whole else 0)
    if is_full and total + small >= 98:  # so a word in place of an amount means none, in any language
        words = [p for p in good if p.problem and re.fullmatch(r"[<≤]? ?[^\W\d]\D*(0[.,]\d+)?", p.entries[0].text)]
        verdicts.leave_out(words, "the cell holds no number, and the other amounts already make 100", warn=True)
        good = [peak for peak in good if not (peak.problem and peak in words)]
    return sorted(good + [peak for group in groups.values() for peak in group], key=lambda peak: peak.entries[0].row)


def _is_beyond(amount: float, total: float) -> bool:
    """Return whether the fat is clearly nearer to 100 without this amount."""
    is_large = amount > MOST_UNUSABLE * total and total + amount > 105
    return is_large or (amount > MOST_UNREADABLE * total and total > 99.5)


def _is_a_sum(peak: Peak, total: float, small: float, classes: Sequence[Sequence[float]]) -> bool:
    """Return whether it is the sum of all the other peaks or of one class, unless the fat needs this one
    to reach 100.
    """
    if not peak.name and other_thing(peak.fat) == "total":
        return True
    is_total = total - 0.005 * total <= peak.amount <= total + small + 0.005 * total
    is_class = any(is_close(sum(members), peak.amount, sqrt(len(members))) for members in classes)
    return (is_total or (is_class and bool(peak.name))) and not 95 <= total + peak.amount <= 102
