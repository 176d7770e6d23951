"""Plots of many TAGs. A point's `customdata` is its TAG, so that a click can open it."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots.style import (
    FORM_COLOURS,
    FORM_SHAPES,
    GREY,
    HEAT_SCALE,
    PALETTE,
    Trace,
    error_bars,
    figure,
    flags_in_words,
    scatter,
    shapes,
)
from tpc_core.units import DEFAULT_UNITS, Units, reading

PROPERTIES = {"tm_c": "Melting point", "dh_kj_mol": "Enthalpy of fusion", "ds_j_mol_k": "Entropy of fusion"}
MOST_POINTS = 1500  # TAGs; more would hide one another, and slow the browser
MOST_NAMED = 40
_INTERVALS = {"tm_c": ("tm_low_c", "tm_high_c"), "dh_kj_mol": ("dh_low_kj_mol", "dh_high_kj_mol")}


def in_units(table: pd.DataFrame, quantity: str, units: Units, column: str = "") -> tuple["pd.Series[float]", str]:
    """Return a quantity of the tidy table as the user wants it, and its title.

    `column` may name an end of its interval.
    """
    values = table[column or quantity]
    if quantity == "tm_c":
        return units.from_celsius(values), f"{PROPERTIES[quantity]} ({units.degrees})"
    if quantity == "dh_kj_mol":
        return units.from_kj_mol(values, table["molar_mass_g_mol"]), f"{PROPERTIES[quantity]} ({units.energy})"
    return values, f"{PROPERTIES[quantity]} (J/(mol K))"


def _points(rows: pd.DataFrame, value: str = "%{y:.1f}") -> Trace:
    text = rows["tag"] + "<br>" + rows["name"]
    if "flags" in rows:
        text += "<br>" + rows["flags"].map({flags: flags_in_words(flags) for flags in rows["flags"].unique()})
    return {
        "customdata": [[tag] for tag in rows["tag"]],
        "text": list(text),
        "hovertemplate": f"{value}<br>%{{text}}<extra></extra>",
    }


def side_by_side(survey: pd.DataFrame, quantity: str = "tm_c", units: Units = DEFAULT_UNITS) -> go.Figure:
    """Return a plot of a few TAGs by name, or many against their molar mass. A flagged value has an open marker."""
    named, traces = survey["tag"].nunique() <= MOST_NAMED, []
    for form, rows in survey.groupby("polymorph", sort=False):
        shape, colour = FORM_SHAPES[str(form)], FORM_COLOURS[str(form)]
        marker = {"color": colour, "size": 12 if named else 7, "symbol": shapes(shape, rows["flags"])}
        x, values = rows["code" if named else "molar_mass_g_mol"], in_units(rows, quantity, units)[0]
        traces.append(scatter(x, values, FORM_SYMBOLS[str(form)], marker=marker, **_points(rows)))
        ends = rows.filter(_INTERVALS.get(quantity, ()))
        if named and ends.notna().any(axis=None):
            has_bar = rows["stable"] | survey["tag"].is_unique  # one for each TAG, as more would overlap
            low, high = (in_units(rows, quantity, units, end)[0].where(has_bar) for end in ends.columns)
            traces[-1]["error_y"] = error_bars(values, low, high, colour)
    order = {"categoryarray": list(survey["code"].unique())} if named else {}
    x_title, kind = ("Triglyceride", "category") if named else ("Molar mass (g/mol)", "linear")
    return figure(traces, x_title, in_units(survey, quantity, units)[1], xaxis={"type": kind} | order)


def heat_map(
    rows: pd.DataFrame, names: Sequence[str], axes: Sequence[str], quantity: str, units: Units = DEFAULT_UNITS
) -> go.Figure:
    """Return the heat map.

    `rows` run row by row over a square of acids called `names`; `axes` name its rows and columns.
    """
    values, title = in_units(rows, quantity, units)
    size = len(names)
    labels = [reading(value) + ("*" if flags else "") for value, flags in zip(values, rows["flags"], strict=True)]
    cells = {
        "type": "heatmap",
        "x": list(names),
        "y": list(names),
        "z": values.to_numpy().reshape(size, size).tolist(),
        "text": [labels[start : start + size] for start in range(0, len(labels), size)],
        "texttemplate": "%{text}",
        "colorscale": list(enumerate(HEAT_SCALE)),
        "hoverinfo": "skip",
        "xgap": 1,
        "ygap": 1,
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
    return figure(traces, "β′ melts above α by (K)", "β melts above β′ by (K)", xaxis=zero, yaxis=zero)
