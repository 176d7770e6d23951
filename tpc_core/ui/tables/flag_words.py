"""Flags as a page shows them in a table: a few plain words, explained below it. Files keep the flags' names."""

from collections.abc import Iterable

import pandas as pd

from tpc_core.models.flags import meanings

_WORDS = {
    "unphysical": "impossible value",
    "order": "forms out of order",
    "no_parameters": "acid not in the model",
    "guessed_parameter": "guessed parameter",
    "phantom_pairs": "pair counted wrongly",
    "by_analogy": "borrowed terms",
    "extrapolated": "outside the range",
    "ambiguous_letters": "unclear letters",
    "positions_unknown": "positions unknown",
    "form_unlikely": "β is unlikely",
}


ABOUT_MARKERS = "An open marker is a value with a caution. A bar shows the 90 % interval."


def in_words(flags: "pd.Series[str]") -> "pd.Series[str]":
    return flags.map({joined: ", ".join(map(_words, joined.split(";"))) for joined in flags.unique()})


def explained(flags: Iterable[str]) -> list[str]:
    return [f"Caution “{_words(flag)}”: {meaning}" for flag, meaning in meanings(flags).items()]


def _words(flag: str) -> str:
    return _WORDS.get(flag, flag.replace("_", " "))
