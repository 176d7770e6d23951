"""One model beside a table of measurements, for the plots of the Accuracy and Refit pages."""

from math import ceil

import pandas as pd

from tpc_core.fitting.scores import WAS_FITTED, basis, compare
from tpc_core.models.measurements import Measurements
from tpc_core.models.registry import Model
from tpc_core.plots.many import MOST_POINTS
from tpc_core.ui.jobs import remembered
from tpc_core.ui.text import refusals, remarks

FITTED_QUESTION = "Fitted on these TAGs?"
ABOUT_LEFT_OUT = "For the best estimate, each value here comes from a fit that left that TAG out."
ABOUT_PARITY = (
    "A point on the solid line agrees with its measurement. Hollow points are unsaturated TAGs. If a source does not "
    "state the form, its value is compared with the highest melting point of the model."
)


def points_to_plot(measurements: Measurements, model: Model, quantity: str) -> pd.DataFrame:
    """Return the points, and say whether the model was fitted on them, and whether any are left out."""
    step = ceil(len(measurements.tags) / MOST_POINTS)

    def work() -> pd.DataFrame:
        return compare(measurements.only(set(measurements.tags[::step]).__contains__), [model])

    with refusals():
        compared = remembered("Comparing with the measurements", (measurements, model), work)
    fitted = WAS_FITTED[basis(model, compared["seen"].to_numpy())]
    how = ABOUT_LEFT_OUT if model.entry.cross_validated else ""
    remarks([f"Was this model fitted on these TAGs? {fitted.capitalize()}. {how}"])
    if step > 1:
        remarks([f"The table is large, so the plots show one TAG in {step}."])
    return compared
