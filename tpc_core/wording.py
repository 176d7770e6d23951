"""Counts and lists for whole sentences."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as 1 row or 2 rows."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Iterable[object], last: str = "and", most: int = 12) -> str:
    """Return a list in words, such as a, b and c. A long one ends in “and 5 more”."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} {last} {len(words) - most:,} more"
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def price_text(price: float) -> str:
    """Return a price with at least six digits or its cents, and no mark that could be taken for a decimal comma."""
    return f"{price:.6g}" if price < 10_000 else f"{round(price, 2):.12g}"
