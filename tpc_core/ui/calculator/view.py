"""The calculator's state, and the link that reproduces it."""

from collections.abc import Mapping

import streamlit as st

from tpc_core.chemistry.notation import Interpretation, read_tag
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted
from tpc_core.models.registry import DEFAULT_MODELS
from tpc_core.ui import choices
from tpc_core.ui.address import Link, Request, current_address

POSITIONS = ("sn1", "sn2", "sn3")
FIRST_TAG, FIRST_MODELS = "POP", ("best",)
PLOTS = {
    "forms": "Melting",
    "enthalpy": "Enthalpy",
    "gibbs": "Gibbs energy",
    "series": "Chain length",
    "crystal": "Crystal",
}
SERIES = {"melting": "Melting point", "enthalpy": "Enthalpy", "entropy": "Entropy"}
_CHOICES: dict[str, Mapping[str, str]] = {"form": choices.FORMS, "plot": PLOTS, "series": SERIES} | choices.OPTIONS
_DEFAULTS = {name: next(iter(options)) for name, options in _CHOICES.items()} | {"form": "beta"}


def current_tag() -> Triglyceride | None:
    """None after a refused text or link: no other molecule may stand in for the one asked for."""
    reading: Interpretation | None = st.session_state.get("reading")
    return reading.tags[st.session_state.get("isomer", 0)] if reading else None


def set_reading(reading: Interpretation | None, refusal: str = "") -> None:
    st.session_state.update(reading=reading, refusal=refusal, isomer=0, link_problems=[])
    set_pickers()


def set_pickers() -> None:
    tag = current_tag()
    st.session_state.update(zip(POSITIONS, [acid.label for acid in tag] if tag else [None] * 3, strict=True))


def read_text(text: str, preamble: str = "") -> None:
    try:
        set_reading(read_tag(text, choices.letters()))
    except InputError as error:
        set_reading(None, f"{preamble}{error}")
    st.session_state["typed"] = text[:1000]


def follow_link() -> None:
    """Takes the view from the address bar, when that has changed and the user has not."""
    address, state = current_address(), st.session_state
    request = address.read(_link())
    if request is Request.LINK:
        _open(st.query_params.to_dict())
        address.accept(_link())
    elif request is Request.ARRIVAL and "reading" not in state:  # on a later arrival, the view stays as it was
        _open({name: state[name] for name in _CHOICES if name in state})  # the choices made on other pages
        address.accept({"tag": _link()["tag"]})  # an address without a link stands for the defaults


def _open(link: Link) -> None:
    state = st.session_state
    problems = _take_choices(link) + _take_models(link)
    strange = [quoted(name) for name in link if name not in (*_CHOICES, "tag", "models")]
    if strange:
        problems.append(f"The calculator does not know these parts of the link: {', '.join(strange[:3])}.")
    letters_refused = link.get("letters", state["letters"]) != state["letters"]
    if letters_refused or (strange and "tag" not in link):
        set_reading(None, "This link does not say clearly which triglyceride it means. Pick or type one.")
    elif len(st.query_params.get_all("tag")) > 1:
        set_reading(None, "This link names more than one triglyceride. Pick or type one.")
    elif "tag" in link:
        read_text(link["tag"], "The triglyceride in this link cannot be shown. ")
    else:
        set_reading(read_tag(FIRST_TAG))
        state["typed"] = ""
    state["link_problems"] = problems


def _take_choices(link: Link) -> list[str]:
    """Returns a sentence for each value that it could not use."""
    problems = []
    for name, options in _CHOICES.items():
        value = link.get(name, _DEFAULTS[name])
        if value not in options:
            problems.append(f"In the link, {name} {quoted(value)} is not one of {', '.join(options)}. It was ignored.")
            value = _DEFAULTS[name]
        st.session_state[name] = value
    return problems


def _take_models(link: Link) -> list[str]:
    """Returns a sentence for each of the first three models that it does not know."""
    known = choices.available_models()
    names = dict.fromkeys(filter(None, link["models"].split(",")) if "models" in link else FIRST_MODELS)
    st.session_state["models"] = [name for name in names if name in known and name not in DEFAULT_MODELS]
    unknown = [quoted(name) for name in names if name not in known]
    return [f"In the link, the model {name} is not one of {', '.join(known)}. It was ignored." for name in unknown[:3]]


def _link() -> Link:
    """The TAG goes in numbers, which mean the same in every alphabet. Defaults are left out."""
    state, tag = st.session_state, current_tag()
    link = {"tag": tag.label if tag else state.get("typed", "")}
    link |= {name: state[name] for name, default in _DEFAULTS.items() if state.get(name, default) != default}
    models = tuple(state.get("models", FIRST_MODELS))
    return link if models == FIRST_MODELS else link | {"models": ",".join(models)}


def write_link() -> None:
    if current_tag():
        current_address().write(_link())
    else:
        current_address().accept(_link())


def link_to(model: str, form: str) -> Link:
    """All of a link but its TAG, for another page to send the user here with the same choices."""
    kept = {name: choices.chosen(name) for name in choices.OPTIONS if choices.chosen(name) != _DEFAULTS[name]}
    return kept | {"form": form, "models": ",".join(dict.fromkeys([*FIRST_MODELS, model]))}


def open_calculator(tag: str, model: str, form: str) -> None:
    st.switch_page("app.py", query_params={"tag": tag, **link_to(model, form)})
