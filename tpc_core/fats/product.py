"""A product, and a shelf with its records, as plain data. These classes are also the format of a saved shelf."""

from collections.abc import Iterable, Sequence
from typing import Annotated, NamedTuple, TypeAlias

from msgspec import Meta
from msgspec.structs import replace

from tpc_core.fats.definition import HIGHEST_PRICE, Celsius, Data, Definition, Percent, Polymorph, Reaction
from tpc_core.fats.recipes.composition import CONTENTS
from tpc_core.fats.shelf import free_name
from tpc_core.models.window import Ends

ContentName: TypeAlias = Annotated[str, Meta(pattern=f"^({'|'.join(CONTENTS)})$")]
OWN = "own: "  # before its id, it makes the key of a user's fat. A lab's fat has its id, and a built-in one its name.


class Share(Data, frozen=True):
    """One fat that a product may have. It names the fat, so a new lot or a new price counts at once."""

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
    max_saturated: Percent | None = None  # of format version 2
    margin: Percent | None = None
    composition: tuple[tuple[ContentName, Percent | None, Percent | None], ...] = ()  # the lowest and the highest
    made_from: tuple[Definition | str | int, ...] = ()  # its own and the lab's fats, as they were when it was kept

    @property
    def parents(self) -> list[Definition]:
        return [parent for parent in self.made_from if isinstance(parent, Definition)]

    @property
    def limits(self) -> dict[str, Ends]:
        cap: dict[str, Ends] = {} if self.max_saturated is None else {"saturated": (None, self.max_saturated)}
        return cap | {name: (lowest, highest) for name, lowest, highest in self.composition}

    def changed(self, **fields: object) -> "Product":
        return replace(self, **fields)

    def has(self, fat: Definition) -> bool:
        return any(share.fat.removeprefix(OWN) == fat.id for share in self.fats)

    def with_copies(self, fats: Iterable[Definition]) -> "Product":
        """Return it with a copy of those of these fats that it has, so that it stays whole without them."""
        copies = {fat.id: fat for fat in (*self.parents, *filter(self.has, fats))}
        return self.changed(made_from=tuple(copies.values()))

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


class Shelf(NamedTuple):
    fats: Sequence[Definition] = ()
    trials: Sequence[Definition] = ()  # each a blend with a curve
    products: Sequence[Product] = ()

    @property
    def copies(self) -> list[Definition]:
        """Return the fats as the trials and the products hold them."""
        tried = [fat for trial in self.trials for fat in trial.parents]
        return list(dict.fromkeys([*tried, *(fat for product in self.products for fat in product.parents)]))
