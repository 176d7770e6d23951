import streamlit as st

from tpc_core.ui import choices
from tpc_core.ui.fats.link import VIEWS, follow_link, start_pair, write_link
from tpc_core.ui.fats.melting_view import show_fats
from tpc_core.ui.fats.ratios import show_ratios
from tpc_core.ui.fats.shelf import open_shelf
from tpc_core.ui.frame import plain, start_page

start_page("Fats", "See how much of a fat or a blend is solid at each temperature.")
shelf = open_shelf()
problems = follow_link()
left, right = st.columns([1, 2.6], gap="medium")
inputs, toolbar, results = left.container(gap="xsmall"), right.container(horizontal=True), right.container()
if problems:
    results.warning(plain("\n".join(problems)))
with toolbar:
    view = choices.buttons("View", VIEWS, "fat_view", label_visibility="collapsed", on_change=start_pair)
try:
    if view == "ratios":
        show_ratios(shelf, inputs, toolbar, results)
    else:
        show_fats(shelf, view, inputs, toolbar, results)
finally:
    write_link()
