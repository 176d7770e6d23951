"""The definitions of the built-in fats, and the measured points that each follows."""

import re

import pandas as pd

from tpc_core.fats.carried_match import TOLERANCE
from tpc_core.fats.definition import BuiltIn, Definition, Fraction, mixed
from tpc_core.fats.placement import AS_WRITTEN, analysis_of
from tpc_core.library.fats import (
    CURVES_POLYMORPH,
    LIBRARY,
    OLD_NAMES,
    library_lineage,
    shipped_compositions,
    shipped_curve,
    shipped_mixing,
)
from tpc_core.models.window import SLIP_SFC
from tpc_core.paths import citation, shipped_rows
from tpc_core.text import listed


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


def library_definition(name: str, placement: str = "", by_process: bool = False) -> Definition:
    """Return what a built-in fat is made of. With `by_process`, a process comes before an analysis of its own."""
    listing = LIBRARY[name]
    if (composition := shipped_compositions().get(name)) and not (by_process and listing.is_processed):
        source = f"Its composition is a typical one, not that of one sample. Source: {citation(listing.source)}."
        analysis = analysis_of(
            composition, AS_WRITTEN if composition.tags else placement or listing.placement, listing.polymorph
        )
        return Definition(name, analysis, notes=(source,))
    parent = Definition(LIBRARY[listing.made_from].label, BuiltIn(listing.made_from, placement=placement))
    if listing.is_processed:
        processed = mixed(name, [parent], [1], [listing.process])
        return processed.changed(notes=(f"It is the built-in {processed.description}.",))
    conditions = shipped_mixing()["fractions"][listing.made_from]
    origin = Fraction(listing.process, polymorph=LIBRARY[listing.made_from].polymorph or CURVES_POLYMORPH, **conditions)
    fraction = Definition(name, origin, (parent,), polymorph=listing.polymorph)
    whose = (
        f"Source: {citation(listing.source)}." if listing.source else f"We chose that value, {listing.iodine_value}."
    )
    source = f"These conditions give its typical iodine value. {whose}"
    return fraction.changed(notes=(f"It is the {fraction.description}. {source}",))
