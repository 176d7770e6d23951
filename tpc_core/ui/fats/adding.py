"""Adding fats from an analysis, a formulator's sheet or a saved shelf. Each question about a fat is asked here."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from tpc_core.api.brief import MOST_FATS
from tpc_core.api.reading import definitions_of, natural_placement
from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Analysis, Curve, Definition
from tpc_core.fats.forms import USUAL
from tpc_core.fats.making import curve_of
from tpc_core.fats.placement import analysis_of
from tpc_core.fats.shelf import as_new_lot, updated
from tpc_core.fats.shelf_file import Shelf, is_shelf, whole_shelf
from tpc_core.fats.words import what_changes
from tpc_core.spelling import matching_name
from tpc_core.tables.notes import OpenQuestion
from tpc_core.tables.sfc.pairing import paired
from tpc_core.tables.specifications.apply import SheetRow
from tpc_core.ui import widgets
from tpc_core.ui.fats.bench import BENCH, CURVES_TABLE, FATS_TABLE, Answers
from tpc_core.ui.fats.job import JOB, Job
from tpc_core.ui.fats.keeping import add_fats, named, own_fats
from tpc_core.ui.fats.picker import ask_form
from tpc_core.ui.fats.records import add_products, add_trials
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.jobs import remembered
from tpc_core.ui.state.values import Place
from tpc_core.ui.tables import files
from tpc_core.ui.tables.corrections import Corrected
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.tables.steps import show_question
from tpc_core.ui.text import html, plain, remarks, small_table
from tpc_core.wording import counted, listed

KINDS = {
    "random": "Not known: acids at random",
    "palm": "Palm oil or a palm fraction",
    "lauric": "Coconut or palm kernel fat",
    "vegetable": "Another natural vegetable fat",
    "processed": "Interesterified or fully hydrogenated",
    "milk": "Milk fat",
    "lard": "Lard",
    "tallow": "Tallow",
    "animal": "Another animal fat",
}
_KIND_HELP = "Your table does not say where on the glycerol the acids sit. That depends on the kind of fat."
_EXAMPLE = (
    "fat,made from,iodine value,price,N10,N20,N30,N40\nMy stearin,palm oil,35,900,80,64,40,23\nMy oil,rapeseed,,1100"
)
_MOST_LISTED, _MOST_ASKED = 60, 60
_UPDATES = {True: "Update them", False: "Add these as new fats, with a number"}
ANSWERS = BENCH.at("answers")


def show_adding(stock: Stock) -> None:
    remarks(
        [
            "Give a sheet with a row for each fat: what it is made from, its iodine value, its price and its N-values, "
            "as far as you know them. Or give an analysis of fatty acids or TAGs, or a shelf that you have downloaded. "
            "To update fats, give them again under their names."
        ]
    )
    content = files.table_input(FATS_TABLE, "your fats", _EXAMPLE)
    if content is None:
        return
    if is_shelf(content):
        if not any(shelf := whole_shelf(content)):
            raise InputError("This shelf has no fats.")
        for noun, items in zip(("fat", "trial", "product"), shelf, strict=True):
            names = [each.name for each in items]  # type: ignore[attr-defined]
            remarks([f"This shelf has {counted(len(names), noun)}: {listed(names)}."] * bool(names), "")
        _offer(shelf, _to_update(stock, [fat.name for fat in shelf.fats]))
        return
    questions = st.container()
    entries = files.read_fats(FATS_TABLE, content)
    with questions:
        if rows := [entry for entry in entries if isinstance(entry, SheetRow)]:
            _add_rows(rows, stock)
        elif entries:
            _add_analyses([entry for entry in entries if isinstance(entry, Composition)], stock)


def ask_kind(label: str, place: Place[Any]) -> str:
    return str(widgets.menu(label, KINDS, place, help=_KIND_HELP) or "random")


def _to_update(stock: Stock, names: Sequence[str]) -> list[Definition]:
    """Return the user's fats that have these names, unless they want new fats beside them."""
    if not (known := [fat for fat in stock.own if fat.name in set(names)]):
        return []
    label = f"My fats has {listed((quoted(fat.name) for fat in known), most=4)} already. What should happen?"
    return known if widgets.radio(plain(label), _UPDATES, ANSWERS.at("updates"), horizontal=True) else []


def _offer(shelf: Shelf, to_update: Sequence[Definition], is_all: bool = True) -> None:
    """Draw the button, and above it what an update would change."""
    fats, old = shelf.fats, {fat.name: fat for fat in to_update}
    changes = [(fat.name, what_changes(old[fat.name], fat)) for fat in fats if fat.name in old]
    _show_list("What changes", changes)
    remarks(filter(None, map(_repeats, fats)), "note")
    steps = [f"update {counted(len(changes), 'fat')}"] * bool(changes)
    steps += [f"add {counted(len(fats) - len(changes), 'fat')}"] * (len(fats) > len(changes))
    steps += ["take its trials and products"] * bool(shelf.trials or shelf.products)
    if steps:
        label = " and ".join(steps).capitalize()  # the click counts only for what its label said
        widgets.button(label, label, partial(_take, shelf, bool(changes), is_all), type="primary")


def _take(shelf: Shelf, is_update: bool, is_all: bool) -> None:
    """Keep what was given. The table goes once all its fats are in, so that nothing of it can attach to a later one."""
    fats = shelf.fats
    add_trials(shelf.trials)
    add_products(shelf.products)
    if is_update:
        store = own_fats()
        store.keep(updated(store.items, fats), f"updating {named(fats)}", f"My fats is up to date with {named(fats)}.")
    elif fats and 1 < len(keys := add_fats(fats)) <= MOST_FATS and JOB.value.fats == Job().fats:
        JOB.change(fats=keys)
    if is_all:
        ANSWERS.set(Answers())
        FATS_TABLE.set(Pasted())
        CURVES_TABLE.set(Pasted())


def _repeats(fat: Definition) -> str:
    values: dict[float, set[float]] = defaultdict(set)
    for celsius, sfc in fat.curve.points if fat.curve else ():
        values[celsius].add(sfc)
    texts = {at: [f"{sfc:g}" for sfc in sorted(each)] for at, each in values.items() if len(each) > 1}
    twice = [f"{listed(each)} % at {at:g} °C" for at, each in texts.items()]
    question = "Are these repeats of one sample? Then their mean is followed. If not, correct the table first."
    return f"{quoted(fat.name)} has {listed(twice)}. {question}" if twice else ""


def _show_list(heading: str, lines: Sequence[tuple[str, str]]) -> None:
    if lines:
        html(f'<div class="words">{small_table("Fat", [heading], lines[:_MOST_LISTED])}</div>')
        remarks([f"Only the first {_MOST_LISTED} are listed."] * (len(lines) > _MOST_LISTED))


def _add_analyses(compositions: Sequence[Composition], stock: Stock) -> None:
    names = {each.name: each.name for each in compositions}
    if len(compositions) == 1:
        first = compositions[0].name
        typed = widgets.text("Name of the fat", ANSWERS.at("names").item(first, first), width=300)
        names[first] = typed.strip() or first
    old = {fat.name: fat for fat in _to_update(stock, list(names.values()))}
    unplaced, kinds = [each.name for each in compositions if analysis_of(each).lacks_positions], {}
    natural = {each.name: natural_placement(replace(each, name=names[each.name])) for each in compositions}
    with st.container(horizontal=True):
        if len(unplaced) > 2:
            with st.container(width=300):
                for_all = ANSWERS.at("kind_of_all", lambda answers, kind: answers.changed(kind_of_all=kind, kinds={}))
                ask_kind("What kind of fat are all of these?", for_all)
        for name in unplaced:
            before = old[names[name]].origin if names[name] in old else None
            usual = ANSWERS.value.kind_of_all or (before.placement if isinstance(before, Analysis) else "")
            with st.container(width=300, gap="xsmall"):
                place = ANSWERS.at("kinds").item(name, usual or natural[name])
                kinds[name] = ask_kind(f"What kind of fat is {plain(name)}?", place)
        form = ask_form(ANSWERS.at("form"))
    found, refusals = definitions_of(compositions, [], form, kinds, {})
    remarks((f"{cause} It is not added." for cause in refusals.values()), "note")
    remarks(f"{quoted(names[fat.name])}: {fat.notes[-1]}" for fat in found[:_MOST_LISTED] if fat.name in unplaced)
    with st.expander("Add measured curves to these fats"):
        curves = _curves([fat.name for fat in found], form)
    if curves is None:
        remarks(["The table of measured curves still needs an answer or a correction."], "note")
        return
    remarks([f"{quoted(names[name])} will follow the curve that you gave." for name in curves], "")
    fats = [fat.changed(name=names[fat.name], curve=curves.get(fat.name)) for fat in found]
    _offer(Shelf([as_new_lot(old[fat.name], fat) if fat.name in old else fat for fat in fats]), list(old.values()))


def _curves(fats: Sequence[str], form: str) -> dict[str, Curve] | None:
    """Return the curves by the names of their fats, or None while the table has a question or two claim one fat."""
    if (table := files.curves_input(CURVES_TABLE)) is None:
        return {} if CURVES_TABLE.value.content is None else None
    found = {}
    try:
        pairs = paired(fats, list(table["fat"].unique()))
    except OpenQuestion as error:
        show_question(CURVES_TABLE.name, error.question, Corrected(CURVES_TABLE).change)
        return None
    for name, points in table.groupby("fat", sort=False):
        claiming = [fat for fat in pairs if pairs[fat] == name]
        guess = claiming[0] if len(claiming) == 1 else matching_name(str(name), claiming)
        label = f"Which fat was measured as {plain(str(name))}?" if name else "Which fat was measured?"
        place = ANSWERS.at("curves").item(str(name), guess or "")
        fat = widgets.menu(label, {"": "None: it is not used"} | {each: each for each in fats}, place)
        if fat in found:
            st.warning(plain(f"{quoted(fat)} has two curves, and a fat follows one. Choose another fat for this one."))
            return None
        if fat:
            found[fat] = curve_of(points, form)
    return found


def _add_rows(rows: Sequence[SheetRow], stock: Stock) -> None:
    """Offer the fats of a sheet.

    A parent is asked for where a new fat has none, or where the one that is named does not work.
    """
    old, summary = _to_update(stock, [row.name for row in rows]), st.container()
    with st.container(horizontal=True):
        form = ask_form(ANSWERS.at("form"), "Polymorph of the N-values") if any(row.curve for row in rows) else USUAL
        chosen = {row.name: ANSWERS.value.parents.get(row.name) or "" for row in rows}
        parents = {name: stock.fats[key] for name, key in chosen.items() if key in stock.fats}
        own, recipes = [*stock.lab, *stock.own], {fat.name: fat.recipe for fat in old}
        work = partial(definitions_of, rows, own, form, {}, parents, to_revise=old)
        fats, refusals = remembered("Finding the fats", (rows, own, form, parents, old), work)
        new = {fat.name: fat for fat in fats if recipes.get(fat.name) != fat.recipe}
        guessed = {row.name for row in rows if row.name in new and not row.made_from}
        doubtful = [name for name in chosen if name in guessed or name in refusals or name in parents]
        open_first = sorted(doubtful, key=parents.__contains__)[:_MOST_ASKED]
        for name in (name for name in doubtful if name in open_first):
            place = ANSWERS.at("parents").item(name, "")
            widgets.menu(f"What is {plain(name)} made from?", {"": "Not said"} | stock.labels, place, width=260)
    if len(doubtful) > _MOST_ASKED:
        remarks([f"There are {len(doubtful)} such questions. The next ones come as you answer these."])
    with summary:
        _show_list("With no analysis, it is worked out as", [(name, fat.description) for name, fat in new.items()])
        remarks([f"{quoted(name)}: {text}" for name, fat in new.items() for text in fat.warnings], "note")
        files.show_problems(list(refusals.values()), "Such fats are not added.")
    _offer(Shelf(fats), old, is_all=not refusals)
