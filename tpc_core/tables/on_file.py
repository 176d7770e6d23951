"""The measurements on file: the shipped table, and any that a lab adds for everyone on its server."""

from functools import cache

from tpc_core.models.measurements import Measurements
from tpc_core.paths import PARAMS, shipped_rows
from tpc_core.tables.measurements import read_measurements

SMALL_TABLE = "The shipped table is small, with few α, β′ or enthalpy values."


@cache
def shipped_measurements() -> Measurements:
    return read_measurements(PARAMS / "measurements.csv")


@cache
def citations() -> dict[str, str]:
    rows = shipped_rows("sources.csv")
    return {row["source"]: f"{row['citation']} (read: {row['read_as']})" for row in rows}


@cache
def measurements_on_file() -> Measurements:
    return shipped_measurements()


def about_measurements_on_file() -> str:
    return f"Using the shipped measurements of {len(shipped_measurements().tags)} TAGs. {SMALL_TABLE}"
