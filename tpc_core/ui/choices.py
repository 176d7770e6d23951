"""The choices that follow a user from page to page, and the widgets that set them."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from tpc_core.chemistry.acids import ODD_ACIDS, PUBLISHED_ACIDS, FattyAcid, symbol
from tpc_core.chemistry.notation import ALPHABET_CLUES
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.registry import MODELS, Model, get_model
from tpc_core.models.wesdorp import PAIR_RULES
from tpc_core.ui.frame import plain
from tpc_core.units import ENTHALPY_UNITS, TEMPERATURE_UNITS, Units

MOST_OWN_MODELS = 5
ACIDS = {acid.label: acid for acid in (*PUBLISHED_ACIDS, *ODD_ACIDS)}
FORMS = FORM_SYMBOLS | {"all": "All"}
FORM_HELP = (
    "A polymorph is a crystal form. α appears first and has the lowest melting point. β′ makes margarine smooth. "
    "β is usually the most stable."
)
OPTIONS: dict[str, Mapping[str, str]] = {
    "temperature": {name: unit[0] for name, unit in TEMPERATURE_UNITS.items()},
    "enthalpy": ENTHALPY_UNITS,
    "pairs": {rule: rule for rule in PAIR_RULES},
    "letters": {"auto": "Automatic (warns if unclear)"}
    | {name: f"{name}: {clue}" for name, clue in ALPHABET_CLUES.items()},
}
_LETTERS_HELP = (
    "Authors use three different alphabets for fatty acids. For example, LLL is trilaurin in one and trilinolein in "
    "another. “Automatic” accepts all three, and warns you when a code has more than one meaning."
)
_PAIRS_HELP = """[a] and [b] have a term for each pair of unsaturated chains. This rule says how to count them.

- **published** counts them as the published calculator does.
- **printed** follows the equation in its paper, which has a misprint.
- **counted** counts the pairs that the molecule really has. Its results are close to the measurements.
- **tpc2** counts them as TPC 2.0 does, a later program from the same lab.
"""


def chosen(name: str) -> str:
    return str(st.session_state.get(name) or next(iter(OPTIONS[name])))


def units() -> Units:
    return Units(chosen("temperature"), chosen("enthalpy"))


def letters() -> str | None:
    return None if chosen("letters") == "auto" else chosen("letters")


def buttons(label: str, options: Mapping[Any, str], key: str, default: Any = None, **more: Any) -> Any:
    """One choice of a few, always made."""
    if st.session_state.get(key) not in options:
        st.session_state[key] = next(iter(options)) if default is None else default
    return st.segmented_control(
        label,
        list(options),
        key=key,
        format_func=options.__getitem__,
        required=True,
        persist_state="session",
        wrap=True,
        **more,
    )


def _menu(label: str, name: str, help_text: str) -> None:
    options = OPTIONS[name]
    st.selectbox(
        label, list(options), format_func=options.__getitem__, key=name, help=help_text, persist_state="session"
    )


def unit_widgets() -> None:
    buttons("Temperature", OPTIONS["temperature"], "temperature", help="All melting points are shown in this unit.")
    buttons("Enthalpy", OPTIONS["enthalpy"], "enthalpy", help="ΔH is the heat needed to melt one mole, or one gram.")


def letters_widget() -> None:
    _menu("Letters", "letters", _LETTERS_HELP)


def pairs_widget() -> None:
    _menu("Pair rule of [a] and [b]", "pairs", _PAIRS_HELP)


def settings_popover(label: str = "Units, letters and pair rule") -> None:
    with st.popover(label):
        unit_widgets()
        letters_widget()
        pairs_widget()


def acid_caption(acid: FattyAcid) -> str:
    letter = symbol(acid, letters() or "tpc")
    return f"{acid.name[0].upper()}{acid.name[1:]} {f'({letter}) ' if letter else ''}{acid.label}"


def available_models() -> dict[str, Model]:
    """The built-in models, and this user's own."""
    return {name: get_model(name, chosen("pairs")) for name in MODELS} | dict(st.session_state.get("own_models", {}))


def keep_model(model: Model) -> None:
    own = {**st.session_state.get("own_models", {}), model.name: model}
    st.session_state["own_models"] = dict(list(own.items())[-MOST_OWN_MODELS:])


def pick_model(key: str, default: str = "best", label: str = "Model", among: Sequence[str] | None = None) -> Model:
    models = available_models()
    names = list(among or models)
    name = st.selectbox(
        label, names, names.index(default), lambda name: models[name].label, key, persist_state="session"
    )
    return models[name]


def pick_models(label: str, key: str, default: Sequence[str], without: Sequence[str] = ()) -> list[Model]:
    models = {name: model for name, model in available_models().items() if name not in without}
    st.session_state.setdefault(key, list(default))
    summaries = "\n\n".join(f"**{plain(entry.label)}**: {plain(entry.summary)}" for entry in MODELS.values())
    names = st.multiselect(
        label,
        list(models),
        format_func=lambda name: models[name].label,
        key=key,
        help=summaries,
        persist_state="session",
        wrap=True,
    )
    return [models[name] for name in names]
