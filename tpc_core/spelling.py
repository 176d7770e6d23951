"""When two texts are the same word or name."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


def key(text: str) -> str:
    """A text without case, accents, spaces and punctuation: sn-1, SN 1 and sn1 are one."""
    return words(text).replace(" ", "")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    text = unicodedata.normalize("NFKD", text[:200].replace("%", " percent ").replace("º", "°")).casefold()
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", text)))


def matching_name(name: str, among: Iterable[str]) -> str | None:
    """The one that is `name` apart from case, spaces, underscores and the word oil; None if none is, or several."""
    names = list(dict.fromkeys(among))
    for plain in (str, key, lambda text: re.sub(r"\b(oil|fat)\b| ", "", words(text))):
        if found := [other for other in names if plain(other) == plain(name)]:
            return found[0] if len(found) == 1 else None
    return None
