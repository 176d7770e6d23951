"""From what a formulator asks for to the brief of a search. It is checked here, for every way in."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from tpc_core.arguments import numbers, several
from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import HIGHEST_PRICE, Reaction
from tpc_core.fats.forms import form_asked
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.recipes.composition import CONTENTS
from tpc_core.fats.recipes.recipe import Brief
from tpc_core.fats.trial import Trial
from tpc_core.models.window import Ends, sfc_points, window_table
from tpc_core.text import listed, matching_name
from tpc_core.units import COLDEST, HOTTEST, Array

MOST_FATS, MOST_TEMPERATURES = 8, 15
Value = TypeVar("Value")


def brief_of(
    fats: Sequence[Mixture],
    window: pd.DataFrame,
    limits: Mapping[str, tuple[float, float]] | None = None,
    composition: Mapping[str, Ends] | None = None,
    prices: Mapping[str, float] | None = None,
    reaction: Reaction | None = None,
    polymorph: str | None = None,
    trials: Sequence[Trial] = (),
    near: Mapping[str, float] | None = None,
    margin: float | None = None,
) -> Brief:
    names, polymorph = [fat.name for fat in fats], form_asked(polymorph)
    if len(names) > MOST_FATS:
        raise InputError(f"There are {len(names)} fats to choose from, and the limit is {MOST_FATS}. Leave some out.")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two of the fats are called {quoted(twice[0])}. Give each fat once, with a name of its own.")
    if (count := len(sfc_points(window))) > MOST_TEMPERATURES:
        raise InputError(f"The target has {count} temperatures, and the limit is {MOST_TEMPERATURES}.")
    lowest, highest = _shares(names, _by_name(limits, names, "limits"))
    contents = {
        name: _ends(name, ends) for name, ends in _by_name(composition, list(CONTENTS), "limits on composition").items()
    }
    running = None if near is None else _running(names, _by_name(near, names, "percentages of the running recipe"))
    margin = None if margin is None else _one_number(margin, "the margin", 100)
    brief = Brief(
        fats, window, lowest, highest, _prices(fats, prices), contents, reaction, polymorph, trials, running, margin
    )
    if brief.impossibility:
        raise InputError(brief.impossibility)
    return brief


def with_cap(composition: Mapping[str, Ends] | None, max_saturated: float | None) -> dict[str, Ends]:
    """Return the limits on composition, with `max_saturated` as the highest of the saturated acids."""
    limits = _by_name(composition, list(CONTENTS), "limits on composition")
    if max_saturated is None:
        return limits
    lowest, highest = _ends("saturated", limits.get("saturated", (None, None)))
    cap = _one_number(max_saturated, "the cap on saturated acids", 100)
    return limits | {"saturated": (lowest, cap if highest is None else min(cap, highest))}


def _ends(name: str, ends: object) -> Ends:
    what = f"the limits on {CONTENTS[name].label}"
    pair = [None if end is None else _one_number(end, f"each of {what}", 100) for end in several(ends, what)]
    if len(pair) != 2 or (pair[1] is not None and (pair[0] or 0) > pair[1]):
        raise InputError(f"Give {what} as the lowest and then the highest percentage.")
    return pair[0], pair[1]


def all_or_none(prices: Mapping[str, float | None]) -> dict[str, float]:
    """Return the prices if every fat has one. A page goes on without them, where Python and the command refuse."""
    known = {name: price for name, price in prices.items() if price is not None}
    return known if len(known) == len(prices) else {}


def with_slip_point(window: pd.DataFrame, ends: object) -> pd.DataFrame:
    """Return the window with a user's range for the slip point, where either end may be None."""
    if ends is None:
        return window
    pair = [None if end is None else numbers(end, "the slip point")[0] for end in several(ends, "the slip point")]
    given = [end for end in pair if end is not None]
    if len(pair) != 2 or given != sorted(given) or not all(COLDEST <= end <= HOTTEST for end in given):
        raise InputError("Give the slip point as its lowest and its highest temperature in °C, such as 33 and 37.")
    return window_table(sfc_points(window), (pair[0], pair[1])) if given else window


def _by_name(given: Mapping[str, Value] | None, names: Sequence[str], what: str) -> dict[str, Value]:
    if given is not None and not isinstance(given, Mapping | pd.Series):
        raise InputError(f"Give the {what} as a dictionary, with names as its keys.")
    found = {}
    for name, value in () if given is None else given.items():
        if (known := matching_name(str(name), names)) is None:
            raise InputError(f"The {what} name {quoted(name)}, but the names are {listed(map(quoted, names))}.")
        found[known] = value
    return found


def _one_number(value: object, what: str, most: float) -> float:
    found = numbers(value, what)
    if len(found) != 1 or not 0 <= found[0] <= most:
        raise InputError(f"Give {what} as one number from 0 to {most:,.0f}, not {quoted(value)}.")
    return found[0]


def _shares(names: Sequence[str], limits: Mapping[str, tuple[float, float]]) -> tuple[Array, Array]:
    pairs = [numbers(limits.get(name, (0, 100)), f"the limits of {quoted(name)}") for name in names]
    for name, pair in zip(names, pairs, strict=True):
        if len(pair) != 2 or not 0 <= pair[0] <= pair[1] <= 100:
            raise InputError(f"The limits of {quoted(name)} must be two percentages from 0 to 100, the lowest first.")
    lowest, highest = np.array(pairs).T
    if lowest.sum() > 100 + 1e-9:
        raise InputError(f"The lowest shares add up to {lowest.sum():g} %, which is more than 100. Lower some of them.")
    if highest.sum() < 100 - 1e-9:
        raise InputError(f"The highest shares add up to only {highest.sum():g} %. Raise some, or add another fat.")
    return lowest / 100, highest / 100


def _running(names: Sequence[str], percents: Mapping[str, float]) -> Array:
    shares = np.array([_one_number(percents.get(name, 0), f"the percentage of {quoted(name)}", 100) for name in names])
    if abs(shares.sum() - 100) > 0.5:
        raise InputError(f"The running recipe adds up to {shares.sum():g} %. Give percentages that make 100.")
    return np.asarray(shares / shares.sum())


def _prices(fats: Sequence[Mixture], prices: Mapping[str, float] | None) -> Array | None:
    """Return the fats' prices.

    Those that are given come before the fats' own. An empty dictionary means none at all.
    """
    names, own = [fat.name for fat in fats], {fat.name: fat.definition.price for fat in fats if fat.definition}
    given = _by_name(prices, names, "prices")
    known = {name: price for name, price in own.items() if price is not None} | given
    if not known or (prices is not None and not given):
        return None
    if missing := [quoted(name) for name in names if name not in known]:
        raise InputError(f"There is no price for {listed(missing)}. Give a price for every fat, or for none.")
    return np.array([_one_number(known[name], f"the price of {quoted(name)}", HIGHEST_PRICE) for name in names])
