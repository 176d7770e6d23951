"""When two texts are the same word or name, and a memory of texts that lasts for one reading."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
_MEMORY: ContextVar[dict[object, dict[object, Any]] | None] = ContextVar("memory", default=None)


@contextmanager
def one_reading() -> Iterator[None]:
    """Hold the caches of one reading.

    Inside it, `once_a_reading` works. A cache of the process would keep users' texts after they have left.
    """
    token = _MEMORY.set(defaultdict(dict)) if _MEMORY.get() is None else None
    try:
        yield
    finally:
        if token:
            _MEMORY.reset(token)


def once_a_reading(function: Function) -> Function:
    @wraps(function)
    def remembering(*arguments: Any) -> Any:
        if (memory := _MEMORY.get()) is None:
            return function(*arguments)
        known = memory[function]
        if arguments not in known:
            known[arguments] = function(*arguments)
        return known[arguments]

    return cast(Function, remembering)


def key(text: str) -> str:
    """Return a text without case, accents, spaces and punctuation: sn-1, SN 1 and sn1 are one."""
    return words(text).replace(" ", "")


@once_a_reading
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
