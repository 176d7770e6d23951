"""The user's own models. None is replaced or pushed out unless the user says so."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tpc_core.errors import quoted
from tpc_core.fats.shelf import free_name
from tpc_core.models.registry import Model, model_from_file
from tpc_core.ui import choices, stored, widgets
from tpc_core.ui.refit.plan import PLAN, REPORT
from tpc_core.ui.state import browser, session
from tpc_core.ui.state.stores import MODELS
from tpc_core.ui.text import heading, plain, refusals, remarks

_UPLOAD, _ROOM_FOR_NAME = "uploaded model", 34  # a name has up to 40 characters, with its number


def offer(model: Model) -> None:
    """Keep a new model at once if its name and a place are free. Or else it waits for the user's word."""
    file, own = model.parameters.to_json(), choices.own_models()
    if file in own:
        browser.store(MODELS).news = f"{quoted(model.name)} is among your models already."
    elif len(own) < MODELS.most and all(other.name != model.name for other in own.values()):
        _keep(model)
    else:
        PLAN.change(waiting=file)


def _keep(model: Model, instead_of: str = "") -> None:
    store, name = browser.store(MODELS), quoted(model.name)
    files = [*(file for file in store.items if file != instead_of), model.parameters.to_json()]
    store.keep(files, f"keeping {name}", f"{name} is now among the models, and is kept in this browser.")
    if PLAN.value.waiting and REPORT.value.model == PLAN.value.waiting:
        REPORT.change(model=files[-1])  # it may have got another name
    PLAN.change(waiting="")


def show_question() -> None:
    if not PLAN.value.waiting:
        return
    new, own = model_from_file(PLAN.value.waiting.encode(), "that waits"), choices.own_models()
    twins = {file: model for file, model in own.items() if model.name == new.name}
    cause = f"You have a model called {quoted(new.name)} already." if twins else f"You have {len(own)} models."
    is_full = len(own) >= MODELS.most
    limit = f" A browser keeps up to {MODELS.most}." if is_full else ""
    st.warning(plain(f"The new model {quoted(new.name)} is not kept yet. {cause}{limit} What should happen?"))
    with st.container(horizontal=True):
        if not is_full:
            name = free_name(new.name[:_ROOM_FOR_NAME], [model.name for model in own.values()]) if twins else new.name
            renamed = replace(new, name=name, parameters=replace(new.parameters, name=name))
            widgets.button(plain(f"Keep it as {quoted(name)}"), f"keep {name}", partial(_keep, renamed))
        for file, model in (twins or own).items() if twins or is_full else ():
            widgets.button(plain(f"Replace {quoted(model.name)}"), f"replace {hash(file)}", partial(_keep, new, file))
        widgets.button("Do not keep the new one", "drop the new model", partial(PLAN.change, waiting=""))


def download_button(label: str, model: Model, place: str) -> None:
    widgets.download(label, f"{model.name}.json", model.parameters.to_json().encode, name=f"{place} {model.name}")


def show_upload() -> None:
    results = session.current().results
    with st.expander("Use a saved parameter file"), refusals(stop=False):
        label = "A file that you downloaded from this page, or made with the command tpc fit"
        widgets.uploader(label, _UPLOAD, lambda name, content: results.update({_UPLOAD: (content, name)}))
        if _UPLOAD in results:
            offer(model_from_file(*results.pop(_UPLOAD)))
            st.rerun()


def show_list() -> None:
    store, own = browser.store(MODELS), choices.own_models()
    if own:
        heading("Your models")
    for file, model in own.items():
        others, name = [other for other in own if other != file], quoted(model.name)
        with st.container(horizontal=True, vertical_alignment="center"):
            download_button(plain(f"Download {name}"), model, "list")
            remove = partial(store.keep, others, f"removing {name}", f"{name} was removed.")
            widgets.button(plain(f"Remove {name}"), f"remove {hash(file)}", remove, type="tertiary")
    with st.container(horizontal=True):
        stored.show_undo(store)
    if own:
        remarks([f"Up to {MODELS.most} models are kept in this browser, and not on the server. {stored.HOW_LONG}"])
