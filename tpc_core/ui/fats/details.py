"""The tables under the melting curves. Only the one that is open is worked out."""

from collections.abc import Callable, Sequence

import pandas as pd
import streamlit as st

from tpc_core.api.defaults import BEST
from tpc_core.api.melting import Study
from tpc_core.fats.cautions import likely_error, slip_point_error
from tpc_core.fats.definition import Definition
from tpc_core.fats.forms import FORM_LABELS, USUAL
from tpc_core.fats.indices import ABOUT_INDICES, HEADINGS
from tpc_core.fats.melting.melting_fat import MELTED, MeltingFat
from tpc_core.fats.mixture import Mixture
from tpc_core.fats.words import in_words
from tpc_core.paths import VERSION
from tpc_core.ui import settings, widgets
from tpc_core.ui.calculator import view
from tpc_core.ui.fats.view import TABLES, VIEW
from tpc_core.ui.jobs import remembered
from tpc_core.ui.tables import files
from tpc_core.ui.tables.in_units import in_units
from tpc_core.ui.text import heading, refusals, remarks
from tpc_core.units import reading

ABOUT_MELTED = f"“Melted” means that less than {MELTED} % is solid."


def show_details(fats: Sequence[Mixture], studies: Sequence[Study], warnings: Sequence[str], form: str) -> None:
    shown = widgets.buttons("Table", TABLES, VIEW.at("table"), label_visibility="collapsed")
    if shown == "sfc":
        _show_solid_fat(fats, studies, warnings)
    elif shown == "indices":
        show_indices(fats)
    elif shown == "tags":
        with refusals():
            _show_tags(fats, form)
    else:
        for fat in fats:
            heading(fat.name)
            remarks([f"It is: {fat.defined.description}.", *fat.notes])


def download_job(
    table: pd.DataFrame | Callable[[], pd.DataFrame],
    stem: str,
    fats: Sequence[Definition],
    notes: Sequence[str],
    with_prices: bool = True,
) -> None:
    """Offer files that say what their fats are: each in its first row, or all in that of a table without `fat`."""

    def recorded() -> pd.DataFrame:
        rows = table if isinstance(table, pd.DataFrame) else table()
        if "fat" in rows:
            words = rows["fat"].map({fat.name: " ".join(in_words([fat], with_prices)) for fat in fats})
        else:
            words = pd.Series(" ".join(in_words(fats, with_prices)), rows.index)
        rows = rows.assign(definition=words.mask(words.duplicated(), ""), program_version=VERSION)
        return in_units(rows, settings.units())

    files.downloads(recorded, stem, [*in_words(fats, with_prices), *notes, f"The program's version is {VERSION}."])


def _show_solid_fat(fats: Sequence[Mixture], studies: Sequence[Study], warnings: Sequence[str]) -> None:
    units, warmest = settings.units(), max([40, *(each.melted_c + 5 for each in studies if each.melted_c > 35)])
    plant_tables, rows = [], []
    for each in studies:
        celsius = each.curve["temperature_c"]
        plant = each.curve[celsius.between(10, warmest) & (celsius % 5 == 0)]
        plant_tables.append(plant.assign(slip_point_c=each.slip_point_c, melted_c=each.melted_c))
        row = {"Fat": each.fat, "Form": FORM_LABELS[each.polymorph]}
        row[f"Slip point ({units.degrees})"] = reading(units.from_celsius(each.slip_point_c))
        row[f"Melted at ({units.degrees})"] = reading(units.from_celsius(each.melted_c))
        for at, sfc, low, high in plant[["temperature_c", "sfc_percent", "sfc_low", "sfc_high"]].to_numpy():
            row[f"{units.from_celsius(at):g} {units.degrees}"] = with_range(sfc, low, high)
        rows.append(row)
    remarks(["Solid fat content in % by mass, with its likely range in brackets."])
    files.show_table(pd.DataFrame(rows))
    notes = [*warnings, likely_error(), slip_point_error(fats)]
    download_job(pd.concat(plant_tables, ignore_index=True), "solid_fat_content", [fat.defined for fat in fats], notes)


def with_range(sfc: float, low: float, high: float) -> str:
    if pd.isna(sfc):
        return "not found"
    return f"{sfc:.1f} ({low:.0f}–{high:.0f})" if high - low >= 1 else f"{sfc:.1f}"


def show_indices(fats: Sequence[Mixture]) -> None:
    table = pd.DataFrame([{"fat": fat.name} | fat.indices() for fat in fats])
    remarks([ABOUT_INDICES])
    files.show_table(table.rename(columns={"fat": "Fat"} | HEADINGS))
    download_job(table, "fat_indices", [fat.defined for fat in fats], [ABOUT_INDICES])


def _show_tags(fats: Sequence[Mixture], form: str) -> None:
    names, chosen = {str(number): fat.name for number, fat in enumerate(fats, start=1)}, VIEW.at("tags_of")
    with st.container(horizontal=True):
        number = widgets.menu("Fat", names, chosen.showing(chosen.value if chosen.value in names else str(len(fats))))
        widgets.temperature("Solid at", VIEW.at("solid_at"))
    fat, celsius = fats[int(number) - 1], VIEW.value.solid_at.celsius("Solid at")
    case = (fat.defined, form := fat.same_as(form)[0], celsius)
    solid = remembered("Finding the solid", case, lambda: MeltingFat(fat, form).with_solid(celsius))
    remarks([f"These are its TAGs, and their part in the solid, in {FORM_LABELS[form]}. A dash means none."])
    headings = {
        "mass_percent": "% of the fat, by mass",
        "mole_percent": "% of the fat, by mole",
        "percent_of_solid": "% of the solid",
        "percent_of_it_solid": "% of this TAG that is solid",
    }
    files.show_linked(solid.rename(columns=headings), **view.link_to(BEST, "stable" if form == USUAL else form))
    about = f"The solid is that at {celsius:g} °C, in {FORM_LABELS[form]}."
    download_job(
        solid.assign(temperature_c=celsius, polymorph=form), "composition", [fat.defined], [about, likely_error()]
    )
