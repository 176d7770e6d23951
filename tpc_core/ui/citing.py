"""How to cite the models that are on show."""

from collections.abc import Sequence

import streamlit as st

from tpc_core.models.registry import MODELS, Model
from tpc_core.paths import VERSION, citation
from tpc_core.ui.frame import PRODUCT
from tpc_core.ui.text import remarks

_PROGRAM = f"{PRODUCT}, version {VERSION}"
_MIXING = (
    "Wesdorp, Liquid-multiple solid phase equilibria in fats: theory and experiments, dissertation, TU Delft, 1990"
)


def show_citing(models: Sequence[Model], with_mixing: bool = False) -> None:
    labels: dict[str, list[str]] = {}
    for model in models:
        labels.setdefault(_source(model), []).append(model.label)
    lines = [f"{', '.join(each)}: {source}." for source, each in labels.items()]
    with st.expander("How to cite"):
        remarks([*lines, *[f"Mixing: {_MIXING}."] * with_mixing, f"This program: {_PROGRAM}."], "")


def _source(model: Model) -> str:
    is_configurational = model.parameters.family == "configurational"
    paper = citation("seilert2021" if is_configurational else "moorthy2017").removesuffix(", section 2.3.1")
    if model.name not in MODELS:
        return f"your own parameters for the model of {paper}"
    if model.name.startswith("refit"):
        return citation("seilert_refit")
    return paper if model.entry.published else f"this program's parameters, which build on {paper}"
