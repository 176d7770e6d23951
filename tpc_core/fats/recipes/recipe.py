"""What a formulator asks for, and a recipe as the ordinary curve of its blend judges it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import brentq, linprog

from tpc_core.fats.blending import blend
from tpc_core.fats.definition import Reaction, steps
from tpc_core.fats.fat import Fat
from tpc_core.fats.learning import Learning, Learnt
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.melting.solid_fat import curve, sfc_and_slopes
from tpc_core.fats.recipes.rounding import MOST_DECIMALS
from tpc_core.fats.trial import MakeUp, Trial
from tpc_core.units import DEFAULT_UNITS, Array, Units
from tpc_core.window import SLIP_SFC
from tpc_core.wording import listed

TRACE_SFC = 0.05
_SLIP_MOVES = 12  # K that trials may move a slip point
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
    trials: Sequence[Trial] = ()
    running: Array | None = None  # the shares of a recipe that should change as little as it can

    @cached_property
    def learning(self) -> Learning:
        ingredients = tuple(fat.as_ingredient for fat in self.fats) if self.trials else ()
        make_up = MakeUp(ingredients, (1 / len(self.fats),) * len(ingredients), steps(False, self.reaction))
        return Learning(self.trials, make_up, self.polymorph)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "learning"}  # which may be large

    @cached_property
    def saturated(self) -> Array:
        return np.array([fat.indices()["saturated_percent"] for fat in self.fats])

    @cached_property
    def least_saturated(self) -> float:
        """Return the least saturated percentage of any blend within the limits on the shares."""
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
        """Return the decimals that the percentages must be shown with: one, unless a limit or a narrow window needs
        more.
        """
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
        """Return its SFC at the window's temperatures, as the trials correct it."""
        return self.learnt.sfc if self.learnt else self._melting.sfcs(self.brief.temperatures)

    @cached_property
    def learnt(self) -> Learnt | None:
        return self._learnt_at(np.array(self.brief.temperatures))

    def _learnt_at(self, celsius: Array) -> Learnt | None:
        if not self.brief.trials:
            return None
        return self.brief.learning.learnt(self.percents / 100, celsius, *sfc_and_slopes(self._melting, celsius))

    def curve(self, celsius: Array) -> pd.DataFrame:
        return curve(self._melting, celsius, learnt=self._learnt_at(celsius))

    @cached_property
    def slip_point(self) -> float:
        estimated = self._melting.slip_point()
        if not (self.learnt and self.learnt.trials) or np.isnan(estimated):
            return round(estimated, 2)

        def sfc_at(celsius: float) -> float:
            learnt = self._learnt_at(np.array([celsius]))
            return float(learnt.sfc[0] - SLIP_SFC) if learnt else 0

        cold, warm = estimated - _SLIP_MOVES, estimated + _SLIP_MOVES
        return round(brentq(sfc_at, cold, warm, xtol=0.1), 2) if sfc_at(cold) > 0 > sfc_at(warm) else np.nan

    @property
    def margin(self) -> float:
        """Return the SFC points to the nearest limit of the window. They are negative outside it."""
        low, high = self.brief.limits
        return -self.worst_miss or float(
            np.maximum(0, np.r_[(self.sfc - low)[low > 0], (high - self.sfc)[high < 100]]).min(initial=100)
        )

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
    def indices(self) -> dict[str, float]:
        return self.fat.indices()

    @property
    def saturated(self) -> float:
        return self.indices["saturated_percent"]

    @property
    def meets_target(self) -> bool:
        return self.worst_miss == 0 and (self.brief.max_saturated is None or self.saturated <= self.brief.max_saturated)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_melting"}  # which is large

    @cached_property
    def polymorph(self) -> str:
        return self._melting.polymorph

    @property
    def turns_to_beta(self) -> bool:
        return self.fat.turns_to_beta(self.brief.polymorph)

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


def running_recipe(brief: Brief) -> Recipe:
    assert brief.running is not None
    return Recipe(brief, (100 * brief.running).round(MOST_DECIMALS))
