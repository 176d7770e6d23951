"""The shipped table of measurements."""

from functools import cache
from typing import Any

from tpc_core.chemistry.shorthand import read_shorthand
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import require_choice
from tpc_core.models.measurements import MEASURED_FORMS, QUANTITIES, Measurement, Measurements
from tpc_core.paths import shipped_rows
from tpc_core.text import key

SMALL_TABLE = "The table that comes with the calculator is small. It has few values for α, for β′ and for enthalpies."
ABOUT_DOUBTS = (
    "A doubtful value is left out of fits and scores. Our doubts are model-labelled: an AI model wrote them. "
    "Those in a lab's own column of doubts are the lab's."
)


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
