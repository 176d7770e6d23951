"""A plant's own records in the browser: its trials and its products."""

from collections.abc import Sequence
from typing import Any

from tpc_core.api.trials import trials_made
from tpc_core.errors import quoted
from tpc_core.fats.definition import Definition, Step, lineage_of
from tpc_core.fats.forms import USUAL
from tpc_core.fats.patching import up_to_date
from tpc_core.fats.product import Product, Shelf
from tpc_core.fats.shelf_file import file_bytes
from tpc_core.fats.trial import Trial
from tpc_core.text import counted
from tpc_core.ui import stored, widgets
from tpc_core.ui.jobs import result_for_each
from tpc_core.ui.state import browser
from tpc_core.ui.state.stores import FATS, PRODUCTS, TRIALS, Store
from tpc_core.ui.state.values import Value, kept
from tpc_core.ui.typed import Rows


class ProductsView(Value, frozen=True):
    """What the user has chosen on Products."""

    part: str = "products"
    product: str = ""
    trial: str = ""
    batch: str = "1000"
    edits: dict[str, Rows | str] = {}  # of a trial, until they are saved
    form: str = USUAL  # of a sheet of trials


PRODUCTS_VIEW = kept("Products", ProductsView)


def own_trials() -> Store[Definition]:
    return browser.store(TRIALS)


def own_products() -> Store[Product]:
    return browser.store(PRODUCTS)


def own_shelf() -> Shelf:
    return up_to_date(Shelf(browser.store(FATS).items, own_trials().items, own_products().items))


def keep_shelf(shelf: Shelf, what: str, news: str) -> None:
    """Keep it. Records are written only where those that are stored would not come out the same with these fats."""
    stores: list[Store[Any]] = [browser.store(FATS), own_trials(), own_products()]
    for store, items in zip(stores, shelf, strict=True):
        store.check_room(items)
    untouched = up_to_date(Shelf(shelf.fats, stores[1].items, stores[2].items))._replace(fats=stores[0].items)
    for store, items, as_shown in zip(stores, up_to_date(shelf), untouched, strict=True):
        if list(items) != list(as_shown):
            store.keep(items, what, "")
    stores[0].news = news


def show_states() -> None:
    stored.show_state(own_trials())
    stored.show_state(own_products())


def download_all(label: str) -> None:
    about = "The file has your fats, your trials and your products. Open it again under Add fats, on My fats."
    widgets.download(label, "my_fats.json", lambda: file_bytes(own_shelf()), help=about)


def trials_for(then: Sequence[Step], polymorph: str) -> dict[Definition, Trial]:
    """Return the user's trials of this process and polymorph."""
    made = worked_out_trials([each for each in own_shelf().trials if each.then == then])
    return {definition: trial for definition, trial in made.items() if polymorph in trial.forms}


def worked_out_trials(trials: Sequence[Definition]) -> dict[Definition, Trial]:
    return result_for_each("Working out your trials", trials, trials_made)


def tried_as(fat: Definition) -> list[Definition]:
    """Return the versions of a fat that the trials were entered with, the newest last."""
    return [each for each in lineage_of(own_trials().items) if each.id == fat.id]


def new_trials(trials: Sequence[Definition]) -> list[Definition]:
    """Return those that are not kept yet. One that was measured on an older lot of its fats is still the same one."""
    known = {(each.name, each.fingerprint) for each in own_trials().items}
    return [each for each in dict.fromkeys(trials) if (each.name, each.fingerprint) not in known]


def add_trials(trials: Sequence[Definition]) -> None:
    if new := new_trials(trials):
        store, count = own_trials(), counted(len(new), "trial")
        store.keep([*store.items, *new], f"adding {count}", f"Kept: {count}.")


def keep_product(product: Product) -> None:
    """Keep it, in the place of the product of its name if there is one."""
    store, name = own_products(), quoted(product.name, 40)
    products = {each.name: each for each in (*store.items, product)}
    store.keep(list(products.values()), f"keeping {name}", f"{name} is kept on Products, with this recipe.")
