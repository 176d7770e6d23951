"""Streamlit's widgets, each drawn from a place in a value and reporting to it. Each returns what it shows."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.typing import UploadedFile

from tpc_core.errors import InputError
from tpc_core.ui.settings import units
from tpc_core.ui.state import browser, session
from tpc_core.ui.state.values import Place
from tpc_core.ui.text import plain
from tpc_core.ui.typed import CELSIUS, Range, Rows, Temperature, shown_in, typed_in
from tpc_core.units import Units

_GRID = Path(__file__).with_name("grid.js").read_text(encoding="utf-8")


def key_for(place: Place[Any], options: object = None) -> str:
    return session.current().key_for(place.name, place.value, place.set, options)


def buttons(label: str, options: Mapping[Any, str], place: Place[Any], **more: Any) -> Any:
    """Return one choice of a few, which is always made."""
    value = place.value if place.value in options else next(iter(options))
    look: dict[str, Any] = {"format_func": options.__getitem__, "required": True, "wrap": True} | more
    st.segmented_control(label, list(options), default=value, key=key_for(place.showing(value), options), **look)
    return value


def menu(label: str, options: Mapping[Any, str], place: Place[Any], **more: Any) -> Any:
    """Return one choice of many, or None while the place holds none of them."""
    value = place.value if place.value in options else None
    index, key = None if value is None else list(options).index(value), key_for(place.showing(value), options)
    st.selectbox(label, list(options), index, lambda each: options.get(each, each), key, **more)
    return value


def radio(label: str, options: Mapping[Any, str], place: Place[Any], **more: Any) -> Any:
    value = place.value if place.value in options else next(iter(options))
    key = key_for(place.showing(value), options)
    st.radio(label, list(options), list(options).index(value), lambda each: plain(options[each]), key, **more)
    return value


def several(label: str, options: Mapping[str, str], place: Place[Any], **more: Any) -> list[str]:
    value = [each for each in place.value if each in options]
    key = key_for(Place(place.name, lambda: value, lambda chosen: place.set(tuple(chosen))), options)
    st.multiselect(label, list(options), value, options.__getitem__, key, wrap=True, **more)
    return value


def checkbox(label: str, place: Place[Any], **more: Any) -> bool:
    st.checkbox(label, place.value, key_for(place), **more)
    return bool(place.value)


def toggle(label: str, place: Place[Any]) -> bool:
    st.toggle(label, place.value, key_for(place))
    return bool(place.value)


def expander(label: str, place: Place[bool]) -> DeltaGenerator:
    key = key_for(place)  # to Streamlit, an expander that starts in another state is another expander
    return st.expander(label, session.current().widgets[place.name].first, key=key, on_change="rerun")


def tabs(labels: Sequence[str], place: Place[str]) -> Sequence[DeltaGenerator]:
    key = key_for(place)
    return st.tabs(labels, default=session.current().widgets[place.name].first, key=key, on_change="rerun")


def text(label: str, place: Place[Any], **more: Any) -> str:
    """Return the text. Numbers are typed here too, because a browser's number field drops a decimal comma."""
    st.text_input(label, place.value, key=key_for(place), autocomplete="off", **more)
    return str(place.value)


def text_area(label: str, place: Place[Any], **more: Any) -> str:
    st.text_area(label, place.value, key=key_for(place), **more)
    return str(place.value)


def temperature(label: str, place: Place[Temperature], **more: Any) -> None:
    unit = units().temperature
    if place.value.unit != unit and not place.value.is_valid:  # it may have been meant in this unit
        place.set(place.value.changed(unit=unit))
    shown = Place(place.name, lambda: place.value.shown(unit), lambda typed: place.set(Temperature(typed, unit)))
    text(f"{label} ({units().degrees})", shown, **more)


def uploader(label: str, name: str, take: Callable[[str, bytes], None]) -> None:
    """Draw an inlet for a file. It hands over the file's name and content, and is then empty again."""

    def report(file: UploadedFile | None) -> None:
        if file:
            take(file.name, file.getvalue())
            session.drop_upload(file.file_id)

    st.file_uploader(label, key=key_for(Place(name, lambda: None, report)))


def grid(label: str, columns: Mapping[str, Range | None], place: Place[Rows], names: Sequence[str] = ()) -> None:
    """Draw a table of fields, which takes a paste. `names` has the heading and then a name for each row.

    Without names it grows as it is filled, and a column without a range takes any text.
    Streamlit's own editor drops decimal commas, and keeps its edits to itself.
    """
    unit, ranges = units(), list(columns.values())

    def converted(convert: Callable[[Units, str], str], rows: Sequence[Sequence[str]]) -> Rows:
        pairs = (zip(ranges, row, strict=True) for row in rows)
        return tuple(tuple(convert(unit, cell) if each is CELSIUS else cell for each, cell in row) for row in pairs)

    cells = {"cells": list(map(list, converted(shown_in, place.value)))}
    shown = Place(place.name, lambda: cells, lambda state: place.set(converted(typed_in, state["cells"])))
    headings = [heading.replace("°C", unit.degrees) for heading in columns]
    faults = [
        [bool(each and not each.takes(cell)) for each, cell in zip(ranges, row, strict=True)] for row in place.value
    ]
    data = cells | {"label": label, "headings": headings, "names": names, "faults": faults}
    draw = st.components.v2.component("grid", js=_GRID, isolate_styles=False)
    draw(key=key_for(shown, (names, headings)), data=data, default=cells, on_cells_change=lambda: None)


def button(
    label: str, name: str, action: Callable[..., object], prepare: Callable[[], Any] | None = None, **more: Any
) -> None:
    """Draw a button. Its action runs once, after the edits that came before the click, and the page then starts again.

    The name must say what the action is done to, so that a late click cannot reach something else. Long work belongs
    in `prepare`, whose result the action is given: if the run is stopped there, the click still counts in the next.
    """
    visit = session.current()
    st.button(label, name, on_click=visit.new_clicks.append, args=(name,), **more)
    if name not in visit.clicks:
        return
    try:
        prepared = [prepare()] if prepare else []
        if visit.take_click(name):
            action(*prepared)
    except InputError as error:
        visit.take_click(name)
        st.error(plain(str(error)))
    else:
        st.rerun()


def download(label: str, file_name: str, write: Callable[[], bytes], name: str = "", **more: Any) -> None:
    """Draw a button for a file. It is written in the run that the click begins, so it holds what that run shows."""
    safe = re.sub(r"[^\w.()-]+", "_", file_name).lstrip("._")[-120:]
    button(label, f"download {name or file_name}", lambda content: browser.save(safe, content), write, **more)
