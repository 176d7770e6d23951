"""The calculator's plot of the solubility in oil, with the supercooling and the supersaturation of one solution."""

import numpy as np
import streamlit as st

from tpc_core.models.estimate import Estimate
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.solubility import dissolved_percent, saturation_c, supersaturation
from tpc_core.plots.single import solubility
from tpc_core.ui import settings, widgets
from tpc_core.ui.calculator.view import SHARE, VIEW
from tpc_core.ui.frame import PAGES, chart
from tpc_core.ui.settings import SETTINGS
from tpc_core.ui.text import html, refusals, show_cautions, small_table
from tpc_core.units import reading

_SHARE = "Share in the oil (% by mass)"
_ABOUT = (
    "The oil is taken to be triolein that stays liquid, and to mix ideally with this triglyceride. Supercooling is how "
    "far the solution is below the temperature at which that share just dissolves. Supersaturation is its mole "
    "fraction over that of a saturated solution. Crystals can grow only when it is above 1. A range in brackets is "
    "from the melting point's 90 % interval alone."
)
_CAUTION = "An error of 3 K in a melting point changes the solubility by about a factor of two."


def show_solubility(result: Estimate, form: str) -> None:
    units, tag, plot = settings.units(), result.chains.tags[0], st.container()
    with st.container(horizontal=True):
        widgets.text(_SHARE, VIEW.at("share"), width=200)
        widgets.temperature("Held at", VIEW.at("held_at"), width=140)
    solution = None
    with refusals(stop=False):
        percent, celsius = solution = SHARE.need(VIEW.value.share, _SHARE), VIEW.value.held_at.celsius("Held at")
        clear = saturation_c(result, percent)
        low, high = (units.from_celsius(saturation_c(result, percent, end)) for end in result.interval_c)
        ranges = [
            "" if np.isnan(end) else f" ({start:z.0f} to {end:z.0f})" for start, end in zip(low, high, strict=True)
        ]
        dissolves = [reading(each) + ends for each, ends in zip(units.from_celsius(clear), ranges, strict=True)]
        held = f"{units.from_celsius(celsius):g} {units.degrees}"
        rows = [
            [
                f"Solubility at {held} (% by mass)",
                *map(_two_digits, dissolved_percent(result, np.array([celsius]))[:, 0]),
            ],
            [f"All dissolves above ({units.degrees})", *dissolves],
            ["Supercooling (K)", *map(reading, clear - celsius)],
            ["Supersaturation", *map(_two_digits, supersaturation(result, percent, celsius))],
        ]
        html(small_table(result.model.label, list(FORM_SYMBOLS.values()), rows))
    with plot:
        about = f"{tag.name} ({tag.label}). Model: {result.model.label}"
        chart(solubility(result, solution, units), "calculator_plot", "Solubility in triolein", about, "", [_CAUTION])
    show_cautions([], [_CAUTION, _ABOUT])
    link = {"first": tag.label, "second": "tripalmitin" if tag.name == "triolein" else "triolein"}
    link |= {"model": result.model.name, "form": form}
    st.page_link(
        PAGES["Pairs"], label="Its phase diagram with another TAG →", query_params=link | SETTINGS.value.link()
    )


def _two_digits(value: float) -> str:
    return "–" if np.isnan(value) else f"{value:.2g}" if value < 10 or value > 1e6 else f"{float(f'{value:.2g}'):.0f}"
