"""Recipes for a target that is given as a table."""

from collections.abc import Iterable, Mapping
from typing import Unpack
from warnings import warn

import pandas as pd

from tpc_core.api.brief import brief_of, with_cap, with_slip_point
from tpc_core.api.given_trials import several_trials
from tpc_core.fats.definition import reaction_asked
from tpc_core.fats.mixture import Mixture, several_fats
from tpc_core.fats.recipes.formulation import recipe_table
from tpc_core.fats.recipes.recipe import GAVE_WAY
from tpc_core.fats.recipes.search import find_recipes
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.notes import warnings_in
from tpc_core.tables.reader import Source
from tpc_core.tables.sfc.read import guess_window
from tpc_core.tables.sfc.window import window_of


def formulate(
    fats: Iterable[Mixture],
    target: Source,
    *,
    limits: Mapping[str, tuple[float, float]] | None = None,
    max_saturated: float | None = None,
    prices: Mapping[str, float] | None = None,
    interesterify: bool = False,
    polymorph: str | None = None,
    method: str | None = None,
    conversion: float | None = None,
    slip_point: tuple[float | None, float | None] | None = None,
    trials: Iterable[Mixture] | None = None,
    near: Mapping[str, float] | None = None,
    margin: float | None = None,
    composition: Mapping[str, tuple[float | None, float | None]] | None = None,
    **corrections: Unpack[Corrections],
) -> pd.DataFrame:
    """Find blends whose solid fat content lies inside a window.

    Parameters
    ----------
    fats : list of Fat
        One to eight, as `read_fats` or `match_curve` returns them.
    target : path, bytes or DataFrame
        The window: `temperature_c` in °C, and `sfc_min` and `sfc_max` in %. An empty cell sets no limit.
        A row called "slip point" gives its range in °C.
    limits : dict, optional
        For a fat's name, its lowest and highest share of the blend, in % by mass.
    max_saturated : float, optional
        The most saturated acids allowed, in % of all acids by mass.
    prices : dict, optional
        For a fat's name, its price for one unit of mass. A fat from a sheet or a shelf may bring its own.
        Every fat needs a price, or none. `prices={}` leaves all prices out.
    interesterify : bool
        Whether the whole blend is interesterified.
    polymorph : {"alpha", "beta_prime", "beta"}, optional
        The crystal form of all the solid. By default each fat is in its usual form.
    method : {"random", "sn13"}, optional
        Interesterify at random, or with a lipase that leaves sn-2 as it is.
    conversion : float, optional
        Interesterify only this percentage of the blend.
    slip_point : pair of float, optional
        The lowest and the highest slip point, in °C. None sets no limit.
    trials : list of Fat, optional
        Blends that you made and measured, as in `solid_fat_content`. The search uses the corrected curves, and the
        result gets the columns `trials` and `far_from_trials`.
    near : dict, optional
        The recipe that is running: for a fat's name, its percentage. You get one recipe: the same one while it fits,
        or else the one that replaces the least of it.
    margin : float, optional
        The SFC points to keep from each limit, so that a recipe survives the next lot. By default it is a fifth of
        each window's width, and at most 2. Where nothing fits with it, it gives way, and `keeps_margin` is False.
    composition : dict, optional
        For "saturated", "trans" or "lauric" acids, or "symmetrical" TAGs (SUS), the lowest and the highest % by mass.
        None sets no limit. The result gets a column for each, such as `lauric_percent`.
    **corrections
        Overrule how the target is read, as in `read_fats`.

    Returns
    -------
    DataFrame
        Up to three recipes, the cheapest first, with a row for each fat used: `recipe` (1, 2, 3), `fat` and `percent`
        by mass. The columns `meets_target`, `worst_miss` (SFC points), `saturated_percent`, `price`, `slip_point_c`
        and `polymorph` describe the whole recipe, and `warnings` has those of the row's fat. When no blend fits, the
        nearest is given, and its `meets_target` is False.

    Examples
    --------
    >>> from tpc_core import read_fats
    >>> fats = read_fats()
    >>> target = b"temperature_c,sfc_min,sfc_max\\n20,10,14\\n45,0,1"
    >>> recipes = formulate([fats["palm_oil"], fats["canola_oil"]], target)
    >>> recipes[["fat", "meets_target"]].values.tolist()
    [['palm_oil', True], ['canola_oil', True]]

    References
    ----------
    The search uses SciPy's SLSQP, and each recipe is checked with `solid_fat_content`'s model. See docs/fats.md.
    """
    table = guess_window(target, **corrections)
    window, reaction = with_slip_point(window_of(table), slip_point), reaction_asked(interesterify, method, conversion)
    for text in warnings_in(table.notes):
        warn(f"The target: {text}", stacklevel=2)
    tried = several_trials(trials, fats := several_fats(fats))
    brief = brief_of(
        fats, window, limits, with_cap(composition, max_saturated), prices, reaction, polymorph, tried, near, margin
    )
    recipes, doubts = find_recipes(brief), [doubt.text() for doubt in brief.learning.doubts]
    for text in [*doubts, *[GAVE_WAY] * recipes[0].gave_way]:
        warn(text, stacklevel=2)
    return recipe_table(recipes, doubts)
