"""The yardstick for a page: one selectbox, with the calculator's options, and one number."""

import streamlit as st

from tpc_core.chemistry.acids import ODD_ACIDS, PUBLISHED_ACIDS

acids = {f"{acid.name.capitalize()} {acid.label}": acid.carbons for acid in (*PUBLISHED_ACIDS, *ODD_ACIDS)}
st.metric("Carbons", acids[st.selectbox("sn-1", list(acids))])
