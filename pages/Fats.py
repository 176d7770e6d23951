import streamlit as st

from tpc_core.ui import choices
from tpc_core.ui.fats.link import VIEWS, follow_link, write_link
from tpc_core.ui.fats.melting_view import show_curves
from tpc_core.ui.fats.ratios import show_ratios
from tpc_core.ui.fats.shelf import open_shelf
from tpc_core.ui.frame import plain, start_page
from tpc_core.ui.tables import files

arrived = start_page("Fats", "See how much of a fat or a blend is solid at each temperature.")
problems = follow_link()
shelf = open_shelf(arrived)
files.follow_polymorph(list(shelf.own.values()), "fat_form")
inputs, results = st.columns([1, 2.6], gap="medium")
if problems:
    results.warning(plain("\n".join(problems)))
with inputs:
    view = choices.buttons("View", VIEWS, "fat_view", label_visibility="collapsed")
try:
    (show_curves if view == "curves" else show_ratios)(shelf, inputs, results)
finally:
    write_link()
