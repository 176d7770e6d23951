"""Which columns of a composition hold amounts, whose they are, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Sequence

from tpc_core.chemistry.lexicon import has_word, spaced_words
from tpc_core.errors import quoted
from tpc_core.tables.batch.guess import CHAIN_ROLES
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.columns import cells_of, choose_one, is_numeric, mostly, not_found, role_said, surrounding_text
from tpc_core.tables.compositions.arithmetic import EXACTLY, NEARLY, SAME, Figures, fat_columns
from tpc_core.tables.entries import VALUE_ROLES
from tpc_core.tables.limits import LOOK_AHEAD, MAX_FATS
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import is_amount, is_number, lenient
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import POSITIONS, basis_in, basis_in_prose, degrees_in, fat_in, meaning, position_in
from tpc_core.text import key, listed, words

_MOST_LABELS = 20  # columns that are tried as the names of the fats
_RAW = re.compile(rf"{spaced_words('area')}|\b(abundance|intensity|conc\w*|counts|mg|[mμun]mol)\b")


def find_fat_columns(table: Table) -> None:
    """Find the columns that name the fats.

    In a long table the names come again for each fat, and some column tells the fats apart.
    """
    if table.plan.all("fat"):
        return
    rows, free = table.rows[: 10 * LOOK_AHEAD], table.plan.all("ignore")
    numeric = [column for column in free if is_numeric(table, column)]
    labels = table.plan.all("tag", "acid", "isomer", "position", *CHAIN_ROLES)
    rows = [row for row in rows if row.cell(labels[0].index) and any(map(is_amount, row.cells))] or rows

    def repeats(columns: list[Column]) -> int:
        seen, above = set(), [""] * len(columns)
        for row in rows:
            above = [row.cell(c.index) or ("" if c in labels else cell) for c, cell in zip(columns, above, strict=True)]
            seen.add(tuple(above))
        return len(rows) - len(seen)

    for column in [column for column in free if role_said(column) == "fat" and column not in numeric][:1]:
        column.role = "fat"
    others = [column for column in free if column.role == "ignore" and _may_name_fats(table, column, numeric, rows)]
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
    """Return whether the column parts the table into wholes.

    Fats that share few names are still told apart by each summing to 100.
    """
    sums: dict[str, float] = defaultdict(float)
    label = ""
    for row in table.rows[: 10 * LOOK_AHEAD]:
        label = row.cell(labels.index) or label
        sums[label] += lenient(row.cell(values.index))
    return len(sums) > 1 and all(90 <= total <= 110 for total in sums.values())


def _may_name_fats(table: Table, column: Column, numeric: list[Column], rows: Sequence[Row]) -> bool:
    cells = [row.cell(column.index) for row in rows]
    is_id = role_said(column) in ("fat", "group", "ignore", "temperature") or column is numeric[0] if numeric else 0
    is_grouping = 1.5 * len(set(filter(None, cells))) <= len(cells)
    return is_grouping and (column not in numeric or (len(numeric) > 1 and bool(is_id)))


def find_amounts(table: Table) -> None:
    """Give their roles to the columns of amounts and of limits.

    Columns that the user has set aside, or has called amounts, are weighed too: so the others stay as they were.
    """
    plan, candidates = table.plan, _candidates(table)
    numeric = _numeric(table, candidates)
    figures = Figures(table, numeric)
    limits = [column for column in numeric if _is_a_limit(column, figures)]
    values = [column for column in numeric if column not in limits]
    values = [column for column in values if meaning(column.heading) != ("range", True)] or values
    fats = fat_columns(table, values, figures)
    unnamed = _unnamed_amounts(fats)
    for column in fats if _have_positions(numeric) else _narrowed(table, fats, unnamed, figures):
        column.role = "amount"
    _pair_limits(table, [column for column in limits if column.role == "ignore"])
    if candidates and not (plan.all(*VALUE_ROLES) or unnamed):
        candidates[0].role = "amount"
    if all(column.is_set_aside for column in plan.all(*VALUE_ROLES)):
        not_found(table, "No amounts were found. Put a column of percentages beside the names.", "amount")
    elif _may_be_decimals(table, values):
        answer = Answer("Each column is a fat", {"columns": {column.number: "amount" for column in values}})
        plan.ask("Without a header, these commas could be decimal or part several fats. Add a header row.", answer)


def _candidates(table: Table) -> list[Column]:
    """Return the filled columns whose heading does not rule out amounts."""
    filled = (column for column in table.plan.all("ignore", "amount") if cells_of(table, column))
    return [column for column in filled if _said(column) != "ignore" or _is_a_fat_anyway(table, column)]


def _numeric(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Return the columns that hold numbers, without stray ones to the right of the header."""
    numeric = [column for column in columns if _holds_numbers(table, column)]
    if not any(column.heading for column in numeric) or table.grid.separator == "spaces":
        return numeric
    last_headed = max(column.index for column in table.plan.columns if column.heading)
    return [column for column in numeric if column.index <= last_headed]


def _is_a_limit(column: Column, figures: Figures) -> bool:
    """Return whether it holds lower or upper limits. Above amounts that make 100, High is a fat, as in high oleic."""
    is_a_fat = key(column.heading) in ("high", "low") and figures.is_whole(column, EXACTLY)
    return _said(column) in ("min", "max") and not is_a_fat


def _unnamed_amounts(fats: Sequence[Column]) -> list[Column]:
    """Return the columns whose heading names a quantity, such as Area %, and no fat."""
    unnamed = [column for column in fats if _said(column) == "amount"]
    numbered = {key(column.heading).rstrip("0123456789") for column in fats if column not in unnamed}
    begins_a_series = any(key(column.heading) in numbered for column in unnamed)  # Area %, Area %.1
    return [] if begins_a_series else unnamed


def _narrowed(table: Table, fats: list[Column], unnamed: list[Column], figures: Figures) -> list[Column]:
    """Return the columns to read. A table with a heading such as Area % has one fat, which is in one such column."""
    if any(_said(column) == "amount" for column in table.plan.all("amount")):
        return []  # the user has picked it
    if not unnamed:
        return fats
    others = (column for column in fats if column not in unnamed and column.role == "ignore")
    if passed_over := [column.title for column in others if figures.is_whole(column, NEARLY)]:
        text = f"The numbers under {listed(passed_over)} sum to 100 too, but were not used. Check which you want."
        table.plan.notes.append(Note("warning", text))
    return _one_of_unnamed(table, unnamed, figures)


def _is_a_fat_anyway(table: Table, column: Column) -> bool:
    """Return whether a short heading such as III, IV or N stands above amounts that make 100."""
    is_short = re.fullmatch("[A-Z]{1,4}", column.heading) and not has_word(column.heading, "time", "spread")
    return bool(is_short) and Figures(table, [column, column]).is_whole(column, NEARLY)


def _holds_numbers(table: Table, column: Column) -> bool:
    """Return whether it holds amounts.

    A column of Y and N or of stars does not, nor does one that follows a column of ±.
    """
    numbers = sum(map(is_number, cells_of(table, column)))
    is_spread = set(cells_of(table, table.plan.columns[column.index - 1])) == {"±"}
    return _said(column) == "amount" or (not is_spread and numbers > (0 if is_numeric(table, column) else 1))


def _may_be_decimals(table: Table, columns: Sequence[Column]) -> bool:
    """Return whether a separator may be a decimal comma: without a header, POP,19,6 may be 19.6."""
    if table.plan.header_rows or table.plan.blocks or table.grid.separator != "comma":
        return False
    open_ones = [column.index for column in columns if not column.is_corrected]
    return any(index + 1 in open_ones for index in open_ones)


def _have_positions(columns: Sequence[Column]) -> bool:
    return any(position_in(column.heading)[0] for column in columns)


def _said(column: Column) -> str:
    """Return what the heading says: amount, min, max or ignore. It is empty when the heading may be a fat's name."""
    said = meaning(column.heading)
    if has_word(column.heading, "height", "time") and re.search("[0-9]", column.heading):  # Time 0 may be a fat
        return "ignore" if has_word(column.heading, "height") else ""
    if said.role in ("tm", "dh"):
        return "ignore" if said.is_exact and (degrees_in(column.heading) or "/" in column.heading) else ""
    if said.role in ("group", "count") or re.fullmatch(r"(?i)median|n|iv|sap", column.heading):
        return "ignore"
    return said.role if said.role in ("amount", "min", "max", "ignore") else ""


def _one_of_unnamed(table: Table, unnamed: list[Column], figures: Figures) -> list[Column]:
    """Return, of columns such as Area and Area %, the percentages. Two of a kind that differ are a question."""
    filled = [column for column in unnamed if figures.total(column)] or unnamed
    best = [column for column in filled if re.search("percent|pct", key(column.heading))] or filled
    if sorted(basis_in(column.heading) for column in best) == ["mass", "mole"]:  # the same fat, in two units
        best = best[:1]
    best = [column for column in best if not column.is_set_aside]
    if any(figures.likeness(best[0], column) < SAME for column in best[1:]):
        every = Answer("Each of them is a fat", {"columns": {column.number: "amount" for column in best}})
        text = f"The columns {listed(column.title for column in best)} all hold amounts. Which one is the composition?"
        choose_one(table, text, best, "amount", every)
    return best[:1]


def _pair_limits(table: Table, limits: list[Column]) -> None:
    """Pair the limits. The middle of a lower and an upper limit stands for a fat that has no other amounts."""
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
    """Note what each heading says: "Palm, sn-2 (mol %)" names a fat, a position and the basis."""
    plan, columns = table.plan, table.plan.all(*VALUE_ROLES)
    usual = _usual_basis(table)
    for column in columns:
        said = column.heading if plan.direction == "down" else column.heading.replace(column.label[:3], "", 1)
        column.unit = column.unit or basis_in(said) or usual
    plan.are_percentages = not columns or not all(_holds_raw_areas(table, column) for column in columns[:MAX_FATS])
    if plan.direction == "down":
        _name_fats(table, columns)


def _holds_raw_areas(table: Table, column: Column) -> bool:
    are_large = mostly(lambda cell: lenient(cell) > 1000, cells_of(table, column))
    return "%" not in column.heading and (are_large or bool(_RAW.search(words(column.heading))))


def _usual_basis(table: Table) -> str:
    """Return the basis as the heading of the names says, or else the title or a footnote."""
    headings = [column.heading for column in table.plan.all("tag", "acid", "fat", "position")]
    return table.grid.basis or basis_in(" ".join(headings)) or basis_in_prose(". ".join(surrounding_text(table)))


def _name_fats(table: Table, columns: list[Column]) -> None:
    taken, previous = set(), ""
    has_positions = _have_positions(columns)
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
