"""The link that reproduces a view of built-in fats, or of a lab's."""

import streamlit as st

from tpc_core.errors import quoted
from tpc_core.fats.recipes.formulation import MOST_FATS
from tpc_core.library.fats import LIBRARY, OFFERED
from tpc_core.library.lab_shelf import lab_shelf
from tpc_core.ui import choices
from tpc_core.ui.address import Link, Request, current_address
from tpc_core.ui.fats.mixture import FIRST_PARTS, MOST_PARTS, parts_key
from tpc_core.ui.fats.shelf import LAB, OWN

VIEWS = {"curves": "Melting curves", "heat": "Heat of melting", "ratios": "Two fats in all ratios"}
FIRST_FATS, FIRST_PAIR = ("palm_oil",), ("palm_oil", "palm_kernel_oil")
_FORM_CHOSEN = "fat_form was chosen"
_SWITCH = {"0": False, "1": True}
# For each part of the link: its widget's key, what each of its values means, and its default.
_CHOICES: dict[str, tuple[str, dict[str, object], str]] = {
    "view": ("fat_view", {view: view for view in VIEWS}, "curves"),
    "form": ("fat_form", {form: form for form in choices.FORMS}, "beta_prime"),
    "match": ("fat_match", dict(_SWITCH), "1"),
    "hydrogenate": ("fat_hydrogenate", dict(_SWITCH), "0"),
    "interesterify": ("fat_interesterify", dict(_SWITCH), "0"),
}


def start_pair() -> None:
    """The view of ratios starts from the fats that are chosen."""
    state = st.session_state
    fallback = (state.get("fat_second"), state.get("fat_first"), *FIRST_PAIR)
    state["fat_first"], state["fat_second"] = list(dict.fromkeys(filter(None, [*state["fat_names"], *fallback])))[:2]


def _offered(name: str) -> str:
    """An old name of a built-in fat gives way to the one that the page offers."""
    return LIBRARY[name].made_from if name in LIBRARY and name not in OFFERED else name


def follow_link() -> list[str]:
    """Takes the view from the address bar, when that has changed and the user has not. Returns its problems."""
    address, state = current_address(), st.session_state
    request = address.read(_link())
    if request is Request.LINK:
        state.pop("choose next: fat_names", None)
    elif state.get("choose next: fat_names") and state.get("fat_view") == "ratios":
        state["fat_view"] = "curves"
    if request is Request.LINK or "fat_names" not in state:
        state["fat_link_problems"] = _open(st.query_params.to_dict())
        address.accept(_link())
        state["fat_link_opened"] = _link()
    return list(state["fat_link_problems"]) if state["fat_link_opened"] == _link() else []


def write_link() -> None:
    current_address().write(_link())


def _open(link: Link) -> list[str]:
    state, problems = st.session_state, []
    for name, (key, meanings, default) in _CHOICES.items():
        if (value := link.get(name, default)) not in meanings:
            problems.append(f"In the link, {name} {quoted(value)} is not one of {', '.join(meanings)}. It was ignored.")
        state[key] = meanings.get(value, meanings[default])
    if strange := [name for name in link if name not in (*_CHOICES, "fats", "parts", "first", "second")]:
        problems.append(f"This page does not know the part {quoted(strange[0])} of the link. It was ignored.")
    state[_FORM_CHOSEN] = link.get("form") in choices.FORMS
    pair = list(dict.fromkeys([*(name for name in link.get("fats", "").split(",") if name in LIBRARY), *FIRST_PAIR]))
    state["fat_first"], state["fat_second"] = (
        _offered(link.get("first", pair[0])),
        _offered(link.get("second", pair[1])),
    )
    state["fat_names"], state["fat_blend"] = [], False  # no other fat or blend may stand in for the one asked for
    fats = link["fats"].split(",") if "fats" in link else list(FIRST_FATS)
    if unknown := [name for name in fats if name not in (*LIBRARY, *(LAB + fat.name for fat in lab_shelf()))]:
        return [*problems, f"The link names {quoted(unknown[0])}, which is not a built-in fat."]
    if len(set(fats)) < len(fats) or len(fats) > MOST_FATS:
        return [*problems, f"A link can name up to {MOST_FATS} fats, and each of them only once."]
    fats = list(map(_offered, fats))
    if "parts" in link:
        if len(parts := _parts(link["parts"])) != len(fats):
            return [*problems, "The link must give one number of parts for each of its fats, as in parts=30,70."]
        for name in fats:  # two old names may be one fat now
            state[parts_key(name)] = sum(share for each, share in zip(fats, parts, strict=True) if each == name)
    state["fat_names"], state["fat_blend"] = list(dict.fromkeys(fats)), "parts" in link
    return problems


def _parts(text: str) -> list[float]:
    try:
        parts = [float(part) for part in text.split(",")]
    except ValueError:
        return []
    return parts if all(0 <= part <= MOST_PARTS for part in parts) else []


def _link() -> Link:
    """Defaults are left out. A view with a user's own fat has no link, as their table is not in it."""
    state, link = st.session_state, {}
    for name, (key, meanings, default) in _CHOICES.items():
        value = next((text for text, meaning in meanings.items() if meaning == state.get(key)), default)
        if state.get(_FORM_CHOSEN) if name == "form" else value != default:
            link[name] = value
    if link.get("view") == "ratios":
        pair = {"first": state.get("fat_first") or "", "second": state.get("fat_second") or ""}
        return {} if any(name.startswith(OWN) for name in pair.values()) else link | pair
    fats = state.get("fat_names", [])
    if not fats or any(name.startswith(OWN) or "," in name for name in fats):
        return {}
    link["fats"] = ",".join(fats)
    if state.get("fat_blend") and len(fats) > 1:
        link["parts"] = ",".join(f"{state.get(parts_key(fat), FIRST_PARTS):.10g}" for fat in fats)
    return link
