"""Which columns of a composition hold amounts, whose they are, and in what unit."""

import re
from collections import defaultdict
from itertools import pairwise

from tpc_core.errors import quoted
from tpc_core.tables.entries import VALUE_ROLES
from tpc_core.tables.guess import frame
from tpc_core.tables.guess.tags import CHAIN_ROLES
from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.notes import Answer
from tpc_core.tables.numbers import is_number, lenient
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import POSITIONS, basis_in, degrees_in, fat_in, key, meaning, position_in, words
from tpc_core.wording import listed

_RAW = re.compile(r"\b(area|flache|abundance|intensity|conc\w*|counts|mg|[mμun]mol)\b")


def find_fat_columns(table: Table) -> None:
    """In a long table the names come again for each fat, and some column tells the fats apart."""
    if table.plan.all("fat"):
        return
    rows, free = table.rows[: 10 * LOOK_AHEAD], frame.open_columns(table)
    numeric = [column for column in free if frame.is_numeric(table, column)]
    labels = table.plan.all("tag", "acid", "isomer", "position", *CHAIN_ROLES)
    rows = [row for row in rows if row.cell(labels[0].index)]

    def repeats(columns: list[Column]) -> int:
        seen, above = set(), [""] * len(columns)
        for row in rows:
            above = [row.cell(c.index) or ("" if c in labels else cell) for c, cell in zip(columns, above, strict=True)]
            seen.add(tuple(above))
        return len(rows) - len(seen)

    for column in [column for column in free if frame.role_said(column) == "fat" and column not in numeric][:1]:
        column.role = "fat"
    others = [column for column in free if column.role == "ignore" and _may_name_fats(table, column, numeric)]
    while others and 3 * (left := repeats(labels + table.plan.all("fat"))) >= len(rows) > 0:
        best = min(others, key=lambda column: repeats([*labels, *table.plan.all("fat"), column]))
        if 2 * repeats([*labels, *table.plan.all("fat"), best]) > left + 1:
            break
        best.role = "fat"
        others.remove(best)


def _may_name_fats(table: Table, column: Column, numeric: list[Column]) -> bool:
    cells = [row.cell(column.index) for row in table.rows[: 10 * LOOK_AHEAD]]
    is_id = (
        frame.role_said(column) in ("fat", "group", "ignore", "temperature") or column is numeric[0] if numeric else 0
    )
    is_grouping = 1.5 * len(set(filter(None, cells))) <= len(cells)
    return is_grouping and (column not in numeric or (len(numeric) > 1 and bool(is_id)))


def find_amounts(table: Table) -> None:
    plan = table.plan
    free = [column for column in frame.open_columns(table) if frame.cells_of(table, column)]
    numeric = [c for c in free if (frame.is_numeric(table, c) or _said(c) == "amount") and _said(c) != "ignore"]
    if any(column.heading for column in numeric) and table.grid.separator != "spaces":
        last_headed = max(column.index for column in plan.columns if column.heading)
        numeric = [column for column in numeric if column.index <= last_headed]
    plain = [column for column in numeric if _said(column) == "amount"]
    limits = [column for column in numeric if _said(column) in ("min", "max")]
    named = [column for column in numeric if column not in plain and column not in limits]
    if any(position_in(column.heading)[0] for column in numeric):
        chosen = plain + named
    elif any(_said(column) == "amount" for column in plan.all("amount")):  # the user has picked one
        chosen = []
    else:
        chosen = _one_of_plain(table, plain) or _without_instrument_columns(table, named)
    for column in chosen:
        column.role = "amount"
    _pair_limits(table, limits)
    if not plan.all(*VALUE_ROLES):
        for column in [column for column in free if _said(column) != "ignore"][:1]:
            column.role = "amount"
    if not plan.all(*VALUE_ROLES):
        frame.not_found(table, "No amounts were found. Put a column of percentages beside the names.", "amount")
    elif not plan.header_rows and len(chosen) > 1 and table.grid.separator == "comma":
        answer = Answer("Each column is a fat", {"columns": {column.number: "amount" for column in chosen}})
        plan.ask("Without a header, these commas could be decimal or part several fats. Add a header row.", answer)


def _said(column: Column) -> str:
    """amount, min, max or ignore; empty when the heading may be a fat's name."""
    said = meaning(column.heading)
    if said.role in ("tm", "dh"):
        return "ignore" if said.is_exact and (degrees_in(column.heading) or "/" in column.heading) else ""
    if said.role in ("group", "count") or re.fullmatch(r"(?i)median|n|iv|sap", column.heading):
        return "ignore"
    return said.role if said.role in ("amount", "min", "max", "ignore") else ""


def _one_of_plain(table: Table, plain: list[Column]) -> list[Column]:
    """Of columns such as Area and Area %, the percentages. Two of a kind are a question."""
    best = [column for column in plain if re.search("percent|pct", key(column.heading))] or plain
    if len(best) > 1:
        every = Answer("Each of them is a fat", {"columns": {column.number: "amount" for column in best}})
        text = f"The columns {listed(column.title for column in best)} all hold amounts. Which one is the composition?"
        frame.choose_one(table, text, best, "amount", every)
    return best[:1]


def _without_instrument_columns(table: Table, named: list[Column]) -> list[Column]:
    """Peak numbers, retention times and masses rise from row to row or are large, and do not sum to 100."""

    def is_instrument(column: Column) -> bool:
        values = [lenient(cell) for cell in frame.cells_of(table, column) if is_number(cell)]
        if len(values) < 3 or 90 <= sum(values) <= 110 or 0.9 <= sum(values) <= 1.1 or "%" in column.heading:
            return False
        rises = all(low < high for low, high in pairwise(values))
        is_count = rises and values[-1] - values[0] == len(values) - 1 and values[0].is_integer()
        return is_count or (rises and len(values) > 4) or (min(values) > 100 and max(values) < 2 * min(values))

    return [column for column in named if not is_instrument(column)] or named[-1:]


def _pair_limits(table: Table, limits: list[Column]) -> None:
    """The middle of a lower and an upper limit stands for a fat that has no other amounts."""
    amounts = {_fat(column) for column in table.plan.all("amount")}
    by_fat = defaultdict(list)
    for column in limits:
        by_fat[_fat(column)].append(column)
    for fat, columns in by_fat.items():
        if fat not in amounts and (fat or not amounts):
            is_pair = sorted(map(_said, columns)) == ["max", "min"]
            for column in columns:
                column.role = _said(column) if is_pair else "amount"


def _fat(column: Column) -> str:
    heading = position_in(column.heading)[1]
    return fat_in(re.sub(r"(?i)(?<![a-z])(min|max)(imum)?(?![a-z])\.?|^(low|high|from|to|upper)\w*$", "", heading))


def describe_amounts(table: Table) -> None:
    """What each heading says: "Palm, sn-2 (mol %)" names a fat, a position and the basis."""
    plan, columns = table.plan, table.plan.all(*VALUE_ROLES)
    usual = _usual_basis(table)
    for column in columns:
        said = column.heading if plan.direction == "down" else column.heading.replace(column.label[:3], "", 1)
        column.unit = column.unit or basis_in(said) or usual
    plan.are_percentages = not any(_RAW.search(words(c.heading)) and "%" not in c.heading for c in columns)
    if plan.direction == "down":
        _name_fats(table, columns)


def _usual_basis(table: Table) -> str:
    """As the heading of the names says, or else the title or a footnote."""
    headings = [column.heading for column in table.plan.all("tag", "acid", "fat", "position")]
    return (
        basis_in(" ".join(headings)) or basis_in(" ".join(frame.surrounding_text(table))[:200]) or _said_anywhere(table)
    )


def _said_anywhere(table: Table) -> str:
    found = {basis_in(line[start : start + 200]) for line in frame.surrounding_text(table) for start in (0, 180, 360)}
    return "mole" if found - {""} == {"mole"} else ""


def _name_fats(table: Table, columns: list[Column]) -> None:
    taken, previous = set(), ""
    has_positions = any(position_in(column.heading)[0] for column in columns)
    for column in columns:
        position = position_in(column.heading)[0] if table.plan.names == "acid" else ""
        column.position = column.position or position
        fat = _fat(column) if table.plan.names == "acid" or not has_positions else fat_in(column.heading)
        if has_positions:
            fat = re.sub(r"(?i)[ ,]*\b(total|overall|all|tags?)$", "", fat)
        if table.plan.names == "acid" and key(fat) in ("total", "overall", "all", "tag"):
            fat = ""
        if not fat and column.position not in ("", "all"):  # a bare sn-2 belongs to the fat on its left
            fat = previous
        if (fat, column.position or "all", column.role) in taken:
            fat = f"{fat} (column {column.number})".strip()
        taken.add((fat, column.position or "all", column.role))
        column.label = previous = fat
        if column.position and column.position not in POSITIONS:
            table.plan.ask(
                f"The column {quoted(column.heading)} is for positions that cannot be used. The positions are "
                f"{listed(POSITIONS.values())}.",
                Answer("Leave that column out", {"columns": {column.number: "ignore"}}),
            )
