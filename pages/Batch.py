from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from tpc_core.models.flags import FORM_CAVEAT
from tpc_core.models.parameters import FORM_SYMBOLS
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
from tpc_core.ui.tables.flag_words import ABOUT_MARKERS, explained, in_words
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.text import heading, plain, refusals, remarks, show_cautions
from tpc_core.ui.views import BATCH
from tpc_core.units import Array, Units

EXAMPLE = """TAG,found in
POP,cocoa butter
POS,cocoa butter
SOS,cocoa butter
16:0/18:2/16:0,palm oil
trilaurin,coconut oil
18:1/18:1/18:1,olive oil"""
TABLE = kept("batch table", Pasted)
HEADINGS = {"row": "Row", "tag": "Read as", "name": "Name", "error": st.column_config.Column("Problem", width=130)}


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


def in_short(batch: Batch, table: pd.DataFrame, models: Sequence[Model], units: Units) -> pd.DataFrame:
    """Return a few of the columns, for the form that a row names, or else for its TAG's stable form."""
    named = table["row"].map(dict(zip(batch.given["row"], batch.forms, strict=True))).map(FORM_SYMBOLS)
    forms, first = named.where(named.notna(), table["stable form"]), models[0].label

    def of_form(start: str, end: str) -> Array:
        symbols = FORM_SYMBOLS.values()
        return np.select(
            [forms == each for each in symbols], [table[f"{start} {each} {end}"] for each in symbols], np.nan
        )

    ours: dict[str, Any] = {"input": table["input"], "error": table["error"], "tag": table["tag"], "Form": forms}
    for end in (f"{model.label} ({units.degrees})" for model in models):
        ours[f"Tm, {end}"] = of_form("Tm", end)
        if f"90 % low β {end}" in table and "90 % from" not in ours:
            ours |= {"90 % from": of_form("90 % low", end), "90 % to": of_form("90 % high", end)}
    ours[f"ΔH, {first} ({units.energy})"] = of_form("ΔH", f"{first} ({units.energy})")
    flags = [(model.label, table[f"flags {model.label}"]) for model in models]
    ours["Cautions"] = reduce(add, ((f"{label}: " + words + ". ").where(words != "", "") for label, words in flags))
    theirs = table.iloc[:, 2 : len(batch.given.columns)]
    return pd.DataFrame(ours).join(theirs.drop(columns=list(ours), errors="ignore"))


def show_results(batch: Batch, models: Sequence[Model]) -> None:
    units = settings.units()
    flag_columns = {f"flags {model.label}": f"Cautions, {model.label}" for model in models}

    def estimate() -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        table = batch.wide(models, units)
        shown = table.assign(**{name: in_words(table[name]) for name in flag_columns})
        shown, short = shown[[*dict.fromkeys(["row", "input", "error", *shown])]], in_short(batch, shown, models, units)
        unused = [] if batch.problems else ["error"]
        return table, shown.drop(columns=unused), short.drop(columns=unused)

    table, whole, short = remembered("Estimating", (batch, models, units), estimate)
    files.show_problems(batch.problems, "Such rows stay in the table.")
    place, headings = st.container(), {"input": "As written", **HEADINGS, **flag_columns}
    with st.container(horizontal=True, vertical_alignment="center"):
        is_whole = widgets.toggle("Show all forms and columns", BATCH.at("is_whole"))
        files.downloads(table, "triglycerides", [*batch.notes, *caveats(models)], batch.typed)
    with place:
        files.show_table(whole if is_whole else short, name_column="input", column_config=headings)
        remarks(["Tm is the melting point, and ΔH the enthalpy of fusion. A download has all forms and columns."])
    cautions = explained(flags for name in flag_columns for flags in table[name].unique())
    show_cautions(cautions, [FORM_CAVEAT, *(f"{model.label}: {model.entry.summary}" for model in models)])


def show_plot(batch: Batch, model: Model) -> None:
    tags, letters = batch.distinct_tags, settings.letters()
    heading(f"Melting points: {model.label}")
    plotted = remembered("Drawing", (batch, model, letters), lambda: survey(tags[: many.MOST_POINTS], model, letters))
    chart(
        many.side_by_side(plotted, units=settings.units()),
        "batch_plot",
        "Melting points of the listed TAGs",
        f"all forms. Model: {model.label}",
        ABOUT_MARKERS,
        explained(plotted["flags"]),
    )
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
