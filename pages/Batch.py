import streamlit as st

from tpc_core.models.flags import FORM_CAVEAT, meanings
from tpc_core.models.registry import DEFAULT_MODELS
from tpc_core.models.surveys import survey
from tpc_core.models.wide import caveats, summary
from tpc_core.plots import many
from tpc_core.tables.batch import read_batch
from tpc_core.ui import choices, files
from tpc_core.ui.frame import chart, heading, remarks, start_page
from tpc_core.ui.jobs import remembered

EXAMPLE = """TAG,found in
POP,cocoa butter
POSt,cocoa butter
StOSt,cocoa butter
PLP,palm oil
trilaurin,coconut oil
18:1/18:1/18:1,olive oil"""

start_page("Batch", "Estimate a whole list of triglycerides at once. Your other columns come back beside the results.")
content = files.table_input("batch", "a list or a table", EXAMPLE)
with st.container(horizontal=True, vertical_alignment="bottom"):
    models = choices.pick_models("Models", "batch_models", ("best", *DEFAULT_MODELS))
    choices.settings_popover()
    st.button(
        "Try the example",
        on_click=st.session_state.update,
        args=({"batch_text": EXAMPLE},),
        disabled=content is not None,
    )
if not models:
    st.info("Choose at least one model.")
    st.stop()

source, letters, units = content or EXAMPLE.encode(), choices.letters(), choices.units()
with files.asking_for_letters():
    batch = remembered("Reading the table", (source, letters), lambda progress: read_batch(source, letters, progress))
    version = (hash(source), letters, models, units)
    table = remembered("Estimating", version, lambda progress: batch.wide(models, units, progress))

heading(f"Results for {len(batch.outcomes):,} rows" if content else "Results for the example")
remarks([" ".join(batch.notes)])
files.show_problems(batch.problems, "stay in the table with the cause")
files.show_table(table, column_config={"input": st.column_config.Column(pinned=True)})
files.downloads(table, "triglycerides", [*batch.notes, *caveats(models)], version)
flags = meanings(flag for model in models for flag in table[f"flags {model.label}"].unique())
remarks((f"{flag}: {meaning}" for flag, meaning in flags.items()), "note")
remarks([FORM_CAVEAT, *(f"{model.label}: {summary(model)}" for model in models)])

if tags := batch.distinct_tags:
    heading(f"Melting points: {models[0].label}")
    plotted = survey(tags[: many.MOST_POINTS], models[0], letters)
    chart(many.side_by_side(plotted, units=units), "batch_plot", "Melting points of the listed TAGs")
    cut = f" Only the first {many.MOST_POINTS:,} different TAGs are drawn." * (len(tags) > many.MOST_POINTS)
    remarks([f"Open markers are flagged, and bars are β's 90 % interval.{cut}"])
