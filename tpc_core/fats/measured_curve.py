"""A fat beside its measured curve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tpc_core.fats.definition import Curve
from tpc_core.fats.melting.corrected import corrected, sfc_and_slopes
from tpc_core.fats.melting.matching import shift_to_points
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.trial import Trial


def attach_curve(fat: Mixture, curve: Curve) -> Mixture:
    """Return the fat as it follows this curve, with the curve in its definition. A blend also becomes a trial."""
    found = shift_to_points(fat, points_of(curve), curve.polymorph)
    trial = trial_of(fat, curve) if fat.blended_from else None
    return replace(found, definition=fat.defined.changed(curve=curve), blended_from=None, trial=trial)


def trial_of(fat: Mixture, curve: Curve) -> Trial:
    """Return a blend's measured curve beside its estimate."""
    celsius, measured = np.array(sorted(curve.points), float).T
    sfc, slopes = sfc_and_slopes(MeltingFat(fat, curve.polymorph), celsius)
    celsius, measured, sfc, slopes = np.array([celsius, measured, sfc, slopes])[:, ~np.isnan(sfc)]
    return Trial(fat.name, fat.make_up, fat.same_as(curve.polymorph), celsius, measured, sfc, slopes, curve.confirmed)


def mean_miss(fat: Mixture, curve: Curve, trials: Sequence[Trial] = ()) -> float:
    """Return the mean SFC points between a fat as it is and a measured curve."""
    celsius, measured = np.array(curve.points, float).T
    return float(np.abs(corrected(fat, curve.polymorph, trials).sfcs(celsius.tolist()) - measured).mean())


def curve_of(points: pd.DataFrame, polymorph: str) -> Curve:
    return Curve(tuple(map(tuple, points[["temperature_c", "measured"]].to_numpy(float).tolist())), polymorph)


def points_of(curve: Curve) -> pd.DataFrame:
    return pd.DataFrame(curve.points, columns=["temperature_c", "measured"], dtype=float)
