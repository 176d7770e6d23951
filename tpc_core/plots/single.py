"""Plots of one TAG. Each takes the models' estimates for it, and draws any measurement beside them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tpc_core.models.estimate import Estimate
from tpc_core.models.flags import flag_bits, flag_texts
from tpc_core.models.measurements import MEASURED_FORMS, UNSTATED, Measurements
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.solubility import dissolved_percent, saturation_c
from tpc_core.plots.style import (
    FORM_COLOURS,
    FORM_DASHES,
    GREY,
    MEASURED,
    error_bars,
    figure,
    flags_in_words,
    model_marker,
    scatter,
)
from tpc_core.units import DEFAULT_UNITS, Units

HEIGHT = 310
MARGIN = {"l": 62, "r": 10, "t": 54, "b": 56, "autoexpand": False}  # a fixed margin halves the redraw
LEGEND_LINE = 20  # pixels; on a phone each entry may take a line
_LEAST_PERCENT = 1e-6  # of a solubility
HOVER = "%{y:.1f}<br>%{text}"


def in_units(values: Any, quantity: str, units: Units, molar_mass: Any) -> Any:
    if quantity == "tm_c":
        return units.from_celsius(values)
    return units.from_kj_mol(values, molar_mass) if quantity == "dh_kj_mol" else values


def axis_title(quantity: str, units: Units) -> str:
    return {
        "tm_c": f"Melting point T<sub>m</sub> ({units.degrees})",
        "dh_kj_mol": f"Enthalpy of fusion ({units.energy})",
        "ds_j_mol_k": "Entropy of fusion (J/(mol K))",
    }[quantity]


def polymorphs(
    results: Sequence[Estimate], on_file: Measurements, units: Units = DEFAULT_UNITS, quantity: str = "tm_c"
) -> go.Figure:
    tag = results[0].chains.tags[0]

    def shown(values: Any) -> Any:
        return in_units(values, quantity, units, tag.molar_mass)

    traces = []
    for place, result in enumerate(results):
        beside = np.arange(3) + 0.5 * (place + 0.5) / len(results) - 0.3
        marker, values = model_marker(result.model.name), shown(getattr(result, quantity)[:, 0])
        flags = [flags_in_words(flags) for flags in flag_texts(flag_bits(result)[:, 0])]
        traces.append(scatter(beside, values, result.model.label, marker=marker, text=flags, hovertemplate=HOVER))
        low, high = (shown(end[:, 0]) for end in (result.interval_c if quantity == "tm_c" else result.interval_kj_mol))
        if np.isfinite(high).any():
            traces[-1]["error_y"] = error_bars(values, low, high, marker["color"])
    measured = {
        (place + 0.27 if form != UNSTATED else 2.75): shown(value)
        for place, form in enumerate(MEASURED_FORMS)
        if (value := on_file.value(tag, (form,), quantity)) is not None
    }
    if measured:
        traces.append(scatter(measured, measured.values(), "Measured", marker=MEASURED, hovertemplate="%{y:.1f}"))
    axis = {
        "tickvals": [0, 1, 2, 2.75],
        "ticktext": [*FORM_SYMBOLS.values(), "not stated"],
        "showgrid": False,
        "range": [-0.45, 3.05 if 2.75 in measured else 2.45],
    }
    # A long legend needs more room.
    height, margin = (HEIGHT, MARGIN) if len(results) <= 3 else (HEIGHT + LEGEND_LINE * len(results), None)
    return figure(traces, "Polymorph", axis_title(quantity, units), height, margin=margin, xaxis=axis)


def gibbs_energy(result: Estimate, on_file: Measurements, units: Units = DEFAULT_UNITS) -> go.Figure:
    """Return the plot of the Gibbs energy.

    Each form melts where its line crosses that of the liquid; the lowest line is the stable state.
    """
    tag, tm = result.chains.tags[0], result.tm_c[:, 0]
    measured = {form: on_file.value(tag, (form,), "tm_c") for form in MEASURED_FORMS}
    known = {FORM_SYMBOLS.get(form, "form not stated"): value for form, value in measured.items() if value is not None}
    marks = [*tm[np.isfinite(tm)], *known.values()] or [20]
    celsius = np.array([min(marks) - 15, max(marks) + 10])
    degrees, energies = units.from_celsius(celsius), units.from_kj_mol(result.gibbs_kj_mol(celsius), tag.molar_mass)
    traces = [scatter(degrees, [0, 0], "Liquid", "lines", line={"color": GREY, "width": 3})]
    for index, (form, symbol) in enumerate(FORM_SYMBOLS.items()):
        line = {"color": FORM_COLOURS[form], "dash": FORM_DASHES[form], "width": 3}
        unlikely = "form_unlikely" in result.flags and result.flags["form_unlikely"][index, 0]
        name = f"{symbol} (unlikely to form)" if unlikely else symbol
        traces.append(scatter(degrees, energies[index], name, "lines", line=line))
        marker = {"color": FORM_COLOURS[form], "size": 10}
        traces.append(scatter([units.from_celsius(tm[index])], [0], f"{symbol} melts", marker=marker, showlegend=False))
    if known:
        at = map(units.from_celsius, known.values())
        traces.append(scatter(at, [0] * len(known), "Measured", marker=MEASURED, text=list(known)))
    return figure(traces, f"Temperature ({units.degrees})", f"Gibbs energy ({units.energy})", HEIGHT)


def solubility(result: Estimate, solution: tuple[float, float] | None, units: Units = DEFAULT_UNITS) -> go.Figure:
    """Return the share of each form that dissolves in oil. `solution` is a percentage and its °C, to mark."""
    marks = [*saturation_c(result, 0.1), *result.tm_c[:, 0], *(solution or (0,))[1:]]
    marks = [mark for mark in marks if np.isfinite(mark)] or [20]
    celsius = np.union1d(np.linspace(min(marks) - 2, max(marks) + 4, 100), marks)
    traces = []
    for (form, symbol), percent in zip(FORM_SYMBOLS.items(), dissolved_percent(result, celsius), strict=True):
        line = {"color": FORM_COLOURS[form], "dash": FORM_DASHES[form], "width": 3}
        traces.append(scatter(units.from_celsius(celsius), percent, symbol, "lines", line=line))
    if solution:
        marker = {"color": GREY, "size": 11}
        traces.append(scatter([units.from_celsius(solution[1])], [solution[0]], "Your solution", marker=marker))
    shares = [0.1, *([solution[0], *dissolved_percent(result, np.array(solution[1:]))[:, 0]] if solution else [])]
    lowest = np.log10(max(np.nanmin(shares), _LEAST_PERCENT)) - 0.2
    axis = {"type": "log", "range": [lowest, 2.1], "dtick": 1, "tickformat": "~f", "hoverformat": ".2r"}
    return figure(traces, f"Temperature ({units.degrees})", "Dissolves (% by mass)", HEIGHT, yaxis=axis)
