"""The Fats page's second view: two fats, or two pure TAGs, in all ratios."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.chemistry.notation import read_tag
from tpc_core.errors import InputError, quoted
from tpc_core.fats.fat import Fat, from_tags
from tpc_core.fats.melting.ratios import BEYOND_IT, equal_sfc_lines
from tpc_core.fats.melting.solid_fat import SLIP
from tpc_core.library.cautions import likely_error
from tpc_core.models.parameters import FORM_SYMBOLS
from tpc_core.plots.melting import equal_sfc
from tpc_core.ui import choices
from tpc_core.ui.fats.shelf import OWN, Shelf, cautions_of, match_box
from tpc_core.ui.frame import chart, refusals, remarks
from tpc_core.ui.jobs import remembered, shared
from tpc_core.ui.tables import files
from tpc_core.wording import listed

SOME_TAGS = {"16:0/16:0/16:0": "PPP (pure tripalmitin)", "18:0/18:0/18:0": "SSS (pure tristearin)"}
HOW_TO_READ = (
    "Along each line, the blends are equally solid. Where a line dips between its ends, the two soften each other: "
    f"this is a eutectic. A line may be about {SLIP} K too high or too low, and more where the fat melts slowly."
)


def show_ratios(shelf: Shelf, inputs: DeltaGenerator, results: DeltaGenerator) -> None:
    with inputs:
        keys, questions = (
            [_ask(shelf, "First fat", "fat_first"), _ask(shelf, "Second fat", "fat_second")],
            st.container(),
        )
        match = match_box("fat_match")
        form = choices.buttons("Polymorph", FORM_SYMBOLS, "fat_form", "beta_prime", help=choices.FORM_HELP)
        choices.settings_popover()
        with questions, refusals():
            chosen = {
                each.key: each for each in shelf.take([k for k in dict.fromkeys(keys) if k in shelf.labels], match)
            }
    with results, refusals():
        notes = cautions_of(list(chosen.values()), [form], faults_only=True)
        first, second = (chosen[key].fat if key in chosen else _pure(key, notes) for key in keys)
        if matched := [fat.name for fat in (first, second) if fat.match and fat.match.polymorph == form]:
            notes.append(f"Measured curves are followed for {listed(matched)}. The blends were not measured.")
        work = partial(equal_sfc_lines, first, second, form)
        if all(key in chosen and chosen[key].is_shared for key in keys):
            lines = shared("Melting the blends", (*keys, match, form), work)
        else:
            case = ([chosen[key].fat if key in chosen else key for key in keys], choices.letters(), form)
            lines = remembered("Melting the blends", case, work)
        figure = equal_sfc(lines, first.name, second.name, choices.units())
        chart(figure, "ratios", "Lines of equal solid fat content, against ratio and temperature")
        remarks([HOW_TO_READ])
        remarks([*notes, BEYOND_IT], "note")
        remarks([likely_error()])
        table = lines.assign(first=first.name, second=second.name, polymorph=form)
        files.downloads(table, "equal_solid_fat", [HOW_TO_READ, BEYOND_IT])


def _ask(shelf: Shelf, label: str, key: str) -> str:
    labels, state = SOME_TAGS | shelf.labels, st.session_state
    if (typed := state.get(key)) and typed.startswith(OWN) and typed not in labels:
        state[key] = typed = None
    elif typed and typed not in labels:
        labels = {typed: typed} | labels
    answer = st.selectbox(
        label,
        list(labels),
        format_func=lambda name: labels.get(name, name),
        key=key,
        help="Choose a fat from the list, or type any triglyceride, such as POP.",
        accept_new_options=True,
        persist_state="session",
    )
    return answer or ""


def _pure(text: str, notes: list[str]) -> Fat:
    if not text:
        raise InputError("Choose two fats.")
    try:
        read = read_tag(text, choices.letters())
    except InputError as error:
        raise InputError(
            f"{quoted(text)} is not a fat in the list, so it was read as a triglyceride. {error}"
        ) from None
    if len(read.tags) > 1:
        raise InputError(f"{quoted(text)} does not say where its acids sit. Write it as in {read.tags[0].label}.")
    tag = read.tags[0]
    notes += filter(None, [read.caution])
    return from_tags(tag.code(None), [(tag, 1)])
