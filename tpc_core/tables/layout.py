"""Finds the names and the amounts in a composition table, whichever way it is laid out."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from tpc_core.chemistry.notation import spell_acid
from tpc_core.errors import InputError
from tpc_core.tables.numbers import read_amount
from tpc_core.tables.reader import Row, Source, Table, key, read_table
from tpc_core.tables.tag_columns import is_tag_header, spell_cell, tag_text

POSITIONS = {
    "all": "|all|overall|total|whole|(sn)?123",
    **{f"sn{places}": f"(sn|position)?{places}" for places in ("1", "2", "3", "13")},
}
_POSITION_IN_HEADER = re.compile(r"(?i)(?<![a-z])sn[ _-]?(1[ ,/+(]*3\)?|[123])|\b(1,3|2)[ -](position|mag)s?\b")
ACROSS = "The names run across, so each row was read as a fat, and “row” here means column."
_NAME_HEADER = r"fattyacids?|acids?|fa|fames?|name|component|compound|position"
_AMOUNT_HEADER = (
    "(mass|weight|wt|w|mole|molar|mol|area|relative|amount|content|composition|share|percentage|percent|pct|g100g"
    "|value)++"
)
_NOT_AMOUNTS = (
    "no|nr|id|row|index|peak(no|number)?|.*(rsd|stdev)|sd(percent)?|std|sem?|n|rt(min)?|(ret|retention)time(min)?"
    "|height|ecn|cn|mw|molarmass.*|year|date|lo[dq]|tr(min)?|uncertainty|error|cv(percent)?"
)


class Entry(NamedTuple):
    """One amount in the table."""

    row: int
    fat: str
    name: str
    position: str
    basis: str
    amount: str


class Layout(NamedTuple):
    entries: list[Entry]
    of_tags: bool  # or of fatty acids
    notes: list[str]


def peak_parts(name: str) -> list[str]:
    """Two TAGs in one peak are written StLO/OOO or POO+PLS."""
    if "+" in name:
        return [part.strip() for part in name.split("+")]
    parts = [part.strip() for part in name.split("/")]
    return (
        parts
        if len(parts) > 1 and not _accepts(spell_cell, name) and all(_accepts(spell_cell, p) for p in parts)
        else [name]
    )


def read_layout(source: Source, default_name: str) -> Layout:
    table = read_table(source, lambda keys: is_tag_header(keys) or any(re.fullmatch(_NAME_HEADER, k) for k in keys))
    if table.width == 1:  # as pasted from a document: "POP 19.6"
        table.rows = [
            Row(n, re.split(r"\s+(?=[-<]?[0-9.,]+(?: ?%| ?±.*)?$)", c[0][:400], maxsplit=1)) for n, c in table.rows
        ]
        table.header = []
    _turn_if_across(table)
    labels = {
        what: table.find(pattern)
        for what, pattern in (("fat", "fat|oil|sample"), ("position", "position|pos|sn"), ("basis", "basis"))
    }
    if labels["fat"] is not None and _mostly_amounts(table.rows, labels["fat"]):
        labels["fat"] = None
    names, of_tags = _name_columns(table, skip=set(labels.values()))
    if not table.header:
        _find_header(table, names, of_tags)
    others = [
        c for c in range(table.width) if c not in (*names, *labels.values()) and any(row.cell(c) for row in table.rows)
    ]
    amounts = _amount_columns(table, others)
    table.note_unused([*names, *labels.values(), *amounts])
    columns = _describe_columns(table, amounts, of_tags)
    entries, sample = [], ""
    for row in table.rows:
        try:
            table.check_width(row)
        except InputError as error:
            raise InputError(f"Row {row.number}: {error}") from None
        sample = row.cell(labels["fat"]) or sample  # merged cells name a fat once
        for column, (title, position, basis) in columns.items():
            fat = ": ".join(filter(None, (sample, title))) or default_name
            place = position or row.cell(labels["position"]), row.cell(labels["basis"]) or basis
            entries.append(Entry(row.number, fat, tag_text(row, names), *place, row.cell(column)))
    return Layout(entries, of_tags, table.notes)


def _describe_columns(table: Table, amounts: list[int], of_tags: bool) -> dict[int, tuple[str, str, str]]:
    """What each header says: the fat's name, a position, and the basis. "Palm, sn-2 (mol %)" says all three."""
    described: dict[int, tuple[str, str, str]] = {}
    fat = ""
    for column in amounts:
        header = Row(0, table.header).cell(column)[:200]
        basis = "mole" if re.search(r"\bmol(e|ar)?(\b|_)", f"{header} {table.title}".lower()) else ""
        title = re.sub(r"[ ,]*[(\[]?(mol|wt|mass|area)?[ .-]*%[)\]]?$", "", header)
        place = None if of_tags else _POSITION_IN_HEADER.search(title)
        position = "sn" + "".join(re.findall("[123]", place[0])) if place else ""
        title = title.replace(place[0], "").strip(" ,()_-") if place else title
        if re.fullmatch(f"{_AMOUNT_HEADER}|", key(title)) or (
            not of_tags and key(title) in ("total", "overall", "all", "tag")
        ):
            title = fat if place else ""  # a bare sn-2 belongs to the fat on its left
        if any(taken[:2] == (title, position) for taken in described.values()):
            title = f"{title} (column {column + 1})".strip()
        described[column], fat = (title, position, basis), title
    return described


def _accepts(reader: Callable[[str], object], text: str) -> bool:
    with suppress(InputError):
        reader(text)
        return True
    return False


def _is_name(text: str, of_tags: bool) -> bool:
    return not text.isdigit() and _accepts(spell_cell if of_tags else spell_acid, peak_parts(text)[0])


def _mostly_amounts(rows: list[Row], column: int) -> bool:
    cells = [row.cell(column) for row in rows[:200] if row.cell(column)]
    return 2 * sum(_accepts(read_amount, cell) for cell in cells) >= len(cells) > 0


def _turn_if_across(table: Table) -> None:
    """Instruments often write a row for each sample and a column for each acid."""
    rows = [Row(0, table.header)] * bool(table.header) + table.rows
    for index, row in enumerate(rows[:10]):
        names = max(sum(_is_name(cell, of_tags) for cell in row.cells[1:]) for of_tags in (True, False))
        below = rows[index + 1 :]
        if names >= max(2, len(row.cells) / 2) and _are_samples(below, len(row.cells)):
            columns = [[line.cell(column) for line in (row, *below)] for column in range(table.width)]
            table.header = ["name", *columns[0][1:]]
            table.rows = [Row(number, cells) for number, cells in enumerate(columns[1:], start=2)]
            table.notes.append(ACROSS)
            return


def _are_samples(rows: list[Row], width: int) -> bool:
    """Amounts, after a first cell that is no TAG or acid. Fats called A and B are not arachidic and behenic acid."""
    firsts = [row.cell(0) for row in rows[:9] if len(row.cell(0)) > 1]
    named = any(_is_name(first, of_tags) for first in firsts for of_tags in (True, False))
    return not named and all(_mostly_amounts(rows, column) for column in range(1, width))


def _name_columns(table: Table, skip: set[int | None]) -> tuple[list[int], bool]:
    chains = [column for place in "123" if (column := table.find(f"sn{place}")) is not None]
    if len(chains) == 3 and not _mostly_amounts(table.rows, chains[0]):
        return chains, True
    counts = {
        (column, of_tags): sum(_is_name(row.cell(column), of_tags) for row in table.rows[:100])
        for column in range(table.width)
        if column not in skip
        for of_tags in (True, False)
    }
    if not any(counts.values()):
        raise InputError(
            "No column of TAGs or fatty acids was found. Give one, such as POP or 16:0, and one of percentages."
        )
    column, of_tags = max(counts, key=counts.__getitem__)
    table.notes.append(f"Column {column + 1} holds {'TAGs' if of_tags else 'fatty acids'}.")
    return [column], of_tags


def _find_header(table: Table, names: list[int], of_tags: bool) -> None:
    """The last row above the first name, unless it holds amounts: then it is a row with a wrong name."""
    first = next(index for index, row in enumerate(table.rows) if _is_name(tag_text(row, names), of_tags))
    for index in reversed(range(first)):
        cells = [cell for column, cell in enumerate(table.rows[index].cells) if column not in names and cell]
        if cells and not all(_accepts(read_amount, cell) and cell != "%" for cell in cells):
            table.promote(index)
            return


def _amount_columns(table: Table, others: list[int]) -> list[int]:
    header = Row(0, table.header)
    plain = [column for column in others if re.fullmatch(_AMOUNT_HEADER, key(header.cell(column)))]
    numeric = [
        c for c in others if _mostly_amounts(table.rows, c) and not re.fullmatch(_NOT_AMOUNTS, key(header.cell(c)))
    ]
    if any(_POSITION_IN_HEADER.search(header.cell(column)) for column in numeric):
        return numeric
    columns = [column for column in plain if "percent" in key(header.cell(column))] or plain or numeric or others[:1]
    if not columns:
        raise InputError("No amounts were found. Put a column of percentages beside the names.")
    if not table.header and table.separator == "," and len(columns) > 1:
        raise InputError("Without a header, these commas could be decimal or part several fats. Add a header row.")
    return columns
