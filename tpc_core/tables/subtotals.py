"""Tells a subtotal such as SUS or SSS (S saturated, U unsaturated) from the TAG that the same letters spell."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted

_COUNTED = {"S3": "SSS", "S2U": "SSU", "SU2": "SUU", "US2": "SSU", "U2S": "SUU", "U3": "UUU"}


class Peak(NamedTuple):
    row: int
    name: str
    tags: list[Triglyceride]  # empty if the name can only be a class
    amount: float


def as_class(name: str) -> str | None:
    first = re.split("[/+]", name.upper().replace("-", ""))[0].strip()
    return _COUNTED.get(first) or (first if re.fullmatch("[SU]{3}", first) else None)


def without_subtotals(peaks: Sequence[Peak], letters: str | None, notes: list[str]) -> list[Peak]:
    """Raises an InputError that asks the user where the numbers do not settle it."""
    plain = [peak for peak in peaks if not as_class(peak.name)]
    classes = [peak for peak in peaks if as_class(peak.name)]
    kept = list(plain)
    for peak in classes:
        pattern = as_class(peak.name) or ""
        equal = max(
            (count for count, total in _member_sums(pattern, plain) if _close(total, peak.amount, count)), default=0
        )
        if pattern == "SSS" and peak.tags and len(classes) == 1:
            rest = sum(other.amount for other in plain)
            # In half PPP and half SSS the sums are equal by chance, so the table's total has the last word.
            is_tag = not equal or abs(rest + peak.amount - 100) < min(2, abs(rest - 100))
            is_subtotal = not is_tag and (equal > 1 or abs(rest - 100) < 2)
        else:
            is_subtotal = bool(equal) or not peak.tags
            is_tag = not is_subtotal and letters == "tpc" and not any(_is_total(other, plain) for other in classes)
        if is_subtotal:
            notes.append(f"Left out {quoted(peak.name)} (row {peak.row}): it is a subtotal of other rows.")
        elif is_tag:
            notes.append(f"Read {quoted(peak.name)} (row {peak.row}) as {peak.tags[0].name}, not as a subtotal.")
            kept.append(peak)
        elif peak.amount:
            raise InputError(
                f"Row {peak.row}: is {quoted(peak.name)} a subtotal, or the TAG {peak.tags[0].name}? The other rows do "
                f"not settle it. Delete the row if it is a subtotal, or else write it as {peak.tags[0].label}."
            )
    return kept


def _is_total(peak: Peak, plain: Sequence[Peak]) -> bool:
    return any(
        count and _close(total, peak.amount, count) for count, total in _member_sums(as_class(peak.name) or "", plain)
    )


def _member_sums(pattern: str, peaks: Sequence[Peak]) -> list[tuple[int, float]]:
    """How many TAGs fit the class, and their sum: with its positions, and (as many tables mean it) without."""
    shares = [
        ("".join("U" if acid.geometry else "S" for acid in tag), peak.amount / len(peak.tags))
        for peak in peaks
        for tag in peak.tags
    ]
    placed = [share for kind, share in shares if pattern in (kind, kind[::-1])]
    unplaced = [share for kind, share in shares if sorted(kind) == sorted(pattern)]
    return [(len(members), sum(members)) for members in (placed, unplaced)]


def _close(total: float, amount: float, count: int) -> bool:
    """Within the rounding of figures printed to one decimal."""
    return abs(total - amount) <= min(0.051 * (count + 1), 0.1 * amount)
