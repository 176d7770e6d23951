from dataclasses import replace

import pandas as pd
import streamlit as st

from tpc_core.errors import InputError
from tpc_core.fats.composition import blend
from tpc_core.fats.curves import CAVEAT, MeltingFat
from tpc_core.fats.library import built_in_fats, fats_of
from tpc_core.fats.measured import beside_estimate, built_in_sources, mean_errors, shipped_curves
from tpc_core.fats.study import study
from tpc_core.models.flags import meanings
from tpc_core.models.parameters import FORM_SYMBOLS, POLYMORPHS
from tpc_core.plots.melting import melting_curves
from tpc_core.tables.curves import curve_for, matching_name
from tpc_core.tables.on_file import citations
from tpc_core.ui import choices, files, view
from tpc_core.ui.frame import chart, heading, plain, refusals, remarks, start_page
from tpc_core.ui.jobs import remembered
from tpc_core.units import reading

MOST_FATS = 6

start_page("Fats", "From a fat's composition to its melting curve: how much of it is solid at each temperature.")
with st.expander("Use your own composition"):
    st.caption(
        "TAGs or fatty acids, with a column of percentages for each fat. For acids by position, add a column "
        "`position` with all, sn1, sn2, sn3 or sn13."
    )
    compositions = files.compositions_input("fats")
files.follow_polymorph(compositions, "fat_form")
inputs, results = st.columns([1, 2.6], gap="medium")

with inputs:
    with results, refusals():
        own = remembered("Placing the acids", compositions, lambda progress: fats_of(compositions, progress))
    built_in = {
        name: replace(fat, name=name.replace("_", " ").replace("tags", "(TAG table)"))
        for name, fat in built_in_fats().items()
    }
    on_offer = {fat.name: fat for fat in built_in.values()} | own
    names = st.multiselect(
        "Fats",
        list(on_offer),
        list(own)[:MOST_FATS] or ["palm oil"],
        key=f"fats_{list(own)}",
        max_selections=MOST_FATS,
        wrap=True,
    )
    fats, shares = [on_offer[name] for name in names], None
    if st.checkbox("Blend them", disabled=len(fats) < 2) and len(fats) > 1:
        shares = [st.number_input(f"Parts of {plain(name)}, by mass", 0.0, 1e6, 50.0, 5.0, "%g") for name in names]
    hydrogenate = st.checkbox("Fully hydrogenate", help="Saturates every double bond.")
    interesterify = st.checkbox("Interesterify", help="Shuffles the acids at random over the three positions.")
    form = choices.buttons("Polymorph", choices.FORMS, "fat_form", "beta_prime", help=choices.FORM_HELP)
    choices.settings_popover()

with results, refusals():
    if not fats:
        st.info("Choose a fat, or give your own composition above.")
        st.stop()
    forms, units = POLYMORPHS if form == "all" else (form,), choices.units()
    recipe = (compositions, names, shares, hydrogenate, interesterify)
    after = remembered(
        "Processing",
        recipe,
        lambda _: [fat.processed(hydrogenate, interesterify) for fat in ([blend(fats, shares)] if shares else fats)],
    )
    shown = {fat.name: fat for fat in (*fats, *after)}
    melted = remembered("Melting", (recipe, forms), lambda progress: study(list(shown.values()), forms, progress))
    plot_place = st.container()
    remarks([CAVEAT, *(f"{flag}: {meaning}" for flag, meaning in meanings(melted.curves["flags"]).items())], "note")

table_tab, tags_tab, measured_tab, read_tab = st.tabs(
    ["Table", "TAGs and the solid", "Your measured curve", "How it was read"]
)
with table_tab:
    table = melted.plant_table
    columns = table["temperature_c"].map(lambda celsius: f"{units.from_celsius(celsius):g} {units.degrees}")
    wide = table.assign(at=columns).set_index(["fat", "polymorph", "at"])["sfc_percent"].unstack(sort=False)
    ends = units.from_celsius(melted.ranges.set_index(["fat", "polymorph"]))
    ends.columns = [f"5 % solid at ({units.degrees})", f"melted at ({units.degrees})"]
    remarks(["Solid fat content, % by mass."])
    files.show_table(ends.join(wide).reset_index().replace({"polymorph": FORM_SYMBOLS}), missing="not converged")
    files.downloads(table, "solid_fat_content", [CAVEAT])

with tags_tab, refusals():
    with st.container(horizontal=True):
        fat = shown[st.selectbox("Fat", list(shown), len(shown) - 1)]
        one_form = forms[len(forms) // 2]
        limits = units.from_celsius(-50.0), units.from_celsius(100.0), units.from_celsius(20.0)
        celsius = units.to_celsius(st.number_input(f"Solid at ({units.degrees})", *limits, 1.0, "%.1f"))
    solid = remembered(
        "Finding the solid",
        (recipe, fat.name, one_form, celsius),
        lambda _: MeltingFat(fat, one_form).with_solid(celsius),
    )
    remarks([f"Its TAGs, and their part in the {FORM_SYMBOLS[one_form]} solid. A dash means not converged."])
    headings = {
        "mass_percent": "% of the fat, by mass",
        "mole_percent": "by mole",
        "percent_of_solid": "% of the solid",
        "percent_of_it_solid": "% of it that is solid",
    }
    files.show_linked(solid.rename(columns=headings), **view.link_to("best", one_form))
    files.downloads(solid, "composition", [CAVEAT], (recipe, fat.name, one_form, celsius))

with read_tab:
    sources = {built_in[name].name: citations()[source] for name, source in built_in_sources().items()}
    for each in fats:
        heading(each.name)
        remarks(
            each.notes
            if each.name in own
            else [f"Source: {sources[each.name]}. Typical of its kind, not of one sample.", *each.notes[2:]]
        )
    if not any(name in own for name in names):
        remarks(["A built-in fat called hydrogenated is the plain one with every chain saturated."])

measured = None
with measured_tab:
    curve = files.curves_input("curve")
    compared_fat = shown[st.selectbox("Measured on", list(shown), len(shown) - 1)]
    if curve is not None:
        with refusals(stop=False):
            curve_names = list(curve["fat"].unique())
            picked = matching_name(compared_fat.name, curve_names) if len(curve_names) > 1 else curve_names[0]
            if picked is None and (picked := st.selectbox("Curve to compare with", curve_names, None)) is None:
                raise InputError("Your table has several curves. Choose the one to compare with.")
            points = curve_for(curve, picked)
            case = (recipe, points.to_numpy().tolist(), compared_fat.name, one_form)
            measured = remembered(
                "Comparing",
                case,
                lambda progress: beside_estimate(
                    MeltingFat(compared_fat, one_form), points, compared_fat.name, progress
                ),
            )
            files.show_table(pd.DataFrame(measured).rename(columns={"sfc_percent": "estimated"}))

with plot_place:
    on_file = shipped_curves().replace({"fat": {name: fat.name for name, fat in built_in.items()}})
    on_file = on_file[on_file["fat"].isin(set(names) - set(own))]
    points = on_file if measured is None else measured
    chart(melting_curves(melted.curves, points, units), "melting", "Solid fat content against temperature")
    if measured is None and len(on_file):
        remarks(["The stars are a refinery's records for this kind of fat. They helped to fit the mixing constant."])
    if measured is not None:
        error = reading(mean_errors(measured).iloc[0])
        remarks([f"The {FORM_SYMBOLS[one_form]} estimate is off your curve by {error} SFC points on average."], "note")
