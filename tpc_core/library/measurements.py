"""The measurements on file: the shipped table, and any that a lab adds for everyone on its server."""

import os
from dataclasses import replace
from functools import cache
from typing import Any

from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted, require_choice
from tpc_core.models.measurements import MEASURED_FORMS, QUANTITIES, Measurement, Measurements
from tpc_core.paths import shipped_rows
from tpc_core.processes import LAB_VARIABLE
from tpc_core.spelling import key
from tpc_core.tables.measurements.read import read_measurements

SMALL_TABLE = "The table that comes with the calculator is small. It has few values for α, for β′ and for enthalpies."
ABOUT_DOUBTS = (
    "A doubtful value is left out of fits and scores. Our doubts are model-labelled: an AI model wrote them. "
    "Those in a lab's own column of doubts are the lab's."
)
_LAB_SOURCE = "This server's own table"


@cache
def shipped_measurements() -> Measurements:
    """Return the table in params/. It is read strictly, and never by the guess."""
    rows = []
    for row in shipped_rows("measurements.csv"):
        require_choice("polymorph", row["polymorph"], MEASURED_FORMS)
        tag = Triglyceride(*(read_shorthand(row.pop(position)) for position in ("sn1", "sn2", "sn3"))).species
        fields: dict[str, Any] = row | {name: float(row[name]) if row[name] else None for name in QUANTITIES}
        fields["subform"] = key(row["subform"])
        rows.append(Measurement(tag, **fields))
    return Measurements(rows, [], [], "measurements.csv")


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
