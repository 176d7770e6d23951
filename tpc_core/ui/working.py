"""“Show the working”: the equations, each with the values that the model itself computed."""

import numpy as np
import pandas as pd
import streamlit as st

from tpc_core.chemistry.acids import NAMED_ACIDS
from tpc_core.models import wesdorp
from tpc_core.models.estimate import Estimate
from tpc_core.models.parameters import FORM_SYMBOLS

_ACID_NAMES = {letter: NAMED_ACIDS[label].name for letter, label in wesdorp.ACIDS.items()}
_COUNTS = [f"n_{acids}" for acids in (*wesdorp.ACIDS, *wesdorp.PAIRS)]
_LENGTHS = (r"n = n_1 + n_2 + n_3 \qquad x = Q - P \qquad y = R - P", ["n", "x", "y", "f_odd", "f_asym"])
_COEFFICIENTS = {
    "from_enthalpy": r"A_s = h_0'/h - s_0'/s \qquad B_s = s_0'/s \qquad (15, 16)",
    "polynomial": r"A_s = A_0 + A_{odd} f_{odd} + A_x x + A_{x^2} x^2 + A_{xy} xy + A_y y + A_{y^2} y^2 "
    r"\quad B_s \text{ alike} \quad (18, 19)",
}
_NAMES = {
    **{"n": "n (carbons)", "x": "x (middle − shorter outer chain)", "y": "y (longer − shorter outer chain)"},
    **{"f_odd": "f_odd (1 if a chain is odd)", "f_asym": "f_asym (1 if y ≠ 0)"},
    **{f"n_{letter}": f"n_{letter} ({name} chains)" for letter, name in _ACID_NAMES.items()},
    **{f"n_{pair}": f"n_{pair} ({'-'.join(map(_ACID_NAMES.__getitem__, pair))} pairs)" for pair in wesdorp.PAIRS},
    **{
        "h_end": "h₀′ (kJ/mol)",
        "s_end": "s₀′ (J/(mol K))",
        "dh_sat": "ΔH sat (kJ/mol)",
        "ds_sat": "ΔS sat (J/(mol K))",
    },
    **{
        "t_inf": "T∞ (K)",
        "tm": "Tm (K)",
        "dh": "ΔH (kJ/mol)",
        "tm_saturated": "Tm sat (K)",
        "half_width": "90 % interval (± K)",
    },
    **{"h_interaction": "H INT (kJ/mol)", "h_glycerol": "H GLY (kJ/mol)", "h_end_plane": "H MEP (kJ/mol)"},
    **{"depression": "D", "correction": "C", "triple": "triple chain length", "tuning_fork": "f_tf"},
}


def _steps(result: Estimate) -> list[tuple[str, list[str]]]:
    parameters = result.model.parameters
    if parameters.family == "wesdorp":
        return [
            _LENGTHS,
            (r"f_{xy} = 2 - e^{-((x - x_0)/k)^2} - e^{-(y/k)^2} \qquad (4)", ["f_xy"]),
            (
                r"\Delta H^{sat} = hn + h_0' \qquad \Delta S^{sat} = sn + s_0' \qquad (2, 3, 10, 11)",
                ["h_end", "s_end", "dh_sat", *["ds_sat"] * bool(result.chains.saturated[0])],
            ),
            (_COEFFICIENTS[parameters.rules["coefficients"]], ["A_sat", "B_sat"]),
            (
                r"A = A_s + \sum A_i n_i + \sum A_{ij} n_{ij} \qquad B = B_s + \sum B_i n_i \qquad (22, 23)",
                [*_COUNTS, "A", "B"],
            ),
            (
                r"T_m = T_\infty (1 + A/n - AB/n^2) \qquad \Delta H = \Delta H^{sat} + \sum h_i n_i \qquad (20, 21)",
                ["t_inf", "tm", "dh"],
            ),
        ]
    equation = {
        "best": r"T_m = T_m^{sat}\, e^{-D}\, C \quad \text{then held to } \alpha < \beta' < \beta",
        "configurational": r"\Delta H = H_{INT} + H_{GLY} + H_{MEP} \qquad T_m = \Delta H / (x\,\Delta H + y)",
    }
    return [(equation.get(parameters.family, ""), list(result.terms))]


def show_working(result: Estimate) -> None:
    for equation, terms in _steps(result):
        st.latex(equation)
        rows = {_NAMES.get(term, term): np.broadcast_to(result.terms[term], (3, 1))[:, 0] for term in terms}
        table = pd.DataFrame(rows, index=list(FORM_SYMBOLS.values()), dtype=float).T
        st.table(table.map("{:z.6g}".format))
    st.caption("The Method page explains each symbol. Equation numbers are the paper's.")
