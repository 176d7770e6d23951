"""A lab's own fats and measurements, for everyone on its server."""

import os
from dataclasses import replace
from functools import cache

from tpc_core.api.hosting import FATS_VARIABLE, LAB_VARIABLE
from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Definition, rebuilt
from tpc_core.fats.making import iodine_values
from tpc_core.fats.shelf_file import shelf_of
from tpc_core.library.measurements import SMALL_TABLE, shipped_measurements
from tpc_core.models.measurements import Measurements
from tpc_core.tables.measurements.read import read_measurements
from tpc_core.tables.reader import content_of

LAB = "lab: "  # before the name of a lab's fat, it makes that fat's id

_LAB_SOURCE = "This server's own table"


def lab_shelf() -> list[Definition]:
    return _opened(path) if (path := os.environ.get(FATS_VARIABLE)) else []


@cache
def _opened(path: str) -> list[Definition]:
    try:
        shelf = shelf_of(content_of(path))
        iodine_values(shelf)  # so that a fat that cannot be made stops the start
    except InputError as error:
        raise InputError(f"The lab's shelf of fats, {quoted(path, 200)}, cannot be used. {error}") from None
    on_shelf = set(shelf)
    return rebuilt(shelf, lambda old, fat: fat.changed(id=LAB + fat.name if old in on_shelf else ""))


def has_lab_table() -> bool:
    return bool(os.environ.get(LAB_VARIABLE))


def measurements_on_file() -> Measurements:
    return _with_lab_table(os.environ[LAB_VARIABLE]) if has_lab_table() else shipped_measurements()


@cache
def _with_lab_table(path: str) -> Measurements:
    """Return the shipped measurements with the lab's.

    No user is there to be asked or warned, so one bad row refuses the whole table.
    """
    try:
        lab = read_measurements(path)
        if lab.problems:
            raise InputError(" ".join(lab.problems[:10]))
    except InputError as error:
        raise InputError(
            f"The lab's measurements in {quoted(path, 200)} cannot be used. {error} This table takes no options: "
            "correct the file, or read it on the Accuracy page and download it from there in the standard layout."
        ) from None
    rows = [row if row.source else row._replace(source=_LAB_SOURCE) for row in lab.rows]
    return shipped_measurements().joined(replace(lab, rows=rows))


def about_measurements_on_file() -> str:
    count = len(measurements_on_file().tags)
    if has_lab_table():
        return f"These are the measurements on file, of {count:,} TAGs: the calculator's own table and this server's."
    return f"These are the measurements on file, of {count} TAGs. {SMALL_TABLE}"
