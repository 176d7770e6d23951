from functools import partial

import streamlit as st

from tpc_core.api.brief import all_or_none, brief_of
from tpc_core.errors import InputError
from tpc_core.fats.definition import steps
from tpc_core.fats.forms import USUAL
from tpc_core.fats.product import OWN
from tpc_core.fats.recipes.composition import CONTENTS
from tpc_core.fats.recipes.obstacles import impossibility
from tpc_core.ui import choices, widgets
from tpc_core.ui.fats.job import ABOUT_MARGIN, CONTENT_COLUMNS, JOB, MARGIN, TARGETS
from tpc_core.ui.fats.keeping import open_stock
from tpc_core.ui.fats.picker import ask_form, ask_reaction, match_box, pick_fats
from tpc_core.ui.fats.reaction import entered_reaction
from tpc_core.ui.fats.recipe_inputs import ask_limits_and_prices, ask_target
from tpc_core.ui.fats.recipe_results import show_recipes
from tpc_core.ui.fats.records import own_trials, show_states, trials_for
from tpc_core.ui.fats.work import make_on_workers
from tpc_core.ui.frame import PAGES, start_page
from tpc_core.ui.text import refusals, remarks
from tpc_core.ui.typed import PERCENT

start_page("Formulate", "Give the solid fat content (SFC) that you want, and get blends that should have it.")
stock, job = open_stock(with_copies=True), JOB.value
show_states()
wide, columns = st.container(), st.columns([1.25, 0.85, 1.7], gap="medium")
left, wanted, beside = (column.container(gap="xsmall") for column in columns)

with left:
    keys = pick_fats(stock.labels, JOB.at("fats"))
    fats = {key: stock.fats[key] for key in keys}
    if fats:
        ask_limits_and_prices(fats)
    names = ["Optional", *(label[0].upper() + label[1:] for label, _ in CONTENTS.values())]
    widgets.grid("Limits on composition", CONTENT_COLUMNS, JOB.at("composition").showing(job.content_rows), names)
    if not stock.own:
        st.page_link(PAGES["My fats"], label="Add your own fats →")
    elif not any(key.startswith(OWN) for key in keys):
        widgets.button("Use my fats", "use my fats", partial(JOB.change, fats=stock.newest))
    remarks(
        ["This job has no link. It is kept in this browser, and a new tab starts with the job that you changed last."]
    )
with wanted:
    window = ask_target(wide)
    widgets.text(MARGIN, JOB.at("margin"), placeholder="A fifth of the width, up to 2", help=ABOUT_MARGIN)
    ask_reaction("Interesterify the blend", JOB, job)
    usual = TARGETS[job.target].polymorph if job.target in TARGETS else USUAL
    form = ask_form(JOB.at("form").showing(job.form or usual))
    match_box(JOB.at("match"))
    with st.popover("Units"):
        choices.unit_widgets()

if not keys:
    beside.info("Choose the fats that you can use.")
elif window is not None:
    with beside, refusals():
        limits, contents, prices = job.limits(fats), job.contents(), job.prices(fats)
        margin = PERCENT.read(job.margin, MARGIN)
        if reason := impossibility(window):
            raise InputError(reason)
        chosen, reaction = make_on_workers(stock.shown(keys, job.match)), entered_reaction(job)
        trials = list(trials_for(steps(False, reaction), form).values()) if job.match else []
        if own_trials().items and not trials:
            cause = "None has this process and polymorph." if job.match else "They need “Follow measured curves”."
            remarks([f"Your trials are not used here. {cause}"])
        brief = brief_of(chosen, window, limits, contents, all_or_none(prices), reaction, form, trials, None, margin)
    show_recipes(brief, fats, beside)
