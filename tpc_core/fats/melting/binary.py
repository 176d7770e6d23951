"""The phase diagram of two pure TAGs: an ideal liquid, and a solid with one Margules parameter."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, least_squares, newton
from scipy.special import expit, xlogy

from tpc_core.errors import InputError
from tpc_core.progress import report
from tpc_core.units import TENTH_OUTSIDE, ZERO_CELSIUS, Array

SEEN = 0.01  # a eutectic with less of one TAG than this mole fraction cannot be told from the other's melting point
_SOLIDS = np.r_[0, expit(np.linspace(-14, 14, 1401)), 1]  # the mole fractions that a first crystal may have
_TRIED = np.linspace(-4, 8, 121)  # Margules parameters
_FEWEST_POINTS, _LEAST_NOISE_K, _WIDEST = 3, 0.3, 3


class ThreePhases(NamedTuple):
    """Where the liquid meets two solids. Each fraction is that of the second TAG."""

    celsius: float
    liquid: float
    solid: float  # the other solid has 1 minus this

    @property
    def is_eutectic(self) -> bool:
        """Return whether the liquid lies between the solids. If not, the point is a peritectic."""
        return self.solid < self.liquid < 1 - self.solid


@dataclass(frozen=True, eq=False)
class Binary:
    """Each array has a value for each of the two TAGs. Every fraction is the mole fraction of the second."""

    tm: Array  # K
    dh: Array  # ΔH/R, in K
    margules: float  # in RT

    def liquidus(self, fractions: Array) -> Array:
        """Return the °C at which each liquid gives its first crystal: the warmest that any solid can stand."""
        solid, liquid = np.array([1 - _SOLIDS, _SOLIDS]), np.c_[1 - fractions, fractions]
        mixing = xlogy(solid, solid).sum(axis=0) + self.margules * solid.prod(axis=0)
        entropy = (self.dh / self.tm) @ solid + mixing - np.log(np.maximum(liquid, 1e-300)) @ solid
        return np.asarray((self.dh @ solid / entropy).max(axis=1) - ZERO_CELSIUS)

    def solidus(self, fractions: Array) -> Array:
        """Return the °C at which each solid gives its first liquid."""
        edge = self._edge_of_gap
        solid = np.where((edge < fractions) & (fractions < 1 - edge), edge, fractions)
        start = np.full(len(solid), 1 / self.tm.mean())
        per_kelvin = newton(lambda at: np.log(self._liquid(solid, at).sum(axis=0)), start, tol=1e-13, maxiter=200)
        return np.asarray(1 / per_kelvin - ZERO_CELSIUS)

    def _liquid(self, fractions: Array, per_kelvin: Array) -> Array:
        """Return the mole fractions of both TAGs over these solids. They sum to 1 on the solidus."""
        solid, ln_k = np.array([1 - fractions, fractions]), self.dh[:, None] * (per_kelvin - 1 / self.tm[:, None])
        return np.asarray(solid * np.exp(self.margules * (1 - solid) ** 2 - ln_k))

    @cached_property
    def _edge_of_gap(self) -> float:
        """Return how much of the other TAG a crystal can hold. It is 0.5 where they mix in all ratios."""
        if self.margules <= 2 + 1e-6:
            return 0.5
        return float(expit(-brentq(lambda odds: odds - self.margules * np.tanh(odds / 2), 1e-4, self.margules + 1)))

    @cached_property
    def three_phases(self) -> ThreePhases | None:
        if (edge := self._edge_of_gap) == 0.5:
            return None
        celsius = self.solidus(solids := np.array([edge, 1 - edge]))
        return ThreePhases(float(celsius[0]), float(self._liquid(solids, 1 / (celsius + ZERO_CELSIUS))[1, 0]), edge)

    @property
    def behaviour(self) -> str:
        """Return its kind, in the words of params/tag_pairs.csv."""
        if not (point := self.three_phases):
            return "solid solution"
        if not SEEN <= point.liquid <= 1 - SEEN:
            return "no eutectic seen"
        return "eutectic" if point.is_eutectic else "peritectic"


class MargulesFit(NamedTuple):
    binary: Binary  # with the fitted parameter and melting points
    low: float  # of its 90 % interval
    high: float
    rmse: float  # K


def fit_margules(start: Binary, tm_errors: Array, fractions: Array, celsius: Array) -> MargulesFit:
    """Return the Margules parameter of measured liquidus points.

    The pure melting points are fitted too, as far as their 90 % `tm_errors` allow. Or else their error would pass for
    mixing.
    """
    if (count := len({each for each in fractions.tolist() if 0 < each < 1})) < _FEWEST_POINTS:
        raise InputError(f"A fit needs points at {_FEWEST_POINTS} or more different mixtures, and you have {count}.")

    def best(margules: float, noise: float) -> tuple[float, Binary]:
        def misses(tm: Array) -> Array:
            liquidus = replace(start, tm=tm, margules=margules).liquidus(fractions)
            return np.asarray(np.r_[(liquidus - celsius) / noise, TENTH_OUTSIDE * (tm - start.tm) / tm_errors])

        report(float(np.interp(margules, _TRIED[[0, -1]], (0, 1))))
        found = least_squares(misses, start.tm, method="lm", xtol=1e-6)
        return 2 * float(found.cost), replace(start, tm=found.x, margules=margules)

    def rmse(binary: Binary) -> float:
        return float(np.sqrt(np.mean((binary.liquidus(fractions) - celsius) ** 2)))

    _, rough = min((best(each, _LEAST_NOISE_K) for each in _TRIED[::4]), key=lambda each: each[0])
    noise = max(_LEAST_NOISE_K, rmse(rough) * np.sqrt(len(celsius) / max(len(celsius) - 3, 1)))
    costs, binaries = zip(*(best(each, noise) for each in _TRIED), strict=True)
    fitted, likely = binaries[int(np.argmin(costs))], _TRIED[np.array(costs) <= min(costs) + TENTH_OUTSIDE**2]
    if rmse(fitted) > 3 or (np.abs(fitted.tm - start.tm) > 3 * tm_errors).any():
        raise InputError(
            "No Margules parameter brings the liquidus near your points, with melting points near the model's. Check "
            "the polymorph, the unit, and that the fractions are those of the second TAG."
        )
    if likely[-1] == _TRIED[-1] or likely[0] == _TRIED[0] or np.ptp(likely) > _WIDEST:
        raise InputError(
            f"Your points cannot fix the Margules parameter: every value from {likely[0]:z.1f} to {likely[-1]:z.1f} "
            f"fits them, and we try {_TRIED[0]:g} to {_TRIED[-1]:g}. Add the two pure TAGs, and the mixtures that melt "
            "lowest. Where the crystals are nearly pure, a liquidus gives only a lower limit."
        )
    step = (_TRIED[1] - _TRIED[0]) / 2
    return MargulesFit(fitted, float(likely[0] - step), float(likely[-1] + step), rmse(fitted))
