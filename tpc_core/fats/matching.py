"""Makes a fat follow its measured curve, by a smooth shift of its TAGs' melting points."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from tpc_core.errors import InputError, quoted
from tpc_core.fats.composition import Fat, Match
from tpc_core.fats.curves import MATCH_TOLERANCE
from tpc_core.fats.melting import MeltingFat
from tpc_core.progress import Progress, quietly
from tpc_core.units import ZERO_CELSIUS, Array

KNOT_SPACINGS = (15, 7.5, 3.75)  # K; a finer one is tried only while the curve is not followed
CLOSE_ENOUGH = 1.5  # SFC points
LARGEST_SHIFT = 40  # K
MOST_POINTS, MOST_KNOTS, MOST_STEPS = 16, 20, 25
_PULL, _STIFFNESS = 0.03, 0.05  # SFC points that a shift of 1 K costs, and a difference of 1 K between neighbours
_NUDGE = 0.3  # K


def matched(fat: Fat, measured: pd.DataFrame, polymorph: str, progress: Progress = quietly) -> Fat:
    """`measured` has the columns `temperature_c` and `measured`. Repeats at one temperature are averaged."""
    points = measured.groupby("temperature_c")["measured"].mean()
    temperatures, wanted = points.index.tolist(), points.to_numpy(float)
    fat = replace(fat, match=None)
    some = np.unique(np.linspace(0, len(points) - 1, MOST_POINTS).round().astype(int))
    search = _Search(MeltingFat(fat, polymorph), [temperatures[at] for at in some], wanted[some], progress)
    for spacing in KNOT_SPACINGS:
        if search.refine(spacing) <= CLOSE_ENOUGH:
            break
    match = Match(polymorph, search.shifts(search.at_knots), measured_range=(temperatures[0], temperatures[-1]))
    misses = np.abs(MeltingFat(replace(fat, match=match), polymorph).sfcs(temperatures) - wanted)
    if np.isnan(misses).any():
        raise InputError(
            f"{quoted(fat.name)} could not be matched: its equilibrium was not found at every temperature."
        )
    match = replace(match, worst=float(misses.max()))
    return replace(fat, match=match, notes=(*fat.notes, describe(match)))


def describe(match: Match) -> str:
    if match.worst > MATCH_TOLERANCE:
        return (
            f"It could not be made to follow its measured curve: it is still up to {match.worst:.1f} SFC points away. "
            "Check that the curve and the composition belong to the same fat."
        )
    return (
        f"It is matched to its measured curve, and follows it within {max(match.worst, 0.1):.1f} SFC points. "
        "A match is not a prediction."
    )


class _Search:
    """The shift is a broken line over the TAGs' melting points, with its corners at the knots."""

    def __init__(self, melting: MeltingFat, temperatures: list[float], wanted: Array, progress: Progress) -> None:
        self.melting, self.temperatures, self.wanted, self.progress = melting, temperatures, wanted, progress
        self.tm = melting.unshifted_tm - ZERO_CELSIUS
        self.knots, self.at_knots, self.steps_taken = np.zeros(1), np.zeros(1), 0

    def shifts(self, at_knots: Array) -> Array:
        return np.asarray(np.interp(self.tm, self.knots, at_knots))

    def refine(self, spacing: float) -> float:
        """Fits with knots about this far apart, and gives the largest miss in SFC points."""
        order = np.argsort(self.tm)
        softest, hardest = self.tm[order][np.searchsorted(np.cumsum(self.melting.fat.masses[order]), [0.01, 0.995])]
        softest = min(max(softest, self.temperatures[0] - 15), hardest - spacing)
        knots = np.linspace(softest, hardest, min(round((hardest - softest) / spacing) + 1, MOST_KNOTS))
        self.knots, start = knots, np.interp(knots, self.knots, self.at_knots)
        bounds = (-LARGEST_SHIFT, LARGEST_SHIFT)
        found = least_squares(self._residuals, start, self._slopes, bounds, x_scale=5, ftol=0.01, max_nfev=MOST_STEPS)
        self.at_knots = found.x
        return float(np.abs(found.fun[: len(self.wanted)]).max())

    def _residuals(self, at_knots: Array) -> Array:
        self.melting = self.melting.varied(shifts=self.shifts(at_knots))
        misses = np.nan_to_num(self.melting.sfcs(self.temperatures) - self.wanted)
        return np.concatenate([misses, _PULL * at_knots, _STIFFNESS * np.diff(at_knots)])

    def _slopes(self, at_knots: Array) -> Array:
        self.steps_taken += 1
        self.progress(1 - 0.9**self.steps_taken)
        each = np.eye(len(at_knots))
        here = self.melting.varied(shifts=self.shifts(at_knots))
        sfc = here.sfcs(self.temperatures)
        nudged = [here.varied(shifts=self.shifts(at_knots + _NUDGE * one)).sfcs(self.temperatures) for one in each]
        return np.vstack([np.nan_to_num(nudged - sfc).T / _NUDGE, _PULL * each, _STIFFNESS * np.diff(each, axis=0)])
