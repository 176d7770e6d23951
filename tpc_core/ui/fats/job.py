"""All that the user has entered on Formulate, and what it asks of the search."""

from collections.abc import Mapping
from hashlib import sha256
from typing import NamedTuple, Self

import msgspec
import pandas as pd

from tpc_core.errors import InputError
from tpc_core.fats.definition import HIGHEST_PRICE, Definition
from tpc_core.fats.forms import USUAL
from tpc_core.fats.product import Product
from tpc_core.fats.recipes.composition import CONTENTS
from tpc_core.models.window import Ends, window_table
from tpc_core.paths import citation, shipped_rows
from tpc_core.ui.fats.reaction import reaction_fields
from tpc_core.ui.state.values import Value, kept
from tpc_core.ui.tables.pasted import Pasted
from tpc_core.ui.typed import CELSIUS, PERCENT, Range, Rows, as_text

EXAMPLE_FATS = ("palm_stearin", "palm_oil", "palm_kernel_oil", "sunflower_oil")
EXAMPLE, FROM_FILE, FROM_PRODUCT = "Soft spread (an example)", "From my table or file", "From my product"
PRICE = Range(0, HIGHEST_PRICE)
CONTENT_COLUMNS = {"From %": PERCENT, "To %": PERCENT}
MARGIN = "Margin (SFC points)"
ABOUT_MARGIN = "A recipe stays this far inside each limit, so that it still fits when the next lot differs a little."
TARGET_COLUMNS = {"At (°C)": CELSIUS, "From %": PERCENT, "To %": PERCENT}
SLIP_COLUMNS = {"From °C": CELSIUS, "To °C": CELSIUS}
FAT_COLUMNS = {"From %": PERCENT, "To %": PERCENT, "Price": PRICE}
_WINDOW = ["temperature_c", "sfc_min", "sfc_max"]


class Target(NamedTuple):
    rows: Rows
    about: str
    polymorph: str = USUAL  # unless the product calls for another


def _published(product: str, polymorph: str = USUAL) -> Target:
    rows = [row for row in shipped_rows("product_windows.csv") if row["product"] == product]
    about = f"It is one trader's window, not a standard. Source: {citation(rows[0]['source'])}."
    return Target(tuple(tuple(row[name] for name in _WINDOW) for row in rows), about, polymorph)


TARGETS = {
    EXAMPLE: Target(
        (("10", "20", "30"), ("20", "10", "16"), ("30", "3", "7"), ("35", "0", "4")),
        "This target is made up. Change it to your own.",
    ),
    "Shortening": _published("shortening"),
    "Cocoa butter equivalent": _published("cocoa butter equivalent", "beta"),
}


def window_of(rows: Rows, slip_point: Ends = (None, None)) -> pd.DataFrame:
    """Return the target of these typed rows. An empty cell sets no limit."""
    points: dict[float, tuple[float, float, float]] = {}
    for number, (at, *ends) in enumerate(rows, start=1):
        if not "".join([at, *ends]).strip():
            continue
        if (celsius := CELSIUS.read(at, f"Row {number} of the target")) is None:
            raise InputError(f"Row {number} of the target still needs its temperature.")
        lowest, highest = (PERCENT.read(text, f"The target at {celsius:g} °C") for text in ends)
        if lowest is None and highest is None:
            raise InputError(f"The row for {celsius:g} °C still needs a lowest or a highest SFC.")
        if celsius in points:
            raise InputError(f"There are two rows for {celsius:g} °C. Keep one.")
        points[celsius] = (celsius, lowest or 0.0, 100.0 if highest is None else highest)
        if points[celsius][1] > points[celsius][2]:
            raise InputError(f"At {celsius:g} °C, the lowest SFC is above the highest.")
    if not points and slip_point == (None, None):
        raise InputError("Add a row with a temperature and the SFC that you want there, in percent.")
    return window_table(points.values(), slip_point)


def slip_point_of(rows: Rows) -> Ends:
    lowest, highest = (CELSIUS.read(text, "The slip point") for text in rows[0])
    if lowest is not None and highest is not None and lowest > highest:
        raise InputError("The lowest slip point is above the highest.")
    return lowest, highest


class Terms(Value, frozen=True):
    """What the user has typed in the row of one fat."""

    lowest: str = "0"
    highest: str = "100"
    price: str | None = None  # None for the price on the shelf
    instead_of: float | None = None  # the shelf's price then; a newer one there counts again


class Job(Value, frozen=True):
    fats: tuple[str, ...] = EXAMPLE_FATS  # by their keys
    terms: dict[str, Terms] = {}  # a fat keeps its row while others are chosen
    target: str = EXAMPLE
    windows: dict[str, Rows] = {}  # the targets that the user has changed
    slip_points: dict[str, Rows] = {}  # the lowest and the highest, for each target
    interesterify: bool = False
    method: str = "random"
    conversion: str = "100"
    form: str = ""  # empty until the user chooses one
    cap: str = ""  # on saturated acids, as a browser may have stored it
    composition: Rows = ()  # the lowest and the highest of each of CONTENTS
    margin: str = ""
    match: bool = True
    asked: str = ""  # the `question` when the user last pressed Find recipes

    def rows(self, fats: Mapping[str, Definition]) -> Rows:
        """Return the limits and the price of each of these fats, which are given by their keys."""
        rows = []
        for key, fat in fats.items():
            terms = self.terms.get(key, Terms())
            price = terms.price if terms.price is not None and terms.instead_of == fat.price else as_text(fat.price)
            rows.append((terms.lowest, terms.highest, price))
        return tuple(rows)

    def with_rows(self, fats: Mapping[str, Definition], rows: Rows) -> Self:
        typed = {
            key: Terms(lowest, highest, None if price == as_text(fat.price) else price, fat.price)
            for (key, fat), (lowest, highest, price) in zip(fats.items(), rows, strict=True)
        }
        return self.changed(terms=self.terms | typed)

    def with_product(self, product: Product, fats: Mapping[str, Definition]) -> Self:
        """Return the job of finding a recipe for this product, whose fats are given by their keys."""
        rows = tuple((as_text(each.lowest), as_text(each.highest), as_text(each.price)) for each in product.fats)
        return self.with_rows(fats, rows).changed(
            fats=tuple(fats),
            target=FROM_PRODUCT,
            windows=self.windows | {FROM_PRODUCT: tuple(tuple(map(as_text, point)) for point in product.window)},
            slip_points=self.slip_points | {FROM_PRODUCT: (tuple(map(as_text, product.slip_point)),)},
            form=product.polymorph,
            composition=tuple(tuple(map(as_text, product.limits.get(name, (None, None)))) for name in CONTENTS),
            margin=as_text(product.margin),
            match=True,
            **reaction_fields(product.reaction),
        )

    def limits(self, fats: Mapping[str, Definition]) -> dict[str, tuple[float, float]]:
        """Return each fat's lowest and highest share, by its name."""
        limits = {}
        for fat, row in zip(fats.values(), self.rows(fats), strict=True):
            lowest, highest = (PERCENT.read(text, f"The limits of {fat.name}") for text in row[:2])
            limits[fat.name] = (lowest or 0.0, 100.0 if highest is None else highest)
        return limits

    @property
    def content_rows(self) -> Rows:
        return self.composition or tuple(("", self.cap * (name == "saturated")) for name in CONTENTS)

    def contents(self) -> dict[str, Ends]:
        rows = ((name, row) for name, row in zip(CONTENTS, self.content_rows, strict=True) if "".join(row).strip())
        return {
            name: (PERCENT.read(low, CONTENTS[name].label), PERCENT.read(high, CONTENTS[name].label))
            for name, (low, high) in rows
        }

    def prices(self, fats: Mapping[str, Definition]) -> dict[str, float | None]:
        rows = zip(fats.values(), self.rows(fats), strict=True)
        return {fat.name: PRICE.read(row[2], f"The price of {fat.name}") for fat, row in rows}

    def question(self, window: pd.DataFrame) -> str:
        """Return a short text that changes whenever the job does."""
        return sha256(msgspec.json.encode([self.changed(asked=""), window.to_numpy().tolist()])).hexdigest()[:16]


JOB, TARGET_TABLE = kept("Formulate", Job, is_lasting=True), kept("target", Pasted, is_lasting=True)
