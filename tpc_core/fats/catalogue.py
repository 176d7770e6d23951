"""The data of the built-in fats: what each is, its analysis, and its measured curve."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from tpc_core.chemistry.composition import Composition
from tpc_core.chemistry.notation import read_tag
from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.fats.carried_match import TOLERANCE
from tpc_core.fats.definition import BuiltIn, Definition
from tpc_core.fats.mixing import shipped_mixing
from tpc_core.paths import PARAMS, shipped_rows
from tpc_core.window import SLIP_SFC
from tpc_core.wording import listed

CURVES_POLYMORPH = "beta_prime"  # the form that the shipped curves are taken to be in


class Listing(NamedTuple):
    fat: str
    label: str
    placement: str
    polymorph: str  # that it is used in, where its TAGs do not tell
    made_from: str
    process: Any  # olein, stearin, hydrogenate or interesterify
    iodine_value: str  # of a fraction that has no analysis; the calibration finds the conditions that give it
    melts_like: str  # a measured fat whose miss it shares, as does an analysis that is most like it
    source: str
    other_names: str  # model-labelled

    @property
    def is_processed(self) -> bool:
        return self.process in ("hydrogenate", "interesterify")


LIBRARY = {row["fat"]: Listing(**row) for row in shipped_rows("fat_library.csv")}
OLD_NAMES = {"cocoa_butter_tags": "cocoa_butter"}  # shelves and links may have them


@cache
def shipped_compositions() -> dict[str, Composition]:
    """Return the analyses in params/. They are read strictly, and never by the guess."""
    moles: dict[str, dict[str, dict[Any, float]]] = defaultdict(lambda: defaultdict(lambda: defaultdict(float)))
    for row in shipped_rows("fat_compositions.csv"):
        acid = read_shorthand(row["fatty_acid"])
        moles[row["fat"]][row["position"]][acid] += (
            float(row["percent"]) / {"mass": acid.molar_mass, "mole": 1}[row["basis"]]
        )
    cocoa: dict[Any, float] = defaultdict(float)
    for row in shipped_rows("cocoa_butter_tags.csv"):
        for tag in (tags := [read_tag(code, "common").tags[0] for code in row["TAG"].split("/")]):
            cocoa[tag] += float(row["percent"]) / len(tags) / tag.molar_mass
    found = {name: Composition(name, acids={at: _scaled(each) for at, each in moles[name].items()}) for name in moles}
    return found | {"cocoa_butter": Composition("cocoa_butter", tags=_scaled(cocoa))}


def _scaled(moles: Mapping[Any, float]) -> dict[Any, float]:
    return {molecule: amount / sum(moles.values()) for molecule, amount in moles.items()}


@cache
def shipped_curves() -> pd.DataFrame:
    """Return the measured curves: `fat`, `temperature_c`, `measured` and `source`."""
    table = pd.read_csv(PARAMS / "fat_sfc.csv", dtype={"temperature_c": float})
    return table.rename(columns={"sfc_percent": "measured"})


def shipped_curve(name: str) -> pd.DataFrame:
    """Return a built-in fat's measured curve, which is empty if it has none."""
    return shipped_curves()[shipped_curves()["fat"] == name]


def followed_points(name: str) -> pd.DataFrame:
    """Return the points that a built-in fat is matched to: its curve, and the middle of each landmark that it follows.

    `doubt` is how many SFC points a point may be off.
    """
    rows: list[tuple[float, ...]] = [
        (at, sfc, TOLERANCE) for at, sfc in shipped_curve(name)[["temperature_c", "measured"]].to_numpy().tolist()
    ]
    for mark in _followed_marks(name):
        low, high, at = float(mark["low"]), float(mark["high"]), re.fullmatch(r"SFC at (\d+) °C", mark["what"])
        rows.append(
            (float(at[1]), (low + high) / 2, (high - low) / 2) if at else ((low + high) / 2, SLIP_SFC, TOLERANCE)
        )
    return pd.DataFrame(sorted(rows), columns=["temperature_c", "measured", "doubt"], dtype=float)


def what_it_follows(name: str) -> str:
    curve, marks = shipped_curve(name), [mark["what"].removesuffix(" (°C)") for mark in _followed_marks(name)]
    whose = [
        "a refinery's measured curve" if source == "refinery" else "a published curve"
        for source in curve["source"].unique()
    ]
    return listed([*whose, *[f"the middle of published ranges (its {listed(marks)})"] * bool(marks)])


def _followed_marks(name: str) -> list[dict[str, str]]:
    return [row for row in shipped_rows("fat_landmarks.csv") if row["fat"] == name and row["use"] == "followed"]


def built_in(name: str, placement: str | None = None) -> Definition:
    """Return a built-in fat under its label, with all that was measured of it.

    Another `placement` gives other TAGs, which its measured curve does not belong to.
    """
    listing = LIBRARY[name := OLD_NAMES.get(name, name)]
    analysed = next(each for each in library_lineage(name) if each in shipped_compositions())
    if placement not in (None, listing.placement, "as-written") and set(shipped_compositions()[analysed].acids) == {
        "all"
    }:
        return Definition(listing.label, BuiltIn(name, placement=str(placement)))
    has_more = name in shipped_mixing()["matches"] or bool(listing.melts_like) or listing.is_processed
    return Definition(listing.label, BuiltIn(name, matched=has_more))


def library_lineage(name: str) -> list[str]:
    return [name, *library_lineage(LIBRARY[name].made_from)] if name else []
