"""A composition as one entry for each amount, whichever way its table runs."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from tpc_core.progress import Progress, quietly
from tpc_core.spelling import key
from tpc_core.tables.batch.guess import tag_texts
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.limits import MAX_FATS, at_most
from tpc_core.tables.names import is_isomer_word, says_trans
from tpc_core.tables.plan import Column, Plan, Table
from tpc_core.tables.vocabulary import basis_in, fat_in, meaning, position_in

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
        """A lower and an upper limit count half each."""
        return 1 if self.column.role == "amount" else 0.5


class Sample(NamedTuple):
    """What a row says of all its amounts."""

    row: Row
    fat: str
    position: str
    unit: str


def entries_of(table: Table, progress: Progress = quietly) -> list[Entry]:
    plan, entries = table.plan, []
    columns, samples = plan.all(*VALUE_ROLES), samples_of(table)
    left_out = {(each.row, each.column) for each in plan.left_out}
    names = _names(table, [sample.row for sample in samples]) if plan.direction == "down" else None
    for done, (row, fat, position, unit) in enumerate(samples):
        for column in columns:
            if (row.number, column.index) not in left_out:
                whose = ": ".join(filter(None, (fat, column.label))) if names else fat
                name = names[done] if names else column.label
                place, basis = column.position or position, unit if unit and not column.is_corrected else column.unit
                entry = Entry(
                    row.number, column, whose or plan.default_name, name, place, basis or unit, row.cell(column.index)
                )
                entries.append(entry)
        if done % 200 == 0:
            progress(done / len(samples))
    return entries


def samples_of(table: Table) -> list[Sample]:
    """Refuses too many fats before any amount is read."""
    plan, samples, fats = table.plan, [], set()
    per_row = len({column.label for column in plan.all(*VALUE_ROLES)}) if plan.direction == "down" else 1
    for sample in _labelled(table) if plan.direction == "down" else _one_sample_a_row(table):
        samples.append(sample)
        if sample.fat not in fats and any(sample.row.cell(column.index) for column in plan.all(*VALUE_ROLES)):
            fats.add(sample.fat)
            at_most(len(fats) * per_row, MAX_FATS, "fats")
    return samples


def fat_names(table: Table) -> Iterator[tuple[Row, str]]:
    """For each row that is kept. A fat is named once for the rows below, and its case and spaces may vary."""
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


def _labelled(table: Table) -> Iterator[Sample]:
    position, unit = table.plan.index("position"), table.plan.index("unit")
    for row, fat in fat_names(table):
        yield Sample(row, fat, row.cell(position), _unit(row.cell(unit)))


def _unit(text: str) -> str:
    """mass, mole or mg; empty for a bare percentage; any other unit as it is written."""
    if not text or key(text) in ("", "percent", "pct"):
        return ""
    if re.match("(?i)[uμµ]g|mcg", text):
        return "µg"
    return basis_in(text) or ("mass" if re.match("mass|w|area|percent", key(text)) else text)


def _one_sample_a_row(table: Table) -> Iterator[Sample]:
    """A row's label may say more than the fat, as "Palm, sn-2 (mol %)" does."""
    seen, previous = set(), ""
    are_several = len(table.rows) - len(table.plan.left_out) > 1 and table.plan.index("position") is None
    for row, label, position, unit in _labelled(table):
        place, rest = position_in(label)
        fat = "" if key(rest) in ("total", "overall", "all", "tag") else fat_in(rest)
        if not label and are_several:
            fat = f"row {row.number}"
        previous = fat = fat or (previous if place else "")
        if (fat, place or position) in seen:
            fat = f"{fat} (row {row.number})".strip()
        seen.add((fat, place or position))
        stated = basis_in(label) if re.search("%|mol", label) else ""
        yield Sample(row, fat, place or position, unit or stated)


def _names(table: Table, rows: list[Row]) -> list[str]:
    if table.plan.names == "tag":
        return tag_texts(table, rows)
    return [acid_name(table.plan, row) for row in rows]


def acid_name(plan: Plan, row: Row) -> str:
    """Other columns, or a heading above, may say which C18:1 it is."""
    cells = [
        cell
        for column in plan.all("isomer")
        if (cell := row.cell(column.index).strip("-–"))
        and (meaning(column.heading).role != "note" or is_isomer_word(cell) or says_trans(cell))
    ]
    parts = [row.cell(plan.index("acid")), *cells, plan.implied.get(row.number, "")]
    name, *more = list(dict.fromkeys(filter(None, parts))) or [""]
    return f"{name} ({', '.join(more)})" if more else name
