"""Several tables below one another, each a fat. A new one starts where the names come again."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tpc_core.tables.cells.grid import Row
from tpc_core.tables.entries import VALUE_ROLES, names_in
from tpc_core.tables.numbers import is_amount, lenient
from tpc_core.tables.peak_names import class_of, is_a_peak, other_thing, strength
from tpc_core.tables.plan import Block, Table
from tpc_core.tables.vocabulary import basis_in, fat_in, is_heading, meaning, position_in
from tpc_core.text import key

Part = tuple[list[Row], dict[str, Row]]  # the lines above, and the rows of the peaks by name


def find_blocks(table: Table) -> None:
    plan = table.plan
    first, *parts = _parts(table)
    blocks = [([row for row in table.grid.head if row.number < plan.first_row] + first[0], first[1])]
    for above, peaks in parts:
        if peaks and _starts_anew(blocks[-1][1], above, peaks):
            blocks.append((above, peaks))
        else:
            blocks[-1][1].update(peaks)
            others = [row.number for row in _another_table(above) if not peaks and not class_of(row.filled[0])]
            table.leave_out(others, "a table without TAGs or fatty acids stands there")
    names = plan.all("tag", "acid", "sn1")[0].index
    between: list[int] = []
    for above, peaks in blocks if len(blocks) > 1 else ():
        lines = [row for row in above if _is_text(row)]
        headers = [row for row in lines if len(row.filled) > 1 and not _labels_a_sample(row)]
        start = lines[-1].number + 1 if lines else min(peaks.values()).number
        plan.blocks[start] = Block(_title(lines, names), headers[-1] if headers else None)
        between += range(lines[0].number if lines else start, start)
    table.leave_out(sorted(set(between) & {row.number for row in table.rows}), "a heading is not an amount")


def _parts(table: Table) -> Iterator[Part]:
    """Yield the table, cut at each line that is not a peak with an amount, and at each empty line."""
    rows = table.kept_rows()
    above: list[Row] = []
    peaks: dict[str, Row] = {}
    for row, name, before in zip(rows, names_in(table, rows), rows[:1] + rows, strict=False):
        is_peak = is_a_peak(table.plan.meant(name), table.plan.names) and not _is_text(row)
        if peaks and (not is_peak or row.number > before.number + 1):
            yield above, peaks
            above, peaks = [], {}
        peaks.setdefault(name, row) if is_peak else above.append(row)
    yield above, peaks


def _starts_anew(block: dict[str, Row], above: Sequence[Row], peaks: dict[str, Row]) -> bool:
    lines = [row for row in above if _is_text(row)]
    if lines and all(class_of(" ".join(row.filled)) for row in lines):
        return False
    come_again = 2 * len(peaks.keys() & block.keys()) >= max(min(len(peaks), len(block)), 3)
    if not come_again and (len(peaks) < 2 or not lines or len(block) > 1000):
        return False
    columns = range(min(len(next(iter(peaks.values())).cells), 20))
    sums = [[sum(lenient(row.cell(c)) for row in rows.values()) for rows in (block, peaks)] for c in columns]
    are_wholes = any(95 <= old <= 102 and 95 <= new <= 102 for old, new in sums)
    return are_wholes or (come_again and not any(99 <= old + new <= 101 for old, new in sums))


def _another_table(rows: Sequence[Row]) -> Sequence[Row]:
    starts = (i for i, row in enumerate(rows) if _is_text(row) and len(row.filled) > 2)
    return rows[next(starts, len(rows)) :]


def _is_text(row: Row) -> bool:
    return not any(map(is_amount, row.filled[1:])) or _labels_a_sample(row)


def _labels_a_sample(row: Row) -> bool:
    return len(row.filled) == 2 and meaning(row.filled[0]).role == "fat"


def _title(lines: Sequence[Row], names: int) -> str:
    """Return a block's title: by preference a line such as "Sample: lard", or else the last that could be a name."""
    titles = []
    for row in lines:
        text = ": ".join(row.filled) if _labels_a_sample(row) else next(filter(None, row.cells[: names + 1]), "")
        label, _, name = text.strip("#* ").partition(":")
        if name.strip(": ") and meaning(label).role in ("fat", "name"):
            titles.append((2, row.number, name.strip(": ")))
        elif key(text) and not (class_of(text) or strength(text) == 2 or meaning(text).role in ("acid", "name")):
            is_alone = len(row.filled) == 1
            if is_alone or not (is_heading(text) or other_thing(text)):
                titles.append((is_alone and not strength(text), row.number, text.strip("#*: ")))
    return max(titles)[2] if titles else ""


def head_blocks(table: Table) -> None:
    """Read each block's header.

    A block's own header may name other fats, or another unit, but its amounts must be in the same columns.
    """
    plan = table.plan
    main = next((block.header for block in plan.blocks.values()), None)
    for start, block in plan.blocks.items():
        for column in plan.all(*VALUE_ROLES):
            cell = block.header.cell(column.index) if block.header else ""
            if cell and key(cell) != key(main.cell(column.index) if main else ""):
                if meaning(cell).role == "ignore":
                    plan.ask(f"The table above row {start} has other columns than the first. Give both the same order.")
                place, rest = position_in(cell)
                column = replace(column, label=fat_in(rest), position=place, unit=basis_in(cell) or column.unit)
            block.columns.append(column)
