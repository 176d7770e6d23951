"""The fats that a user can choose: their own, their lab's and the built-in ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import streamlit as st

from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Analysis, BuiltIn, Definition
from tpc_core.fats.recipes.formulation import MOST_FATS
from tpc_core.fats.shelf import added
from tpc_core.library.cautions import short_error
from tpc_core.library.fats import CURVES_POLYMORPH, OFFERED, USED_IN_BETA
from tpc_core.library.lab_shelf import lab_shelf
from tpc_core.library.names import built_in
from tpc_core.ui import choices
from tpc_core.ui.fats.storage import store, sync_with_browser
from tpc_core.ui.frame import PAGES, plain, refusals, remarks
from tpc_core.wording import counted

OWN, LAB = "own: ", "lab: "  # before a name, in the key of a fat; a built-in fat's key is its name


@dataclass(frozen=True)
class Shelf:
    own: Sequence[Definition]
    lab: Sequence[Definition]

    @cached_property
    def fats(self) -> dict[str, Definition]:
        """By key. The user's names stand, and another fat of the same name says whose it is."""
        fats, taken = {OWN + fat.name: fat for fat in self.own}, {fat.name for fat in self.own}
        others = [(LAB + fat.name, fat, "lab") for fat in self.lab]
        for key, fat, whose in [*others, *((name, built_in(name), "built-in") for name in OFFERED)]:
            while fat.name in taken:
                fat = fat.changed(name=f"{fat.name} ({whose})")
            fats[key] = fat
            taken.add(fat.name)
        return fats

    @cached_property
    def labels(self) -> dict[str, str]:
        return {key: fat.name for key, fat in self.fats.items()}

    @property
    def newest(self) -> list[str]:
        """The keys of as many of the user's fats as can be chosen at once."""
        return [OWN + fat.name for fat in self.own[-MOST_FATS:]]

    def take(self, keys: Sequence[str], form: str, match: bool = True) -> list[Definition]:
        """A built-in fat follows its curve only where that curve's polymorph is shown."""
        applies = form in (CURVES_POLYMORPH, "all")
        return [
            self.fats[key] if match and (applies or key not in OFFERED) else self.fats[key].without_curves()
            for key in keys
        ]

    def pick(self, key: str, default: Sequence[str], label: str = "Choose fats") -> list[str]:
        state = st.session_state
        wanted = state.pop(f"choose next: {key}", None) or state.get(key, default)
        if (known := [name for name in wanted if name in self.fats][:MOST_FATS]) != state.get(key):
            state[key] = known
        return st.multiselect(
            label,
            list(self.labels),
            format_func=self.labels.__getitem__,
            key=key,
            max_selections=MOST_FATS,
            persist_state="session",
            wrap=True,
        )

    def ask_form(self, keys: Sequence[str], options: dict[str, str], key: str, usual: str = "", **more: Any) -> str:
        """Until the user or a link chooses a polymorph, it is the one in which these fats are used."""
        state, chosen = st.session_state, f"{key} was chosen"
        if not state.get(chosen):
            state[key] = usual or usual_form([self.fats[name] for name in keys if name in self.fats])
        choose = {"on_change": state.update, "args": ({chosen: True},)}
        return str(choices.buttons("Polymorph", options, key, "beta_prime", help=choices.FORM_HELP, **choose, **more))


def usual_form(fats: Sequence[Definition]) -> str:
    def form_of(fat: Definition) -> str:
        if fat.curve:
            return fat.curve.polymorph
        if isinstance(fat.origin, BuiltIn) and fat.origin.fat in USED_IN_BETA:
            return "beta"
        return (fat.origin.polymorph if isinstance(fat.origin, Analysis) else "") or usual_form(fat.parents)

    return next((form for fat in fats if (form := form_of(fat)) != CURVES_POLYMORPH), CURVES_POLYMORPH)


def open_shelf() -> Shelf:
    own = sync_with_browser()
    with refusals():  # `tpc serve` does not start with a bad file, but `streamlit run` does
        lab = lab_shelf()
    if news := st.session_state.pop("shelf_news", None):
        st.toast(plain(news), duration="long")
    return Shelf(own.fats, lab)


def add_fats(fats: Sequence[Definition]) -> list[str]:
    """Gives their keys. They are the ones that the Fats page shows next."""
    own, state = store(), st.session_state
    before = set(own.fats)
    own.keep(added(own.fats, fats))
    new = [fat for fat in own.fats if fat not in before]
    news = f"My fats now has {quoted(new[0].name) if len(new) == 1 else counted(len(new), 'more fat')}."
    if renamed := [fat.name for fat in new if fat.name not in {each.name for each in fats}]:
        news += f" A fat whose name was taken got a number, as in {quoted(renamed[0])}."
    state["shelf_news"] = news if new else "That is in My fats already."
    state["choose next: fat_names"] = keys = [OWN + fat.name for fat in own.fats if fat in new or fat in fats]
    return keys


def keep_button(label: str, fats: Sequence[Definition], key: str, **more: Any) -> None:
    if st.button(label, key=key, **more):
        try:
            add_fats(fats)
        except InputError as error:
            st.error(plain(str(error)))
        else:
            st.rerun()


def match_box(key: str) -> bool:
    st.session_state.setdefault(key, True)
    return st.checkbox(
        "Follow measured curves",
        key=key,
        help="A fat that has a measured curve is matched to it, and carries that match into a blend. "
        "Turn this off to see the estimate from composition alone.",
        persist_state="session",
    )


def say_how_far_off() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(width="content"):
            remarks([short_error()])
        st.page_link(PAGES["Accuracy"], label="More on accuracy →", query_params={"view": "fats"})
