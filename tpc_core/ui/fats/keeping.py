"""Opening the user's shelf on a page, and putting fats on it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from tpc_core.api.lab import lab_shelf
from tpc_core.errors import quoted
from tpc_core.fats import shelf
from tpc_core.fats.definition import Definition
from tpc_core.text import counted
from tpc_core.ui import stored, widgets
from tpc_core.ui.fats.records import own_products
from tpc_core.ui.fats.stock import Stock, key_of
from tpc_core.ui.fats.view import VIEW, View
from tpc_core.ui.state import browser
from tpc_core.ui.state.stores import FATS, Store
from tpc_core.ui.text import refusals


def own_fats() -> Store[Definition]:
    return browser.store(FATS)


def open_stock(with_copies: bool = False) -> Stock:
    stored.show_state(own_fats())
    with refusals():  # `tpc serve` does not start with a bad file, but `streamlit run` does
        return Stock(
            own_fats().items, lab_shelf(), [fat for each in own_products().items if with_copies for fat in each.parents]
        )


def add_fats(fats: Sequence[Definition]) -> tuple[str, ...]:
    """Return the keys of the fats, once they are on the shelf. They are the ones that the Fats page shows next."""
    store = own_fats()
    before, placed = set(store.items), shelf.placed(store.items, fats)
    new = list(dict.fromkeys(fat for fat in placed if fat not in before))
    news = f"My fats now has {named(new, 'more fat')}." if new else "That is in My fats already."
    if renamed := [fat.name for fat, given in zip(placed, fats, strict=True) if fat.name != given.name and fat in new]:
        news += f" A fat whose name was taken got a number, as in {quoted(renamed[0])}."
    store.keep([*store.items, *new], f"adding {named(new)}", news)
    VIEW.edit(View.showing, keys := tuple(dict.fromkeys(map(key_of, placed))))
    return keys


def named(fats: Sequence[Definition], noun: str = "fat") -> str:
    return quoted(fats[0].name, 40) if len(fats) == 1 else counted(len(fats), noun)


def keep_button(label: str, fats: Sequence[Definition], name: str, **more: Any) -> None:
    widgets.button(label, name, partial(add_fats, fats), **more)
