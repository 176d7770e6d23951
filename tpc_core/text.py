"""Text: when two names are the same, counts and lists for sentences, and a cache for one table."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
_CACHES: ContextVar[dict[object, dict[object, Any]] | None] = ContextVar("caches", default=None)


@contextmanager
def table_cache() -> Iterator[None]:
    """Hold the caches for one table.

    Inside it, `cached_per_table` works. A cache of the process would keep users' texts after they have left.
    """
    token = _CACHES.set(defaultdict(dict)) if _CACHES.get() is None else None
    try:
        yield
    finally:
        if token:
            _CACHES.reset(token)


def cached_per_table(function: Function) -> Function:
    @wraps(function)
    def cached(*arguments: Any) -> Any:
        if (caches := _CACHES.get()) is None:
            return function(*arguments)
        known = caches[function]
        if arguments not in known:
            known[arguments] = function(*arguments)
        return known[arguments]

    return cast(Function, cached)


def key(text: str) -> str:
    """Return a text without case, accents, spaces and punctuation: sn-1, SN 1 and sn1 are one."""
    return words(text).replace(" ", "")


@cached_per_table
def words(text: str) -> str:
    return " ".join(
        re.findall(r"[^\W_]+", unaccented(text[:200].replace("%", " percent ").replace("º", "°")).casefold())
    )


def unaccented(text: str) -> str:
    return text if text.isascii() else re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def matching_name(name: str, among: Iterable[str]) -> str | None:
    """Return the one of `names` that is `name` apart from case, spaces, underscores and the word oil.

    It is None if none is, or several.
    """
    names = list(dict.fromkeys(among))
    for plain in (str, key, lambda text: re.sub(r"\b(oil|fat)\b| ", "", words(text))):
        if found := [other for other in names if plain(other) == plain(name)]:
            return found[0] if len(found) == 1 else None
    return None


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
