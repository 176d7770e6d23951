from argparse import Namespace
from typing import Any

from tpc_core.api.brief import brief_of, with_cap, with_slip_point
from tpc_core.cli.fat_input import named_fats, reaction_in_flags, read_trials, say_how_far_off, say_table_notes
from tpc_core.cli.output import say, show, source_of
from tpc_core.cli.tables import corrections_of, naming_flags
from tpc_core.errors import InputError, quoted
from tpc_core.fats.recipes.formulation import recipe_table, recipes_as_fats
from tpc_core.fats.recipes.obstacles import obstacle
from tpc_core.fats.recipes.recipe import GAVE_WAY, NOTHING_FITS, TRY_IT
from tpc_core.fats.recipes.search import find_recipes
from tpc_core.tables.sfc.read import guess_window
from tpc_core.tables.sfc.window import window_of


def run(arguments: Namespace) -> int:
    with naming_flags("target-"):
        target = guess_window(source_of(arguments.target), **corrections_of(arguments, "target-"))
        say_table_notes(target.notes, arguments, "The target: ")
        window = window_of(target)
    window = with_slip_point(window, arguments.slip_point and _ends("--slip-point", arguments.slip_point))
    limits = {name: _limits(text) for name, text in _by_fat("--limit", arguments.limit, "palm_oil=10:40").items()}
    given = _by_fat("--composition", arguments.composition, "lauric=:5")
    contents: dict[str, Any] = {name: _ends("--composition", text) for name, text in given.items()}
    prices = _by_fat("--price", arguments.price, "palm_oil=0.95") or None
    fats, polymorph = named_fats(arguments), arguments.polymorph
    near, trials = _by_fat("--near", arguments.near, "palm_oil=60") or None, read_trials(arguments, fats)
    reaction = reaction_in_flags(arguments)
    brief = brief_of(
        fats,
        window,
        limits,
        with_cap(contents, arguments.max_saturated),
        prices,
        reaction,
        polymorph,
        trials,
        near,
        arguments.margin,
    )
    recipes, doubts = find_recipes(brief), [doubt.text() for doubt in brief.learning.doubts]
    table = recipe_table(recipes, doubts)
    if arguments.format == "table":
        exact = {name: table[name].round(6).map("{:.10g}".format) for name in ("percent", "price")}
        table = table.assign(**exact).drop(columns="warnings")
    show(table.drop(columns="price") if brief.prices is None else table, arguments.format)
    if not recipes[0].meets_target:
        cause = obstacle(brief)
        say(NOTHING_FITS, cause)
    say(*(f"Recipe {number}: {recipe.verdict()}" for number, recipe in enumerate(recipes, start=1)))
    say(*(f"Recipe {number}: {each.learnt.basis}" for number, each in enumerate(recipes, start=1) if each.learnt))
    say(*[GAVE_WAY] * recipes[0].gave_way, *doubts, *brief.learning.summary())
    say_how_far_off(recipes_as_fats(recipes), arguments)
    say(TRY_IT)
    return 0 if recipes[0].meets_target else 1


def _by_fat(flag: str, texts: list[str] | None, example: str) -> dict[str, Any]:
    found = {}
    for text in texts or ():
        name, _, value = text.rpartition("=")
        if not name:
            raise InputError(f"{flag} takes a name, = and a value, as in {example}, not {quoted(text)}.")
        found[name] = value
    return found


def _limits(text: str) -> Any:
    lowest, highest = _ends("--limit", text)
    return lowest or 0, highest or 100


def _ends(flag: str, text: str) -> tuple[str | None, str | None]:
    lowest, colon, highest = text.partition(":")
    if not colon:
        raise InputError(f"{flag} takes the lowest and the highest value, as in 10:40 or :40, not {quoted(text)}.")
    return lowest or None, highest or None
