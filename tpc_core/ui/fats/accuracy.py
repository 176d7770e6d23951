"""The Accuracy page's part on solid fat content. Every figure comes from the calibration's record."""

import pandas as pd
import streamlit as st

from tpc_core.fats.mixing import shipped_mixing
from tpc_core.library.cautions import likely_error, published_range
from tpc_core.library.fats import CURVES_POLYMORPH, LIBRARY, shipped_curve
from tpc_core.library.measurements import citation
from tpc_core.plots.melting import melting_curves
from tpc_core.ui import settings
from tpc_core.ui.frame import chart
from tpc_core.ui.tables import files
from tpc_core.ui.text import heading, remarks


def show_fat_accuracy() -> None:
    record = shipped_mixing()["record"]
    st.markdown(likely_error())
    compared = pd.concat(
        shipped_curve(name).assign(fat=LIBRARY[name].label, sfc_percent=estimated)
        for name, estimated in record["curves"].items()
    ).assign(polymorph=CURVES_POLYMORPH, matched_percent=0)
    figure = melting_curves(compared, compared, settings.units(), banded=[])
    chart(figure, "fat_curves", "Estimated and measured solid fat curves")
    remarks(
        [
            "The lines are the estimates, and the stars are medians of a palm refinery's quality records. "
            "They are not peer reviewed, they do not say how the samples were tempered, and the fats' names are "
            "model-labelled. The compositions are typical ones, not those of the same samples."
        ]
    )
    errors = [(LIBRARY[name].label, error) for name, error in record["errors"].items()]
    files.show_table(pd.DataFrame(errors, columns=["Fat", "Mean error (SFC points)"]), width="content")
    heading("Familiar fats")
    remarks(
        [
            "These published figures are checks. Only cocoa butter in β was used to choose a constant. "
            "As a melting point or a dropping point, we give the temperature at which 5 % is solid. "
            "A heat of melting is counted from −40 °C."
        ]
    )
    rows = [
        {
            "Fat": LIBRARY[mark["fat"]].label,
            "Figure": mark["what"],
            "Published": published_range(mark),
            "Estimate": mark["estimate"],
            "Result": "missed" if mark["missed"] else "close",
            "Source": citation(mark["source"]),
        }
        for mark in shipped_mixing()["landmarks"]
    ]
    files.show_table(pd.DataFrame(rows), height="content")
