"""The fats that a user can choose on the Fats and Formulate pages: the built-in ones, and their own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import pandas as pd
import streamlit as st

from tpc_core.chemistry.composition import Composition
from tpc_core.fats.carried_match import TOLERANCE
from tpc_core.fats.fat import Fat
from tpc_core.fats.melting.matching import matched
from tpc_core.fats.placement import fat_of, has_totals_only
from tpc_core.fats.recipes.formulation import MOST_FATS
from tpc_core.library.cautions import about_matches, known_faults
from tpc_core.library.fats import LIBRARY, built_in_fat, matched_built_in, shipped_curve
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.spelling import matching_name
from tpc_core.ui import choices
from tpc_core.ui.frame import plain
from tpc_core.ui.jobs import remembered
from tpc_core.ui.tables import files
from tpc_core.wording import listed

KINDS = {
    "vegetable": "Natural vegetable fat",
    "processed": "Interesterified or fully hydrogenated",
    "other": "Animal fat or lauric fat",
}
_KIND_NOTES = {
    None: "The acids are placed at random, which is wrong for a natural fat. Please say what kind of fat it is.",
    "other": "The acids are placed at random, because we have no rule for this kind of fat. The curve may be well off.",
}
OWN, _SHARED_KEY = "own: ", "shelf "
_NO_POINTS = pd.DataFrame(columns=["fat", "temperature_c", "measured"])


class Chosen(NamedTuple):
    key: str  # a built-in fat's name, or "own: " and the name in the user's table
    fat: Fat
    points: pd.DataFrame  # its measured curve; empty if it has none
    is_shared: bool  # nothing of the user's is in it
    kind_note: str | None = None


def cautions_of(chosen: Sequence[Chosen], polymorphs: Sequence[str], faults_only: bool = False) -> list[str]:
    """Sentences to stand beside the curves. What holds for several fats is said once."""
    names_by_text: dict[str, list[str]] = {}
    for each in chosen:
        match = each.fat.match if each.fat.match and [each.fat.match.polymorph] == list(polymorphs) else None
        is_sound = match and not match.forced and match.worst <= TOLERANCE
        texts = [] if faults_only and is_sound else about_matches(each.fat, polymorphs)
        texts += known_faults(each.key, polymorphs[0]) if each.key in LIBRARY and not match else []
        texts += filter(None, [each.kind_note])
        if texts:
            names_by_text.setdefault(" ".join(texts), []).append(each.fat.name)
    return [f"{listed(names)}: {text}" for text, names in names_by_text.items()]


@dataclass(frozen=True)
class Shelf:
    own: dict[str, Composition]
    curves: pd.DataFrame | None
    curves_form: str

    @property
    def labels(self) -> dict[str, str]:
        built_in = {name: listing.label for name, listing in LIBRARY.items()}
        own = {key: composition.name for key, composition in self.own.items()}
        return {key: f"{name} (yours)" if name in built_in.values() else name for key, name in own.items()} | built_in

    def pick(self, key: str, default: Sequence[str]) -> list[str]:
        """The fats of a new table are chosen at once."""
        state, labels = st.session_state, self.labels
        if self.own and state.get(f"{key} offered") != list(self.own):
            state[key] = list(self.own)[:MOST_FATS]
        state[f"{key} offered"] = list(self.own)
        if key not in state or not set(state[key]) <= set(labels):
            state[key] = [name for name in state.get(key, ()) if name in labels] or list(default)
        return st.multiselect(
            "Choose fats",
            list(labels),
            format_func=labels.__getitem__,
            key=key,
            max_selections=MOST_FATS,
            persist_state="session",
            wrap=True,
        )

    def take(self, keys: Sequence[str], match: bool) -> list[Chosen]:
        """Asks what it must know about each of these fats."""
        kinds = {key: self._ask_kind(key) for key in keys if key in self.own and has_totals_only(self.own[key])}
        chosen = []
        for place, key in enumerate(keys):
            sole = list(keys) == [key] or [each for each in keys if each in self.own] == [key]
            points = self.ask_curve(key, self.labels[key], sole)
            if key in LIBRARY and points.empty:
                chosen.append(Chosen(key, _labelled(key, match), shipped_curve(key), is_shared=True))
                continue
            fat = _labelled(key, False) if key in LIBRARY else self._placed(key, kinds.get(key), place)
            if match and not points.empty:
                inputs = (fat, points.to_numpy().tolist(), self.curves_form)
                fat = remembered("Matching", inputs, partial(matched, fat, points, self.curves_form), f"match {place}")
            chosen.append(Chosen(key, fat, points, False, _KIND_NOTES.get(kinds[key]) if key in kinds else None))
        return chosen

    def _placed(self, key: str, kind: str | None, place: int) -> Fat:
        composition, placement = self.own[key], "vegetable" if kind == "vegetable" else "random"
        return remembered(
            "Placing the acids",
            (composition, placement),
            lambda _: replace(fat_of(composition, placement), name=self.labels[key]),
            f"placed {place}",
        )

    def _ask_kind(self, key: str) -> str | None:
        return st.selectbox(
            f"What kind of fat is {plain(self.labels[key])}?",
            list(KINDS),
            None,
            KINDS.__getitem__,
            f"{_SHARED_KEY}kind of {key}",
            help="Your table has no positions. Plants keep long saturated acids away from the middle position, sn-2. "
            "For coconut oil and palm kernel oil, choose lauric fat.",
            placeholder="Not said: acids at random",
            persist_state="session",
        )

    def ask_curve(self, key: str, label: str, takes_unnamed: bool = False) -> pd.DataFrame:
        """The points of the user's that belong to this fat. A curve with the fat's name is the first choice."""
        if self.curves is None:
            return _NO_POINTS
        names = list(self.curves["fat"].unique())
        guess = "" if names == [""] and takes_unnamed else matching_name(label.removesuffix(" (yours)"), names)
        name = st.selectbox(
            f"Your measured curve of {plain(label)}",
            [None, *names],
            0 if guess is None else 1 + names.index(guess),
            lambda name: "None" if name is None else name or "The curve in your table",
            f"{_SHARED_KEY}curve of {key} among {names}",
            persist_state="session",
        )
        return self.curves[self.curves["fat"] == name]


def open_shelf(arrived: bool) -> Shelf:
    state = st.session_state
    if arrived:  # both pages have these widgets, and each page's copy takes a value only when it is set
        shared = [key for key in map(str, state) if key in ("fats_text", "curve_text") or key.startswith(_SHARED_KEY)]
        state.update({key: state[key] for key in shared})
    with st.expander("Use your own fats and measured curves"):
        st.caption(
            "A composition lists TAGs or fatty acids, with a column of percentages for each fat. If you know the "
            "acids by position, add a column `position` with all, sn1, sn2, sn3 or sn13."
        )
        compositions = files.compositions_input("fats")
        st.caption("A measured curve gives the solid fat content (SFC) at a few temperatures, for one fat or several.")
        curves, form = files.curves_input("curve"), "beta_prime"
        if curves is not None:
            form = choices.buttons("Polymorph of the measured samples", FORM_SYMBOLS, f"{_SHARED_KEY}form", form)
    return Shelf({OWN + composition.name: composition for composition in compositions}, curves, form)


def match_box(key: str) -> bool:
    st.session_state.setdefault(key, True)
    return st.checkbox(
        "Follow measured curves",
        key=key,
        help="A fat that has a measured curve is matched to it, and carries that match into a blend. "
        "Turn this off to see the estimate from composition alone.",
        persist_state="session",
    )


@cache
def _labelled(name: str, match: bool) -> Fat:
    return replace(matched_built_in(name) if match else built_in_fat(name), name=LIBRARY[name].label)
