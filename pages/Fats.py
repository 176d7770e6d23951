import streamlit as st

from tpc_core.ui import widgets
from tpc_core.ui.fats.keeping import open_stock
from tpc_core.ui.fats.melting_view import show_fats
from tpc_core.ui.fats.ratios import show_ratios
from tpc_core.ui.fats.view import VIEW, VIEWS, View
from tpc_core.ui.frame import start_page

start_page("Fats", "See how much of a fat or a blend is solid at each temperature.", VIEW)
stock = open_stock()
left, right = st.columns([1, 2.6], gap="medium")
inputs, toolbar, results = left.container(gap="xsmall"), right.container(horizontal=True), right.container()
with toolbar:
    view = widgets.buttons("View", VIEWS, VIEW.at("view", View.with_view), label_visibility="collapsed")
(show_ratios if view == "ratios" else show_fats)(stock, inputs, toolbar, results)
