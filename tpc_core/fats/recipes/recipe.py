"""What a formulator asks for, and a recipe as the ordinary curve of its blend judges it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from tpc_core.fats.blending import blend
from tpc_core.fats.definition import Reaction, steps
from tpc_core.fats.fat import Fat
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.recipes.rounding import MOST_DECIMALS
from tpc_core.units import DEFAULT_UNITS, Array, Units
from tpc_core.wording import listed

TRACE_SFC = 0.05
NOTHING_FITS = "We found no blend that fits the target. This one comes nearest."
TRY_IT = "A real blend may differ from its estimate by more than the window is wide. Make a sample, and measure it."


@dataclass(frozen=True, eq=False)
class Brief:
    """What is asked. Each array has a value for each fat."""

    fats: Sequence[Fat]
    window: pd.DataFrame  # see `tpc_core.window`
    lowest: Array  # shares, from 0 to 1
    highest: Array
    prices: Array | None
    max_saturated: float | None  # % of the acids
    reaction: Reaction | None
    polymorph: str

    @cached_property
    def saturated(self) -> Array:
        return np.array([fat.indices()["saturated_percent"] for fat in self.fats])

    @cached_property
    def least_saturated(self) -> float:
        """Of any blend within the limits on the shares."""
        bounds = np.c_[self.lowest, self.highest]
        return float(linprog(self.saturated, A_eq=[np.ones(len(self.fats))], b_eq=[1], bounds=bounds).fun)

    @cached_property
    def temperatures(self) -> list[float]:
        return self.window["temperature_c"].tolist()

    @cached_property
    def limits(self) -> Array:
        return self.window[["sfc_min", "sfc_max"]].to_numpy(float).T


@dataclass(frozen=True, eq=False)
class Recipe:
    brief: Brief
    percents: Array

    @property
    def decimals(self) -> int:
        """That the percentages must be shown with: one, unless a limit or a narrow window needs more."""
        exact = (places for places in range(1, MOST_DECIMALS) if (self.percents.round(places) == self.percents).all())
        return next(exact, MOST_DECIMALS)

    @cached_property
    def fat(self) -> Fat:
        return blend(self.brief.fats, self.percents.tolist()).processed(steps(False, self.brief.reaction))

    @cached_property
    def _melting(self) -> MeltingFat:
        return MeltingFat(self.fat, self.brief.polymorph)

    @cached_property
    def sfc(self) -> Array:
        return self._melting.sfcs(self.brief.temperatures)

    @cached_property
    def slip_point(self) -> float:
        return round(self._melting.slip_point(), 2)

    @property
    def misses(self) -> Array:
        """Return the SFC points above the window, or below it if negative, at each of its temperatures.

        A trace of solid is shown as 0.0 %, so it meets a limit of 0.
        """
        sfc = np.where((self.sfc < TRACE_SFC) & (self.brief.limits[1] == 0), 0, self.sfc)
        return np.asarray(sfc - np.clip(sfc, *self.brief.limits))

    @property
    def trace(self) -> float:
        """Return the most that is solid where the window allows nothing. A search prefers none at all."""
        return float(np.nan_to_num(self.sfc[self.brief.limits[1] == 0]).max(initial=0))

    @property
    def worst_miss(self) -> float:
        return float(np.nan_to_num(np.abs(self.misses), nan=100).max())

    @cached_property
    def saturated(self) -> float:
        return self.fat.indices()["saturated_percent"]

    @property
    def meets_target(self) -> bool:
        return self.worst_miss == 0 and (self.brief.max_saturated is None or self.saturated <= self.brief.max_saturated)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_melting"}  # which is large

    @property
    def turns_to_beta(self) -> bool:
        return self.brief.polymorph == "beta_prime" and self.fat.turns_to_beta

    @property
    def price(self) -> float:
        return np.nan if self.brief.prices is None else float(self.brief.prices @ self.percents / 100)

    def verdict(self, units: Units = DEFAULT_UNITS) -> str:
        if self.meets_target:
            return "Its estimated curve is inside the window."
        faults = [
            f"its slip point is too {'high' if miss > 0 else 'low'}"
            if is_slip
            else f"at {units.from_celsius(celsius):g} {units.degrees} {_in_words(miss)}"
            for celsius, is_slip, miss in zip(
                self.brief.temperatures, self.brief.window["is_slip"], self.misses, strict=True
            )
            if miss
        ]
        return f"It misses the target: {listed(faults or ['it has a little too much saturated fat'])}."


def _in_words(miss: float) -> str:
    if np.isnan(miss):
        return "its solid fat could not be calculated"
    size = f"{abs(miss):.1f}" if abs(miss) >= 0.05 else "less than 0.1"
    return f"it is {size} SFC points too {'hard' if miss > 0 else 'soft'}"
