"""Adding fats from an analysis, a formulator's sheet or a saved shelf. Each question about a fat is asked here."""

from collections.abc import Iterable, Sequence
from functools import partial
from uuid import uuid4

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from tpc_core.chemistry.composition import Composition
from tpc_core.errors import quoted
from tpc_core.fats.definition import Curve, Definition
from tpc_core.fats.making import curve_of
from tpc_core.fats.placement import analysis_of
from tpc_core.fats.recipes.formulation import MOST_FATS
from tpc_core.fats.shelf import is_shelf, shelf_of
from tpc_core.library.reading import definitions_of
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.spelling import matching_name
from tpc_core.tables.sheet.apply import SheetRow
from tpc_core.ui import choices
from tpc_core.ui.fats.shelf import Shelf, add_fats
from tpc_core.ui.frame import html, plain, remarks, small_table
from tpc_core.ui.jobs import remembered
from tpc_core.ui.tables import files
from tpc_core.ui.uploads import forget
from tpc_core.wording import counted, listed

KINDS = {
    "random": "Not said: acids at random",
    "vegetable": "Natural vegetable fat",
    "lauric": "Coconut or palm kernel fat",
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
_MOST_ASKED = 12


def show_adding(shelf: Shelf) -> None:
    key = f"adding {st.session_state.get('adding_round')}"
    remarks(
        [
            "Give a sheet with a row for each fat: what it is made from, its iodine value, its price and its N-values, "
            "as far as you know them. Or give an analysis of fatty acids or TAGs, or a shelf that you have downloaded."
        ]
    )
    content = files.table_input(key, "your fats", _EXAMPLE)
    if content is None:
        return
    if is_shelf(content):
        fats = shelf_of(content)
        remarks([f"This shelf has {counted(len(fats), 'fat')}: {listed(fat.name for fat in fats)}."], "")
        _add_button(key, fats)
        return
    questions = st.container()
    entries = files.read_fats(key, content)
    with questions:
        if rows := [entry for entry in entries if isinstance(entry, SheetRow)]:
            _add_rows(key, rows, shelf)
        elif entries:
            _add_button(key, _analyses(key, [entry for entry in entries if isinstance(entry, Composition)]))


def _add_button(key: str, fats: Sequence[Definition], is_all: bool = True) -> None:
    """The table goes once all its fats are in, so that nothing of it can attach to a later one."""
    state = st.session_state
    if fats and st.button(f"Add {counted(len(fats), 'fat')}", type="primary", key=f"{key} add"):
        keys = add_fats(fats)
        if 1 < len(keys) <= MOST_FATS:
            state["choose next: recipe_fats"] = keys
        if is_all:
            clear_inputs(name for name in map(str, state) if key in name)
        st.rerun()


def clear_inputs(keys: Iterable[str]) -> None:
    """Takes these from the session, and gives new widgets, as the browser would send the old ones' text again."""
    state = st.session_state
    for key in list(keys):
        if isinstance(value := state.pop(key, None), UploadedFile):
            forget(value)
    state["adding_round"] = uuid4().hex


def ask_kind(label: str, key: str, start: str = "random") -> str:
    return st.selectbox(label, list(KINDS), list(KINDS).index(start), KINDS.__getitem__, key, help=_KIND_HELP)


def ask_curve_form(key: str, start: str = "beta_prime") -> str:
    meaning = "Most fats are measured in β′. Tempered cocoa butter and its equivalents are in β."
    return str(choices.buttons("Polymorph of the measured samples", FORM_SYMBOLS, key, start, help=meaning))


def _analyses(key: str, compositions: Sequence[Composition]) -> list[Definition]:
    unplaced = [each.name for each in compositions if analysis_of(each).lacks_positions]
    kinds, names = {}, {}
    with st.container(horizontal=True):
        if len(compositions) == 1:
            first = compositions[0].name
            names[first] = (
                st.text_input("Name of the fat", first, key=f"{key} name {first}", width=300).strip() or first
            )
        for_all = "random"
        if len(unplaced) > 2:
            with st.container(width=300):
                for_all = ask_kind("What kind of fat are all of these?", f"{key} kind")
        for name in unplaced:
            with st.container(width=300):
                kinds[name] = ask_kind(f"What kind of fat is {plain(name)}?", f"{key} kind {for_all} {name}", for_all)
    found, refusals = definitions_of(compositions, [], "", kinds, {})
    fats = {fat.name: fat for fat in found}
    remarks((f"{cause} It is not added." for cause in refusals.values()), "note")
    with st.expander("Add measured curves to these fats"):
        curves = _curves(key, list(fats))
    if curves is None:
        return []
    remarks([f"{quoted(names.get(name, name))} will follow the curve that you gave." for name in curves], "")
    return [fat.changed(name=names.get(name, name), curve=curves.get(name)) for name, fat in fats.items()]


def _curves(key: str, fats: Sequence[str]) -> dict[str, Curve] | None:
    """By the names of the fats. None while two curves claim one fat."""
    if (table := files.curves_input(f"{key} curves")) is None:
        return {}
    form, found = ask_curve_form(f"{key} form"), {}
    for name, points in table.groupby("fat", sort=False):
        guess = fats[0] if len(fats) == table["fat"].nunique() == 1 else matching_name(str(name), fats)
        label = f"Which fat was measured as {plain(str(name))}?" if name else "Which fat was measured?"
        start = None if guess is None else fats.index(guess)
        fat = st.selectbox(label, fats, start, key=f"{key} curve {name} {fats}", placeholder="None: it is not used")
        if fat in found:
            st.warning(plain(f"{quoted(fat)} has two curves, and a fat follows one. Choose another fat for this one."))
            return None
        if fat:
            found[fat] = curve_of(points, form)
    return found


def _add_rows(key: str, rows: Sequence[SheetRow], shelf: Shelf) -> None:
    """A parent is asked for where the sheet names none, or one that does not work."""
    state, summary = st.session_state, st.container()
    with st.container(horizontal=True):
        form = ask_curve_form(f"{key} form") if any(row.curve for row in rows) else "beta_prime"
        chosen = {row.name: state.get(f"{key} parent {row.name}") for row in rows}
        parents = {name: shelf.take([parent], form)[0] for name, parent in chosen.items() if parent in shelf.fats}
        own = [*shelf.lab, *shelf.own]
        work = partial(definitions_of, rows, own, form, {}, parents)
        fats, refusals = remembered("Finding the fats", (rows, own, form, parents), work, f"{key} rows")
        doubtful = [row.name for row in rows if row.name in refusals or row.name in parents or not row.made_from]
        for name in doubtful[:_MOST_ASKED]:
            st.selectbox(
                f"What is {plain(name)} made from?",
                list(shelf.labels),
                None,
                shelf.labels.__getitem__,
                f"{key} parent {name}",
                placeholder="Not said",
                width=260,
            )
    with summary:
        lines = [(fat.name, fat.description) for fat in fats[:_MOST_ASKED]]
        html(
            f'<div class="words">{small_table("Fat", ["With no analysis, it is worked out as"], lines)}</div>'
            if lines
            else ""
        )
        remarks([f"{quoted(fat.name)}: {text}" for fat in fats[:_MOST_ASKED] for text in fat.warnings], "note")
        files.show_problems(list(refusals.values()), "Such fats are not added.")
    _add_button(key, fats, is_all=not refusals)
