"""Estimates against measurements. Each takes one model's rows from `scores.compare`; hovering names the TAG."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from tpc_core.models.measurements import MEASURED_FORMS
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots.many import PROPERTIES
from tpc_core.plots.style import FORM_COLOURS, FORM_SHAPES, GREY, PALETTE, Trace, figure, scatter
from tpc_core.units import DEFAULT_UNITS, ZERO_CELSIUS, Units

ERROR_UNITS = {"tm_c": "K", "dh_kj_mol": "kJ/mol"}


def _of(compared: pd.DataFrame, quantity: str) -> pd.DataFrame:
    return compared[(compared["quantity"] == quantity) & (compared["polymorph"] != "highest")]


def _in_units(compared: pd.DataFrame, quantity: str, units: Units) -> tuple[pd.DataFrame, str]:
    """Enthalpies stay in kJ/mol here, the unit of the papers' bands and errors."""
    rows = _of(compared, quantity)
    if quantity != "tm_c":
        return rows, ERROR_UNITS[quantity]
    return rows.assign(**{name: units.from_celsius(rows[name]) for name in ("measured", "predicted")}), units.degrees


def _hover(rows: pd.DataFrame) -> Trace:
    return {"text": list(rows["tag"] + "<br>" + rows["name"]), "hovertemplate": "%{text}<br>%{x}, %{y}"}


def _by_form(points: pd.DataFrame, x: str, y: str, suffix: str = "", hollow: Any = False) -> list[Trace]:
    traces = []
    points = points.assign(hollow=hollow)
    for form in MEASURED_FORMS:
        if len(rows := points[points["polymorph"] == form]):
            shapes = [FORM_SHAPES[form] + "-open" * is_hollow for is_hollow in rows["hollow"]]
            marker = {"color": FORM_COLOURS[form], "symbol": shapes, "size": 10}
            traces.append(
                scatter(rows[x], rows[y], FORM_SYMBOLS.get(form, form) + suffix, marker=marker, **_hover(rows))
            )
    return traces


def parity(compared: pd.DataFrame, quantity: str = "tm_c", units: Units = DEFAULT_UNITS) -> go.Figure:
    """Open markers are unsaturated TAGs, as in the papers."""
    rows, unit = _in_units(compared, quantity, units)
    ends = rows["measured"].min() - 10, rows["measured"].max() + 10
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
    return figure(lines + points, f"Measured {name} ({unit})", f"Estimated {name} ({unit})")


def residuals(compared: pd.DataFrame, quantity: str = "tm_c") -> go.Figure:
    rows = _of(compared, quantity)
    kinds = rows["saturated"].map({True: "saturated", False: "unsaturated"})
    if "stacking" in rows and rows["stacking"].notna().any():
        kinds = kinds + ", " + rows["stacking"] + " stacking"
    traces = []
    for colour, (kind, part) in zip(PALETTE, rows.groupby(kinds), strict=False):
        forms = part["polymorph"].replace(FORM_SYMBOLS)
        box = {"type": "box", "name": f"{kind} (n = {len(part)})", "x": list(forms), "y": list(part["error"])}
        traces.append(
            box | {"boxpoints": "all", "pointpos": 0, "marker": {"color": colour}, "hoveron": "points"} | _hover(part)
        )
    order = {"categoryorder": "array", "categoryarray": [*FORM_SYMBOLS.values(), "unstated"]}
    title, zero = f"Estimated − measured ({ERROR_UNITS[quantity]})", {"zeroline": True, "zerolinecolor": GREY}
    return figure(traces, "Polymorph", title, boxmode="group", xaxis=order, yaxis=zero)


def single_acid(compared: pd.DataFrame, quantity: str = "tm_c", units: Units = DEFAULT_UNITS) -> go.Figure:
    rows, unit = _in_units(compared[compared["single_acid"]], quantity, units)
    traces = _by_form(rows, "carbons", "measured", " measured") + _by_form(
        rows, "carbons", "predicted", " estimated", True
    )
    return figure(traces, "Carbons in the three chains", f"{PROPERTIES[quantity]} ({unit})", xaxis={"hoverformat": "d"})


def entropy_against_enthalpy(compared: pd.DataFrame) -> go.Figure | None:
    """None when no TAG and form has both a measured melting point and a measured enthalpy."""
    both = _of(compared, "dh_kj_mol").merge(
        _of(compared, "tm_c"), on=["tag", "name", "polymorph"], suffixes=("", "_tm")
    )
    traces = []
    for kind, suffix in (("measured", " measured"), ("predicted", " estimated")):
        points = both.assign(entropy=1000 * both[kind] / (both[f"{kind}_tm"] + ZERO_CELSIUS))
        traces += _by_form(points, kind, "entropy", suffix, hollow=kind == "predicted")
    return figure(traces, "Enthalpy of fusion (kJ/mol)", "Entropy of fusion (J/(mol K))") if traces else None
