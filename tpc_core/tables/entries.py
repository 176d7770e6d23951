"""A composition as one entry for each amount, whichever way its table runs."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tpc_core.progress import report
from tpc_core.tables.batch.guess import tag_texts
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.peak_names import is_isomer_word, says_trans
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import basis_in, fat_in, meaning, position_in
from tpc_core.text import key

VALUE_ROLES = ("amount", "min", "max")


class Entry(NamedTuple):
    row: int
    column: Column
    fat: str
    name: str
    position: str
    unit: str
    text: str  # the amount as it is written

    @property
    def weight(self) -> float:
        """Return how much it counts. A lower and an upper limit count half each."""
        return 1 if self.column.role == "amount" else 0.5


class Sample(NamedTuple):
    """What a row says of all its amounts."""

    row: Row
    fat: str
    position: str
    unit: str
    columns: list[Column]


def entries_of(table: Table) -> list[Entry]:
    """Return the entries of the chosen fats."""
    plan, entries = table.plan, []
    left_out = {(each.row, each.column) for each in plan.left_out}
    samples = samples_of(table)
    chosen = {
        which: [pair for pair in found if pair[0] in plan.chosen] for which, found in _fats(plan, samples).items()
    }
    samples = [sample for sample in samples if chosen.get((sample.fat, id(sample.columns)))]
    names = names_in(table, [sample.row for sample in samples]) if plan.direction == "down" else None
    for done, (row, fat, position, unit, columns) in enumerate(samples):
        for whose, column in chosen[fat, id(columns)]:
            if (row.number, column.index) not in left_out:
                name, text = names[done] if names else column.label, row.cell(column.index)
                basis = (column.unit or unit) if column.is_corrected else (unit or column.unit)
                entries.append(Entry(row.number, column, whose, name, column.position or position, basis, text))
        if done % 200 == 0:
            report(done / len(samples))
    return entries


def fats_in(table: Table) -> Iterator[str]:
    return (fat for found in _fats(table.plan, samples_of(table)).values() for fat, _ in found)


def _fats(plan: Plan, samples: Sequence[Sample]) -> dict[tuple[str, int], list[tuple[str, Column]]]:
    """Return, for each kind of row that has amounts, whose amount each of its columns holds."""
    fats = {}
    for row, fat, _, _, columns in samples:
        if (fat, id(columns)) not in fats and any(row.cell(column.index) for column in columns):
            names = [": ".join(filter(None, (fat, c.label))) if plan.direction == "down" else fat for c in columns]
            fats[fat, id(columns)] = [(name or plan.default_name, c) for name, c in zip(names, columns, strict=True)]
    return fats


def samples_of(table: Table) -> list[Sample]:
    """Return the samples.

    The label of a row that runs across, or of a block, may say more than the fat: "Palm, sn-2 (mol %)".
    """
    plan, samples, seen = table.plan, [], set()
    positions, units, columns = plan.index("position"), plan.index("unit"), plan.all(*VALUE_ROLES)
    is_across, starts = plan.direction == "across", sorted(plan.blocks, reverse=True)
    headers = {block.header.cells[1:] for block in plan.blocks.values() if block.header}
    are_several = (len(table.rows) - len(plan.left_out) > 1 and positions is None) if is_across else len(headers) < 2
    fat = place = stated = ""
    if positions is None and units is None and not (is_across or starts):  # the quick way for a long table
        return [Sample(row, label, "", "", columns) for row, label in fat_names(table)]
    for row, label in fat_names(table):
        is_new = is_across
        while starts and row.number >= starts[-1]:
            block, is_new = plan.blocks[starts.pop()], True
            label, columns = block.title, block.columns
        if is_new:
            place, rest = position_in(label)
            own = "" if key(rest) in ("total", "overall", "all", "tag") and (is_across or not fat) else fat_in(rest)
            fat = f"row {row.number}" if are_several and not label else own or (fat if place else "")
            whose = (place or row.cell(positions), *(() if is_across else (column.label for column in columns)))
            fat = f"{fat} (row {row.number})".strip() if (fat, whose) in seen else fat
            seen.add((fat, whose))
            stated = basis_in(label) if re.search("%|mol", label) else ""
        elif not plan.blocks:
            fat = label
        samples.append(Sample(row, fat, place or row.cell(positions), _unit(row.cell(units)) or stated, columns))
    return samples


def fat_names(table: Table) -> Iterator[tuple[Row, str]]:
    """Yield the fat's name for each row that is kept.

    A fat is named once for the rows below, and its case and spaces may vary.
    """
    columns = [column.index for column in table.plan.all("fat")]
    left_out = {each.row for each in table.plan.left_out if each.column is None}
    spellings: dict[str, str] = {}
    parts, name = [""] * len(columns), ""
    for row in table.rows:
        if (found := [row.cell(column) or part for column, part in zip(columns, parts, strict=True)]) != parts:
            parts, name = found, " ".join(" ".join(found).split())
            name = spellings.setdefault(
                re.sub(r"[ _]|(?<=[a-z])-(?=[a-z])|\.$", "", unicodedata.normalize("NFKC", name).casefold()), name
            )
        if row.number not in left_out:
            yield row, name


def _unit(text: str) -> str:
    """Return mass, mole or mg; empty for a bare percentage; any other unit as it is written."""
    if not text or key(text) in ("", "percent", "pct"):
        return ""
    if re.match("(?i)[uμµ]g|mcg", text):
        return "µg"
    return basis_in(text) or ("mass" if re.match("mass|w|area|percent", key(text)) else text)


def names_in(table: Table, rows: list[Row]) -> list[str]:
    if table.plan.names == "tag":
        return tag_texts(table, rows)
    if table.plan.implied or table.plan.all("isomer"):
        return [acid_name(table.plan, row) for row in rows]
    column = table.plan.index("acid")
    return [row.cell(column) for row in rows]


def acid_name(plan: Plan, row: Row) -> str:
    """Return a row's acid. Other columns, or a heading above, may say which C18:1 it is."""
    cells = [
        cell
        for column in plan.all("isomer")
        if (cell := row.cell(column.index).strip("-–"))
        and (meaning(column.heading).role != "note" or is_isomer_word(cell) or says_trans(cell))
    ]
    parts = [row.cell(plan.index("acid")), *cells, plan.implied.get(row.number, "")]
    name, *more = list(dict.fromkeys(filter(None, parts))) or [""]
    return f"{name} ({', '.join(more)})" if more and plan.meant(name) == name else name
