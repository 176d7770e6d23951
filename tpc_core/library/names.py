"""Which fat a user means by a name."""

from collections.abc import Sequence
from difflib import get_close_matches

from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import BuiltIn, Definition, Step, mixed
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.library.fats import LIBRARY, OFFERED
from tpc_core.spelling import key, words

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
_STEPS: dict[Step, tuple[str, ...]] = {
    "hydrogenate": ("hydrogenated", "hardened"),
    "interesterify": ("interesterified", "randomised", "randomized"),
}
_SAME = {"oleine": "olein", "stearine": "stearin"} | {word: each[0] for each in _STEPS.values() for word in each}


def _telling(name: str) -> frozenset[str]:
    """The words that tell fats apart, in any order."""
    return frozenset(_SAME.get(word, word) for word in words(name).split() if word not in _SAY_NOTHING)


_SPELLINGS = {
    spelling: name
    for name in OFFERED
    for other in filter(None, [name, *LIBRARY[name].other_names.split(";")])
    for spelling in (key(other), _telling(other))
}


def built_in(name: str) -> Definition:
    """Return a built-in fat under its label, following its measured curve if it has one."""
    return Definition(LIBRARY[name].label, BuiltIn(name, matched=name in shipped_mixing()["matches"]))


def fat_called(text: str, own: Sequence[Definition]) -> Definition | None:
    """The closer spelling wins. Where both are as close, the user's own fat comes before a built-in one."""
    for plain in (str, key, _telling):
        if len(found := [fat for fat in own if plain(fat.name) == plain(text)]) == 1:
            return found[0]
        if name := (text if text in LIBRARY else "") if plain is str else _SPELLINGS.get(plain(text)):
            return built_in(name)
    told = words(text).split()
    for step, spellings in reversed(_STEPS.items()):
        rest = " ".join(word for word in told if word not in spellings)
        if rest and rest != " ".join(told) and (parent := fat_called(rest, own)):
            return mixed(text, [parent], [1], [step])
    return None


def unknown(text: str, own: Sequence[Definition]) -> InputError:
    near = get_close_matches(words(text), [*(fat.name for fat in own), *OFFERED.values()], 1, 0.7)
    hint = f"Did you mean {quoted(near[0])}?" if near else "Name one of those, or leave it empty and give a curve."
    return InputError(f"It is made from {quoted(text)}, which is not a built-in fat or an earlier row. {hint}")
