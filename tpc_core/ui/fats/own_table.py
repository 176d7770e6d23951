"""The table of a user's fats, with its download and the way to forget it."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from tpc_core.errors import InputError, quoted
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import BuiltIn, Definition
from tpc_core.fats.forms import FORM_LABELS
from tpc_core.fats.making import iodine_values
from tpc_core.fats.shelf import made_from_it, old_copies, replaced
from tpc_core.library.fats import LIBRARY
from tpc_core.text import counted, listed, price_text
from tpc_core.ui import stored, widgets
from tpc_core.ui.fats.job import JOB
from tpc_core.ui.fats.keeping import own_fats
from tpc_core.ui.fats.records import download_all, own_products, own_trials
from tpc_core.ui.fats.stock import Stock
from tpc_core.ui.fats.view import VIEW, View
from tpc_core.ui.frame import go_to
from tpc_core.ui.jobs import result_for_each
from tpc_core.ui.state import browser
from tpc_core.ui.state.stores import FATS
from tpc_core.ui.tables import files
from tpc_core.ui.text import plain, remarks

_MOST_ROWS_SHOWN = 12.5  # half a row shows that there are more
_FORGETTING = (
    "This removes all your fats from this browser, and with them your trials, your products, your job on Formulate and "
    "the tables of your open tabs. It cannot be undone. Download your fats first if you need any of that again."
)


def show_own(stock: Stock) -> None:
    store = own_fats()
    with st.container():  # always there, so that what follows keeps its place
        if stock.own:
            _show_table(stock.own[:: -1 if len(stock.own) > _MOST_ROWS_SHOWN else 1])  # so that a new fat is in view
            _show_old_copies(stock)
    with st.container(horizontal=True, vertical_alignment="center"):
        if stock.own or own_trials().items or own_products().items:
            download_all("Download my fats")
            with st.popover("Forget my fats"):
                remarks([_FORGETTING], "")
                widgets.button("Yes, forget them all", "forget", browser.forget, type="primary")
        if stock.own:
            widgets.button("See their curves →", "see", partial(_see, stock.newest), type="tertiary")
            widgets.button("Formulate with them →", "formulate", partial(_formulate, stock.newest), type="tertiary")
        stored.show_undo(store)
    has = f"You have {counted(len(stock.own), 'fat')}." if stock.own else "You have no fats yet. Add some below."
    if store.problem == "blocked":
        remarks([f"{has} This browser does not let the page store anything. Download them before you leave."], "note")
    else:
        remarks([f"{has} Up to {FATS.most} are kept in this browser, and not on the server. {stored.HOW_LONG}"])
    if stock.lab:
        with st.expander(f"Your lab's {counted(len(stock.lab), 'fat')}, which you can use but not change"):
            _show_table(stock.lab)


def _see(keys: Sequence[str]) -> None:
    VIEW.edit(View.showing, keys)
    go_to("Fats")


def _formulate(keys: Sequence[str]) -> None:
    JOB.change(fats=keys)
    go_to("Formulate")


def _show_old_copies(stock: Stock) -> None:
    for copy, today in old_copies(
        stock.own, stock.lab, [name for name in LIBRARY if built_in(name).origin != BuiltIn(name)]
    ).items():
        holders, name = made_from_it(stock.own, copy), quoted(today.name)
        with st.container(horizontal=True, vertical_alignment="center"):
            hold = "holds" if len(holders) == 1 else "hold"
            whose = "your lab's " if today in stock.lab else ""
            remarks([f"{listed(quoted(fat.name) for fat in holders)} {hold} an old copy of {whose}{name}."], "note")
            widgets.button(plain(f"Bring {name} up to date there"), f"renew {hash(copy)}", partial(_renew, copy, today))


def _renew(copy: Definition, today: Definition) -> None:
    store, name = own_fats(), quoted(today.name)
    store.keep(replaced(store.items, {copy: today}), f"renewing {name}", f"Your fats now use today's {name}.")


def _show_table(fats: Sequence[Definition]) -> None:
    known = result_for_each("Finding the iodine values", [fat for fat in fats if not fat.iodine_value], _iodine_values)
    table = pd.DataFrame(
        {
            "Name": [fat.name for fat in fats],
            "Price": ["–" if fat.price is None else price_text(fat.price) for fat in fats],
            "Iodine value": [fat.iodine_value or known[fat] for fat in fats],
            "Measured curve": [
                f"followed, in {FORM_LABELS[fat.curve.polymorph]}" if fat.curve else "none" for fat in fats
            ],
            "Made from": [fat.parents[0].name if fat.is_specified else fat.description for fat in fats],
            "To check": [" ".join(fat.warnings) for fat in fats],
        }
    )
    files.show_short_table(
        table if table["To check"].any() else table.drop(columns="To check"),
        column_config={
            "Price": st.column_config.TextColumn(alignment="right"),
            "Iodine value": "Iodine value, given or calculated",
        },
        most_rows=_MOST_ROWS_SHOWN,
    )


def _iodine_values(fats: Sequence[Definition]) -> list[float]:
    """Return NaN for a fat that cannot be made, which must not hide the others. It says why when it is chosen."""
    try:
        return iodine_values(fats)
    except InputError:
        return [_iodine_values([fat])[0] for fat in fats] if len(fats) > 1 else [float("nan")]
