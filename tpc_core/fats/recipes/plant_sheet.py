"""The workbook that tells a plant about a product."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from tpc_core.fats.definition import Definition, done
from tpc_core.fats.forms import FORM_LABELS
from tpc_core.fats.recipes.composition import CONTENTS
from tpc_core.fats.recipes.recipe import Recipe
from tpc_core.models.window import sfc_points, slip_range
from tpc_core.paths import VERSION
from tpc_core.units import Units

_COLUMNS = ["Part", "Item", "Value", "Lowest allowed", "Highest allowed", "Likely from", "Likely to"]


def plant_sheet(
    name: str, recipe: Recipe, curve: pd.DataFrame, kg: float, notes: Sequence[str], units: Units
) -> pd.DataFrame:
    brief, used = recipe.brief, np.flatnonzero(recipe.percents).tolist()
    rows: list[list[object]] = [
        ["Product", "Name", name],
        ["Product", "Date", date.today().isoformat()],
        ["Product", "Program version", VERSION],
        ["Product", "Process", done(brief.reaction.step) if brief.reaction else "plain blend"],
        ["Product", "Polymorph", FORM_LABELS[recipe.polymorph]],
        ["Product", "Verdict", recipe.verdict(units)],
        ["Product", "Price", round(recipe.price, 6)],
    ]
    shares = np.c_[recipe.percents, 100 * brief.lowest, 100 * brief.highest].round(6)
    rows += [["Recipe", f"{brief.fats[at].name} (% by mass)", *shares[at]] for at in used]
    rows += [["Batch", f"{brief.fats[at].name} (kg)", round(kg * recipe.percents[at] / 100, 6)] for at in used]
    rows.append(["Batch", "Total (kg)", kg])
    limits = {celsius: (least, most) for celsius, least, most in sfc_points(brief.window)}
    for celsius, sfc, low, high in curve[["temperature_c", "sfc_percent", "sfc_low", "sfc_high"]].to_numpy():
        if celsius in limits or celsius % 5 == 0:
            item, allowed = (
                f"SFC at {units.from_celsius(celsius):g} {units.degrees} (%)",
                limits.get(celsius, (np.nan,) * 2),
            )
            rows.append(["Estimate", item, round(sfc, 1), *allowed, round(low, 1), round(high, 1)])
    slip = (np.nan if end is None else round(units.from_celsius(end), 2) for end in slip_range(brief.window))
    rows.append(["Estimate", f"Slip point ({units.degrees})", round(units.from_celsius(recipe.slip_point), 1), *slip])
    for content, ends in ({"saturated": (None, None)} | dict(brief.composition)).items():
        label, key = CONTENTS[content]
        rows.append(
            ["Estimate", f"{label[0].upper()}{label[1:]} (%)", round(recipe.indices[key], 1), *np.array(ends, float)]
        )
    rows += [["Notes", "", note] for note in notes]
    return pd.DataFrame([row + [np.nan] * (len(_COLUMNS) - len(row)) for row in rows], columns=_COLUMNS)


def trial_table(trials: Sequence[Definition], units: Units) -> pd.DataFrame:
    """Return a row for each trial, with a column of SFC for each temperature."""
    curves = [trial.curve for trial in trials if trial.curve]
    about = {"Trial": [each.name for each in trials], "Blend": [each.description for each in trials]}
    values = pd.DataFrame([dict(curve.points) for curve in curves]).sort_index(axis=1)
    values = values.rename(columns=lambda celsius: f"{units.from_celsius(celsius):g} {units.degrees}")
    return pd.DataFrame(about).join(values).assign(Form=[FORM_LABELS[curve.polymorph] for curve in curves])
