"""A TAG among its relatives with shorter and longer chains. Each function takes the models' estimates for them all."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models.estimate import Estimate
from tpc_core.models.flags import flag_bits, flag_texts
from tpc_core.models.measurements import UNSTATED, Measurements
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.plots.single import HEIGHT, HOVER, LEGEND_LINE, axis_title, in_units
from tpc_core.plots.style import (
    FORM_DASHES,
    GREY,
    MEASURED,
    Trace,
    figure,
    flags_in_words,
    model_marker,
    scatter,
    shapes,
)
from tpc_core.units import DEFAULT_UNITS, ZERO_CELSIUS, Array, Units

FEWEST_FOR_A_SLOPE = 3


def chain_series(
    tag: Triglyceride,
    series: Sequence[Estimate],
    forms: Sequence[int],
    on_file: Measurements,
    units: Units = DEFAULT_UNITS,
    quantity: str = "tm_c",
) -> go.Figure:
    chains = series[0].chains
    carbons: Array = chains.carbons.sum(axis=0)
    traces = []
    for result in series:
        for form in forms:  # the legend names each model once, and each form once
            traces.append(_model_line(result, form, units, quantity) | {"showlegend": form == forms[-1]})
    for form in forms:
        dashes = {"color": GREY, "dash": FORM_DASHES[POLYMORPHS[form]]}
        traces.append(scatter([None], [None], FORM_SYMBOLS[POLYMORPHS[form]], "lines", line=dashes))
    measured_forms = [POLYMORPHS[form] for form in forms]
    if "beta" in measured_forms:
        measured_forms.append(UNSTATED)
    measured = []
    for name in measured_forms:
        values = in_units(_measured(on_file, chains.tags, name, quantity), quantity, units, chains.molar_mass)
        for count, member, value in zip(carbons, chains.tags, values, strict=True):
            if np.isfinite(value):
                measured.append((count, value, f"{member.label}, {FORM_SYMBOLS.get(name, 'form not stated')}"))
    if measured:
        x, y, text = zip(*measured, strict=True)
        traces.append(scatter(x, y, "Measured", marker=MEASURED, text=list(text), hovertemplate=HOVER))
    codes = [member.code(None) for member in chains.tags]
    ticks = [f"{n} {code}" if code.isalpha() else str(n) for n, code in zip(carbons, codes, strict=True)]
    here = sum(acid.carbons for acid in tag)
    line = {"color": GREY, "width": 1}
    this_one = {"type": "line", "x0": here, "x1": here, "y0": 0, "y1": 1, "yref": "paper", "line": line}
    return figure(
        traces,
        "Carbons in the three chains",
        axis_title(quantity, units),
        HEIGHT + LEGEND_LINE * (len(series) + len(forms)),
        shapes=[this_one],
        xaxis={"tickvals": list(carbons), "ticktext": ticks},
    )


def _model_line(result: Estimate, form: int, units: Units, quantity: str) -> Trace:
    chains, marker = result.chains, model_marker(result.model.name)
    flags = flag_texts(flag_bits(result)[form])
    symbol = FORM_SYMBOLS[POLYMORPHS[form]]
    return scatter(
        chains.carbons.sum(axis=0),
        in_units(getattr(result, quantity)[form], quantity, units, chains.molar_mass),
        result.model.label,
        "lines+markers",
        legendgroup=result.model.name,
        line={"color": marker["color"], "dash": FORM_DASHES[POLYMORPHS[form]]},
        marker=marker | {"size": 9, "symbol": shapes(marker["symbol"], flags)},
        text=[f"{tag.label}, {symbol}<br>{flags_in_words(flag)}" for tag, flag in zip(chains.tags, flags, strict=True)],
        hovertemplate=HOVER,
    )


def _measured(on_file: Measurements, tags: Sequence[Triglyceride], form: str, quantity: str) -> Array:
    """Return the measured values, with NaN where there is none.

    An entropy needs both ΔH and the melting point of that form.
    """
    if quantity == "ds_j_mol_k":
        return np.asarray(
            1000 * _measured(on_file, tags, form, "dh_kj_mol") / (_measured(on_file, tags, form, "tm_c") + ZERO_CELSIUS)
        )
    return np.array([on_file.value(tag, (form,), quantity) for tag in tags], float)


def slopes(
    series: Sequence[Estimate], forms: Sequence[int], on_file: Measurements, quantity: str
) -> list[tuple[str, list[float]]]:
    """Return the gain for each carbon in each form: for each model, and for the measurements if there are enough."""
    chains = series[0].chains
    carbons = chains.carbons.sum(axis=0)
    found = []
    for result in series:
        outside = result.flags["extrapolated"] | result.flags.get("no_parameters", False)
        values = np.where(outside, np.nan, getattr(result, quantity))
        found.append((result.model.label, [_slope(carbons, values[form]) for form in forms]))
    measured = [_slope(carbons, _measured(on_file, chains.tags, POLYMORPHS[form], quantity)) for form in forms]
    if np.isfinite(measured).any():
        found.append(("Measured", measured))
    return found


def _slope(carbons: Array, values: Array) -> float:
    known = np.isfinite(values)
    return float(np.polyfit(carbons[known], values[known], 1)[0]) if known.sum() >= FEWEST_FOR_A_SLOPE else np.nan
