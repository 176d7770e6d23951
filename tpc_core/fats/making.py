"""From a definition to its fat."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from tpc_core.fats.blending import blend
from tpc_core.fats.definition import Analysis, Blend, BuiltIn, Curve, Definition
from tpc_core.fats.fat import Caution, Fat
from tpc_core.fats.fractionation import Filter
from tpc_core.fats.melting.errors import beside_estimate, mean_errors
from tpc_core.fats.melting.matching import matched
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.placement import fat_of_analysis
from tpc_core.progress import Progress, quietly


def make(
    definition: Definition, parents: Sequence[Fat], built_in: Callable[[BuiltIn], Fat], progress: Progress = quietly
) -> Fat:
    """`parents` are the fats of the definition's parents."""
    origin, name = definition.origin, definition.name
    if isinstance(origin, BuiltIn):
        fat = built_in(origin)
    elif isinstance(origin, Analysis):
        fat = fat_of_analysis(name, origin)
    elif isinstance(origin, Blend):
        fat = blend(parents, origin.shares)
    else:
        fat = getattr(
            Filter(parents[0], origin.polymorph).split(origin.temperature_c, origin.liquid_in_cake), origin.part
        )
    fat = replace(fat, name=name).processed(definition.then) if definition.then else fat
    remarks = tuple(dict.fromkeys([*definition.notes, *fat.remarks]))
    cautions = (*map(Caution, definition.warnings), *fat.cautions)
    fat = replace(fat, name=name, remarks=remarks, cautions=cautions, definition=definition)
    return following(fat, definition.curve, progress) if definition.curve else fat


def following(fat: Fat, curve: Curve, progress: Progress = quietly) -> Fat:
    found = matched(fat, points_of(curve), curve.polymorph, progress)
    return replace(found, definition=fat.defined.changed(curve=curve))


def mean_miss(fat: Fat, curve: Curve, progress: Progress = quietly) -> float:
    """SFC points between a fat as it is and a measured curve."""
    return float(mean_errors(beside_estimate(MeltingFat(fat, curve.polymorph), points_of(curve), progress)).iloc[0])


def curve_of(points: pd.DataFrame, polymorph: str) -> Curve:
    return Curve(tuple(map(tuple, points[["temperature_c", "measured"]].to_numpy(float).tolist())), polymorph)


def points_of(curve: Curve) -> pd.DataFrame:
    return pd.DataFrame(curve.points, columns=["temperature_c", "measured"], dtype=float)
