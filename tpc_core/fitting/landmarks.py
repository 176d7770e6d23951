"""Published single figures of familiar fats and of blends, beside our estimates."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from tpc_core.chemistry.notation import read_tag
from tpc_core.fats.blending import blended
from tpc_core.fats.definition import reaction_of
from tpc_core.fats.making import processed
from tpc_core.fats.melting.heat import FIRST_C, heat_to_melt
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixture import Mixture
from tpc_core.paths import shipped_rows

# Each kind of figure has its unit, and how far outside the published range an estimate may lie before it is a miss.
KINDS = {"point": ("°C", 3), "SFC": ("%", 5), "value": ("", 5), "heat": ("J/g", 5), "(%)": ("%", 5)}


def landmarks(melting_of: Callable[[str, str], MeltingFat]) -> list[dict[str, Any]]:
    """Return each landmark with its estimate from composition alone. `melting_of` takes a fat's name and a form."""
    found = []
    for row in shipped_rows("fat_landmarks.csv"):
        what, low, high = row["what"], float(row["low"]), float(row["high"])
        melting = melting_of(row["fat"], "beta" if "in β (" in what else "beta_prime")
        found.append(row | _compared(melting, what, low, high))
    return found


def blend_checks(matched: Mapping[str, Mixture], mixing: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return each published value of a blend with our estimate from matched fats. Nothing is ever fitted on these."""
    found = []
    for row in shipped_rows("blend_checks.csv"):
        fat = blended([matched[name] for name in row["fats"].split(";")], list(map(float, row["parts"].split(";"))))
        melting, value = (
            MeltingFat(
                processed(fat, [reaction_of(row["process"]).step]) if row["process"] else fat, "beta_prime", mixing
            ),
            float(row["value"]),
        )
        what = f"SFC at {row['temperature_c']} °C" if row["quantity"] == "sfc" else f"{row['quantity']} (°C)"
        found.append(row | {"what": what} | _compared(melting, what, value, value))
    return found


def _compared(melting: MeltingFat, what: str, low: float, high: float) -> dict[str, Any]:
    estimate, (unit, leeway) = _estimate(melting, what), next(kind for word, kind in KINDS.items() if word in what)
    missed = not low - leeway <= estimate <= high + leeway
    return {"low": low, "high": high, "unit": unit, "estimate": round(estimate, 1), "missed": missed}


def _estimate(melting: MeltingFat, what: str) -> float:
    if at := re.fullmatch(r"SFC at (\d+) °C", what):
        return melting.sfc(float(at[1]))
    if what.endswith("value"):
        return melting.fat.indices()[what.replace(" ", "_")]
    if what.endswith("(%)"):  # a report counts all the isomers of a TAG as one
        acids = Counter(read_tag(what.split()[0]).tags[0])
        return float(100 * melting.fat.masses[[Counter(tag) == acids for tag in melting.fat.tags]].sum())
    if what.startswith("heat"):
        return heat_to_melt(melting, FIRST_C)
    return melting.slip_point()  # a fat's melting point has no one definition; this is ours
