"""The words of params/words.csv, each with its role. Case, accents and punctuation do not count.

A word that ends in * may have any ending. A Chinese word needs no space around it.
"""

import re
from collections import defaultdict
from functools import cache

from tpc_core.paths import shipped_rows
from tpc_core.text import words

_LETTER = "[a-zßæøłα-ωа-я]"  # of a script that parts its words by spaces


def is_word(text: str, *roles: str) -> bool:
    """Return whether all of the text is one word, or phrase, of these roles."""
    return pattern(*roles).fullmatch(words(text)) is not None


def has_word(text: str, *roles: str) -> bool:
    return pattern(*roles).search(words(text)) is not None


def without_words(text: str, *roles: str) -> str:
    """Return what else the text says, as `text.words` gives it."""
    return " ".join(pattern(*roles).sub(" ", words(text)).split())


def role_in(text: str, *roles: str) -> str:
    """Return the role of the first word in the text that has one of these roles, or an empty text."""
    found = pattern(*roles).search(words(text))
    return next(role for role in roles if pattern(role).fullmatch(found[0])) if found else ""


def all_roles() -> list[str]:
    return list(_table())


@cache
def joined_words(*roles: str) -> str:
    """Return a pattern for these roles in a text without spaces, as `text.key` gives it."""
    found = (word for role in roles for word in _table().get(role, ()))
    return f"(?:{'|'.join(found).replace(' ', '').replace('*', f'{_LETTER}*') or '(?!)'})"


@cache
def pattern(*roles: str) -> re.Pattern[str]:
    """Find the longest word of these roles in a text that has no accents."""
    return re.compile(spaced_words(*roles), re.IGNORECASE)


@cache
def spaced_words(*roles: str) -> str:
    """Return the text of that pattern, to build another from."""
    found = sorted({word for role in roles for word in _table().get(role, ())}, key=lambda word: (-len(word), word))
    apart = "|".join(word.replace(" ", "[ .-]?").replace("*", f"{_LETTER}*") for word in found if word < "\u3400")
    return "|".join([f"(?<!{_LETTER})(?:{apart or '(?!)'})(?!{_LETTER})", *(w for w in found if w >= "\u3400")])


@cache
def _table() -> dict[str, list[str]]:
    table = defaultdict(list)
    for row in shipped_rows("words.csv"):
        table[row["role"]].append(words(row["word"]) + "*" * row["word"].endswith("*"))
    return table
