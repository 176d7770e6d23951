"""From a `Definition`, which is a recipe, to its `Fat`, which is a mixture of TAGs. A `MeltingFat` then solves that.

This is one step, from parents that are made already. `built_in.make_fats` walks a whole family.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tpc_core.fats.blending import blend
from tpc_core.fats.definition import Analysis, Blend, BuiltIn, Curve, Definition, Specified
from tpc_core.fats.fat import Caution, Fat
from tpc_core.fats.forms import USUAL, in_one_form
from tpc_core.fats.fractionation import Filter
from tpc_core.fats.inheriting import melting_like
from tpc_core.fats.melting.corrected import corrected, sfc_and_slopes
from tpc_core.fats.melting.matching import shift_to_points
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.placement import fat_of_analysis
from tpc_core.fats.trial import Trial


def make_from_parents(definition: Definition, parents: Sequence[Fat], built_in: Callable[[BuiltIn], Fat]) -> Fat:
    """Return the fat of a definition. `parents` are the fats of the definition's parents."""
    origin, name = definition.origin, definition.name
    if isinstance(origin, BuiltIn):
        fat = built_in(origin)
    elif isinstance(origin, Analysis):
        fat = fat_of_analysis(name, origin)
        fat = melting_like(fat, built_in(BuiltIn(origin.melts_like, matched=True))) if origin.melts_like else fat
    elif isinstance(origin, Specified):  # its one part is what was worked out for it
        (fat,) = parents
    elif isinstance(origin, Blend):
        fat = blend(parents, origin.shares)
        if len(parents) == 1 and not parents[0].defined.id:  # a step of its own after blending, as Python takes it
            fat = replace(fat, blended_from=parents[0].make_up)
    else:
        fat = getattr(
            Filter(parents[0], origin.polymorph).split(origin.temperature_c, origin.liquid_in_cake), origin.part
        )
    fat = replace(fat, name=name).processed(definition.then) if definition.then else fat
    remarks = tuple(dict.fromkeys([*definition.notes, *fat.remarks]))
    cautions = (*map(Caution, definition.warnings), *fat.cautions)
    is_made = len(definition.parents) > 1 or definition.then
    fat = replace(fat, name=name, remarks=remarks, cautions=cautions, definition=definition)
    fat = fat if is_made else replace(fat, blended_from=None)
    if definition.polymorph and definition.polymorph != fat.form:
        named = tuple(match for match in fat.matches if match.polymorph != USUAL)
        fat = replace(fat, used_in=in_one_form(definition.polymorph), matches=named)
    return attach_curve(fat, definition.curve) if definition.curve else fat


def attach_curve(fat: Fat, curve: Curve) -> Fat:
    """Return the fat as it follows this curve, with the curve in its definition. A blend also becomes a trial."""
    found = shift_to_points(fat, points_of(curve), curve.polymorph)
    trial = trial_of(fat, curve) if fat.blended_from else None
    return replace(found, definition=fat.defined.changed(curve=curve), blended_from=None, trial=trial)


def trial_of(fat: Fat, curve: Curve) -> Trial:
    """Return a blend's measured curve beside its estimate."""
    celsius, measured = np.array(sorted(curve.points), float).T
    sfc, slopes = sfc_and_slopes(MeltingFat(fat, curve.polymorph), celsius)
    celsius, measured, sfc, slopes = np.array([celsius, measured, sfc, slopes])[:, ~np.isnan(sfc)]
    return Trial(fat.name, fat.make_up, fat.same_as(curve.polymorph), celsius, measured, sfc, slopes, curve.confirmed)


def mean_miss(fat: Fat, curve: Curve, trials: Sequence[Trial] = ()) -> float:
    """Return the mean SFC points between a fat as it is and a measured curve."""
    celsius, measured = np.array(curve.points, float).T
    return float(np.abs(corrected(fat, curve.polymorph, trials).sfcs(celsius.tolist()) - measured).mean())


def curve_of(points: pd.DataFrame, polymorph: str) -> Curve:
    return Curve(tuple(map(tuple, points[["temperature_c", "measured"]].to_numpy(float).tolist())), polymorph)


def points_of(curve: Curve) -> pd.DataFrame:
    return pd.DataFrame(curve.points, columns=["temperature_c", "measured"], dtype=float)
