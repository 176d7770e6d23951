"""The calculator's state, and the link that reproduces it."""

from collections.abc import Mapping

import streamlit as st

from tpc_core.chemistry.notation import Reading, read_tag
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted
from tpc_core.models.registry import DEFAULT_MODELS
from tpc_core.ui import choices

POSITIONS = ("sn1", "sn2", "sn3")
FIRST_TAG, FIRST_MODELS = "POP", ("best",)
PLOTS = {"forms": "Melting", "enthalpy": "Enthalpy", "gibbs": "Gibbs energy", "series": "Chain length"}
_CHOICES: dict[str, Mapping[str, str]] = {"form": choices.FORMS, "plot": PLOTS, **choices.OPTIONS}
_DEFAULTS = {name: next(iter(options)) for name, options in _CHOICES.items()} | {"form": "beta"}


def current_tag() -> Triglyceride | None:
    """None after a refused text or link: no other molecule may stand in for the one asked for."""
    reading: Reading | None = st.session_state.get("reading")
    return reading.tags[st.session_state.get("isomer", 0)] if reading else None


def set_reading(reading: Reading | None, refusal: str = "") -> None:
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
    asked, state = st.query_params.to_dict(), st.session_state
    arrived, seen = state.pop("arrived", False), state.get("address")
    state["address"] = asked
    if "reading" in state and arrived and not asked:  # back from another page, so the view stays as it was
        state["link"] = None
        return
    if "reading" in state and not arrived and (asked == seen or _link() != state["link"]):
        return
    problems = []
    for name, options in _CHOICES.items():
        state[name] = asked.get(name, state.get(name, _DEFAULTS[name]) if arrived and not asked else _DEFAULTS[name])
        if state[name] not in options:
            problems.append(
                f"The link's {name} {quoted(state[name])} is not one of {', '.join(options)}, so it was ignored."
            )
            state[name] = _DEFAULTS[name]
    known = choices.available_models()
    names = dict.fromkeys(filter(None, asked["models"].split(",")) if "models" in asked else FIRST_MODELS)
    state["models"] = [name for name in names if name in known and name not in DEFAULT_MODELS]
    problems += [
        f"The link's model {quoted(name)} is not one of {', '.join(known)}." for name in names if name not in known
    ][:3]
    if strange := [quoted(name) for name in asked if name not in (*_CHOICES, "tag", "models")]:
        problems.append(f"The link has {', '.join(strange[:3])}, which means nothing here.")
    if problems and (("tag" not in asked and strange) or asked.get("letters", state["letters"]) != state["letters"]):
        set_reading(None, "This link does not say clearly which triglyceride it means. Pick or type one.")
    elif len(st.query_params.get_all("tag")) > 1:
        set_reading(None, "This link names more than one triglyceride. Pick or type one.")
    elif "tag" in asked:
        read_text(asked["tag"], "This link's triglyceride cannot be shown. ")
    else:
        set_reading(read_tag(FIRST_TAG))
        state["typed"] = ""
    state["link_problems"], state["link"] = problems, _link() if asked or len(_link()) == 1 else None


def _link() -> dict[str, str]:
    """The TAG goes in numbers, which mean the same in every alphabet. Defaults are left out."""
    state, tag = st.session_state, current_tag()
    link = {"tag": tag.label if tag else state.get("typed", "")}
    link |= {name: state[name] for name, default in _DEFAULTS.items() if state.get(name, default) != default}
    models = tuple(state.get("models", FIRST_MODELS))
    return link if models == FIRST_MODELS else link | {"models": ",".join(models)}


def write_link() -> None:
    """Only when the view has changed: each write is a step in the browser's history, and Back must get past it."""
    state, link = st.session_state, _link()
    if current_tag() and link != state["link"]:
        st.query_params.from_dict(link)
        state["address"] = link
    state["link"] = link


def link_to(model: str, form: str) -> dict[str, str]:
    """All of a link but its TAG, for another page to send the user here with the same choices."""
    kept = {name: choices.chosen(name) for name in choices.OPTIONS if choices.chosen(name) != _DEFAULTS[name]}
    return kept | {"form": form, "models": ",".join(dict.fromkeys([*FIRST_MODELS, model]))}


def open_calculator(tag: str, model: str, form: str) -> None:
    st.switch_page("app.py", query_params={"tag": tag, **link_to(model, form)})
