"""Plots of one TAG. Each takes the models' estimates for it, and draws any measurement beside them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tpc_core.chemistry.chains import Chains
from tpc_core.models.estimate import Estimate, estimate
from tpc_core.models.flags import flag_bits, flag_texts
from tpc_core.models.measurements import MEASURED_FORMS, UNSTATED
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.models.surveys import homologues
from tpc_core.plots.style import FORM_COLOURS, FORM_DASHES, GREY, MEASURED, Trace, figure, model_marker, scatter
from tpc_core.tables.on_file import measurements_on_file
from tpc_core.units import DEFAULT_UNITS, Array, Units

HEIGHT = 310
MARGIN = {"l": 62, "r": 10, "t": 56, "b": 52, "autoexpand": False}  # a fixed margin halves the redraw
_HOVER = "%{text}<br>%{y:.1f}"


def polymorphs(results: Sequence[Estimate], units: Units = DEFAULT_UNITS, quantity: str = "tm_c") -> go.Figure:
    tag = results[0].chains.tags[0]

    def shown(values: Any) -> Any:
        return units.from_celsius(values) if quantity == "tm_c" else units.from_kj_mol(values, tag.molar_mass)

    traces = []
    for place, result in enumerate(results):
        beside = np.arange(3) + 0.5 * (place + 0.5) / len(results) - 0.3
        marker, values = model_marker(result.model.name), shown(getattr(result, quantity)[:, 0])
        flags = [flags or "no flags" for flags in flag_texts(flag_bits(result)[:, 0])]
        traces.append(scatter(beside, values, result.model.label, marker=marker, text=flags, hovertemplate=_HOVER))
        if quantity == "tm_c" and "half_width" in result.terms:
            traces[-1]["error_y"] = {
                "array": list(shown(result.interval_c[1][:, 0]) - values),
                "color": marker["color"],
            }
    measured = {
        (place + 0.27 if form != UNSTATED else 2.75): shown(value)
        for place, form in enumerate(MEASURED_FORMS)
        if (value := measurements_on_file().value(tag, (form,), quantity)) is not None
    }
    if measured:
        traces.append(scatter(measured, measured.values(), "Measured", marker=MEASURED, hovertemplate="%{y:.1f}"))
    ticks = {"tickvals": [0, 1, 2, 2.75], "ticktext": [*FORM_SYMBOLS.values(), "unstated"], "showgrid": False}
    title = f"Melting point ({units.degrees})" if quantity == "tm_c" else f"Enthalpy of fusion ({units.energy})"
    return figure(
        traces,
        "Polymorph",
        title,
        HEIGHT,
        **({"margin": MARGIN} if len(results) <= 3 else {}),
        xaxis={**ticks, "range": [-0.45, 3.05 if 2.75 in measured else 2.45]},
    )


def gibbs_energy(result: Estimate, units: Units = DEFAULT_UNITS) -> go.Figure:
    """Each form melts where its line crosses the melt's; the lowest line is the stable state."""
    tag, tm = result.chains.tags[0], result.tm_c[:, 0]
    measured = {form: measurements_on_file().value(tag, (form,), "tm_c") for form in MEASURED_FORMS}
    known = {FORM_SYMBOLS.get(form, "form unstated"): value for form, value in measured.items() if value is not None}
    marks = [*tm[np.isfinite(tm)], *known.values()] or [20]
    celsius = np.array([min(marks) - 15, max(marks) + 10])
    degrees, energies = units.from_celsius(celsius), units.from_kj_mol(result.gibbs_kj_mol(celsius), tag.molar_mass)
    traces = [scatter(degrees, [0, 0], "Melt", "lines", line={"color": GREY, "width": 3})]
    for index, (form, symbol) in enumerate(FORM_SYMBOLS.items()):
        line = {"color": FORM_COLOURS[form], "dash": FORM_DASHES[form], "width": 3}
        traces.append(scatter(degrees, energies[index], symbol, "lines", line=line))
        crossing: Trace = {"marker": {"color": FORM_COLOURS[form], "size": 10}, "showlegend": False}
        traces.append(scatter([units.from_celsius(tm[index])], [0], f"{symbol} melts", **crossing))
    if known:
        at = map(units.from_celsius, known.values())
        traces.append(scatter(at, [0] * len(known), "Measured", marker=MEASURED, text=list(known)))
    return figure(traces, f"Temperature ({units.degrees})", f"G − G of the melt ({units.energy})", HEIGHT)


def chain_series(results: Sequence[Estimate], forms: Sequence[int], units: Units = DEFAULT_UNITS) -> go.Figure:
    tag = results[0].chains.tags[0]
    chains = Chains(homologues(tag))
    carbons: Array = chains.carbons.sum(axis=0)
    traces: list[Trace] = []
    for result in results:
        along, marker = estimate(chains, result.model), model_marker(result.model.name)
        for form in forms:
            flags = flag_texts(flag_bits(along)[form])
            traces.append(
                scatter(
                    carbons,
                    units.from_celsius(along.tm_c[form]),
                    f"{result.model.label} {FORM_SYMBOLS[POLYMORPHS[form]]}",
                    "lines+markers",
                    line={"color": marker["color"], "dash": FORM_DASHES[POLYMORPHS[form]]},
                    marker={**marker, "size": 9, "symbol": [marker["symbol"] + "-open" * bool(flag) for flag in flags]},
                    text=[f"{member.label} {flag}" for member, flag in zip(chains.tags, flags, strict=True)],
                    hovertemplate=_HOVER,
                )
            )
    measured = [
        (count, units.from_celsius(value), f"{member.label}, {FORM_SYMBOLS.get(form, 'form unstated')}")
        for count, member in zip(carbons, chains.tags, strict=True)
        for form in (*(POLYMORPHS[form] for form in forms), *[UNSTATED] * (2 in forms))
        if (value := measurements_on_file().value(member, (form,), "tm_c")) is not None
    ]
    if measured:
        x, y, text = zip(*measured, strict=True)
        traces.append(scatter(x, y, "Measured", marker=MEASURED, text=list(text), hovertemplate=_HOVER))
    codes = [member.code(None) for member in chains.tags]
    ticks = {
        "tickvals": list(carbons),
        "ticktext": [f"{n}<br>{code * code.isalpha()}" for n, code in zip(carbons, codes, strict=True)],
    }
    here = int(carbons[chains.tags.index(tag)])
    this_one = {
        "type": "line",
        "x0": here,
        "x1": here,
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "line": {"color": GREY, "width": 1},
    }
    return figure(
        traces,
        "Carbons in the three chains",
        f"Melting point ({units.degrees})",
        HEIGHT,
        shapes=[this_one],
        xaxis=ticks,
    )
