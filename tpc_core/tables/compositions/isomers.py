"""Where a composition says which isomer a name such as 18:1 stands for."""

import re

from tpc_core.tables.columns import cells_of, mostly, role_said, sample
from tpc_core.tables.limits import LOOK_AHEAD
from tpc_core.tables.notes import Note
from tpc_core.tables.peak_names import is_isomer_word, is_standard, says_trans, spell_peak, strength
from tpc_core.tables.plan import Column, Table
from tpc_core.tables.vocabulary import is_about_the_analysis
from tpc_core.text import words

_TRANS_HEADING = re.compile(
    r"(?:fatty acids )?(?:total )?(?:trans|tfas?)(?: fat\w*| acids| isomers| fas?| \w*unsaturated)*"
)


def find_isomers(table: Table) -> None:
    """Find what tells isomers apart. Another column may tell, or a heading above the row."""
    columns = [column for column in table.plan.all("ignore") if _may_tell_isomers(table, column)]
    if not table.plan.all("isomer"):
        named = [c for c in columns if mostly(lambda cell: strength(cell, "acid") == 2, cells_of(table, c))]
        for column in named[:1] or [column for column in columns if _has_isomer_words(table, column)]:
            column.role = "isomer"
    _imply_trans(table)


def _imply_trans(table: Table) -> None:
    """Mark the rows of a section of trans acids. A single such line may be only a row whose amount is missing."""
    names, is_under_trans, has_sections = table.plan.index("acid"), False, False
    for row in table.kept_rows()[: 10 * LOOK_AHEAD]:
        if len(set(row.filled)) == 1 and not strength(row.filled[0], "acid"):
            is_under_trans = has_sections and _TRANS_HEADING.fullmatch(words(row.filled[0])) is not None
            has_sections = True
        elif is_under_trans and _is_open_unsaturated(row.cell(names)):
            table.plan.implied[row.number] = "trans"
    if rows := table.plan.implied:
        text = f"The acids in {table.place(*rows)} were read as trans, because the heading above them says so."
        table.plan.notes.append(Note("assumed", text, tuple(rows)))


def _is_open_unsaturated(name: str) -> bool:
    return bool(re.fullmatch(r"C? ?[0-9]{2}:[1-6](?: ?\(?[nω]-?[0-9]+\)?)?", name))


def _may_tell_isomers(table: Table, column: Column) -> bool:
    """Return whether it may tell isomers apart.

    A text on every row is about the sample, and so is one that stands beside saturated acids too.
    """
    cells = [row.cell(column.index) for row in sample(table)]
    names = [row.cell(table.plan.index("acid")) for row in sample(table)]
    is_sample = any(
        _is_saturated(name) and (says_trans(cell) or cell == "cis") for name, cell in zip(names, cells, strict=True)
    )
    is_other = (
        role_said(column) in ("fat", "unit") or is_about_the_analysis(column.heading) or is_standard(column.heading)
    )
    return len(set(cells)) >= min(2, len(cells)) and not is_sample and not is_other


def _is_saturated(name: str) -> bool:
    return bool(strength(name, "acid")) and not any(a.geometry for a in spell_peak(name, "acid")[0].meanings.values())


def _has_isomer_words(table: Table, column: Column) -> bool:
    cells = cells_of(table, column)
    return set(cells) in ({"c", "t"}, {"Z", "E"}) or any(
        (is_isomer_word(cell) and len(cell) > 1) or says_trans(cell) for cell in cells
    )
