"""Making a fat from others, and renaming, changing or removing one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from tpc_core.api.reading import definitions_of
from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError
from tpc_core.fats.definition import Analysis, Blend, Definition, Fraction, Specified
from tpc_core.fats.forms import USUAL
from tpc_core.fats.patching import users_of
from tpc_core.fats.product import Shelf
from tpc_core.fats.shelf import check_shelf, replaced
from tpc_core.fats.words import analysis_as_table
from tpc_core.text import listed, price_text
from tpc_core.ui import widgets
from tpc_core.ui.fats.adding import KINDS, ask_kind, ask_lot
from tpc_core.ui.fats.draft import CURVE_COLUMNS, NEW_BLEND, Draft, Form
from tpc_core.ui.fats.fractions import ask_conditions
from tpc_core.ui.fats.keeping import add_fats, named
from tpc_core.ui.fats.my_fats_view import MY_FATS, MyFatsView, analysis_table
from tpc_core.ui.fats.picker import ask_form, ask_parts, ask_steps, pick_fats
from tpc_core.ui.fats.records import keep_shelf, own_products, own_shelf, own_trials, tried_as
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.fats.work import make_on_workers
from tpc_core.ui.state.values import Place
from tpc_core.ui.tables import files
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.text import heading, refusals, remarks

_FOLLOWS = "What you change here holds there too. If you remove it, each of them keeps a copy."
_DROPPED = "Its measured curve belongs to the fat as it was before this change. So the curve is dropped when you save."


def show_making(stock: Stock) -> None:
    place, (left, right) = MY_FATS.at("blend"), st.columns(2, gap="medium")
    form = Form(NEW_BLEND, place.value, stock)
    with left.container(gap="xsmall"):
        keys = _ask_blend(place, form, "Make it from")
    with right:
        if len(keys) < (1 if form.shown.hydrogenate or form.shown.interesterify else 2):
            remarks(["Choose several fats to blend them. One fat or the blend can be hydrogenated or interesterified."])
            return
        offered = form.remade.offered_name
        name = widgets.text("Name of the new fat", place.at("name").showing(form.draft.name or ""), placeholder=offered)
        _ask_price(place, form)
        fat = form.fat.changed(name=name.strip() or offered)
        (blended,) = make_on_workers([form.remade])
        remarks([f"It is {fat.description}. Its iodine value is {blended.indices()['iodine_value']:.1f}."], "")
        remarks(map(str, blended.warnings), "note")
        widgets.button("Keep as a fat", "keep the blend", partial(_keep_blend, fat), type="primary")


def _keep_blend(fat: Definition) -> None:
    add_fats([fat])
    MY_FATS.change(blend=Draft())


def _ask_blend(place: Place[Draft], form: Form, label: str) -> list[str]:
    keys = pick_fats(form.labels, place.at("parents").showing(form.shown.parents), label)
    if len(keys) > 1:
        ask_parts({key: form.labels[key] for key in keys}, place.at("parts"), form.shown.parts)
    ask_steps(place, form.shown)
    return keys


def _ask_price(place: Place[Draft], form: Form) -> None:
    """Draw the price. One that follows the parts is a placeholder, or the field would be redrawn under the cursor."""
    is_derived, price = form.shown.priced_by_parents, place.at("price", Draft.with_price)
    derived = f"{price_text(float(form.price))}, from its parents" if is_derived and form.price else "None"
    widgets.text("Price", price.showing("" if is_derived else form.price), placeholder=derived)
    if isinstance(form.old.origin, Blend):
        follows = place.at("priced_by_parents").showing(form.shown.priced_by_parents)
        widgets.checkbox("Take the price from what it is made of", follows, help="It has none if a part has none.")


def show_changing(stock: Stock) -> None:
    by_id = {fat.id: fat for fat in stock.own}
    if not by_id:
        remarks(["You have no fats to change."])
        return
    with st.columns(2, gap="medium")[0]:
        names = {key: fat.name for key, fat in by_id.items()}
        chosen = widgets.menu("Fat to change", names, MY_FATS.at("chosen"), placeholder="Choose one of your fats")
    if chosen is None:
        return
    old, place = by_id[chosen], MY_FATS.at("drafts").item(chosen, Draft())
    (left, right), below = st.columns(2, gap="medium"), st.container()
    with below:
        analysis, problem = _ask_analysis(old)
    form = Form(old, place.value, stock, analysis, tried_as(old))
    place = Place(place.name, partial(_draft_in, place, form), place.set)
    with left.container(gap="xsmall"):
        is_offered = form.draft.name is None and old.has_offered_name
        widgets.text("Name", place.at("name").showing("" if is_offered else form.name), placeholder=form.name)
        _ask_price(place, form)
        _ask_origin(place, form)
        if old.warnings:
            widgets.checkbox("I have checked its warnings. Do not show them again.", place.at("is_checked"))
    with right.container(gap="xsmall"):
        _ask_curve(place, form)
        with suppress(InputError):  # the buttons say what is wrong
            if form.tried and form.earlier:
                ask_lot(old, place.at("is_same_lot").showing(form.fat.is_better_for(form.earlier)))
        if users := users_of(old, own_shelf()):
            remarks([f"It is used by {listed(users)}. {_FOLLOWS}"], "note")
        _show_buttons(form, problem)
        with refusals(stop=False):
            heading("Sources and notes")
            remarks([f"The saved fat is: {old.description}.", *make_on_workers([old])[0].notes])


def _draft_in(place: Place[Draft], form: Form) -> Draft:
    return replace(form, typed=place.value).draft


def _ask_origin(place: Place[Draft], form: Form) -> None:
    origin, shown = (form.analysis or form.old).origin, form.shown
    if isinstance(origin, Analysis) and (origin.lacks_positions or len(origin.tags) > 3) and shown.kind in KINDS:
        ask_kind("Kind of fat", place.at("kind").showing(shown.kind), bool(origin.tags))
    elif isinstance(origin, Fraction | Specified):
        parent = place.at("parents", lambda draft, key: draft.changed(parents=(key,)))
        widgets.menu("Made from", form.labels, parent.showing((shown.parents or ("",))[0]))
        if isinstance(origin, Fraction):
            ask_conditions(place, shown)
        else:
            widgets.text(
                "Iodine value", place.at("iodine_value").showing(shown.iodine_value), placeholder="Its parent's"
            )
    elif isinstance(origin, Blend):
        _ask_blend(place, form, "Made from")


def _ask_analysis(fat: Definition) -> tuple[Definition | None, str]:
    """Return the analysis that the user has given in place of the fat's own, or else why their table gives none."""
    if not isinstance(fat.origin, Analysis):
        return None, ""
    place, saved = analysis_table(fat.id), analysis_as_table(fat.origin)
    heading("Its analysis")
    remarks(["Correct a number here, or give the analysis of a new lot in its place. Then save the changes."])
    content = files.table_input(place, "the analysis", "", saved)
    if content is None or content.strip() == saved.encode():
        return None, ""
    entries = files.read_fats(place, content)
    if len(entries) != 1 or not isinstance(entries[0], Composition):
        return None, "The table under “Its analysis” must give the fatty acids or the TAGs of one fat."
    fats, refused = definitions_of(entries, [], USUAL, {}, {})
    return (fats[0], "") if fats else (None, " ".join(refused.values()))


def _ask_curve(place: Place[Draft], form: Form) -> None:
    points = place.at("points", lambda draft, rows: draft.changed(points=rows, points_of=form.process))
    remarks(["Its measured curve. Type or paste the points here, or empty them all to use the estimate."])
    widgets.grid("Measured curve", CURVE_COLUMNS, points.showing(form.points))
    if form.drops_curve:
        remarks([_DROPPED], "note")
        keep = partial(place.change, points_of=form.process)
        widgets.button("Keep the curve: it was measured on the changed fat", f"keep curve {form.old.id}", keep)
    ask_form(place.at("curve_form").showing(form.shown.curve_form))


def _show_buttons(form: Form, problem: str) -> None:
    old, is_changed = form.old, True
    try:
        is_changed = form.fat != old
    except InputError as error:
        problem = str(error)
    remarks([problem or "Your changes are not saved yet."] * bool(problem or is_changed), "note")
    with st.container(horizontal=True):
        prepare = partial(_changed_shelf, form, problem)
        widgets.button("Save the changes", f"save {old.id}", partial(_save, old), prepare, type="primary")
        widgets.button("Remove this fat", f"remove {old.id}", partial(_remove, old))
        if problem or is_changed:
            widgets.button("Take back my changes", f"discard {old.id}", partial(_discard, old), type="tertiary")


def _changed_shelf(form: Form, problem: str) -> list[Definition]:
    """Return the shelf to save. All that changes is made first, so that a change which does not work is refused."""
    if problem:
        raise InputError(f"Nothing was saved. {problem}")
    old, new = form.old, form.fat
    shelf, before = replaced(form.stock.own, {old: new}), set(form.stock.own)
    check_shelf(shelf)
    if (new.origin, new.recipe, new.curve, new.polymorph) != (old.origin, old.recipe, old.curve, old.polymorph):
        make_on_workers([fat for fat in shelf if fat not in before])
    return shelf


def _save(old: Definition, shelf: Sequence[Definition]) -> None:
    new = next(fat for fat in shelf if fat.id == old.id)
    news = f"The changes to {named([new])} are saved." if new != old else f"{named([new])} has no changes."
    if old.curve and not new.curve:
        news += " Its measured curve was dropped."
    trials = (
        own_trials().items if new.fingerprint == old.fingerprint else own_shelf().trials
    )  # as the old values left them
    keep_shelf(Shelf(shelf, trials, own_products().items), f"the changes to {named([new])}", news)
    _discard(old)


def _discard(fat: Definition) -> None:
    MY_FATS.edit(MyFatsView.without_draft, fat.id)
    analysis_table(fat.id).set(Pasted())


def _remove(fat: Definition) -> None:
    fats, trials, products = own_shelf()
    shelf = Shelf([each for each in fats if each != fat], trials, [each.with_copies([fat]) for each in products])
    keep_shelf(shelf, f"removing {named([fat])}", f"{named([fat])} was removed.")
    _discard(fat)
    MY_FATS.change(chosen=None)
