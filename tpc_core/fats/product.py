"""A product as plain data. These classes are also a part of the format of a saved shelf."""

from collections.abc import Sequence
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from tpc_core.fats.definition import HIGHEST_PRICE, Celsius, Data, Percent, Polymorph, Reaction
from tpc_core.fats.shelf import free_name


class Share(Data, frozen=True):
    """One fat that a product may have. It is not a copy, so a new lot or a new price counts at once."""

    fat: str  # its key: see `ui.fats.stock`
    name: str  # finds the fat where the key does not
    percent: Percent = 0.0  # in the recipe that is running
    lowest: Percent = 0.0
    highest: Percent = 100.0
    price: Annotated[float, Meta(ge=0, le=HIGHEST_PRICE)] | None = None  # counts while the fat has none of its own


class Product(Data, frozen=True):
    name: Annotated[str, Meta(min_length=1)]
    fats: Annotated[tuple[Share, ...], Meta(min_length=1)]
    window: tuple[tuple[Celsius, Percent, Percent], ...]  # °C, and the lowest and the highest SFC
    polymorph: Polymorph
    slip_point: tuple[Celsius | None, Celsius | None] = (None, None)
    reaction: Reaction | None = None
    max_saturated: Percent | None = None

    def __post_init__(self) -> None:
        if not self.window and self.slip_point == (None, None):
            raise ValueError("A product has no target")


def with_products(kept: Sequence[Product], more: Sequence[Product]) -> list[Product]:
    """Return the products, and those of `more` that are new. A name that is taken gets a number."""
    found = {each.name: each for each in kept}
    for product in (each for each in more if each not in kept):
        name = free_name(product.name, found)
        found[name] = replace(product, name=name)
    return list(found.values())
