"""The widgets by which fats are chosen, blended and processed, on all the pages for fats."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from tpc_core.errors import quoted
from tpc_core.fats.definition import Step, steps
from tpc_core.fats.recipes.formulation import MOST_FATS
from tpc_core.library.cautions import short_error
from tpc_core.ui import choices, widgets
from tpc_core.ui.fats.stock import OWN, Stock, usual_form
from tpc_core.ui.fats.view import FIRST_PARTS
from tpc_core.ui.frame import PAGES
from tpc_core.ui.state.values import Place
from tpc_core.ui.text import plain, remarks

_STEPS = {
    "hydrogenate": ("Fully hydrogenate", "Every double bond is saturated."),
    "interesterify": ("Interesterify", "The acids are shuffled over the three positions."),
}


def pick_fats(labels: Mapping[str, str], place: Place[Any], label: str = "Choose fats") -> list[str]:
    """Return the keys of the chosen fats. While one of them is gone there are none, as the rest is another blend."""
    keys = widgets.several(label, labels, place, max_selections=MOST_FATS)
    if not (gone := [key for key in place.value if key not in labels]):
        return keys
    st.warning(plain(why_gone(gone[0])))
    widgets.button("Go on without it", f"go on {place.name}", partial(place.set, tuple(keys)))
    return []


def why_gone(key: str) -> str:
    if key.startswith(OWN):
        return "A fat that was chosen here is not in My fats. It was removed, or it is kept in another browser."
    return f"The fat {quoted(key)} was chosen here, but this server does not have it."


def ask_form(
    stock: Stock, keys: Sequence[str], options: Mapping[str, str], place: Place[str], usual: str = "", **more: Any
) -> str:
    """Return the polymorph. Until the user or a link chooses one, it is that in which these fats are used."""
    usual = usual or usual_form([stock.fats[key] for key in keys if key in stock.fats])
    form = place.value if place.value in options else usual
    return str(widgets.buttons("Polymorph", options, place.showing(form), help=choices.FORM_HELP, **more))


def ask_parts(labels: Mapping[str, str], place: Place[Any], starts: Mapping[str, str] | None = None) -> None:
    for key, label in labels.items():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            parts = place.item(key, (starts or {}).get(key, FIRST_PARTS))
            widgets.text(f"Parts of {plain(label)}, by mass", parts, label_visibility="collapsed", width=80)
            remarks([f"parts of {label}"], "")


def ask_steps(place: Place[Any], shown: object) -> tuple[Step, ...]:
    """Return the steps. `shown` is the value of `place`, with all that follows from it."""
    boxes = ((label, place.at(step).showing(getattr(shown, step)), about) for step, (label, about) in _STEPS.items())
    return steps(*(widgets.checkbox(label, box, help=about) for label, box, about in boxes))


def match_box(place: Place[bool]) -> bool:
    return widgets.checkbox(
        "Follow measured curves",
        place,
        help="A fat that has a measured curve is matched to it, and carries that match into a blend. "
        "Turn this off to see the estimate from composition alone. A fat that you keep always has the curves.",
    )


def say_if_private(keys: Sequence[str]) -> None:
    if any(key.startswith(OWN) for key in keys):
        remarks(["This view has no link that others can open, because your own fats stay in this browser."])


def say_how_far_off() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(width="content"):
            remarks([short_error()])
        st.page_link(PAGES["Accuracy"], label="More on accuracy →", query_params={"view": "fats"})
