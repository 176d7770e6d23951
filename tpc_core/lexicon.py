"""The words of params/words.csv, each with its role. Case, accents and punctuation do not count.

A word that ends in * may have any ending. A Chinese word needs no space around it.
"""

import re
from collections import defaultdict
from functools import cache

from tpc_core.paths import shipped_rows
from tpc_core.spelling import words

_LETTER = r"[^\W\d_\u3400-\u9fff]"  # of a script that parts its words by spaces


def is_word(text: str, *roles: str) -> bool:
    """Whether all of the text is one word, or phrase, of these roles."""
    return pattern(*roles).fullmatch(words(text)) is not None


def has_word(text: str, *roles: str) -> bool:
    return pattern(*roles).search(words(text)) is not None


def without_words(text: str, *roles: str) -> str:
    """What else the text says, as `spelling.words` gives it."""
    return " ".join(pattern(*roles).sub(" ", words(text)).split())


@cache
def pattern(*roles: str) -> re.Pattern[str]:
    """Finds the longest word of these roles in a text that has no accents."""
    found = sorted({word for role in roles for word in _table()[role]}, key=lambda word: (-len(word), word))
    spaced = "|".join(word.replace(" ", "[ .-]?").replace("*", f"{_LETTER}*") for word in found if word < "\u3400")
    unspaced = [word for word in found if word >= "\u3400"]
    return re.compile("|".join([f"(?<!{_LETTER})(?:{spaced or '(?!)'})(?!{_LETTER})", *unspaced]), re.IGNORECASE)


@cache
def _table() -> dict[str, list[str]]:
    table = defaultdict(list)
    for row in shipped_rows("words.csv"):
        table[row["role"]].append(words(row["word"]) + "*" * row["word"].endswith("*"))
    return table
