"""The widgets for choices that several pages have: units, letters, the pair rule and models."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from tpc_core.chemistry.acids import ODD_ACIDS, PUBLISHED_ACIDS, FattyAcid, symbol
from tpc_core.errors import quoted
from tpc_core.fats.forms import USUAL
from tpc_core.fats.shelf import free_name
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.models.registry import MODELS, Model, get_model, model_from_file
from tpc_core.ui import widgets
from tpc_core.ui.settings import OPTIONS, SETTINGS, letters
from tpc_core.ui.state import browser, session, stores
from tpc_core.ui.state.values import Place
from tpc_core.ui.text import plain

ACIDS = {acid.label: acid for acid in (*PUBLISHED_ACIDS, *ODD_ACIDS)}
FORMS = FORM_SYMBOLS | {"all": "All"}
FAT_FORMS = {USUAL: "Usual form"} | FORM_SYMBOLS
FORM_HELP = (
    "A polymorph is a crystal form. α appears first and has the lowest melting point. β′ makes margarine smooth. "
    "β is usually the most stable."
)
_LETTERS_HELP = (
    "Authors use three different alphabets for fatty acids. For example, LLL is trilaurin in one and trilinolein in "
    "another. “Automatic” accepts all three, and warns you when a code has more than one meaning."
)
_PAIRS_HELP = """[a] and [b] have a term for each pair of unsaturated chains. This rule says how to count them.
- **counted** counts the pairs that the molecule really has. A model gives no value where it has no term for an acid.
- **published** gives exactly the numbers of the 2017 program, also where they are known to be wrong.
- **printed** follows the equation in its paper, which has a misprint.
- **tpc2** counts them as TPC 2.0 does, a later program from the same lab.
"""


def unit_widgets() -> None:
    for name, meaning in (
        ("temperature", "All melting points are shown in this unit."),
        ("enthalpy", "ΔH is the heat needed to melt one mole, or one gram."),
    ):
        widgets.buttons(name.capitalize(), OPTIONS[name], SETTINGS.at(name), help=meaning)


def letters_widget() -> None:
    widgets.menu("Letters", OPTIONS["letters"], SETTINGS.at("letters"), help=_LETTERS_HELP)


def pairs_widget(place: Place[str] | None = None) -> None:
    widgets.menu("Pair rule of [a] and [b]", OPTIONS["pairs"], place or SETTINGS.at("pairs"), help=_PAIRS_HELP)


def settings_popover(label: str = "Units, letters and pair rule", with_pairs: bool = True) -> None:
    with st.popover(label):
        unit_widgets()
        letters_widget()
        if with_pairs:
            pairs_widget()


def acid_caption(acid: FattyAcid) -> str:
    letter = symbol(acid, letters() or "tpc")
    return f"{acid.name[0].upper()}{acid.name[1:]} {f'({letter}) ' if letter else ''}{acid.label}"


def own_models() -> dict[str, Model]:
    """Return the user's own models, by the text of their files. Each stays the same object from run to run."""
    files, results = browser.store(stores.MODELS).items, session.current().results
    pairs, known = results.get("own models", ("", {}))
    known = known if pairs == SETTINGS.value.pairs else {}
    models: dict[str, Model] = {}
    for file in files:
        model = known.get(file) or get_model(model_from_file(file.encode(), "in this browser"), SETTINGS.value.pairs)
        name = free_name(model.name, [each.name for each in models.values()])  # two tabs may have used one name
        models[file] = model if name == model.name else replace(model, name=name, label=name)
    results["own models"] = SETTINGS.value.pairs, models
    return models


def available_models() -> dict[str, Model]:
    """Return the built-in models and this user's own, by name."""
    built_in = {name: get_model(name, SETTINGS.value.pairs) for name in MODELS}
    return built_in | {model.name: model for model in own_models().values()}


def unknown_models(names: Sequence[str]) -> list[str]:
    """Return a sentence for each of the first three models that a link or an earlier choice names in vain."""
    known = available_models()
    return [
        f"The model {quoted(name)} is not one of {', '.join(known)}, so it is not shown. A fitted model is kept only "
        "in its own browser. The page Refit takes its file."
        for name in [name for name in names if name not in known][:3]
    ]


def pick_model(place: Place[Any], label: str = "Model", families: Collection[str] = ()) -> Model:
    """Return the chosen model. The page ends here if that is gone, because no other may stand in for it."""
    models = available_models()
    models = {name: model for name, model in models.items() if not families or model.parameters.family in families}
    if (name := widgets.menu(label, {name: model.label for name, model in models.items()}, place)) is None:
        st.warning(plain(" ".join(unknown_models([place.value] if place.value else [])) or "Choose a model."))
        st.stop()
    return models[name]


def pick_models(label: str, place: Place[Any], without: Sequence[str] = ()) -> list[Model]:
    models = {name: model for name, model in available_models().items() if name not in without}
    summaries = "\n\n".join(f"**{plain(entry.label)}**: {plain(entry.summary)}" for entry in MODELS.values())
    names = widgets.several(label, {name: model.label for name, model in models.items()}, place, help=summaries)
    return [models[name] for name in names]
