"""Published single figures of familiar fats, beside our estimates. They are checks, not curves."""

import re
from collections.abc import Callable
from typing import Any

from tpc_core.fats.melting.heat import FIRST_C, heat_to_melt
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.paths import shipped_rows

# Each kind of figure has its unit, and how far outside the published range an estimate may lie before it is a miss.
KINDS = {"point": ("°C", 3), "SFC": ("%", 5), "value": ("", 5), "heat": ("J/g", 5)}


def landmarks(melting_of: Callable[[str, str], MeltingFat]) -> list[dict[str, Any]]:
    """`melting_of` takes a built-in fat's name and a polymorph."""
    found = []
    for row in shipped_rows("fat_landmarks.csv"):
        what, low, high = row["what"], float(row["low"]), float(row["high"])
        estimate = _estimate(melting_of(row["fat"], "beta" if "in β (" in what else "beta_prime"), what)
        unit, leeway = next(kind for word, kind in KINDS.items() if word in what)
        missed = not low - leeway <= estimate <= high + leeway
        found.append(row | {"low": low, "high": high, "unit": unit, "estimate": round(estimate, 1), "missed": missed})
    return found


def _estimate(melting: MeltingFat, what: str) -> float:
    if at := re.fullmatch(r"SFC at (\d+) °C", what):
        return melting.sfc(float(at[1]))
    if what.endswith("value"):
        return melting.fat.indices()[what.replace(" ", "_")]
    if what.startswith("heat"):
        return heat_to_melt(melting, FIRST_C)
    return melting.temperature_at(5)  # a fat's melting point has no one definition; this is ours
