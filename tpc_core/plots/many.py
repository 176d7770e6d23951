"""Plots of many TAGs. A point's `customdata` is its TAG, so that a click can open it."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots.style import FORM_COLOURS, FORM_SHAPES, GREY, PALETTE, Trace, figure, scatter
from tpc_core.units import DEFAULT_UNITS, Units, reading

PROPERTIES = {"tm_c": "Melting point", "dh_kj_mol": "Enthalpy of fusion", "ds_j_mol_k": "Entropy of fusion"}
MOST_POINTS = 1500  # TAGs; more would hide one another, and slow the browser
MOST_NAMED = 40


def in_units(table: pd.DataFrame, quantity: str, units: Units) -> tuple["pd.Series[float]", str]:
    """A column of the tidy table as the user wants it, and its title."""
    values, unit = {
        "tm_c": (units.from_celsius(table["tm_c"]), units.degrees),
        "dh_kj_mol": (units.from_kj_mol(table["dh_kj_mol"], table["molar_mass_g_mol"]), units.energy),
        "ds_j_mol_k": (table["ds_j_mol_k"], "J/(mol K)"),
    }[quantity]
    return values, f"{PROPERTIES[quantity]} ({unit})"


def _points(rows: pd.DataFrame, value: str = "%{y:.1f}") -> Trace:
    text = rows["tag"] + "<br>" + rows["name"] + ("<br>" + rows["flags"] if "flags" in rows else "")
    return {
        "customdata": [[tag] for tag in rows["tag"]],
        "text": list(text),
        "hovertemplate": f"{value}<br>%{{text}}<extra></extra>",
    }


def side_by_side(survey: pd.DataFrame, quantity: str = "tm_c", units: Units = DEFAULT_UNITS) -> go.Figure:
    """A few TAGs by name, or many against their molar mass. A flagged value has an open marker."""
    named, traces = survey["tag"].nunique() <= MOST_NAMED, []
    for form, rows in survey.groupby("polymorph", sort=False):
        shape, colour = FORM_SHAPES[str(form)], FORM_COLOURS[str(form)]
        marker = {
            "color": colour,
            "size": 12 if named else 7,
            "symbol": [shape + "-open" * bool(f) for f in rows["flags"]],
        }
        x, values = rows["code" if named else "molar_mass_g_mol"], in_units(rows, quantity, units)[0]
        traces.append(scatter(x, values, FORM_SYMBOLS[str(form)], marker=marker, **_points(rows)))
        if named and quantity == "tm_c" and form == survey["polymorph"].iloc[-1] and rows["tm_high_c"].notna().any():
            traces[-1]["error_y"] = {"array": list(units.from_celsius(rows["tm_high_c"]) - values), "color": colour}
    x_title, kind = ("Triglyceride", "category") if named else ("Molar mass (g/mol)", "linear")
    return figure(traces, x_title, in_units(survey, quantity, units)[1], xaxis={"type": kind})


def heat_map(
    rows: pd.DataFrame, names: Sequence[str], axes: Sequence[str], quantity: str, units: Units = DEFAULT_UNITS
) -> go.Figure:
    """`rows` run row by row over a square of acids called `names`; `axes` name its rows and columns."""
    values, title = in_units(rows, quantity, units)
    size = len(names)
    labels = [reading(value) + "*" * bool(flags) for value, flags in zip(values, rows["flags"], strict=True)]
    cells = {
        **{"type": "heatmap", "x": list(names), "y": list(names), "z": values.to_numpy().reshape(size, size).tolist()},
        **{"text": [labels[start : start + size] for start in range(0, len(labels), size)], "texttemplate": "%{text}"},
        **{
            "colorscale": "Cividis",
            "hoverinfo": "skip",
            "xgap": 1,
            "ygap": 1,
        },
        "colorbar": {"title": {"text": title, "side": "right"}, "thickness": 12},
    }
    # Plotly cannot select a heat map's cells, so an invisible point in each takes the click.
    targets = scatter([*names] * size, (name for name in names for _ in names), title, **_points(rows, "%{hovertext}"))
    targets |= {"hovertext": labels, "marker": {"opacity": 0, "size": 20}, "selected": {"marker": {"opacity": 0}}}
    category = {"type": "category", "showgrid": False, "fixedrange": True, "range": [-0.5, size - 0.5]}
    layout = {"xaxis": category, "yaxis": category, "showlegend": False, "hoverdistance": 90, "font": {"size": 16}}
    return figure([cells, targets], f"Acid at {axes[1]}", f"Acid at {axes[0]}", max(380, 34 * size + 90), **layout)


def order_gaps(checked: pd.DataFrame) -> go.Figure:
    traces = [
        scatter(
            rows["lower_gap"],
            rows["upper_gap"],
            name,
            marker={"color": colour, "symbol": shape, "size": 9},
            **_points(rows),
        )
        for name, colour, shape, rows in (
            ("In order", PALETTE[0], "circle", checked[~checked["broken"]]),
            ("Out of order", PALETTE[5], "x", checked[checked["broken"]]),
        )
    ]
    zero = {"zeroline": True, "zerolinecolor": GREY, "zerolinewidth": 2}
    return figure(traces, "Tm of β′ − Tm of α (K)", "Tm of β − Tm of β′ (K)", xaxis=zero, yaxis=zero)
