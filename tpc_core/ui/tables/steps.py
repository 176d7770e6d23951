"""Reading a table on a page: guess, show the guess with any question, take corrections, apply."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import streamlit as st

from tpc_core.errors import InputError
from tpc_core.tables.notes import Note, OpenQuestion, Question
from tpc_core.tables.plan import Table
from tpc_core.text import counted
from tpc_core.ui import widgets
from tpc_core.ui.jobs import remembered
from tpc_core.ui.state.values import Place
from tpc_core.ui.tables.corrections import (
    Corrected,
    needs_names,
    show_corrections,
    show_fat_search,
    show_name_fields,
)
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.tables.preview import show_preview
from tpc_core.ui.tables.records import show_records
from tpc_core.ui.text import plain, remarks, show_refusal

Result = TypeVar("Result")
MOST_WARNINGS = 6


class Steps(NamedTuple, Generic[Result]):
    """How one kind of table is read."""

    task: str
    guess: Callable[..., Table]
    apply: Callable[[Table], Result]
    more_notes: Callable[[Table, Result], Sequence[Note]] = lambda table, result: ()
    applied_with: object = None  # a choice that `apply` depends on, and `guess` does not


def read_and_show(
    place: Place[Pasted], content: bytes, steps: Steps[Result], folded: bool = False, **options: Any
) -> Result | None:
    """Return what was read, or None while there is a question or a refusal.

    It stays the same object until the input changes.
    """
    key, corrected = place.name, Corrected(place, steps.task.rpartition(" the ")[2])
    own = {} if place.value.records else corrected.options
    options |= {"only": [], **own}  # with a choice, even an empty one, a large table is read to its end
    if is_edited := bool(place.value.records):
        content, options = place.value.records.encode(errors="replace"), options | place.value.records_options
    inputs, table, result = (content, options), None, None
    messages = st.container()
    try:
        with messages:
            table = remembered(steps.task, inputs, lambda: steps.guess(content, **options), f"{key} plan")
            result = remembered(steps.task, (inputs, steps.applied_with), partial(steps.apply, table), f"{key} result")
    except OpenQuestion as error:
        with messages:
            show_question(key, error.question, corrected.change)
    except InputError as error:
        with messages:
            show_refusal(error)
    notes = table.notes if table else []
    if table and result is not None:
        notes += steps.more_notes(table, result)
    with messages:
        if table and not is_edited:
            show_fat_search(table, corrected)
        if table and needs_names(table):
            show_name_fields(table, corrected)
        _show_warnings([note.text for note in notes if note.kind == "warning"])
    with st.expander("How the list was read") if folded and result is not None else nullcontext():
        with st.container():  # always there, so that what follows keeps its place
            if table and not is_edited:
                show_preview(table, notes)
            if not is_edited:
                show_corrections(table, corrected)
        show_records(table, corrected)
    return result


def _show_warnings(texts: Sequence[str]) -> None:
    if texts:
        st.warning(plain("\n".join(texts[:MOST_WARNINGS])))
    if more := texts[MOST_WARNINGS:]:
        with st.expander(counted(len(more), "more warning")):
            remarks(more)


def show_question(key: str, question: Question, settle: Callable[[Mapping[str, Any]], None]) -> None:
    answers = [answer for answer in question.answers if answer.label]
    is_about_a_column = not answers and any("columns" in answer.options for answer in question.answers)
    hint = " You can correct how it is read below, or edit what was read." if is_about_a_column else ""
    st.warning(plain(question.text + hint))
    with st.container(horizontal=True):
        for answer in answers:
            widgets.button(plain(answer.label), f"{key}: {answer}", partial(settle, answer.options))
