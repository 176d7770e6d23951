"""Recipes for a target that is given as a table."""

from collections.abc import Iterable, Mapping
from typing import Unpack

import pandas as pd

from tpc_core.fats.fat import Fat, several_fats
from tpc_core.fats.recipes.formulation import brief_of, recipe_table
from tpc_core.fats.recipes.search import find_recipes
from tpc_core.progress import Progress, quietly
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.reader import Source
from tpc_core.tables.sfc.apply import read_window


def formulate(
    fats: Iterable[Fat],
    target: Source,
    *,
    limits: Mapping[str, tuple[float, float]] | None = None,
    max_saturated: float | None = None,
    prices: Mapping[str, float] | None = None,
    interesterify: bool = False,
    polymorph: str = "beta_prime",
    progress: Progress = quietly,
    **corrections: Unpack[Corrections],
) -> pd.DataFrame:
    """Finds blends whose solid fat content lies inside a window.

    Parameters
    ----------
    fats : list of Fat
        One to eight, as `read_fats` or `match_curve` returns them.
    target : path, bytes or DataFrame
        The window: `temperature_c` in °C, and `sfc_min` and `sfc_max` in %. An empty cell sets no limit.
    limits : dict, optional
        For a fat's name, its lowest and highest share of the blend, in % by mass.
    max_saturated : float, optional
        The most saturated acids allowed, in % of all acids by mass.
    prices : dict, optional
        For a fat's name, its price for one unit of mass. A fat from a sheet or a shelf may bring its own.
        Every fat needs a price, or none. `prices={}` leaves all prices out.
    interesterify : bool
        Whether the whole blend is interesterified. That drops any match to a measured curve.
    polymorph : {"beta_prime", "alpha", "beta"}
        The crystal form of the solid.
    progress : callable, optional
        Is told the share of the work that is done, from 0 to 1.
    **corrections
        Overrule how the target is read, as in `read_fats`.

    Returns
    -------
    DataFrame
        Up to three recipes, the cheapest first, with a row for each fat used: `recipe` (1, 2, 3), `fat` and `percent`
        by mass. The columns `meets_target`, `worst_miss` (SFC points), `saturated_percent` and `price` describe the
        whole recipe, and `warnings` has those of the row's fat. When no blend fits, the nearest is given, and its
        `meets_target` is False.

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
    window = read_window(target, **corrections)
    brief = brief_of(several_fats(fats), window, limits, max_saturated, prices, interesterify, polymorph)
    return recipe_table(find_recipes(brief, progress))
