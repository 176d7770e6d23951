"""The widgets that blend and process fats, on the Fats page and on My fats."""

from collections.abc import Mapping

import streamlit as st

from tpc_core.fats.definition import Step, steps
from tpc_core.ui.frame import plain, remarks

FIRST_PARTS, MOST_PARTS = 50.0, 1e6


def parts_key(fat: str, form: str = "fat") -> str:
    return f"{form}_parts of {fat}"


def ask_parts(labels: Mapping[str, str], form: str = "fat") -> list[float]:
    """A line for each fat. `form` tells apart the places that ask."""
    parts = []
    for key, label in labels.items():
        st.session_state.setdefault(parts_key(key, form), FIRST_PARTS)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            parts.append(
                st.number_input(
                    f"Parts of {plain(label)}, by mass",
                    0.0,
                    MOST_PARTS,
                    step=5.0,
                    format="%.8g",
                    key=parts_key(key, form),
                    label_visibility="collapsed",
                    persist_state="session",
                    width=80,
                )
            )
            remarks([f"parts of {label}"], "")
    return parts


def ask_steps(form: str = "fat") -> tuple[Step, ...]:
    boxes = {
        "hydrogenate": ("Fully hydrogenate", "Every double bond is saturated."),
        "interesterify": ("Interesterify", "The acids are shuffled over the three positions."),
    }
    return steps(
        *(
            st.checkbox(label, key=f"{form}_{step}", help=meaning, persist_state="session")
            for step, (label, meaning) in boxes.items()
        )
    )
