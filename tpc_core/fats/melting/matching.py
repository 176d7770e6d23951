"""Makes a fat follow its measured curve: a smooth shift of its TAGs' melting points, then a trim for what is left."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression, least_squares

from tpc_core.errors import InputError, quoted
from tpc_core.fats.carried_match import TOLERANCE, Match, Trim
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixture import Mixture
from tpc_core.units import ZERO_CELSIUS, Array

KNOT_SPACING, LARGEST_SHIFT = 15, 40  # K
DOUBTFUL_SHIFT, DOUBTFUL_TRIM = 10, 15  # the mean K over a fat, and SFC points
FLAT = 0.5  # SFC points
MOST_POINTS, MOST_STEPS = 9, 5
_PULL, _STIFFNESS = 0.2, 0.3  # SFC points that a shift of 1 K costs, and a difference of 1 K between neighbours
_NUDGE, _SCANNED = 1e-3, 20  # K
_NO_SOLID = 1e-12  # % that can be divided by, and that counts as none


class Shift(NamedTuple):
    """A broken line over the TAGs' melting points."""

    knots_c: list[float]
    kelvin: list[float]

    def of_each_tag(self, melting: MeltingFat) -> Array:
        return np.asarray(np.interp(melting.unshifted_tm - ZERO_CELSIUS, self.knots_c, self.kelvin))


def shift_to_points(fat: Mixture, measured: pd.DataFrame, polymorph: str) -> Mixture:
    """Return the fat with the shift that suits the points, which have the columns `temperature_c` and `measured`."""
    unmatched = MeltingFat(fat.unmatched(), polymorph)
    return with_shift(unmatched, find_shift(unmatched, measured), measured)


def find_shift(unmatched: MeltingFat, measured: pd.DataFrame) -> Shift:
    points = _points(measured)
    spread_out = np.unique(np.linspace(0, len(points) - 1, MOST_POINTS).round().astype(int))
    return _Search(unmatched.rough, points.iloc[spread_out]).run()


def with_shift(unmatched: MeltingFat, shift: Shift, measured: pd.DataFrame, doubt: float = TOLERANCE) -> Mixture:
    """Return the fat with this shift and its trim. The points themselves may be off by `doubt` SFC points."""
    fat, polymorph, points = unmatched.fat, unmatched.form, _points(measured)
    temperatures, wanted = points.index.tolist(), points.to_numpy(float)
    match = Match(polymorph, shift.of_each_tag(unmatched))
    melting = MeltingFat(fat.with_match(match), polymorph, unmatched.mixing)
    shifted = melting.sfcs(temperatures)
    if np.isnan(shifted).any():
        raise InputError(f"{quoted(fat.name)} could not be matched: no equilibrium was found at some temperatures.")
    trim = _trim(fat.masses, np.array(temperatures), shifted, wanted)
    worst = float(np.abs(list(map(trim.corrected, shifted, temperatures)) - wanted).max())
    forced = abs(fat.masses @ match.shifts) > DOUBTFUL_SHIFT or np.abs(shifted - wanted).max() > DOUBTFUL_TRIM
    trim = trim._replace(measured_c=tuple(temperatures), doubt=max(worst, doubt))
    return fat.with_match(replace(match, trims=(trim,), is_measured=True, worst=worst, forced=bool(forced)))


def _points(measured: pd.DataFrame) -> "pd.Series[float]":
    """Return the measured SFC by rising temperature, with the mean of any repeats."""
    return measured.groupby("temperature_c")["measured"].mean()


def _trim(masses: Array, temperatures: Array, estimated: Array, wanted: Array) -> Trim:
    """Write the measured curve as a product: level(estimated SFC) × plateau(temperature).

    Where the estimate is flat at the cold end, it cannot tell the points apart, so the plateau takes their fall there.
    The level is what is left of each point.
    """
    wanted = isotonic_regression(wanted, increasing=False).x  # noise must not make the curve rise
    wanted = np.maximum(wanted, _NO_SOLID)
    flat = estimated > estimated[0] - FLAT
    plateau = wanted[flat] / wanted[0]
    left = np.minimum(wanted / np.interp(temperatures, temperatures[flat], plateau), 100)
    level = pd.Series(left).groupby(estimated.round(6)).mean().to_dict()
    level[0.0] = 0.0  # whatever was measured: without crystals there is nothing to scale
    level.setdefault(100.0, 100.0)  # unless it was measured: a sample may hold liquid where the estimate has none
    rising, levels = np.array(sorted(level.items())).T
    return Trim(masses, masses, rising, np.maximum.accumulate(levels), temperatures[flat], plateau)


class _Search:
    def __init__(self, melting: MeltingFat, points: "pd.Series[float]") -> None:
        self.melting = melting
        self.temperatures, self.wanted = points.index.tolist(), points.to_numpy(float)
        tm = melting.unshifted_tm - ZERO_CELSIUS
        softest, hardest = np.quantile(tm, [0.01, 0.995], weights=melting.fat.masses, method="inverted_cdf")
        softest = min(max(softest, self.temperatures[0] - KNOT_SPACING), hardest - KNOT_SPACING)
        self.knots = np.linspace(softest, hardest, round((hardest - softest) / KNOT_SPACING) + 1).tolist()

    def run(self) -> Shift:
        start, bounds = np.full(len(self.knots), self._even_shift()), (-LARGEST_SHIFT, LARGEST_SHIFT)
        found = least_squares(
            self._residuals, start, self._slopes, bounds, method="dogbox", x_scale=5, ftol=0.02, max_nfev=MOST_STEPS
        )
        return Shift(self.knots, found.x.tolist())

    def _even_shift(self) -> float:
        """Return the best shift for all TAGs alike.

        Slopes cannot find it where a steep curve lies between two points.
        """
        grid = np.arange(self.temperatures[0] - _SCANNED, self.temperatures[-1] + _SCANNED + 1, 2.5).tolist()
        sfc = np.nan_to_num(self.melting.sfcs(grid))
        shifts = np.linspace(-_SCANNED, _SCANNED, 161)
        misses = np.interp(self.temperatures - shifts[:, None], grid, sfc) - self.wanted
        return float(shifts[((misses**2).sum(axis=1) + (_PULL * shifts) ** 2).argmin()])

    def _shifted(self, kelvin: Array) -> MeltingFat:
        shifts = Shift(self.knots, kelvin.tolist()).of_each_tag(self.melting)
        return self.melting.varied(self.melting.fat.moles, Match(self.melting.form, shifts))

    def _residuals(self, kelvin: Array) -> Array:
        """Return the misses.

        Where the estimate has melted and the sample has not, the miss keeps growing, so that it has a slope.
        """
        self.melting = self._shifted(kelvin)
        sfc = self.melting.sfcs(self.temperatures)
        for at in np.flatnonzero((sfc == 0) & (self.wanted > 0)):
            sfc[at] = self.melting.signed_sfc(self.temperatures[at])
        return np.concatenate([np.nan_to_num(sfc - self.wanted), _PULL * kelvin, _STIFFNESS * np.diff(kelvin)])

    def _slopes(self, kelvin: Array) -> Array:
        """Return the slopes of the residuals. SciPy asks for them where it last asked for the residuals."""
        each, slopes = np.eye(len(kelvin)), np.zeros((len(self.temperatures), len(kelvin)))
        nudged = [self._shifted(kelvin + _NUDGE * one) for one in each]
        for row, celsius, wanted in zip(slopes, self.temperatures, self.wanted, strict=True):
            if wanted or self.melting.sfc(celsius):
                row[:] = np.nan_to_num(self.melting.changes(celsius, nudged)) / _NUDGE
        return np.vstack([slopes, _PULL * each, _STIFFNESS * np.diff(each, axis=0)])
