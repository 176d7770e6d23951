"""Letting go of an upload before its session ends."""

import gc

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from tpc_core.ui.jobs import REMEMBERED


def forget(upload: UploadedFile) -> None:
    """Streamlit keeps a file whose uploader has left the screen, and any remembered result may have come from it."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)  # type: ignore[attr-defined]
    for key in [key for key in map(str, st.session_state) if key.startswith(REMEMBERED)]:
        del st.session_state[key]
    gc.collect()  # the variables of a page that has run refer to each other
