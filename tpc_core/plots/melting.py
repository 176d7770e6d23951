"""How fats melt: their solid and their heat against temperature, their fractions' yields, and two in all ratios."""

import pandas as pd
import plotly.graph_objects as go

from tpc_core.fats.forms import FORM_LABELS
from tpc_core.fats.melting.heat import STEP
from tpc_core.models.window import SLIP_SFC
from tpc_core.plots.style import FORM_DASHES, GREY, MEASURED, PALETTE, SHAPES, Trace, figure, literal, scatter
from tpc_core.units import DEFAULT_UNITS, Units


def melting_curves(
    curves: pd.DataFrame,
    measured: pd.DataFrame | None = None,
    units: Units = DEFAULT_UNITS,
    window: pd.DataFrame | None = None,
    banded: list[str] | None = None,
) -> go.Figure:
    """Return the plot of SFC. `curves` is what `solid_fat_content` returns. A point that did not converge leaves a gap.

    The fats in `banded`, by default all, are drawn with their likely range. A click on a line's name hides both.
    """
    places = {fat: place % len(PALETTE) for place, fat in enumerate(curves["fat"].unique())}
    several_forms, bands, lines = curves["polymorph"].nunique() > 1, [], []
    for (fat, form), rows in curves.groupby(["fat", "polymorph"], sort=False):
        rows = rows.sort_values("temperature_c")
        x, colour = units.from_celsius(rows["temperature_c"]), PALETTE[places[fat]]
        name = f"{fat!s}, {FORM_LABELS[str(form)]}" if several_forms else str(fat)
        is_matched = rows["matched_percent"].iloc[0] == 100 and measured is not None and fat in set(measured["fat"])
        name += " (matched)" if is_matched else " (estimate)"
        if banded is None or fat in banded:
            bands.append(_band(x, rows, colour, name))
        line = {
            "color": colour,
            "dash": FORM_DASHES.get(str(form), "dashdot") if several_forms else "solid",
            "width": 3,
        }
        marker = {"symbol": SHAPES[places[fat]], "size": 7}
        lines.append(scatter(x, rows["sfc_percent"], name, "lines+markers", line=line, marker=marker, legendgroup=name))
    for fat, rows in measured.groupby("fat", sort=False) if measured is not None else ():
        x, marker = units.from_celsius(rows["temperature_c"]), MEASURED | {"color": PALETTE[places[fat]]}
        lines.append(scatter(x, rows["measured"], f"{fat!s}, measured", marker=marker, showlegend=len(places) < 3))
    if window is not None and (ends := window[window["is_slip"]]["temperature_c"]).size:
        bar = {"line": {"color": GREY, "width": 3}, "marker": {"symbol": "diamond", "size": 10}}
        lines.append(scatter(units.from_celsius(ends), [SLIP_SFC] * len(ends), "slip point", "lines+markers", **bar))
    top = 100 if window is None else min(100, 5 + max(curves["sfc_high"].max(), window["sfc_min"].max()))
    return figure(
        bands + lines + ([] if window is None else [_window(window[~window["is_slip"]], units)]),
        f"Temperature ({units.degrees})",
        "Solid fat content (% by mass)",
        450,
        yaxis={"range": [-0.03 * top, 1.03 * top]},
    )


def _band(x: "pd.Series[float]", rows: pd.DataFrame, colour: str, name: str) -> Trace:
    known = rows["sfc_percent"].notna()
    edge_x, edge_y = [*x[known], *x[known][::-1]], [*rows["sfc_high"][known], *rows["sfc_low"][known][::-1]]
    look = {"fill": "toself", "fillcolor": colour, "opacity": 0.18, "line": {"width": 0}, "hoverinfo": "skip"}
    return scatter(edge_x, edge_y, f"{name}, likely range", "lines", showlegend=False, legendgroup=name) | look


def _window(window: pd.DataFrame, units: Units) -> Trace:
    half = (window["sfc_max"] - window["sfc_min"]) / 2
    return scatter(
        units.from_celsius(window["temperature_c"]),
        window["sfc_min"] + half,
        "target",
        marker={"symbol": "line-ns", "size": 12, "line": {"color": GREY, "width": 3}},
        error_y={"array": half.tolist(), "color": GREY, "thickness": 3, "width": 10},
        customdata=window[["sfc_min", "sfc_max"]].to_numpy().tolist(),
        hovertemplate="%{customdata[0]} to %{customdata[1]} %",
    )


def heat_flows(curves: pd.DataFrame, units: Units = DEFAULT_UNITS) -> go.Figure:
    """Return the plot of the heat.

    `curves` is what `heat_curve` returns, for one fat or several. The area under each line is its total.
    """
    places = {fat: place % len(PALETTE) for place, fat in enumerate(curves["fat"].unique())}
    several_forms, lines = curves["polymorph"].nunique() > 1, []
    for (fat, form), rows in curves.groupby(["fat", "polymorph"], sort=False):
        name = f"{fat!s}, {FORM_LABELS[str(form)]}" if several_forms else str(fat)
        line = {
            "color": PALETTE[places[fat]],
            "dash": FORM_DASHES.get(str(form), "dashdot") if several_forms else "solid",
            "width": 3,
        }
        x, marker = units.from_celsius(rows["temperature_c"] + STEP / 2), {"symbol": SHAPES[places[fat]], "size": 7}
        lines.append(scatter(x, rows["heat_flow_j_g_k"], name, "lines+markers", line=line, marker=marker))
    return figure(lines, f"Temperature ({units.degrees})", "Heat of melting, J/(g K)", 400)


def yields(table: pd.DataFrame, celsius: float, units: Units = DEFAULT_UNITS) -> go.Figure:
    """Return the plot of the yields.

    `table` has `temperature_c` and `stearin_percent`. The line across is at the chosen temperature.
    """
    x, at = units.from_celsius(table["temperature_c"]), units.from_celsius(celsius)
    lines = [
        scatter(
            x,
            share,
            part,
            "lines+markers",
            line={"color": PALETTE[place], "width": 3},
            marker={"symbol": SHAPES[place]},
        )
        for place, part, share in (
            (1, "olein", 100 - table["stearin_percent"]),
            (2, "stearin", table["stearin_percent"]),
        )
    ]
    lines.append(scatter([at, at], [0, 100], "chosen", "lines", line={"color": GREY, "dash": "dot"}, hoverinfo="skip"))
    return figure(lines, f"Filtered at ({units.degrees})", "Yield (% by mass)", 450)


def equal_sfc(lines: pd.DataFrame, first: str, second: str, units: Units = DEFAULT_UNITS) -> go.Figure:
    """Return the plot of the lines that `equal_sfc_lines` gives."""
    traces = []
    for place, (level, rows) in enumerate(lines.groupby("sfc_percent")):
        traces.append(
            scatter(
                rows["second_percent"],
                units.from_celsius(rows["temperature_c"]),
                f"{level:g} % solid" if place else "melted",
                "lines+markers",
                line={"color": PALETTE[place], "width": 2.5},
                marker={"symbol": SHAPES[place], "size": 7},
            )
        )
    share = f"% of {literal(second)} by mass<br>(the rest is {literal(first)})"
    return figure(traces, share, f"Temperature ({units.degrees})", 470)


def trials_against_estimates(comparison: pd.DataFrame, units: Units = DEFAULT_UNITS) -> go.Figure:
    """Return each measured point of the trials against its two estimates."""
    places = zip(comparison["trial"], units.from_celsius(comparison["temperature_c"]), strict=True)
    text, measured = [f"{literal(name)}, {at:g} {units.degrees}" for name, at in places], comparison["measured"]
    ends = [0, comparison[["measured", "estimated", "left_out"]].to_numpy().max()]
    traces = [
        scatter(ends, ends, "No miss", "lines", line={"color": GREY, "dash": "dot"}, showlegend=False),
        scatter(measured, comparison["estimated"], "Without trials", text=text, marker={"color": GREY, "symbol": "x"}),
    ]
    if comparison["trial"].nunique() > 1:
        marker = {"color": PALETTE[0], "size": 8}
        traces.append(scatter(measured, comparison["left_out"], "With the other trials", text=text, marker=marker))
    return figure(traces, "Measured SFC (%)", "Estimated SFC (%)", 320)
