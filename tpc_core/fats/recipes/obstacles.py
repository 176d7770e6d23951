"""Why no blend fits a target."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from tpc_core.fats.recipes.recipe import Brief, Recipe
from tpc_core.fats.recipes.search import find_recipes
from tpc_core.models.window import SLIP_SFC
from tpc_core.progress import tracked
from tpc_core.text import listed


def impossibility(window: pd.DataFrame) -> str:
    """Return why no fat at all can meet this target, or nothing."""
    points = sorted(window[["temperature_c", "sfc_min", "sfc_max"]].itertuples(index=False, name=None))
    slip = f" At its slip point, {SLIP_SFC:g} % is solid." * bool(window["is_slip"].any())
    for place, (cold, _, most) in enumerate(points):
        for warm, least, _ in points[place + 1 :]:
            if least > most:
                return (
                    f"This target is impossible: it allows at most {most:g} % solid at {cold:g} °C, but needs at least "
                    f"{least:g} % at {warm:g} °C. A fat never gets more solid as it warms.{slip}"
                )
    return ""


def obstacle(brief: Brief) -> str:
    """Return what blocked a search that failed. It searches again without each kind of limit, and without both."""
    if reason := impossibility(brief.window):
        return reason
    count, free = len(brief.fats), replace(brief, prices=None, running=None, margin=0)
    no_limits = replace(free, lowest=np.zeros(count), highest=np.ones(count))
    has_contents, has_limits = bool(brief.composition), bool(brief.lowest.any() or (brief.highest < 1).any())
    tries = [replace(free, composition={})] * has_contents + [no_limits] * has_limits
    tries += [replace(no_limits, composition={})] * (has_contents and has_limits)
    for looser in tracked(tries):
        (recipe,) = find_recipes(looser, most=1)
        if recipe.meets_target and (broken := list(_broken(brief, recipe))):
            return f"Your own conditions block it. We found a blend that fits, but it has {listed(broken)}."
    spared = listed(["the limits on composition"] * has_contents + ["the limits on the shares"] * has_limits)
    lead = f"We found none without {spared} either. " if spared else ""
    return f"{lead}The fats themselves block it: add a harder or a softer one, or widen the target."


def _broken(brief: Brief, recipe: Recipe) -> Iterator[str]:
    yield from Recipe(brief, recipe.percents).broken_limits
    for fat, percent, *limits in zip(brief.fats, recipe.percents, 100 * brief.lowest, 100 * brief.highest, strict=True):
        if not limits[0] - 1e-6 <= percent <= limits[1] + 1e-6:
            yield f"{percent:g} % {fat.name} (your limits are {limits[0]:g} to {limits[1]:g} %)"
