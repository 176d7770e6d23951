"""The list of the user's trials, and the way in for a lab's old records."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from tpc_core.api.trials import guess_trials, trials_in
from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Definition
from tpc_core.fats.forms import FORM_LABELS
from tpc_core.fats.shelf_file import is_shelf
from tpc_core.ui import settings, widgets
from tpc_core.ui.fats.picker import ask_form
from tpc_core.ui.fats.records import add_trials, new_trials, own_shelf, own_trials
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.state.values import Place, kept
from tpc_core.ui.tables import files
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.tables.steps import Steps, read_and_show
from tpc_core.ui.text import remarks
from tpc_core.wording import counted

SHEET = kept("trials", Pasted)
_EXAMPLE = "blend,palm stearin,palm kernel oil,process,N10,N20,N30,N40\nB1,60,40,interesterified,70,52,25,2"
_ABOUT_SHEET = (
    "To bring old records, give a row for each blend. It needs a column of percentages under the name of each fat, a "
    "column “process” (none, random or enzymatic), and the N-values. Its fats are taken as they are on My fats today."
)


def show_trials(chosen: Place[str]) -> None:
    if not (trials := own_shelf().trials):
        remarks(["You have no trials yet. Press “I made this” under a recipe, or bring old records here."], "")
        return
    files.show_short_table(_table(trials), 8)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        by_id = {f"{hash(trial):x}": trial for trial in own_trials().items}
        names = {key: trial.name for key, trial in by_id.items()}
        if key := widgets.menu("Trial to remove", names, chosen, width=360, placeholder="Choose a trial"):
            remove = partial(own_trials().remove, by_id[key], quoted(names[key], 40))
            widgets.button("Remove this trial", f"remove {key}", remove)


def _table(trials: Sequence[Definition]) -> pd.DataFrame:
    units, rows = settings.units(), []
    for trial in trials:
        assert trial.curve
        values = "; ".join(f"{sfc:g} at {units.from_celsius(celsius):g}" for celsius, sfc in trial.curve.points)
        rows.append((trial.name, trial.description, FORM_LABELS[trial.curve.polymorph], values))
    return pd.DataFrame(rows, columns=["Trial", "Blend", "Form", f"Measured SFC (% at {units.degrees})"])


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
            files.show_short_table(_table(new), 5)
            label = f"Add {counted(len(new), 'trial')}"
            widgets.button(label, label, partial(_take, new, not sheet.problems), type="primary")


def _take(trials: Sequence[Definition], is_all: bool) -> None:
    add_trials(trials)
    if is_all:
        SHEET.set(Pasted())
