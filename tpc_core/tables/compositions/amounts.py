"""Which columns of a composition hold amounts, whose they are, and in what unit."""

import re
from collections import defaultdict
from itertools import pairwise

from tpc_core.errors import quoted
from tpc_core.spelling import key, words
from tpc_core.tables import frame
from tpc_core.tables.batch.guess import CHAIN_ROLES
from tpc_core.tables.entries import VALUE_ROLES
from tpc_core.tables.limits import LOOK_AHEAD, MAX_FATS
from tpc_core.tables.names import other_thing
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import is_number, lenient
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import POSITIONS, basis_in, basis_in_prose, degrees_in, fat_in, meaning, position_in
from tpc_core.wording import listed

_MOST_LABELS = 20  # columns that are tried as the names of the fats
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
    del others[_MOST_LABELS:]
    while others and 3 * (left := repeats(labels + table.plan.all("fat"))) >= len(rows) > 0:
        best = min(others, key=lambda column: (repeats([*labels, *table.plan.all("fat"), column]), column in numeric))
        if 2 * repeats([*labels, *table.plan.all("fat"), best]) > left + 1:
            break
        best.role = "fat"
        others.remove(best)
    if not table.plan.all("fat"):
        for column in [c for c in others if any(_parts_into_wholes(table, c, values) for values in numeric)][:1]:
            column.role = "fat"


def _parts_into_wholes(table: Table, labels: Column, values: Column) -> bool:
    """Fats that share few names are still told apart by each summing to 100."""
    sums: dict[str, float] = defaultdict(float)
    label = ""
    for row in table.rows[: 10 * LOOK_AHEAD]:
        label = row.cell(labels.index) or label
        sums[label] += lenient(row.cell(values.index))
    return len(sums) > 1 and all(90 <= total <= 110 for total in sums.values())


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
    numeric = _without_spreads_and_properties(table, numeric)
    if any(column.heading for column in numeric) and table.grid.separator != "spaces":
        last_headed = max(column.index for column in plan.columns if column.heading)
        numeric = [column for column in numeric if column.index <= last_headed]
    plain = [column for column in numeric if _said(column) == "amount"]
    limits = [c for c in numeric if _said(c) in ("min", "max") and not _is_a_fat_called_high_or_low(table, c)]
    named = [column for column in numeric if column not in plain and column not in limits]
    without_ranges = [column for column in named if meaning(column.heading) != ("range", True)]
    if plain or without_ranges:  # a value says more than its range
        named = without_ranges
    if any(position_in(column.heading)[0] for column in numeric):
        chosen = plain + named
    elif any(_said(column) == "amount" for column in plan.all("amount")):  # the user has picked one
        chosen = []
    else:
        chosen = _one_of_plain(table, plain) or _without_instrument_columns(table, named)
    for column in chosen:
        column.role = "amount"
    _pair_limits(table, limits)
    if passed_over := [c.title for c in named if c.role == "ignore" and 98 <= _total(table, c) <= 102 and plain]:
        text = f"The numbers under {listed(passed_over)} sum to 100 too, but were not used. Check which you want."
        plan.notes.append(Note("warning", text))
    if not plan.all(*VALUE_ROLES):
        for column in [column for column in free if _said(column) != "ignore"][:1]:
            column.role = "amount"
    if not plan.all(*VALUE_ROLES):
        frame.not_found(table, "No amounts were found. Put a column of percentages beside the names.", "amount")
    elif not plan.header_rows and len(chosen) > 1 and table.grid.separator == "comma":
        answer = Answer("Each column is a fat", {"columns": {column.number: "amount" for column in chosen}})
        plan.ask("Without a header, these commas could be decimal or part several fats. Add a header row.", answer)


def _total(table: Table, column: Column) -> float:
    """Without the table's own rows of sums."""
    names = table.plan.all("tag", "acid", "sn1")[0].index
    rows = [row for row in table.rows[: 10 * LOOK_AHEAD] if other_thing(row.cell(names)) not in ("total", "property")]
    return sum(lenient(row.cell(column.index)) for row in rows)


def _without_spreads_and_properties(table: Table, numeric: list[Column]) -> list[Column]:
    """Beside a column that sums to 100: one of melting points, of an instrument setting, or of unnamed spreads."""
    totals = {column.index: _total(table, column) for column in numeric[: 2 * MAX_FATS]}
    wholes = {index for index, total in totals.items() if 90 <= total <= 110 or 0.9 <= total <= 1.1}

    def is_other(column: Column) -> bool:
        follows_sign = set(frame.cells_of(table, table.plan.columns[column.index - 1])) == {"±"}
        is_unnamed = not column.heading and bool(table.plan.header_rows)
        is_spread = (
            is_unnamed and column.index - 1 in wholes and totals.get(column.index, 100) < totals[column.index - 1] / 5
        )
        is_property = other_thing(column.heading) == "property" and not re.search("[0-9]", column.heading)
        values = [lenient(cell) for cell in frame.cells_of(table, column)]
        is_empty = not column.heading and not any(values)
        is_even = len(values) > 2 and max(values) < 1.3 * min(values)
        is_no_fat = (is_property or is_even or is_empty) and column.index not in wholes
        return follows_sign or is_spread or (is_no_fat and bool(wholes))

    return [column for column in numeric if not is_other(column)]


def _is_a_fat_called_high_or_low(table: Table, column: Column) -> bool:
    return key(column.heading) in ("high", "low") and 99 <= _total(table, column) <= 101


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
    filled = [column for column in plain if any(map(lenient, frame.cells_of(table, column)))] or plain
    best = [column for column in filled if re.search("percent|pct", key(column.heading))] or filled
    if sorted(basis_in(column.heading) for column in best) == ["mass", "mole"]:  # the same fat, in two units
        best = best[:1]
    if len(best) > 1:
        every = Answer("Each of them is a fat", {"columns": {column.number: "amount" for column in best}})
        text = f"The columns {listed(column.title for column in best)} all hold amounts. Which one is the composition?"
        frame.choose_one(table, text, best, "amount", every)
    return best[:1]


def _without_instrument_columns(table: Table, named: list[Column]) -> list[Column]:
    """Peak numbers, retention times and masses rise from row to row or are large, and do not sum to 100.

    Of "Palm area" and "Palm area %", the second is enough.
    """

    def is_instrument(column: Column) -> bool:
        values = [lenient(cell) for cell in frame.cells_of(table, column) if is_number(cell)]
        if len(values) < 3 or 90 <= sum(values) <= 110 or 0.9 <= sum(values) <= 1.1 or "%" in column.heading:
            return False
        rises = all(low < high for low, high in pairwise(values))
        is_count = rises and values[-1] - values[0] == len(values) - 1 and values[0].is_integer()
        return is_count or (rises and len(values) > 4) or (min(values) > 100 and max(values) < 2 * min(values))

    percentages = {key(column.heading).replace("percent", "") for column in named if "%" in column.heading}
    named = [column for column in named if "%" in column.heading or key(column.heading) not in percentages - {""}]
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
    if column.role == "amount":
        return fat_in(heading)
    return fat_in(
        re.sub(r"(?i)(?<![a-z])(min|max)(imum)?(?![a-z])\.?|^(low|high|from|to|upper|von|bis)\w*$", "", heading)
    )


def describe_amounts(table: Table) -> None:
    """What each heading says: "Palm, sn-2 (mol %)" names a fat, a position and the basis."""
    plan, columns = table.plan, table.plan.all(*VALUE_ROLES)
    usual = _usual_basis(table)
    for column in columns:
        said = column.heading if plan.direction == "down" else column.heading.replace(column.label[:3], "", 1)
        column.unit = column.unit or basis_in(said) or usual
    plan.are_percentages = not columns or not all(_holds_raw_areas(table, column) for column in columns[:MAX_FATS])
    if plan.direction == "down":
        _name_fats(table, columns)


def _holds_raw_areas(table: Table, column: Column) -> bool:
    are_large = frame.mostly(lambda cell: lenient(cell) > 1000, frame.cells_of(table, column))
    return "%" not in column.heading and (are_large or _RAW.search(words(column.heading)) is not None)


def _usual_basis(table: Table) -> str:
    """As the heading of the names says, or else the title or a footnote."""
    headings = [column.heading for column in table.plan.all("tag", "acid", "fat", "position")]
    return basis_in(" ".join(headings)) or basis_in_prose(". ".join(frame.surrounding_text(table)))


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
