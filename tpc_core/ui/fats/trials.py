"""The list of the user's trials, and the way in for a lab's old records."""

from collections.abc import Sequence
from functools import partial

import streamlit as st
from msgspec.structs import replace

from tpc_core.api.trials import as_trial, guess_trials, trials_in
from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Blend, Curve, Definition
from tpc_core.fats.learning import Doubt, doubts_in
from tpc_core.fats.recipes.plant_sheet import trial_table
from tpc_core.fats.shelf_file import is_shelf
from tpc_core.text import counted
from tpc_core.ui import settings, widgets
from tpc_core.ui.fats.picker import ask_form
from tpc_core.ui.fats.records import PRODUCTS_VIEW, add_trials, new_trials, own_shelf, own_trials, worked_out_trials
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.frame import go_to
from tpc_core.ui.jobs import remembered
from tpc_core.ui.state.values import Place, kept
from tpc_core.ui.tables import files
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.tables.steps import Steps, read_and_show
from tpc_core.ui.text import plain, remarks
from tpc_core.ui.typed import CELSIUS, PERCENT, Rows, as_text

SHEET = kept("trials", Pasted)
MEASURED_COLUMNS, _MOST_DOUBTS = {"At (°C)": CELSIUS, "Measured %": PERCENT}, 10
_EXAMPLE = "blend,palm stearin,palm kernel oil,process,N10,N20,N30,N40\nB1,60,40,interesterified,70,52,25,2"
_ABOUT_SHEET = (
    "To bring old records, give a row for each blend. It needs a column of percentages under the name of each fat, a "
    "column “process” (none, random or enzymatic), and the N-values. Its fats are taken as they are on My fats today."
)


def show_trials(chosen: Place[str]) -> None:
    if not (trials := own_shelf().trials):
        remarks(["You have no trials yet. Press “I made this” under a recipe, or bring old records here."], "")
        return
    show_doubts(_doubts(trials))
    files.show_short_table(trial_table(trials, settings.units()), 8)
    by_key = {f"{trial.name} {trial.fingerprint}": trial for trial in trials}
    names = {key: trial.name for key, trial in by_key.items()}
    if key := widgets.menu("Trial to change or remove", names, chosen, width=360, placeholder="Choose a trial"):
        _ask_changes(key, by_key[key])


def _doubts(trials: Sequence[Definition], slot: str = "") -> list[Doubt]:
    return remembered("Checking the trials", trials, partial(doubts_in, [*worked_out_trials(trials).values()]), slot)


def show_doubts(doubts: Sequence[Doubt]) -> list[str]:
    """Return the text of each. The first ones are drawn, each with the button that confirms it."""
    texts = [doubt.text(settings.units()) for doubt in doubts]
    for doubt, text in zip(doubts[:_MOST_DOUBTS], texts, strict=False):
        st.warning(plain(text))
        with st.container(horizontal=True):
            widgets.button("Correct it", f"correct {doubt[:3]}", partial(_correct, doubt))
            widgets.button("I have checked it: it is right", f"confirm {doubt[:3]}", partial(_confirm, doubt))
    return texts


def _trial_with(doubt: Doubt) -> tuple[Definition, Curve]:
    named = ((each, each.curve) for each in own_shelf().trials if each.name == doubt.trial and each.curve)
    return next((each, curve) for each, curve in named if (doubt.celsius, doubt.measured) in curve.points)


def _correct(doubt: Doubt) -> None:
    PRODUCTS_VIEW.change(part="trials", trial=f"{doubt.trial} {_trial_with(doubt)[0].fingerprint}")
    go_to("Products")


def _confirm(doubt: Doubt) -> None:
    trial, curve = _trial_with(doubt)
    _replace(trial, trial.changed(curve=replace(curve, confirmed=(*curve.confirmed, doubt.celsius))))


def _replace(old: Definition, new: Definition | None) -> None:
    store, name = own_trials(), quoted(old.name, 40)
    trials = [new if shown == old else stored for stored, shown in zip(store.items, own_shelf().trials, strict=True)]
    what, news = (f"the change to {name}", "is changed") if new else (f"removing {name}", "was removed")
    store.keep([each for each in trials if each], what, f"{name} {news}.")
    PRODUCTS_VIEW.change(edits={})


def measured_points(rows: Rows) -> list[tuple[float, float]]:
    filled = ((f"Row {number}", at, sfc) for number, (at, sfc) in enumerate(rows, start=1) if sfc.strip())
    return [(CELSIUS.need(at, row), PERCENT.need(sfc, row)) for row, at, sfc in filled]


def _ask_changes(key: str, trial: Definition) -> None:
    assert trial.curve and isinstance(trial.origin, Blend)
    curve, percents = trial.curve, [round(100 * each / sum(trial.origin.shares), 6) for each in trial.origin.shares]
    shares = PRODUCTS_VIEW.at("edits").item(f"{key} shares", tuple((as_text(each),) for each in percents))
    points = PRODUCTS_VIEW.at("edits").item(
        f"{key} points", tuple(tuple(map(as_text, point)) for point in curve.points)
    )
    name = PRODUCTS_VIEW.at("edits").item(f"{key} name", trial.name)
    left, middle, right = st.columns(3)
    with left:
        widgets.text("Name of the trial", name)
    with middle:
        widgets.grid("The blend", {"% by mass": PERCENT}, shares, ["Fat", *(fat.name for fat in trial.parents)])
    with right:
        widgets.grid("Measured SFC", MEASURED_COLUMNS, points)

    def save() -> None:
        parts = {
            fat: PERCENT.read(text, fat.name) or 0 for fat, (text,) in zip(trial.parents, shares.value, strict=True)
        }
        if abs(sum(parts.values()) - 100) > 0.5:
            raise InputError(f"Its shares add up to {sum(parts.values()):g} %, and not to 100.")
        new = measured_points(points.value)
        confirmed = [at for at, sfc in new if at in curve.confirmed and (at, sfc) in curve.points]
        _replace(trial, as_trial(name.value.strip() or trial.name, parts, trial.then, new, curve.polymorph, confirmed))

    with st.container(horizontal=True):
        widgets.button("Save the trial", f"save {key}", save, type="primary")
        widgets.button("Remove this trial", f"remove {key}", partial(_replace, trial, None))


def show_sheet(stock: Stock, form: Place[str]) -> None:
    remarks([_ABOUT_SHEET])
    if (content := files.table_input(SHEET, "your trials", _EXAMPLE)) is None:
        return
    if is_shelf(content):
        raise InputError("This is a saved shelf. Open it under Add fats, on My fats. Its trials come with it.")
    own, answers = (*stock.lab, *stock.own), st.container()
    with answers:
        polymorph = ask_form(form, "Polymorph of the measured samples")
    steps = Steps("Reading the trials", guess_trials, partial(trials_in, own, polymorph), applied_with=polymorph)
    if (sheet := read_and_show(SHEET, content, steps, own=own)) is None:
        return
    with answers:
        files.show_problems(sheet.problems, "Such rows are left out.")
        if len(new := new_trials(sheet.trials)) < len(sheet.trials):
            remarks([f"You have {len(sheet.trials) - len(new)} of these trials already."], "")
        if new:
            doubts = [
                each
                for each in _doubts([*own_shelf().trials, *new], "new trials")
                if each.trial in {t.name for t in new}
            ]
            remarks([each.text(settings.units()) for each in doubts[:_MOST_DOUBTS]], "note")
            files.show_short_table(trial_table(new, settings.units()), 5)
            label = f"Add {counted(len(new), 'trial')}"
            widgets.button(label, label, partial(_take, new, not sheet.problems), type="primary")


def _take(trials: Sequence[Definition], is_all: bool) -> None:
    add_trials(trials)
    PRODUCTS_VIEW.change(part="trials")
    if is_all:
        SHEET.set(Pasted())
