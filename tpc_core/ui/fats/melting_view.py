"""The Fats page's first view: fats, their blend, and how each of them melts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tpc_core.fats.blending import blend
from tpc_core.fats.fat import MATCH_DROPPED, Fat
from tpc_core.fats.melting.errors import beside_estimate, mean_errors
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.melting.whole_curve import Study, study
from tpc_core.library.cautions import about_flags, about_matches, likely_error
from tpc_core.library.fats import CURVES_POLYMORPH
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.plots.melting import melting_curves
from tpc_core.ui import choices
from tpc_core.ui.fats.details import show_details
from tpc_core.ui.fats.link import FIRST_FATS, FIRST_PARTS, MOST_PARTS, parts_key
from tpc_core.ui.fats.shelf import Chosen, Shelf, cautions_of, match_box
from tpc_core.ui.frame import chart, plain, refusals, remarks
from tpc_core.ui.jobs import remembered, shared
from tpc_core.units import reading

MOST_BANDS = 4  # more would hide each other


def show_curves(shelf: Shelf, inputs: DeltaGenerator, results: DeltaGenerator) -> None:
    with inputs:
        keys, questions = shelf.pick("fat_names", FIRST_FATS), st.container()
        parts = _ask_parts(shelf, keys)
        hydrogenate = _box("Fully hydrogenate", "fat_hydrogenate", "Every double bond is saturated.")
        interesterify = _box("Interesterify", "fat_interesterify", "The acids are shuffled over the three positions.")
        match = match_box("fat_match")
        form = choices.buttons("Polymorph", choices.FORMS, "fat_form", "beta_prime", help=choices.FORM_HELP)
        choices.settings_popover()
        with questions, refusals():
            chosen = shelf.take(keys, match)
    with results, refusals():
        if not chosen:
            st.info("Choose a fat, or give your own composition above.")
            return
        forms, fats = POLYMORPHS if form == "all" else (form,), [each.fat for each in chosen]
        products = remembered(
            "Blending",
            (fats, parts, hydrogenate, interesterify),
            lambda _: _products(fats, parts, hydrogenate, interesterify),
        )
        with questions:
            made = [Chosen("", fat, shelf.ask_curve(fat.name, fat.name), is_shared=False) for fat in products]
        studies = _studies([*chosen, *made], forms)
        _plot([*chosen, *made], studies)
        notes = cautions_of(chosen, forms)
        if any(fat.match for fat in fats) and (hydrogenate or interesterify):
            notes.append(MATCH_DROPPED.format("Hydrogenating" if hydrogenate else "Interesterifying"))
        notes += [f"{fat.name}: {text}" for fat in products for text in about_matches(fat, forms)]
        remarks([*notes, *_comparisons([*chosen, *made], forms, shelf.curves_form)], "note")
        remarks([*about_flags(pd.concat(each.curve for each in studies)), likely_error()])
    show_details([*fats, *products], studies)


def _box(label: str, key: str, help_text: str) -> bool:
    return st.checkbox(label, key=key, help=help_text, persist_state="session")


def _ask_parts(shelf: Shelf, keys: Sequence[str]) -> list[float]:
    """Empty when the fats are not blended."""
    if not st.checkbox("Blend them", key="fat_blend", disabled=len(keys) < 2, persist_state="session") or len(keys) < 2:
        return []
    parts = []
    for key in keys:
        st.session_state.setdefault(parts_key(key), FIRST_PARTS)
        label = f"Parts of {plain(shelf.labels[key])}, by mass"
        parts.append(
            st.number_input(label, 0.0, MOST_PARTS, step=5.0, format="%g", key=parts_key(key), persist_state="session")
        )
    return parts


def _products(fats: Sequence[Fat], parts: Sequence[float], hydrogenate: bool, interesterify: bool) -> list[Fat]:
    """What is made from the chosen fats. Nothing, if they are neither blended nor processed."""
    before = [blend(fats, parts)] if parts else fats
    made = [fat.processed(hydrogenate, interesterify) for fat in before]
    names = [fat.name for fat in fats]
    return [
        replace(fat, name=f"{fat.name} (made here)") if fat.name in names else fat for fat in made if fat not in fats
    ]


def _studies(shown: Sequence[Chosen], forms: Sequence[str]) -> list[Study]:
    studies = []
    for place, each in enumerate(shown):
        for form in forms:
            work = partial(study, each.fat, form)
            if each.is_shared:
                studies.append(shared("Melting", (each.key, bool(each.fat.match), form), work))
            else:
                studies.append(remembered("Melting", each.fat, work, f"melting {place} {form}"))
    return studies


def _plot(shown: Sequence[Chosen], studies: Sequence[Study]) -> None:
    warmest = max([40, *(each.melted_c for each in studies if each.melted_c > 40)]) + 7.5
    curves = pd.concat([each.curve for each in studies], ignore_index=True)
    measured = [each.points.assign(fat=each.fat.name) for each in shown if not each.points.empty]
    banded = None if len(studies) <= MOST_BANDS else [shown[-1].fat.name]
    figure = melting_curves(
        curves[curves["temperature_c"] <= warmest],
        pd.concat(measured) if measured else None,
        choices.units(),
        banded=banded,
    )
    chart(figure, "melting", "Solid fat content against temperature")
    key = ["The shaded band is the likely range."]
    if banded:
        key.append("It is drawn for the last fat only, and the table has the others.")
    if any(each.is_shared and not each.points.empty for each in shown):
        key.append(
            f"The stars are a refinery's measurements for this kind of fat, taken as {FORM_SYMBOLS[CURVES_POLYMORPH]}."
        )
    remarks([" ".join(key)])


def _comparisons(shown: Sequence[Chosen], forms: Sequence[str], measured_form: str) -> list[str]:
    """How far each unmatched fat is from the user's curve of it."""
    form, texts = measured_form if measured_form in forms else forms[0], []
    for place, each in enumerate(shown):
        match = each.fat.match
        if each.is_shared or each.points.empty or (match and match.measured_c and match.polymorph == form):
            continue
        compared = remembered(
            "Comparing",
            (each.fat, each.points.to_numpy().tolist(), form),
            lambda progress, each=each: beside_estimate(MeltingFat(each.fat, form), each.points, progress),  # type: ignore[misc]
            f"comparing {place}",
        )
        error = reading(mean_errors(compared).iloc[0])
        texts.append(
            f"{each.fat.name}: The {FORM_SYMBOLS[form]} estimate is off your curve by {error} SFC points on average."
        )
    return texts
