"""Solid fat content against temperature."""

import pandas as pd
import plotly.graph_objects as go

from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots.style import FORM_DASHES, MEASURED, PALETTE, SHAPES, figure, scatter
from tpc_core.units import DEFAULT_UNITS, Units


def melting_curves(
    curves: pd.DataFrame, measured: pd.DataFrame | None = None, units: Units = DEFAULT_UNITS
) -> go.Figure:
    """`curves` is what `solid_fat_content` returns. A point that did not converge leaves a gap."""
    colours = {fat: place % len(PALETTE) for place, fat in enumerate(curves["fat"].unique())}
    several_forms, traces = curves["polymorph"].nunique() > 1, []
    for (fat, form), rows in curves.sort_values("temperature_c", kind="stable").groupby(
        ["fat", "polymorph"], sort=False
    ):
        colour, shape = PALETTE[colours[fat]], SHAPES[colours[fat]]
        line = {"color": colour, "dash": FORM_DASHES[str(form)] if several_forms else "solid", "width": 3}
        x, name = units.from_celsius(rows["temperature_c"]), f"{fat}, {FORM_SYMBOLS[str(form)]}"
        traces.append(
            scatter(x, rows["sfc_percent"], name, "lines+markers", line=line, marker={"symbol": shape, "size": 7})
        )
    for fat, rows in measured.groupby("fat", sort=False) if measured is not None else ():
        marker = {**MEASURED, "color": PALETTE[colours[fat]]}
        traces.append(
            scatter(
                units.from_celsius(rows["temperature_c"]),
                rows["measured"],
                f"{fat!s}, measured",
                marker=marker,
                showlegend=len(colours) < 4,
            )
        )
    return figure(
        traces, f"Temperature ({units.degrees})", "Solid fat content (% by mass)", 450, yaxis={"range": [-3, 103]}
    )
