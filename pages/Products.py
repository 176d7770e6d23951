import streamlit as st

from tpc_core.ui import stored, widgets
from tpc_core.ui.fats.keeping import open_stock
from tpc_core.ui.fats.products import show_products
from tpc_core.ui.fats.records import PRODUCTS_VIEW, download_all, own_products, own_trials, show_states
from tpc_core.ui.fats.trials import show_sheet, show_trials
from tpc_core.ui.frame import PAGES, start_page
from tpc_core.ui.state.stores import PRODUCTS, TRIALS
from tpc_core.ui.text import refusals, remarks

start_page("Products", "See which of your products must change when a price changes or a new lot arrives.")
stock, products, trials = open_stock(with_copies=True), own_products(), own_trials()
show_states()
parts = {"products": "My products", "trials": "My trials"}
with st.container(horizontal=True, vertical_alignment="center"):
    part = widgets.buttons("What to show", parts, PRODUCTS_VIEW.at("part"), label_visibility="collapsed")
    if products.items or trials.items:
        download_all("Download all my data")
    stored.show_undo(trials if part == "trials" else products)
    st.page_link(PAGES["My fats"], label="Give a new lot or price →")
with refusals(stop=False):
    if part == "trials":
        show_trials(PRODUCTS_VIEW.at("trial"))
        show_sheet(stock, PRODUCTS_VIEW.at("form"))
    elif products.items:
        show_products(stock, PRODUCTS_VIEW.at("product"))
    else:
        remarks(["You have no products yet. Find a recipe on Formulate, and press “Keep as a product”."], "")
        st.page_link(PAGES["Formulate"], label="Find a recipe →")
        show_sheet(stock, PRODUCTS_VIEW.at("form"))
remarks([f"Up to {PRODUCTS.most} products and {TRIALS.most} trials are kept in this browser. {stored.HOW_LONG}"])
