"""One look for every plot: colours that colour-blind readers can tell apart, each backed by a shape or a dash."""

from collections.abc import Iterable
from html import escape
from textwrap import wrap
from typing import Any, TypeAlias

import plotly.graph_objects as go

from tpc_core.models.flags import meanings
from tpc_core.models.registry import MODELS

Trace: TypeAlias = dict[str, Any]

GREY = "#8A8F98"  # reads on white and on black
# After Okabe and Ito, with the lightest darkened to a contrast of 3:1 on white.
PALETTE = ("#2380C2", "#C58700", "#009E73", "#CC79A7", "#12A0C8", "#D55E00", "#8F8A1E", "#8E7CC3")
HEAT_SCALE = ("#8FBCE6", "#FFE945")  # light throughout, so that the dark numbers on it can be read
SHAPES = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "pentagon", "hexagram")
FORM_COLOURS = {"alpha": PALETTE[4], "beta_prime": PALETTE[3], "beta": PALETTE[5], "unstated": GREY}
FORM_SHAPES = {"alpha": "square", "beta_prime": "circle", "beta": "triangle-up", "unstated": "diamond"}
FORM_DASHES = {"alpha": "dot", "beta_prime": "dash", "beta": "solid"}
MEASURED = {"symbol": "star", "size": 15, "color": GREY}
HOVER_WIDTH, LEGEND_WIDTH = 45, 40  # characters, which fit a phone


def model_marker(name: str) -> dict[str, Any]:
    """Return a model's colour and shape, which are the same on every page."""
    if name not in MODELS:
        return {"color": GREY, "symbol": "x", "size": 11}
    place = list(MODELS).index(name) % len(PALETTE)
    return {"color": PALETTE[place], "symbol": SHAPES[place], "size": 11}


def shapes(shape: str, hollow: Iterable[object]) -> list[str]:
    return [f"{shape}-open" if is_hollow else shape for is_hollow in hollow]


def error_bars(values: Any, low: Any, high: Any, colour: str) -> dict[str, Any]:
    return {"symmetric": False, "array": list(high - values), "arrayminus": list(values - low), "color": colour}


def flags_in_words(joined_flags: str) -> str:
    return "<br>".join(line for meaning in meanings([joined_flags]).values() for line in wrap(meaning, HOVER_WIDTH))


def literal(text: str) -> str:
    """Return a user's text escaped, because Plotly would take its tags for markup."""
    return escape(text, quote=False)


def scatter(x: Iterable[Any], y: Iterable[Any], name: str, mode: str = "markers", **more: Any) -> Trace:
    legend = "<br>".join(map(literal, wrap(name, LEGEND_WIDTH))) if len(name) > LEGEND_WIDTH else literal(name)
    return {"type": "scatter", "x": list(x), "y": list(y), "name": legend, "mode": mode, **more}


def figure(traces: list[Trace], x_title: str, y_title: str, height: int = 420, **layout: Any) -> go.Figure:
    """Return a figure in our look.

    `layout` is Plotly's. Without a `margin`, the margins fit themselves to the labels.
    """
    margin = layout.pop("margin", None)

    def axis(name: str, title: str) -> dict[str, Any]:
        usual = {
            "title": {"text": title, "font": {"size": 15}},
            "tickfont": {"size": 14},
            "automargin": margin is None,
            "zeroline": False,
            "hoverformat": ".1f",
        }
        return usual | dict(layout.pop(name, {}))

    look: dict[str, Any] = {
        "xaxis": axis("xaxis", x_title),
        "yaxis": axis("yaxis", y_title),
        "height": height,
        "showlegend": True,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "font": {"size": 14}},
        "margin": margin or {"l": 10, "r": 10, "t": 30, "b": 10},
        "template": {"layout": {}},
    }
    return go.Figure({"data": traces, "layout": look | layout}, _validate=False)  # validation costs more than a pick
