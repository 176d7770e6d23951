"""A blend's one curve: its estimate, as the trials correct it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.optimize import brentq

from tpc_core.fats.learning import Learning, Learnt
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.trial import Trial
from tpc_core.models.window import SLIP_SFC
from tpc_core.units import Array

MARGIN_K = 5  # K that a whole curve may lie too warm or too cold: one step of a plant's table
_TILT = 0.01  # SFC points for each K, so that a flat estimate still tells two knots apart


def sfc_and_slopes(melting: MeltingFat, celsius: Array) -> tuple[Array, Array]:
    """Return the SFC at these temperatures, and its mean fall for each K around them."""
    colder, sfc, warmer = np.split(melting.sfcs([*(celsius - MARGIN_K), *celsius, *(celsius + MARGIN_K)]), 3)
    return sfc, np.nan_to_num(colder - warmer) / (2 * MARGIN_K)


class CorrectedCurve:
    """Between two knots it falls as the estimate does. A fat that follows its own measured curve is left as it is."""

    def __init__(self, estimate: MeltingFat, learning: Learning | None = None, shares: Array | None = None) -> None:
        self.estimate, self.learnt, self.doubts = estimate, None, learning.doubts if learning else []
        if learning and estimate.fat.is_measured(estimate.form):
            self.learnt = Learnt("It follows its own measured curve.")
        elif learning and shares is not None:
            self.learnt = learning.learnt(shares, partial(sfc_and_slopes, estimate))
        self._knots = knots = self.learnt.knots if self.learnt else None
        if knots is not None:
            self._celsius = knots["temperature_c"].to_numpy()[[0, *range(len(knots)), -1]]
            self._tilted = np.minimum.accumulate(np.r_[100, knots["estimated"], 0] - _TILT * self._celsius)
            self._sfc = np.r_[100, knots["sfc"], 0]

    def sfcs(self, temperatures: Sequence[float]) -> Array:
        estimated = self.estimate.sfcs(temperatures)
        if self._knots is None:
            return estimated
        tilted = estimated - _TILT * np.clip(temperatures, self._celsius[0], self._celsius[-1])
        return np.asarray(np.interp(-tilted, -self._tilted, self._sfc))

    def temperature_at(self, percent: float) -> float:
        if self._knots is None:
            return self.estimate.temperature_at(percent)
        after = int(np.argmax(self._sfc < percent))
        cold, warm = self._celsius[after - 1 : after + 1]
        if cold == warm:  # beyond the knots
            return self.estimate.temperature_at(np.interp(-percent, -self._sfc, self._tilted) + _TILT * cold)
        return float(brentq(lambda at: np.nan_to_num(self.sfcs([at])[0]) - percent + 1e-9, cold, warm, xtol=0.005))

    def slip_point(self) -> float:
        return self.temperature_at(SLIP_SFC)

    def sides(self, celsius: Array, usual: Array) -> Array:
        """Return how far the likely range reaches down and up, given how far it does without trials."""
        if self._knots is None or not self.learnt:
            return usual
        weight, reach = (
            np.interp(celsius, self._knots["temperature_c"], self._knots[name]) for name in ("weight", "reach")
        )
        return np.asarray(np.minimum(weight * reach + (1 - weight) * usual, usual + 0.99 * self.learnt.largest_miss))


def corrected(fat: Mixture, polymorph: str, trials: Sequence[Trial] = ()) -> CorrectedCurve:
    if not trials:
        return CorrectedCurve(MeltingFat(fat, polymorph))
    return CorrectedCurve(
        MeltingFat(fat, polymorph), Learning(trials, fat.make_up, polymorph), np.array(fat.make_up.shares)
    )
