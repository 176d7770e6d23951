"""The widgets by which fats are chosen, blended and processed, on all the pages for fats."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from tpc_core.api.brief import MOST_FATS
from tpc_core.errors import quoted
from tpc_core.fats.cautions import likely_error
from tpc_core.fats.product import OWN
from tpc_core.ui import widgets
from tpc_core.ui.choices import FAT_FORMS
from tpc_core.ui.fats.reaction import CONVERSION, Reacting
from tpc_core.ui.fats.view import FIRST_PARTS
from tpc_core.ui.frame import PAGES
from tpc_core.ui.state.values import Place
from tpc_core.ui.text import plain, remarks, show_cautions

_METHODS = {"random": "Random", "sn13": "Enzyme, sn-1,3"}
_METHOD_HELP = (
    "A chemical catalyst shuffles the acids over all three positions. A 1,3-specific lipase leaves sn-2 as it is. A "
    "real reaction also moves some acids to sn-2 and makes diglycerides, which soften a fat. We model neither."
)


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


def ask_form(place: Place[str], label: str = "Polymorph", **more: Any) -> str:
    meaning = (
        "Most fats are used and measured in β′. Tempered cocoa butter is in β. In a blend, each keeps its own form."
    )
    return str(widgets.buttons(label, FAT_FORMS, place, help=meaning, **more))


def ask_parts(labels: Mapping[str, str], place: Place[Any], starts: Mapping[str, str] | None = None) -> None:
    for key, label in labels.items():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            parts = place.item(key, (starts or {}).get(key, FIRST_PARTS))
            widgets.text(f"Parts of {plain(label)}, by mass", parts, label_visibility="collapsed", width=80)
            remarks([f"parts of {label}"], "")


def ask_steps(place: Place[Any], shown: Any) -> None:
    """Draw the fields of the processes. `shown` is the value of `place`, with all that follows from it."""
    hydrogenate = place.at("hydrogenate").showing(shown.hydrogenate)
    widgets.checkbox("Fully hydrogenate", hydrogenate, help="Every double bond is saturated.")
    ask_reaction("Interesterify", place, shown)


def ask_reaction(label: str, place: Place[Any], shown: Reacting) -> None:
    if widgets.checkbox(label, place.at("interesterify").showing(shown.interesterify), help="The acids change places."):
        with st.container(horizontal=True):
            widgets.buttons("Method", _METHODS, place.at("method").showing(shown.method), help=_METHOD_HELP)
            about = "This share of the fat reacts. The rest stays as it is."
            widgets.text(CONVERSION, place.at("conversion").showing(shown.conversion), help=about, width=130)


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


def show_fat_cautions(cautions: Sequence[str], background: Sequence[str] = ()) -> None:
    with show_cautions(cautions, [*background, likely_error()]):
        st.page_link(PAGES["Accuracy"], label="More on accuracy →", query_params={"view": "fats"})
