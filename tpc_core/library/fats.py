"""The data of the built-in fats: what each is, its analysis, and its measured curve."""

import json
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from tpc_core.chemistry.composition import Composition
from tpc_core.chemistry.notation import read_tag
from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.paths import PARAMS, shipped_rows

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


def library_lineage(name: str) -> list[str]:
    return [name, *library_lineage(LIBRARY[name].made_from)] if name else []


@cache
def shipped_mixing() -> dict[str, Any]:
    return dict(json.loads((PARAMS / "mixing.json").read_bytes()))


def published_misses(unit: str, is_enzymatic: bool) -> list[float]:
    """Return by how much we miss the published values of blends that nobody doubts, in % solid or in °C."""
    checks = (each for each in shipped_mixing()["blend_checks"] if each["unit"] == unit and not each["doubt"])
    return [abs(each["estimate"] - each["low"]) for each in checks if (each["process"] == "sn13") == is_enzymatic]
