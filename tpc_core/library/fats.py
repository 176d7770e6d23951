"""The built-in fats: their compositions, their measured curves, and what is known about each."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import pandas as pd

from tpc_core.chemistry.composition import Composition
from tpc_core.fats.fat import Fat
from tpc_core.fats.melting.matching import Shift, with_shift
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.fats.placement import fat_of, has_totals_only
from tpc_core.library.measurements import citation
from tpc_core.paths import PARAMS, shipped_rows
from tpc_core.tables.compositions.apply import read_compositions

CURVES_POLYMORPH = "beta_prime"  # the form that the shipped curves are taken to be in
POSITIONS_UNKNOWN = {
    "animal": "The natural positions of the acids are not known here, so they are placed at random. In an animal fat "
    "they are not random, so the curve may be well off.",
    "lauric": "The natural positions of the acids are not known here, so they are placed at random. The vegetable rule "
    "has not been tried on lauric fats.",
}
_AT_RANDOM = {
    "interesterified": "Its acids are placed at random, as interesterification leaves them.",
    "hydrogenated": "It is fully hydrogenated, and its acids are placed at random.",
} | POSITIONS_UNKNOWN


class Listing(NamedTuple):
    fat: str
    label: str
    kind: str  # analysed (its positions are known), vegetable, or a key of _AT_RANDOM
    source: str
    caution: str


LIBRARY = {row["fat"]: Listing(**row) for row in shipped_rows("fat_library.csv")}


@cache
def _compositions() -> dict[str, Composition]:
    acids = read_compositions(PARAMS / "fat_compositions.csv")
    tags = read_compositions(PARAMS / "cocoa_butter_tags.csv", letters="common")
    return {composition.name: composition for composition in (*acids, *tags)}


def built_in_fat(name: str, placement: str | None = None) -> Fat:
    """Without `placement`, its acids are placed as suits its kind."""
    return _placed(name, placement or ("vegetable" if LIBRARY[name].kind == "vegetable" else "random"))


@cache
def _placed(name: str, placement: str) -> Fat:
    listing = LIBRARY[name]
    source = f"Its composition is a typical one, not that of one sample. Source: {citation(listing.source)}."
    composition = replace(_compositions()[name], notes=[source])
    fat = fat_of(composition, placement)
    if has_totals_only(composition) and listing.kind in _AT_RANDOM and placement != "vegetable":
        return replace(fat, notes=(source, _AT_RANDOM[listing.kind]))
    return fat


@cache
def shipped_curves() -> pd.DataFrame:
    """Columns `fat`, `temperature_c` and `measured`."""
    table = pd.read_csv(PARAMS / "fat_sfc.csv", dtype={"temperature_c": float})
    return table.rename(columns={"sfc_percent": "measured"}).drop(columns="source")


def shipped_curve(name: str) -> pd.DataFrame:
    """Empty for a fat without one."""
    return shipped_curves()[shipped_curves()["fat"] == name]


@cache
def matched_built_in(name: str) -> Fat:
    """Matched to its shipped curve, if it has one."""
    if not (shift := shipped_mixing()["matches"].get(name)):
        return built_in_fat(name)
    return with_shift(MeltingFat(built_in_fat(name), CURVES_POLYMORPH), Shift(**shift), shipped_curve(name))
