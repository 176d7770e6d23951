from collections.abc import Sequence

import pandas as pd
import streamlit as st

from tpc_core.models.flags import FORM_CAVEAT
from tpc_core.models.registry import Model
from tpc_core.models.surveys import survey
from tpc_core.models.wide import caveats
from tpc_core.plots import many
from tpc_core.tables.batch.apply import Batch
from tpc_core.tables.batch.read import read_batch
from tpc_core.text import counted
from tpc_core.ui import choices, settings, widgets
from tpc_core.ui.frame import chart, start_page
from tpc_core.ui.jobs import remembered
from tpc_core.ui.state.values import kept
from tpc_core.ui.tables import files
from tpc_core.ui.tables.files import NOT_IN_LINK
from tpc_core.ui.tables.flag_words import ABOUT_MARKERS, explain_flags, in_words
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.text import heading, plain, refusals, remarks
from tpc_core.ui.views import BATCH

EXAMPLE = """TAG,found in
POP,cocoa butter
POS,cocoa butter
SOS,cocoa butter
16:0/18:2/16:0,palm oil
trilaurin,coconut oil
18:1/18:1/18:1,olive oil"""
TABLE = kept("batch table", Pasted)
HEADINGS = {"row": "Row", "tag": "Read as", "name": "Name", "error": "Why it could not be read"}


def pick_models(has_table: bool) -> list[Model]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        models = choices.pick_models("Models", BATCH.at("models"))
        choices.settings_popover()
        widgets.button("Try the example", "example", lambda: TABLE.edit(Pasted.with_text, EXAMPLE), disabled=has_table)
    for problem in choices.unknown_models(BATCH.value.models):
        st.warning(plain(problem))
    if not models:
        st.info("Choose at least one model.")
        st.stop()
    return models


def show_results(batch: Batch, models: Sequence[Model]) -> None:
    units = settings.units()
    version = (batch, models, units)
    flag_columns = {f"flags {model.label}": f"Cautions, {model.label}" for model in models}

    def estimate() -> tuple[pd.DataFrame, pd.DataFrame]:
        table = batch.wide(models, units)
        shown = table.copy(deep=False)
        for name in flag_columns:
            shown[name] = in_words(table[name])
        return table, shown

    table, shown = remembered("Estimating", version, estimate)
    files.show_problems(batch.problems, "Such rows stay in the table, and its last column gives the cause.")
    headings = {"input": "As written", **HEADINGS, **flag_columns}
    files.show_table(shown, name_column="input", column_config=headings)
    remarks(["Tm is the melting point. Scroll the table to the right for the enthalpy ΔH, the entropy ΔS and more."])
    files.downloads(table, "triglycerides", [*batch.notes, *caveats(models)], batch.typed)
    explain_flags(flags for name in flag_columns for flags in table[name].unique())
    remarks([FORM_CAVEAT, *(f"{model.label}: {model.entry.summary}" for model in models)])


def show_plot(batch: Batch, model: Model) -> None:
    tags, letters = batch.distinct_tags, settings.letters()
    heading(f"Melting points: {model.label}")
    plotted = remembered("Drawing", (batch, model, letters), lambda: survey(tags[: many.MOST_POINTS], model, letters))
    chart(
        many.side_by_side(plotted, units=settings.units()),
        "batch_plot",
        "Melting points of the listed TAGs",
        f"all forms. Model: {model.label}",
    )
    remarks([ABOUT_MARKERS])
    if len(tags) > many.MOST_POINTS:
        remarks([f"Only the first {many.MOST_POINTS:,} different TAGs are drawn."])


def example() -> Batch:
    return remembered("Reading the example", None, lambda: read_batch(EXAMPLE.encode()))


start_page(
    "Batch", "Estimate a whole list of triglycerides at once. Your other columns come back beside the results.", BATCH
)
content = files.table_input(TABLE, "a list or a table", EXAMPLE)
chosen_models = pick_models(has_table=content is not None)
with refusals():
    if (listed := example() if content is None else files.read_list(TABLE, content)) is not None:
        heading("Results for the example" if content is None else f"Results for {counted(len(listed.outcomes), 'row')}")
        show_results(listed, chosen_models)
        remarks([NOT_IN_LINK] * (content is not None))
        if listed.distinct_tags:
            show_plot(listed, chosen_models[0])
