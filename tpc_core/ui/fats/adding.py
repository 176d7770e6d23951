"""Adding fats from an analysis, a formulator's sheet or a saved shelf. Each question about a fat is asked here."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from hashlib import sha256
from typing import Any

import streamlit as st

from tpc_core.api.brief import MOST_FATS
from tpc_core.api.reading import definitions_of, natural_placement
from tpc_core.chemistry.composition import Composition
from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Analysis, Curve, Definition, lineage_of
from tpc_core.fats.forms import USUAL
from tpc_core.fats.measured_curve import curve_of
from tpc_core.fats.patching import Change, joined, near_matches, twins_of
from tpc_core.fats.placement import AS_WRITTEN, analysis_of, kind_of
from tpc_core.fats.product import Shelf
from tpc_core.fats.shelf import free_name
from tpc_core.fats.shelf_file import is_shelf, whole_shelf
from tpc_core.tables.compositions.read import UNNAMED
from tpc_core.tables.notes import OpenQuestion
from tpc_core.tables.sfc.pairing import paired
from tpc_core.tables.specifications.apply import SheetRow
from tpc_core.text import counted, listed, matching_name
from tpc_core.ui import widgets
from tpc_core.ui.fats.job import JOB, Job
from tpc_core.ui.fats.keeping import named
from tpc_core.ui.fats.my_fats_view import CURVES_TABLE, FATS_TABLE, MY_FATS, Answers
from tpc_core.ui.fats.picker import ask_form
from tpc_core.ui.fats.records import keep_shelf, own_shelf, own_trials
from tpc_core.ui.fats.stock import Stock, key_of
from tpc_core.ui.fats.view import VIEW, View
from tpc_core.ui.jobs import remembered
from tpc_core.ui.state.values import Place
from tpc_core.ui.tables import files
from tpc_core.ui.tables.corrections import Corrected
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.tables.steps import show_question
from tpc_core.ui.text import html, plain, remarks, small_table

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
    AS_WRITTEN: "Its TAGs were analysed by position",
}
_KIND_HELP = "Your table does not say where on the glycerol the acids sit. That depends on the kind of fat."
_EXAMPLE = (
    "fat,made from,iodine value,price,N10,N20,N30,N40\nMy stearin,palm oil,35,900,80,64,40,23\nMy oil,rapeseed,,1100"
)
_MOST_ASKED = 60
_UPDATES = {True: "Update them", False: "Add these as new fats, with a number"}
_IS_SAME = {True: "Yes, update it", False: "No, it is a new fat"}
_IS_SAME_LOT = {
    False: "A new lot. What the trials have taught carries over to it.",
    True: "A better description of the same lot. The trials are compared with it afresh.",
}
Twins = dict[str, Definition]
ANSWERS = MY_FATS.at("answers")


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
        _offer(shelf, _ask_twins(stock, {fat.name: fat.id for fat in shelf.fats}))
        return
    questions = st.container()
    entries = files.read_fats(FATS_TABLE, content)
    with questions:
        if rows := [entry for entry in entries if isinstance(entry, SheetRow)]:
            _add_rows(rows, stock)
        elif entries:
            _add_analyses([entry for entry in entries if isinstance(entry, Composition)], stock)


def ask_kind(label: str, place: Place[Any], has_tags: bool) -> str:
    kinds = {kind: text for kind, text in KINDS.items() if has_tags or kind != AS_WRITTEN}
    return str(widgets.menu(label, kinds, place, help=_KIND_HELP) or "random")


def ask_lot(fat: Definition, place: Place[Any]) -> bool:
    """Return whether new values are of the lot that the trials were made with."""
    label = plain(f"You have trials with {quoted(fat.name)}. What are its new values?")
    return bool(widgets.radio(label, _IS_SAME_LOT, place))


def _ask_twins(stock: Stock, ids: Mapping[str, str]) -> Twins | None:
    """Return the user's fats that these names mean, or None while a question is open. A name may come with an id."""
    twins, is_settled = twins_of(ids, stock.own), True
    if twins:
        label = (
            f"My fats has {listed((quoted(fat.name) for fat in twins.values()), most=4)} already. What should happen?"
        )
        if not widgets.radio(plain(label), _UPDATES, ANSWERS.at("updates"), horizontal=True):
            return {}
    claimed = set(twins.values())
    free = [fat for fat in stock.own if fat not in claimed]
    for name, fat in near_matches((name for name in ids if name not in twins), free).items():
        question, place = f"Is {quoted(name)} your fat {quoted(fat.name)}?", ANSWERS.at("is_same").item(name, None)
        is_same = fat not in claimed and widgets.menu(plain(question), _IS_SAME, place, width=400)
        is_settled &= is_same is not None
        if is_same:
            claimed.add(twins.setdefault(name, fat))
    return twins if is_settled else None


def _offer(more: Shelf, twins: Twins | None, is_all: bool = True) -> None:
    """Draw the button, and above it what it would change."""
    if twins is None:
        return
    shelf, changes = joined(own_shelf(), more, twins)
    if losses := [each for each in changes if each.is_loss]:
        st.warning("Some of what you entered would be lost. It stays as it is, unless you tick it.")
    agreed, tried = (
        [each for each in losses[:_MOST_ASKED] if _agrees(each)],
        {fat.id for fat in lineage_of(own_trials().items)},
    )
    lots = {
        old.id: ask_lot(old, ANSWERS.at("same_lot").item(old.id, new.is_better_for(old)))
        for old, new in zip(own_shelf().fats, shelf.fats, strict=False)
        if old.id in tried and old.fingerprint != new.fingerprint
    }
    if agreed or lots:
        shelf, changes = joined(own_shelf(), more, twins, agreed, lots)
    changes.sort(key=lambda each: not each.is_loss)
    rows = [
        (name, "⚠ " * is_loss + what, old, new + ", if you tick it" * is_loss)
        for name, what, old, new, is_loss in changes
    ]
    html(f'<div class="words" tabindex="0">{small_table("Name", ["What", "From", "To"], rows)}</div>' * bool(rows))
    remarks(filter(None, map(_repeats, more.fats)), "note")
    updated, added = len(set(twins.values()) - set(shelf.fats)), len(shelf.fats) - len(own_shelf().fats)
    steps = [f"{verb} {counted(count, 'fat')}" for verb, count in (("update", updated), ("add", added)) if count]
    steps += ["take its trials and products"] * (shelf[1:] != own_shelf()[1:] and any(more[1:]))
    if label := " and ".join(steps).capitalize():  # the click counts only for what its label said
        widgets.button(label, label, partial(_take, shelf, added, is_all), type="primary")
    elif more.fats and not losses:
        remarks(["Nothing changes: My fats has all of this already."], "")


def _agrees(loss: Change) -> bool:
    label = f"{quoted(loss.name)}: drop {quoted(loss.before, 120)}"
    return widgets.checkbox(plain(label), ANSWERS.at("agreed").item(sha256(repr(loss).encode()).hexdigest(), False))


def _take(shelf: Shelf, added: int, is_all: bool) -> None:
    """Keep what was given. The table goes once all its fats are in, so that nothing of it can attach to a later one."""
    before = set(own_shelf().fats)
    what = named(changed) if (changed := [fat for fat in shelf.fats if fat not in before]) else "this shelf"
    if added == len(changed) > 0:
        keep_shelf(shelf, f"adding {what}", f"My fats now has {named(changed, 'more fat')}.")
        VIEW.edit(View.showing, keys := tuple(map(key_of, changed)))
        if 1 < added <= MOST_FATS and JOB.value.fats == Job().fats:
            JOB.change(fats=keys)
    else:
        keep_shelf(shelf, f"updating {what}", f"My fats is up to date with {what}.")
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


def _add_analyses(compositions: Sequence[Composition], stock: Stock) -> None:
    names = {each.name: each.name for each in compositions}
    if len(compositions) == 1:
        first = compositions[0].name
        usual = free_name(first, [fat.name for fat in stock.own]) if first == UNNAMED else first
        names[first] = (
            widgets.text("Name of the fat", ANSWERS.at("names").item(first, usual), width=300).strip() or usual
        )
    old = (twins := _ask_twins(stock, dict.fromkeys(names.values(), ""))) or {}
    unplaced, kinds = [each.name for each in compositions if analysis_of(each).lacks_positions], {}
    natural = {each.name: natural_placement(replace(each, name=names[each.name])) for each in compositions}
    with st.container(horizontal=True):
        if len(unplaced) > 2:
            with st.container(width=300):
                for_all = ANSWERS.at("kind_of_all", lambda answers, kind: answers.changed(kind_of_all=kind, kinds={}))
                ask_kind("What kind of fat are all of these?", for_all, bool(compositions[0].tags))
        for name in unplaced:
            before = old[names[name]].origin if names[name] in old else None
            usual = ANSWERS.value.kind_of_all or (kind_of(before) if isinstance(before, Analysis) else "")
            with st.container(width=300, gap="xsmall"):
                place = ANSWERS.at("kinds").item(name, usual or natural[name])
                kinds[name] = ask_kind(f"What kind of fat is {plain(name)}?", place, bool(compositions[0].tags))
        form = ask_form(ANSWERS.at("form"))
    found, refusals = definitions_of(compositions, [], form, kinds, {})
    remarks((f"{cause} It is not added." for cause in refusals.values()), "note")
    remarks(f"{quoted(names[fat.name])}: {fat.notes[-1]}" for fat in found[:_MOST_ASKED] if fat.name in unplaced)
    with st.expander("Add measured curves to these fats"):
        curves = _curves([fat.name for fat in found], form)
    if curves is None:
        remarks(["The table of measured curves still needs an answer or a correction."], "note")
        return
    remarks([f"{quoted(names[name])} will follow the curve that you gave." for name in curves], "")
    fats = [fat.changed(name=names[fat.name], curve=curves.get(fat.name)) for fat in found]
    _offer(Shelf(fats), twins)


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
    if (twins := _ask_twins(stock, {row.name: "" for row in rows})) is None:
        return
    with st.container(horizontal=True):
        has_curves = any(row.curve for row in rows)
        form = ask_form(ANSWERS.at("form"), "Polymorph of the N-values") if has_curves else USUAL
        chosen = {row.name: ANSWERS.value.parents.get(row.name) or "" for row in rows}
        parents = {name: stock.fats[key] for name, key in chosen.items() if key in stock.fats}
        inputs = (rows, [*stock.lab, *stock.own], form, dict[str, str](), parents, twins)
        fats, refusals = remembered("Finding the fats", inputs, partial(definitions_of, *inputs))
        guessed = {row.name for row in rows if row.name not in twins and not row.made_from}
        doubtful = [name for name in chosen if name in guessed or name in refusals or name in parents]
        open_first = sorted(doubtful, key=parents.__contains__)[:_MOST_ASKED]
        for name in (name for name in doubtful if name in open_first):
            place = ANSWERS.at("parents").item(name, "")
            widgets.menu(f"What is {plain(name)} made from?", {"": "Not said"} | stock.labels, place, width=260)
    if len(doubtful) > _MOST_ASKED:
        remarks([f"There are {len(doubtful)} such questions. The next ones come as you answer these."])
    remarks([f"{quoted(fat.name)}: {text}" for fat in fats for text in fat.warnings][:_MOST_ASKED], "note")
    files.show_problems(list(refusals.values()), "Such rows are left out.")
    _offer(Shelf(fats), twins, is_all=not refusals)
