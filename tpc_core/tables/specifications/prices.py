"""Prices as buyers write them: with a currency, a unit and marks for thousands."""

import re
from statistics import median

from tpc_core.chemistry.lexicon import has_word
from tpc_core.errors import InputError, quoted
from tpc_core.tables.columns import role_said
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import decimal_mark, is_two_faced, lenient, read_number
from tpc_core.tables.plan import Table

_PRICE = re.compile(
    r"([^0-9<>≤≥+-]*?) ?(-?[.,]?[0-9](?:[0-9.,'’ ]*[0-9])?(?:[eE][-+][0-9]+)?)(?:[.,]-+)?([^0-9]*(?:10+ ?k?g)?)"
)
_SAME_UNIT = {"€": "eur", "euro": "eur", "euros": "eur", "$": "usd", "us": "usd", "£": "gbp", "rm": "myr", "rp": "idr"}
_SAME_UNIT |= {"mt": "t", "ton": "t", "tonne": "t", "per": "", "ca": "", "approx": "", "about": ""}
_ALIKE = 30  # the prices of two fats differ by less than this factor, which is about the root of 1,000


def read_price(text: str, decimal: str) -> float | None:
    """Return the price, or None for a cell without a figure, such as “on request”."""
    if not re.search("[0-9]", text) and not text.startswith("="):
        return None
    found = None if text.startswith("=") else _PRICE.fullmatch(text[:100])
    price = read_number(found[2] if found else text, decimal=decimal)
    if price is not None and price < 0:
        raise InputError(f"The price {quoted(text)} is negative.")
    return price


def settle_prices(table: Table) -> None:
    """Settle how the prices are read.

    Prices are compared as numbers, so they need one unit, and 1.100 needs one meaning.
    """
    plan = table.plan
    rows = table.kept_rows()
    beside = [c.index for c in plan.all("ignore") if role_said(c) == "unit" or has_word(c.heading, "price_unit")]
    texts = (" ".join(map(row.cell, [plan.index("price"), *beside])) for row in rows)
    cells = [found for text in texts if (found := _PRICE.fullmatch(text.strip()[:100]))]
    units = {_unit(found): found[0] for found in cells}
    widest = max(units, key=len, default=frozenset())
    if other := next((text for unit, text in units.items() if not unit <= widest), None):
        plan.ask(
            f"The prices {quoted(units[widest])} and {quoted(other)} are in different units. Give all in the same one.",
            Answer("Leave out the prices", {"columns": {column.number: "ignore" for column in plan.all("price")}}),
        )
    _settle_thousands(table, cells)
    prices = sorted((price, found[0]) for found in cells if (price := lenient(found[2], plan.decimal)))
    if prices and prices[-1][0] > _ALIKE * prices[0][0]:
        text = f"The prices {quoted(prices[0][1])} and {quoted(prices[-1][1])} are far apart."
        plan.notes.append(Note("warning", f"{text} Check that all prices are plain numbers in the same unit."))


def _settle_thousands(table: Table, cells: list[re.Match[str]]) -> None:
    plan, rows = table.plan, table.kept_rows()
    doubtful = [found[2] for found in cells if is_two_faced(found[2])]
    if plan.decimal or not doubtful:
        return
    figures = [found[2] for found in cells if not is_two_faced(found[2])]
    others = [row.cell(column.index) for row in rows for column in plan.all("sfc", "iodine_value")]
    marks = set(filter(None, map(decimal_mark, figures + others)))
    sure = [float(digits) for text in figures if (digits := re.sub(r"[.,][0-9]{1,2}$|(?<=^0)[.,].*|\D", "", text))]
    readings = {mark: [read_number(text, decimal=mark) or 0 for text in doubtful] for mark in ("point", "comma")}
    fitting = [
        mark
        for mark, prices in readings.items()
        if marks <= {mark} and (not sure or all(1 / _ALIKE < price / max(median(sure), 1) < _ALIKE for price in prices))
    ]
    if len(fitting) == 1:
        plan.decimal = fitting[0]
        text = f"The price {quoted(doubtful[0])} was read as {readings[plan.decimal][0]:g}, to fit the other numbers."
        plan.notes.append(Note("assumed", text))
    else:
        plan.ask(
            f"The price {quoted(doubtful[0])} can be read in two ways. Which is meant?",
            *(Answer(f"It is {prices[0]:g}", {"decimal": mark}) for mark, prices in readings.items()),
        )


def _unit(price: re.Match[str]) -> frozenset[str]:
    parts = re.findall(r"[^\W_]+|[€$£¥₹₽]", f"{price[1]} {price[3]}".lower())
    return frozenset(_SAME_UNIT.get(part, part) for part in parts) - {""}
