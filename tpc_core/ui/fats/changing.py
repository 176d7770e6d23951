"""Making a fat from others, and renaming, changing or removing one."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st
from msgspec.structs import replace

from tpc_core.errors import quoted
from tpc_core.fats.definition import HIGHEST_PRICE, Analysis, Blend, Curve, Definition, Fraction, mixed
from tpc_core.fats.making import curve_of
from tpc_core.fats.shelf import added, check_shelf, made_from_it, replaced
from tpc_core.ui.fats.adding import KINDS, ask_curve_form, ask_kind
from tpc_core.ui.fats.fractions import ask_conditions
from tpc_core.ui.fats.mixture import ask_parts, ask_steps, parts_key
from tpc_core.ui.fats.recipe_inputs import EDITOR
from tpc_core.ui.fats.shelf import Shelf, keep_button, usual_form
from tpc_core.ui.fats.storage import store
from tpc_core.ui.fats.work import fats_of
from tpc_core.ui.frame import heading, plain, refusals, remarks
from tpc_core.units import COLDEST, HOTTEST
from tpc_core.wording import listed


def show_making(shelf: Shelf) -> None:
    left, right = st.columns(2, gap="medium")
    with left.container(gap="xsmall"):
        keys = shelf.pick("making_fats", (), "Make it from")
        parts = ask_parts({key: shelf.labels[key] for key in keys}, "making") if len(keys) > 1 else [1.0]
        then = ask_steps("making")
    with right:
        if not keys or not any(parts) or not (then or len(keys) > 1):
            remarks(["Choose several fats to blend them. One fat or the blend can be hydrogenated or interesterified."])
            return
        fat = mixed("new", shelf.take(keys, usual_form([shelf.fats[key] for key in keys])), parts, then)
        name = st.text_input("Name of the new fat", placeholder=fat.description, key="making_name").strip()
        fat = fat.changed(name=name or fat.description, price=_ask_price("making_price"))
        (made,) = fats_of([fat.changed(name="the new fat", price=None)])
        remarks([f"It is {fat.description}. Its iodine value is {made.indices()['iodine_value']:.1f}."], "")
        remarks(map(str, made.warnings), "note")
        keep_button("Keep as a fat", [fat], "making_keep", type="primary")


def _ask_price(key: str, start: float | None = None) -> float | None:
    return st.number_input("Price", 0.0, HIGHEST_PRICE, start, format="%.10g", key=key, placeholder="None")


def show_changing(shelf: Shelf) -> None:
    state, by_name = st.session_state, {fat.name: fat for fat in shelf.own}
    if removed := state.get("changing_removed"):
        st.button(plain(f"Bring back {quoted(removed.name)}"), on_click=_bring_back)
    if not by_name:
        remarks(["You have no fats to change."])
        return
    if (wanted := state.pop("changing_next", None)) in by_name:
        state["changing_fat"] = wanted
    left, right = st.columns(2, gap="medium")
    old = by_name[left.selectbox("Fat to change", list(by_name), key="changing_fat")]
    key, children = f"changing {hash(old)}", [quoted(fat.name) for fat in made_from_it(shelf.own, [old])]
    with left.container(gap="xsmall"):
        name, price = st.text_input("Name", old.name, key=f"{key} name").strip(), _ask_price(f"{key} price", old.price)
        new = _ask_origin(key, old, shelf).changed(name=name or old.name, price=price)
        if new.warnings and st.checkbox("I have checked its warnings. Do not show them again.", key=f"{key} checked"):
            new = new.changed(warnings=())
    with right:
        new = new.changed(curve=_ask_curve(key, old))
        if children:
            are = "is" if len(children) == 1 else "are"
            follows = (
                "What you change here holds there too. If you remove it, a copy stays inside what is made from it."
            )
            remarks([f"{listed(children)} {are} made from this fat. {follows}"], "note")
        with st.container(horizontal=True):
            save = st.button("Save the changes", type="primary", disabled=new == old)
            st.button("Remove this fat", on_click=_remove, args=(old,))
        with refusals(stop=False):
            if save:
                _save(shelf.own, old, new)
            heading("Sources and notes")
            remarks([f"It is: {old.description}.", *fats_of([old])[0].notes])


def _ask_origin(key: str, fat: Definition, shelf: Shelf) -> Definition:
    origin, state = fat.origin, st.session_state
    if isinstance(origin, Analysis) and origin.lacks_positions and origin.placement in KINDS:
        return fat.changed(origin=replace(origin, placement=ask_kind("Kind of fat", f"{key} kind", origin.placement)))
    if not fat.parents or len({parent.name for parent in fat.parents}) < len(fat.parents):
        return fat
    unusable = {fat, *made_from_it(shelf.own, [fat])}
    options = {each.name: each for each in (*shelf.fats.values(), *fat.parents) if each not in unusable}
    names = [parent.name for parent in fat.parents]
    if isinstance(origin, Fraction):
        names = [st.selectbox("Made from", list(options), list(options).index(names[0]), key=f"{key} parent")]
        celsius, cake = ask_conditions(key, origin.temperature_c, origin.liquid_in_cake)
        new = fat.changed(origin=replace(origin, temperature_c=celsius, liquid_in_cake=cake))
    else:
        assert isinstance(origin, Blend)
        starts = {
            parts_key(name, key): share for name, share in zip(names, origin.shares, strict=True) if len(names) > 1
        }
        for widget, start in (starts | {f"{key}_{step}": True for step in fat.then}).items():
            state.setdefault(widget, start)
        names = st.multiselect("Made from", list(options), names, key=f"{key} parents", wrap=True) or names
        parts = ask_parts({name: name for name in names}, key) if len(names) > 1 else origin.shares[:1]
        then = ask_steps(key)
        new = fat.changed(origin=Blend(tuple(parts)), then=fat.then if set(then) == set(fat.then) else then)
    new = new.changed(made_from=tuple(options[name] for name in names))
    return fat if new == fat else new.changed(notes=(), warnings=())  # they spoke of the old origin


def _ask_curve(key: str, fat: Definition) -> Curve | None:
    start = pd.DataFrame(fat.curve.points if fat.curve else [], columns=["temperature_c", "measured"], dtype=float)
    headings = {
        "temperature_c": st.column_config.NumberColumn("At (°C)", min_value=COLDEST, max_value=HOTTEST),
        "measured": st.column_config.NumberColumn("Measured SFC (%)", min_value=0, max_value=100),
    }
    remarks(["Its measured curve. Type or paste the points here, or delete them all to use the estimate."])
    rows = st.data_editor(start, key=f"{key} curve", num_rows="dynamic", column_config=headings, **EDITOR).dropna(
        how="all"
    )
    if len(points := rows.dropna()) < len(rows):
        remarks(["A row counts when it has both its temperature and its SFC."])
    if points.empty:
        return None
    return curve_of(points, ask_curve_form(f"{key} form", usual_form([fat])))


def _save(own: Sequence[Definition], old: Definition, new: Definition) -> None:
    """All that changes is made first, so that a change which does not work is refused and the shelf stays whole."""
    shelf = replaced(own, old, new)
    check_shelf(shelf)
    if new.changed(name=old.name, price=old.price, warnings=old.warnings) != old:
        fats_of([fat for fat in shelf if fat not in own])
    store().keep(shelf)
    st.session_state.update(changing_next=new.name, shelf_news=f"The changes to {quoted(new.name)} are saved.")
    st.rerun()


def _remove(fat: Definition) -> None:
    store().keep([each for each in store().fats if each != fat])
    st.session_state.update(changing_removed=fat, shelf_news=f"{quoted(fat.name)} was removed.")


def _bring_back() -> None:
    store().keep(added(store().fats, [st.session_state.pop("changing_removed")]))
