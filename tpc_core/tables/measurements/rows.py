"""Which rows of a table of measurements are about melting, and how their values are written."""

import re
from collections import defaultdict

from tpc_core.chemistry.lexicon import has_word, is_word, without_words
from tpc_core.errors import quoted
from tpc_core.tables.batch.guess import tag_texts
from tpc_core.tables.cells.grid import Row
from tpc_core.tables.columns import cells_of
from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.notes import Answer, Note
from tpc_core.tables.numbers import degrees_of, is_number
from tpc_core.tables.peak_names import other_thing, shown, strength
from tpc_core.tables.plan import Table
from tpc_core.tables.vocabulary import form_in, is_about_the_analysis, read_form

MELTING_RANGE = re.compile(r"([-−]?[0-9.,]+) ?(?:° ?[CF])? ?(?:[-–—~÷…]|to|\.\.\.?) ?([-−+]?[0-9.,]+)( ?°? ?[CFK])?")
_APART = 5  # K: two melting points of one TAG that differ by more are seldom of one form


def leave_out_summaries(table: Table) -> None:
    rows = table.kept_rows()[-LOOK_AHEAD:]
    sums = [
        row.number
        for row, text in zip(rows, tag_texts(table, rows), strict=True)
        if not strength(text, "tag") or text.istitle()
        if other_thing(text) == "total" or is_word(text, "summary", "total") or is_about_the_analysis(text)
    ]
    table.leave_out(sums, "only measurements of one TAG count")


def leave_out_cooling(table: Table) -> None:
    """Leave out the rows of a cooling scan. A scan may be named in each of its rows, or once above them."""
    rows, values = table.kept_rows(), {column.index for column in table.plan.all("tm", "dh", "source")}
    cells = {cell for row in rows for index, cell in enumerate(row.cells) if index not in values and ":" not in cell}
    scans = {cell: scan for cell in cells for scan in ("cooling", "heating") if _is_scan(cell, scan)}
    cooled, scan = [], ""
    for row in rows if "cooling" in scans.values() else ():
        scan = next((scans[cell] for cell in row.cells if cell in scans), scan)
        if scan == "cooling" or set(row.filled) <= set(scans):
            cooled.append(row.number)
    if "heating" in scans.values():
        return table.leave_out(cooled, "only the peaks of a heating scan count")
    for column in table.plan.all("ignore"):
        said = {cell: (has_word(cell, "cooling"), has_word(cell, "heating")) for cell in cells_of(table, column)}
        if not cooled and set(said.values()) == {(True, False), (False, True)}:
            cooled = [row.number for row in rows if has_word(row.cell(column.index), "cooling")]
    return _ask_if_cooled(table, cooled, "The table speaks of cooling or crystallisation.")


def _is_scan(cell: str, scan: str) -> bool:
    """Return whether the text names a scan. A remark such as “after slow cooling” does not."""
    return has_word(cell, scan) and not re.search(r"[^\W\d]", without_words(cell, scan, "scan", "temperature"))


def _ask_if_cooled(table: Table, rows: list[int], cause: str) -> None:
    if rows := [row for row in rows if row not in table.plan.must_count]:
        table.plan.ask(
            f"{cause} A crystallisation peak is no melting point. Are the values in {table.place(*rows)} from cooling?",
            Answer("Yes: leave them out", {"skip_rows": rows}),
            Answer("No: they are melting points", {"keep_rows": rows}),
        )


def tell_of_ranges_and_signs(table: Table) -> None:
    plan, rows = table.plan, table.kept_rows()
    if ranges := [
        row.number for row in rows if any(MELTING_RANGE.fullmatch(row.cell(c.index)) for c in plan.all("tm"))
    ]:
        plan.notes.append(Note("warning", f"The middle of a melting range was used in {table.place(*ranges)}."))
    for column in plan.all("dh"):
        if {cell[0] in "-−–" for row in rows if is_number(cell := row.cell(column.index))} == {True}:
            column.is_negative = True
            text = f"The enthalpies in {column.title} are all negative, as some calorimeters write melting."
            plan.notes.append(Note("assumed", f"{text} Their signs were dropped."))


def check_repeats(table: Table) -> None:
    """Ask about repeats. Repeats are averaged, which is wrong if they are of α and β, or of heating and cooling."""
    plan, rows, down = table.plan, table.kept_rows()[: 10 * LOOK_AHEAD], table.plan.index("tm")
    repeats: dict[tuple[str, ...], list[tuple[float, Row]]] = defaultdict(list)
    for row, text in zip(rows, tag_texts(table, rows), strict=True):
        if text and (degrees := degrees_of(row.cell(down))):
            forms = (row.cell(column.index) for column in plan.all("polymorph", "subform"))
            repeats[text, plan.implied.get(row.number, ""), *forms].append((degrees, row))
    apart = {
        key: (min(found)[1], max(found)[1]) for key, found in repeats.items() if max(found)[0] - min(found)[0] > _APART
    }
    if not apart or plan.is_original:
        return None
    (tag, *_), (low, high) = next(iter(apart.items()))
    where = table.place(*sorted((low.number, high.number)))
    text = f"The melting points of {quoted(shown(tag))} in {where} are far apart."
    has_forms = plan.all("polymorph") or plan.implied or plan.all("tm")[0].form
    for column in [column for column in plan.all("ignore", "note", "dh") if not column.is_corrected]:
        marks = {row.number: _mark(row.cell(column.index)) for row in rows}
        (lower, higher), *others = {(marks[a.number], marks[b.number]) for a, b in apart.values()}
        cells = {low.cell(column.index), high.cell(column.index)}
        are_forms = any(map(form_in, cells)) or (column.role == "ignore" and all(cells) and all(map(read_form, cells)))
        if not has_forms and len(cells) == 2 and are_forms:
            return plan.ask(
                f"{text} Does the column {column.title} give their polymorphs?",
                Answer("Yes, it gives the polymorph", {"columns": {column.number: "polymorph"}}),
                Answer("No: use their mean", {"columns": {column.number: column.role}}),
            )
        is_pattern = len(apart) > 1 or "-" in (lower, higher) or has_word(lower, "cooling")
        if is_pattern and lower and higher and lower != higher and not others:
            cooled = [number for number, mark in marks.items() if mark == lower]
            return _ask_if_cooled(table, cooled, f"{text} The column {column.title} sets the lower ones apart.")
    if not has_forms:
        cure = "If they are of different forms, add a column with the heading polymorph."
        plan.notes.append(Note("warning", f"{text} They were taken for repeats of one value. {cure}"))
    return None


def _mark(cell: str) -> str:
    """Return what tells a cell from its repeats. Of a rate or an enthalpy, only the sign tells cooling from heating."""
    return cell if not is_number(cell) else "-" if cell[0] in "-−–" else "+"
