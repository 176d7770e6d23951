"""The Fats page's view of two fats, or two pure TAGs, in all ratios."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.api.defaults import FORM_OF_A_PAIR
from tpc_core.api.lab import LAB
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import read_tag
from tpc_core.errors import InputError, quoted
from tpc_core.fats.blending import blended
from tpc_core.fats.cautions import how_far_off, likely_error, warnings_of
from tpc_core.fats.definition import Definition
from tpc_core.fats.forms import USUAL, in_one_form
from tpc_core.fats.melting.corrected import MARGIN_K
from tpc_core.fats.melting.ratios import PERCENTS, equal_sfc_lines
from tpc_core.fats.mixture import Mixture, from_tags
from tpc_core.fats.product import OWN
from tpc_core.fats.trial import Trial
from tpc_core.models.best_terms import stable_forms
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.plots.melting import equal_sfc
from tpc_core.text import listed
from tpc_core.ui import choices, settings, widgets
from tpc_core.ui.fats.details import download_job
from tpc_core.ui.fats.picker import ask_form, match_box, say_if_private, show_fat_cautions, why_gone
from tpc_core.ui.fats.records import trials_for
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.fats.view import VIEW
from tpc_core.ui.fats.work import is_shared, make_on_workers
from tpc_core.ui.frame import PAGES, about_fats, chart
from tpc_core.ui.jobs import Jobs, results_of
from tpc_core.ui.text import refusals

SOME_TAGS = {"16:0/16:0/16:0": "PPP (pure tripalmitin)", "18:0/18:0/18:0": "SSS (pure tristearin)"}
HOW_TO_READ = (
    "Along each line, the blends are equally solid. Where a line dips between its ends, the two soften each other: "
    "this is a eutectic."
)
_HOW_FAR_OFF = f"A line may be about {MARGIN_K} K too high or too low, and more where the fat melts slowly."
_PIECES = 7


def show_ratios(stock: Stock, inputs: DeltaGenerator, toolbar: DeltaGenerator, results: DeltaGenerator) -> None:
    with inputs:
        keys = [_ask(stock, "First fat", "first"), _ask(stock, "Second fat", "second")]
        match = match_box(VIEW.at("match"))
        say_if_private(keys)
    with toolbar:
        form = ask_form(VIEW.at("form"), label_visibility="collapsed")
        choices.settings_popover("Units and letters")
    with results, refusals():
        notes: list[str] = []
        first, second = fats = [
            make_on_workers(stock.shown([key], match))[0] if key in stock.fats else _pure(key, notes) for key in keys
        ]
        if matched := [quoted(fat.name) for fat in fats if fat.match_in(form)]:
            notes.append(f"Measured curves are followed for {listed(matched)}. The blends were not measured.")
        jobs = diagram_jobs(first, second, form, trials := trials_for((), form) if match else {})
        shared = list(jobs) if not trials and all(is_shared(fat.defined) for fat in fats) else []
        pieces = results_of("Melting the blends", jobs, shared)
        lines = pd.concat(pieces).sort_values("second_percent", kind="stable", ignore_index=True)
        figure = equal_sfc(lines, first.name, second.name, settings.units())
        table = lines.assign(first=first.name, second=second.name, polymorph=form)
        about = f"{first.name} with {second.name}, {about_fats(table)}"
        cautions = [*warnings_of(fats, [form]), *notes, _HOW_FAR_OFF]
        alt = "Lines of equal solid fat content, against ratio and temperature"
        chart(figure, "ratios", alt, about, HOW_TO_READ, cautions)
        if not any(key in stock.fats for key in keys):
            link = {
                "first": keys[0],
                "second": keys[1],
                "form": FORM_OF_A_PAIR if form == USUAL else form,
            } | settings.SETTINGS.value.link()
            st.page_link(PAGES["Pairs"], label="Their phase diagram →", query_params=link)
        show_fat_cautions(cautions, [how_far_off([blended(fats, [1, 1])], form)])
        download_job(table, "equal_solid_fat", [fat.defined for fat in fats], [HOW_TO_READ, *cautions, likely_error()])


def diagram_jobs(first: Mixture, second: Mixture, form: str, trials: Mapping[Definition, Trial]) -> Jobs[pd.DataFrame]:
    """Return the diagram's work in pieces, so that every core can help."""
    return {
        (equal_sfc_lines, first.defined, second.defined, form, piece, *trials): partial(
            equal_sfc_lines, first, second, form, PERCENTS[piece::_PIECES], [*trials.values()]
        )
        for piece in range(_PIECES)
    }


def _ask(stock: Stock, label: str, field: str) -> str:
    place, labels = VIEW.at(field, lambda view, new: view.changed(**{field: new or ""})), SOME_TAGS | stock.labels
    if place.value and place.value not in labels and not place.value.startswith((OWN, LAB)):
        labels = {place.value: place.value} | labels
    meaning = "Choose a fat from the list, or type any triglyceride, such as POP."
    widgets.menu(label, labels, place, help=meaning, accept_new_options=True)
    return str(place.value)


def _pure(text: str, notes: list[str]) -> Mixture:
    if not text or text.startswith((OWN, LAB)):
        raise InputError(why_gone(text) if text else "Choose two fats.")
    try:
        read = read_tag(text, settings.letters())
    except InputError as error:
        raise InputError(
            f"{quoted(text)} is not a fat in the list, so it was read as a triglyceride. {error}"
        ) from None
    if len(read.tags) > 1:
        raise InputError(f"{quoted(text)} does not say where its acids sit. Write it as in {read.tags[0].label}.")
    tag = read.tags[0]
    notes += filter(None, [read.caution])
    stable = POLYMORPHS[stable_forms(Chains([tag]))[0]]
    return replace(from_tags(tag.code(None), [(tag, 1)]), used_in=in_one_form(stable))
