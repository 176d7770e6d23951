"""Which fat a user means by a name."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from tpc_core.errors import InputError, quoted
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import Definition, Step, mixed, reaction_of, steps
from tpc_core.fats.specification import NO_PARTIAL_HYDROGENATION
from tpc_core.library.fats import LIBRARY
from tpc_core.text import key, words

_SAY_NOTHING = {
    "oil",
    "fat",
    "fully",
    "rbd",
    "refined",
    "crude",
    "bleached",
    "deodorised",
    "deodorized",
    "virgin",
    "of",
}
_HARDENED, _SHUFFLED = ("hydrogenated", "hardened"), ("interesterified", "randomised", "randomized")
_SAME = {"oleine": "olein", "stearine": "stearin"} | {word: each[0] for each in (_HARDENED, _SHUFFLED) for word in each}
_BY_LIPASE = re.compile(r"(?i)\b(?:enzym\w*|lipase|eie|sn-? ?1[ ,]?3|1,3[- ]specific)\b")
_REACTION = re.compile(rf"(?i){_BY_LIPASE.pattern[4:]}|\b(?:{'|'.join(_SHUFFLED)}|chemically|randomly|cie)\b")
_CONVERSION = re.compile(r"(?i)(?:\bto )?([0-9]+(?:[.,][0-9]+)?) ?%(?: conversion)?")
_NO_PROCESS = re.compile(
    r"|0|no|none|false|(?:n|no[nt]?) ?(?:ie|interesteri\w+)|(?:(?:plain|physical|simple|blend\w*|mix\w*) ?)+"
)
_IN_PART = re.compile(r"(?i)\b(?:part\w*|lightly|semi)[ -](?:hydrogenated|hardened)\b")


def _telling(name: str) -> frozenset[str]:
    """Return the words that tell fats apart, in any order."""
    return frozenset(_SAME.get(word, word) for word in words(name).split() if word not in _SAY_NOTHING)


def says_interesterified(name: str) -> bool:
    return bool(_REACTION.search(words(name)) or re.search(r"\b(?:interesteri\w+|ie)\b", words(name)))


def refuse_partial_hydrogenation(name: str) -> None:
    if _IN_PART.search(name):
        raise InputError(NO_PARTIAL_HYDROGENATION)


def steps_in_name(name: str) -> tuple[Step, ...]:
    said = re.sub(r"\b(?:no[nt]?|un|without) ?(?:hydrogenated|hardened|interesteri\w+|ie)\b", "", words(name))
    reaction = reaction_of("sn13" if _BY_LIPASE.search(name) else "random") if says_interesterified(said) else None
    return steps(bool(set(said.split()) & set(_HARDENED)), reaction)


_SPELLINGS = {
    spelling: name
    for name in LIBRARY
    for other in filter(None, [name, *LIBRARY[name].other_names.split(";")])
    for spelling in (key(other), _telling(other))
}


def fat_called(text: str, own: Sequence[Definition]) -> Definition | None:
    """Return the fat that a text names, with any process that it adds.

    The closer spelling wins. Where both are as close, the user's own fat comes before a built-in one.
    """
    for plain in (str, key, _telling):
        if len(same := [fat for fat in own if plain(fat.name) == plain(text)]) == 1:
            return same[0]
        if name := (text if text in LIBRARY else "") if plain is str else _SPELLINGS.get(plain(text)):
            return built_in(name)
    refuse_partial_hydrogenation(text)
    step: Step = "hydrogenate"
    rest = " ".join(word for word in words(text).split() if word not in _HARDENED)
    if _REACTION.search(text):
        percent = found[1].replace(",", ".") if (found := _CONVERSION.search(text)) else 100
        step = reaction_of("sn13" if _BY_LIPASE.search(text) else "random", percent).step
        rest = words(_CONVERSION.sub(" ", _REACTION.sub(" ", text)))
    parent = fat_called(rest, own) if rest and rest != words(text) else None
    return parent and mixed(text, [parent], [1], [step])


def unknown(text: str, own: Sequence[Definition]) -> InputError:
    near = get_close_matches(
        words(text), [*(fat.name for fat in own), *(each.label for each in LIBRARY.values())], 1, 0.7
    )
    hint = f"Did you mean {quoted(near[0])}?" if near else "Name one of those, or leave it empty and give a curve."
    return InputError(f"It is made from {quoted(text)}, which is not a built-in fat or an earlier row. {hint}")


def steps_called(text: str, conversion: float | None = None) -> tuple[Step, ...]:
    """Return the process that a cell of a lab's sheet names. The cell may also give the conversion."""
    if found := _CONVERSION.search(text):
        text, conversion = _CONVERSION.sub(" ", text), float(found[1].replace(",", "."))
    said = words(text)
    if _NO_PROCESS.fullmatch(said):
        return ()
    is_hardened = bool(set(said.split()) & set(_HARDENED))
    is_shuffled = _REACTION.search(text) or re.search(
        r"\b(?:interesteri\w+|random|chemical|ie)\b|^(?:yes|true|1|x)$", said
    )
    if _IN_PART.search(text) or re.search(r"\b(?:no[nt]?|without)\b", said) or not (is_hardened or is_shuffled):
        raise InputError(f"Its process, {quoted(text)}, is not known. Write none, random, enzymatic or hydrogenated.")
    reaction = reaction_of("sn13" if _BY_LIPASE.search(text) else "random", 100 if conversion is None else conversion)
    return steps(is_hardened, reaction if is_shuffled else None)
