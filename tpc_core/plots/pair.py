"""The phase diagram of two TAGs, as a textbook draws it."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from tpc_core.fats.melting.binary import Binary
from tpc_core.fats.pair import FRACTIONS, Pair
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots.style import FORM_COLOURS, GREY, MEASURED, PALETTE, Trace, error_bars, figure, literal, scatter
from tpc_core.units import Array, Units

_BELOW, _ABOVE = 0.3, 0.2  # room for the names of the regions, as shares of the lines' span
_ROOM_FOR_A_NAME, _ROOM_FOR_AN_ARROW = 0.07, 0.01  # of the height
Axis = Callable[[Array], Array]


def phase_diagrams(
    pairs: Sequence[Pair],
    names: Sequence[str],
    by_mass: bool,
    units: Units,
    points: Array,
    fitted: Binary | None = None,
) -> go.Figure:
    """Return one pair's diagram with its regions, or the lines of several forms. `points` has mole fractions and °C."""
    axis: Axis = pairs[0].by_mass if by_mass else np.asarray
    has_lines, is_one = not pairs[0].forms_compound, len(pairs) == 1
    traces = [trace for pair in pairs if has_lines for trace in _lines(pair, axis, units, not is_one)]
    traces += [_pure_ends(pair, units, is_one) for pair in pairs if is_one or not has_lines]
    if len(points):
        traces.append(
            scatter(
                axis(points[:, 0]),
                units.from_celsius(points[:, 1]),
                "Your points",
                marker=MEASURED | {"color": PALETTE[2]},
            )
        )
    if fitted:
        line, liquidus = {"color": PALETTE[2], "dash": "dashdot"}, units.from_celsius(fitted.liquidus(FRACTIONS))
        traces.append(scatter(axis(FRACTIONS), liquidus, "Fitted liquidus", "lines", line=line))
    ends = [units.from_celsius(pair.pure[["tm_low_c", "tm_high_c"]].to_numpy().ravel()) for pair in pairs[:1]]
    drawn = np.concatenate([trace["y"] for trace in traces] + (ends if is_one else []))
    low, high = np.nanmin(drawn), np.nanmax(drawn)
    span = max(high - low, 4)
    bottom, top, labels = low - _BELOW * span, high + _ABOVE * span, []
    if is_one and has_lines:
        traces += _marks(pairs[0], axis, units, bottom)
        labels = _regions(pairs[0].binary, [literal(name) for name in names], axis, units, bottom, top)
    title = f"{'Mass' if by_mass else 'Mole'} fraction of {literal(names[1])} in {literal(names[0])}"
    across = {"range": [-0.02, 1.02], "hoverformat": ".2f"}
    layout = {"xaxis": across, "yaxis": {"range": [bottom, top]}, "annotations": labels}
    return figure(traces, title, f"Temperature ({units.degrees})", 480, **layout)


def _lines(pair: Pair, axis: Axis, units: Units, is_one_of_several: bool) -> list[Trace]:
    point, fine = pair.binary.three_phases, np.geomspace(1e-4, 0.01, 8)
    corners = [point.liquid, point.solid, 1 - point.solid] if point else []
    fractions = np.unique([*FRACTIONS, *fine, *(1 - fine), *corners]).clip(0, 1)
    form = f", {FORM_SYMBOLS[pair.polymorph]}" * is_one_of_several
    colours = [FORM_COLOURS[pair.polymorph]] * 2 if is_one_of_several else [PALETTE[5], PALETTE[0]]
    liquidus, solidus = (units.from_celsius(line(fractions)) for line in (pair.binary.liquidus, pair.binary.solidus))
    return [
        scatter(axis(fractions), liquidus, f"Liquidus{form}", "lines", line={"color": colours[0], "width": 3}),
        scatter(axis(fractions), solidus, f"Solidus{form}", "lines", line={"color": colours[1], "dash": "dash"}),
    ]


def _pure_ends(pair: Pair, units: Units, is_one: bool) -> Trace:
    tm, low, high = (units.from_celsius(pair.pure[name].to_numpy()) for name in ("tm_c", "tm_low_c", "tm_high_c"))
    name, colour = (
        ("Pure TAG (estimate)", GREY) if is_one else (FORM_SYMBOLS[pair.polymorph], FORM_COLOURS[pair.polymorph])
    )
    band = {"thickness": 10, "width": 0}  # so that it is not taken for the error of a user's point
    bars = (
        {"error_y": error_bars(tm, low, high, "rgba(138, 143, 152, 0.5)") | band}
        if is_one and np.isfinite(high).all()
        else {}
    )
    return scatter([0, 1], tm, name, marker={"color": colour, "size": 8}) | bars


def _marks(pair: Pair, axis: Axis, units: Units, bottom: float) -> list[Trace]:
    marks: list[Trace] = []
    if point := pair.binary.three_phases:
        degrees, line = units.from_celsius(point.celsius), {"color": GREY, "dash": "dot"}
        for edge in axis(np.array([point.solid, 1 - point.solid])):
            marks.append(scatter([edge] * 2, [bottom, degrees], "Solvus", "lines", line=line, showlegend=not marks))
        if pair.binary.behaviour != "no eutectic seen":
            name = f"{pair.binary.behaviour.capitalize()}, {degrees:.1f} {units.degrees}"
            marker = {"color": PALETTE[1], "size": 13, "symbol": "diamond"}
            marks.append(scatter(axis(np.array([point.liquid])), [degrees], name, marker=marker))
        if not point.is_eutectic:  # the line of the three phases goes on to the liquid
            ends = axis(np.array([point.liquid, 0.5]))
            marks.append(scatter(ends, [degrees] * 2, "Three phases", "lines", line=line, showlegend=False))
    return marks


def _regions(binary: Binary, names: Sequence[str], axis: Axis, units: Units, bottom: float, top: float) -> list[Trace]:
    liquidus, solidus = (units.from_celsius(line(FRACTIONS)) for line in (binary.liquidus, binary.solidus))
    point, inner = binary.three_phases, (FRACTIONS >= 0.15) & (FRACTIONS <= 0.85)
    solid = f"Solid {names[0]} + solid {names[1]}" if point else "Solid solution"
    places = [(0.5, (liquidus[35:66].max() + top) / 2, "Liquid"), (0.5, (solidus.min() + bottom) / 2, solid)]
    labels = [_label(axis, *place) for place in places]
    sides = {"solid": FRACTIONS > 0}
    if point and point.is_eutectic:
        sides = {names[0]: point.liquid > FRACTIONS, names[1]: point.liquid < FRACTIONS}
    for name, side in sides.items():
        room = (liquidus - solidus) * side / (top - bottom)
        is_wide = (room * inner).max() > _ROOM_FOR_A_NAME
        roomy = np.flatnonzero(room * inner >= 0.8 * (room * inner).max() if is_wide else room >= 0.6 * room.max())
        at = roomy[len(roomy) // 2]
        label = _label(axis, FRACTIONS[at], 0.6 * solidus[at] + 0.4 * liquidus[at], f"Liquid + {name}")
        arrow = {"showarrow": True, "arrowcolor": GREY, "ax": 40 if at < len(FRACTIONS) / 2 else -40, "ay": -45}
        if room.max() > _ROOM_FOR_AN_ARROW:
            labels.append(label if is_wide else label | arrow)
    return labels


def _label(axis: Axis, fraction: float, degrees: float, text: str) -> Trace:
    x = float(axis(np.array([fraction]))[0])
    return {"x": x, "y": float(degrees), "text": text, "showarrow": False, "font": {"size": 14}}
