"""“Show the working”: the equations, each with the values that the model itself computed."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import streamlit as st

from tpc_core.chemistry.acids import NAMED_ACIDS
from tpc_core.models import best, best_revision_1, best_terms, configurational, wesdorp
from tpc_core.models.estimate import Estimate
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.registry import Family
from tpc_core.ui.text import html, remarks, small_table
from tpc_core.units import ZERO_CELSIUS, Array

_ACID_NAMES = {letter: NAMED_ACIDS[label].name for letter, label in wesdorp.ACIDS.items()}
_COUNTS = {f"n_{letter}": f"n_{letter} ({name} chains)" for letter, name in _ACID_NAMES.items()} | {
    f"n_{pair}": f"n_{pair} ({_ACID_NAMES[pair[0]]}-{_ACID_NAMES[pair[1]]} pairs)" for pair in wesdorp.PAIRS
}
_NAMES = _COUNTS | {
    "n": "n (carbons)",
    "x": "x (middle − shorter outer chain)",
    "y": "y (longer − shorter outer chain)",
    "f_odd": "f_odd (1 if a chain is odd)",
    "f_asym": "f_asym (1 if y ≠ 0)",
    "h_end": "h_0′ (kJ/mol)",
    "s_end": "s_0′ (J/(mol K))",
    "dh_sat": "ΔH_sat (kJ/mol)",
    "ds_sat": "ΔS_sat (J/(mol K))",
    "A_sat": "A_s",
    "B_sat": "B_s",
    "t_inf": "T_∞ (K)",
    "tm": "T_m (K)",
    "dh": "ΔH (kJ/mol)",
    "tm_saturated": "T_sat (K)",
    "depression": "D (the effect of double bonds)",
    "correction": "C (the fitted correction)",
    "triple": "1 if stacked three chains deep",
    "tuning_fork": "f_tf (1 for a tuning fork)",
    "h_interaction": "H_INT, from the chains (kJ/mol)",
    "h_glycerol": "H_GLY, from the glycerol (kJ/mol)",
    "h_end_plane": "H_MEP, from the chain ends (kJ/mol)",
}
_COEFFICIENTS = {
    "from_enthalpy": r"A_s = h_0'/h - s_0'/s \qquad B_s = s_0'/s \qquad (15, 16)",
    "polynomial": r"A_s = A_0 + A_{odd} f_{odd} + A_x x + A_{x^2} x^2 + A_{xy} xy + A_y y + A_{y^2} y^2 "
    r"\quad B_s \text{ alike} \quad (18, 19)",
}
_ORDER = "Keeping the order α < β′ < β"


class Step(NamedTuple):
    """An equation or a title, and rows that each have a name and a value for each form."""

    rows: list[list[str]]
    equation: str = ""
    title: str = ""


def show_working(result: Estimate) -> None:
    for step in _STEPS[result.model.family](result):
        if step.equation:
            st.latex(step.equation)
        table = small_table(step.title, list(FORM_SYMBOLS.values()), step.rows)
        html('<div class="working">' + re.sub(r"_([A-Za-z0∞]+)", r"<sub>\1</sub>", table) + "</div>")
    remarks(["The Method page explains each step. Where an equation has a number, it is that of the paper."])


def _row(name: str, values: Array, style: str = "z.6g") -> list[str]:
    return [name, *(format(float(value), style).replace("-", "−") for value in np.broadcast_to(values, (3, 1))[:, 0])]


def _step(result: Estimate, equation: str, terms: Iterable[str]) -> Step:
    return Step([_row(_NAMES.get(term, term), result.terms[term]) for term in terms], equation)


def _wesdorp(result: Estimate) -> list[Step]:
    saturated = ["h_end", "s_end", "dh_sat"]
    if result.chains.saturated[0]:  # equation 3 holds for no other TAG
        saturated.append("ds_sat")
    sums = r"A = A_s + \sum A_i n_i + \sum A_{ij} n_{ij} \qquad B = B_s + \sum B_i n_i \qquad (22, 23)"
    return [
        _step(result, r"n = n_1 + n_2 + n_3 \qquad x = Q - P \qquad y = R - P", ["n", "x", "y", "f_odd", "f_asym"]),
        _step(result, r"f_{xy} = 2 - e^{-((x - x_0)/k)^2} - e^{-(y/k)^2} \qquad (4)", ["f_xy"]),
        _step(result, r"\Delta H_{sat} = hn + h_0' \qquad \Delta S_{sat} = sn + s_0' \qquad (2, 3, 10, 11)", saturated),
        _step(result, _COEFFICIENTS[result.model.parameters.rules["coefficients"]], ["A_sat", "B_sat"]),
        _step(result, sums, [*_COUNTS, "A", "B"]),
        _step(result, r"T_m = T_\infty (1 + A/n - AB/n^2) \qquad (21)", ["t_inf", "tm"]),
        _step(result, r"\Delta H = \Delta H_{sat} + \sum h_i n_i \qquad (20)", ["dh"]),
    ]


def _configurational(result: Estimate) -> list[Step]:
    parts = ["triple", "tuning_fork", "h_interaction", "h_glycerol", "h_end_plane", "dh"]
    return [
        _step(result, r"\Delta H = H_{INT} + H_{GLY} + H_{MEP}", parts),
        _step(result, r"T_m = \Delta H / (x\,\Delta H + y)", ["tm"]),
    ]


def _best_revision_1(result: Estimate) -> list[Step]:
    equation = r"T_m = T_{sat}\, e^{-D}\, C \quad \text{then held to } \alpha < \beta' < \beta"
    return [_step(result, equation, ["tm_saturated", "depression", "correction", "tm", "dh"])]


def _best(result: Estimate) -> list[Step]:
    t, p = result.terms, best.values_of(result.model.parameters)
    melting = {
        "Double bonds": t["tm_unsaturated"] - t["tm_saturated"],
        "β′ is the stable form, so it starts from the value for β": t["tm_start"] - t["tm_unsaturated"],
    }
    amounts = best_terms.amounts(result.chains)
    melting |= {best_terms.TERMS[name]: p[name] * amount for name, amount in amounts.items()}
    melting[_ORDER] = t["tm"] - t["tm_with_terms"]
    enthalpy = {"Double bonds": t["dh_unsaturated"] - t["dh_saturated"]}
    for name, amount in best_terms.enthalpy_amounts(amounts).items():
        enthalpy[best_terms.ENTHALPY_TERMS[name]] = p[name] * amount
    enthalpy[_ORDER] = t["dh"] - t["dh_with_terms"]
    melting_rows = _sum(t["tm_saturated"] - ZERO_CELSIUS, melting, t["tm"] - ZERO_CELSIUS)
    return [
        Step(melting_rows + _ends(result.interval_c), title="Melting point, °C"),
        Step(_sum(t["dh_saturated"], enthalpy, t["dh"]) + _ends(result.interval_kj_mol), title="ΔH, kJ/mol"),
    ]


def _sum(start: Array, changes: dict[str, Array], total: Array) -> list[list[str]]:
    """Return the rows of a sum. A change that rounds to nothing in every form is left out."""
    return [
        _row("[b] for saturated chains of these lengths", start, "z.2f"),
        *(_row(name, change, "+z.2f") for name, change in changes.items() if np.abs(change).max() >= 0.005),
        _row("Sum: the best estimate", total, "z.2f"),
    ]


def _ends(interval: tuple[Array, Array]) -> list[list[str]]:
    return [_row("90 % interval, from", interval[0], "z.1f"), _row("90 % interval, to", interval[1], "z.1f")]


_STEPS: dict[Family, Callable[[Estimate], list[Step]]] = {
    wesdorp: _wesdorp,
    best: _best,
    best_revision_1: _best_revision_1,
    configurational: _configurational,
}
