"""Estimates against measurements. Most take one model's rows from `scores.compare`; hovering names the TAG."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from tpc_core.models.measurements import MEASURED_FORMS, UNSTATED
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots.many import PROPERTIES
from tpc_core.plots.style import FORM_COLOURS, FORM_SHAPES, GREY, PALETTE, Trace, figure, scatter, shapes
from tpc_core.units import DEFAULT_UNITS, ZERO_CELSIUS, Units

ERROR_UNITS = {"tm_c": "K", "dh_kj_mol": "kJ/mol"}
FORM_NAMES = FORM_SYMBOLS | {UNSTATED: "not stated"}


def _of(compared: pd.DataFrame, quantity: str) -> pd.DataFrame:
    return compared[(compared["quantity"] == quantity) & (compared["polymorph"] != "highest")]


def _in_units(compared: pd.DataFrame, quantity: str, units: Units) -> tuple[pd.DataFrame, str]:
    """Return the points in the user's units.

    Enthalpies stay in kJ/mol here, the unit of the papers' bands and errors.
    """
    rows = _of(compared, quantity)
    if quantity != "tm_c":
        return rows, ERROR_UNITS[quantity]
    measured, predicted = units.from_celsius(rows["measured"]), units.from_celsius(rows["predicted"])
    return rows.assign(measured=measured, predicted=predicted), units.degrees


def _hover(rows: pd.DataFrame) -> Trace:
    return {"text": list(rows["tag"] + "<br>" + rows["name"]), "hovertemplate": "%{text}<br>%{x}, %{y}"}


def _by_form(points: pd.DataFrame, x: str, y: str, suffix: str = "", hollow: Any = False) -> list[Trace]:
    traces = []
    points = points.assign(hollow=hollow).sort_values("hollow", kind="stable")  # the legend shows the first marker
    for form in MEASURED_FORMS:
        if len(rows := points[points["polymorph"] == form]):
            marker = {"color": FORM_COLOURS[form], "symbol": shapes(FORM_SHAPES[form], rows["hollow"]), "size": 9}
            traces.append(scatter(rows[x], rows[y], FORM_NAMES[form] + suffix, marker=marker, **_hover(rows)))
    return traces


def by_model(rmse: pd.DataFrame) -> go.Figure:
    """Return the plot of each model's error.

    `rmse` has a row for each model, named for people, and a column for each form.
    """
    traces = [
        scatter(
            rmse[form],
            [label.partition(" (")[0] for label in rmse.index],  # a long name leaves a phone no room for the plot
            symbol,
            marker={"color": FORM_COLOURS[form], "symbol": FORM_SHAPES[form], "size": size},
            hovertemplate="%{x:.1f} K",
        )
        for (form, symbol), size in zip(FORM_SYMBOLS.items(), (14, 11, 10), strict=True)  # none hides another
    ]
    models = {"type": "category", "autorange": "reversed", "showgrid": True}
    return figure(traces, "RMSE (K)", "", 350, xaxis={"rangemode": "tozero", "showgrid": True}, yaxis=models)


def parity(compared: pd.DataFrame, quantity: str = "tm_c", units: Units = DEFAULT_UNITS) -> go.Figure:
    """Open markers are unsaturated TAGs, as in the papers."""
    rows, unit = _in_units(compared, quantity, units)
    both = pd.concat([rows["measured"], rows["predicted"]])
    ends = [both.min() - 10, both.max() + 10]
    step = units.from_celsius(1) - units.from_celsius(0) if quantity == "tm_c" else 1
    lines = []
    for band, dash in ((0, "solid"), (10, "dash"), (20, "dot")):
        above, below = ([end + sign * band * step for end in ends] for sign in (1, -1))
        look = {"line": {"color": GREY, "dash": dash, "width": 1}, "hoverinfo": "skip", "showlegend": band > 0}
        lines.append(
            scatter([*ends, None, *ends], [*above, None, *below], f"±{band} {ERROR_UNITS[quantity]}", "lines", **look)
        )
    name = PROPERTIES[quantity].lower()
    points = _by_form(rows, "measured", "predicted", hollow=~rows["saturated"])
    across = {"range": ends, "constrain": "domain", "constraintoward": "left", "showgrid": True, "nticks": 7}
    up = {"range": ends, "constrain": "domain", "constraintoward": "top", "scaleanchor": "x", "nticks": 7}
    return figure(
        lines + points, f"Measured {name} ({unit})", f"Estimated {name} ({unit})", 460, xaxis=across, yaxis=up
    )


def residuals(compared: pd.DataFrame, quantity: str = "tm_c") -> go.Figure:
    rows = _of(compared, quantity)
    kinds = rows["saturated"].map({True: "saturated", False: "unsaturated"})
    if "stacking" in rows and rows["stacking"].notna().any():
        kinds = kinds + ", " + rows["stacking"] + " stacking"
    traces = []
    for colour, (kind, part) in zip(PALETTE, rows.groupby(kinds), strict=False):
        forms = part["polymorph"].map(FORM_NAMES)
        box = {"type": "box", "name": f"{kind} (n = {len(part)})", "x": list(forms), "y": list(part["error"])}
        traces.append(
            box | {"boxpoints": "all", "pointpos": 0, "marker": {"color": colour}, "hoveron": "points"} | _hover(part)
        )
    order = {"categoryorder": "array", "categoryarray": list(FORM_NAMES.values())}
    title, zero = f"Estimated − measured ({ERROR_UNITS[quantity]})", {"zeroline": True, "zerolinecolor": GREY}
    return figure(traces, "Polymorph", title, boxmode="group", xaxis=order, yaxis=zero)


def single_acid(compared: pd.DataFrame, quantity: str = "tm_c", units: Units = DEFAULT_UNITS) -> go.Figure:
    rows, unit = _in_units(compared[compared["single_acid"]], quantity, units)
    traces = _by_form(rows, "carbons", "measured", " measured") + _by_form(
        rows, "carbons", "predicted", " estimated", True
    )
    return figure(traces, "Carbons in the three chains", f"{PROPERTIES[quantity]} ({unit})", xaxis={"hoverformat": "d"})


def entropy_against_enthalpy(compared: pd.DataFrame) -> go.Figure | None:
    """Return the plot, or None when no TAG and form has both a measured melting point and a measured enthalpy."""
    both = _of(compared, "dh_kj_mol").merge(
        _of(compared, "tm_c"), on=["tag", "name", "polymorph"], suffixes=("", "_tm")
    )
    traces = []
    for kind, suffix in (("measured", " measured"), ("predicted", " estimated")):
        points = both.assign(entropy=1000 * both[kind] / (both[f"{kind}_tm"] + ZERO_CELSIUS))
        traces += _by_form(points, kind, "entropy", suffix, hollow=kind == "predicted")
    return figure(traces, "Enthalpy of fusion (kJ/mol)", "Entropy of fusion (J/(mol K))") if traces else None
