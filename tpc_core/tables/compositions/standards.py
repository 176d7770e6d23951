"""Where a report says which of its peaks is the internal standard."""

import re

from tpc_core.chemistry.shorthand import SIZE
from tpc_core.tables.columns import cells_of, surrounding_text
from tpc_core.tables.peak_names import is_standard
from tpc_core.tables.plan import Table

_PEAK_TYPE = re.compile(r"[BVMPF]{2} ?[A-Z]? ?\+?I|(?i:standard)")  # an integrator adds I to its code, as in BB I
_YES = re.compile(r"(?i)y|yes|x|true|1|ja|oui|[*✓✔]")


def standard_rows(table: Table) -> set[int]:
    """Return the rows that are marked in a column such as Type, ticked in a column ISTD, or have the sign of a
    footnote.
    """
    if table.plan.direction == "across":
        return set()
    rows = set()
    for column in table.plan.all("ignore"):
        cells = {row.cell(column.index) for row in table.rows}
        marks = {cell for cell in cells if cell[:1].isalpha() and (is_standard(cell) or _PEAK_TYPE.fullmatch(cell))}
        if is_standard(column.heading):
            marks = set(filter(_YES.fullmatch, cells)) | {cell for cell in marks if not SIZE.search(cell)}
        rows |= {row.number for row in table.rows if row.cell(column.index) in marks} if marks else set()
    footnotes = [line for line in surrounding_text(table) if is_standard(line)]
    for sign in {found[0] for line in footnotes if (found := re.match("[*†‡§]+", line))}:
        names = table.plan.all("tag", "acid", "sn1")[0].index
        rows |= {row.number for row in table.rows if re.search(rf"[^*†‡§]{re.escape(sign)}$", row.cell(names))}
    return rows if 2 * len(rows) <= len(table.rows) else set()  # on every row, it names the method


def named_standards(table: Table) -> set[tuple[str, str]]:
    """Return the sizes of the acids that a title, a footnote or a column ISTD gives as the internal standard."""
    texts = [line for line in surrounding_text(table) if is_standard(line)]
    for column in table.plan.all("ignore"):
        if is_standard(column.heading):
            texts += cells_of(table, column)
    return {size for text in texts for size in SIZE.findall(text) if int(size[0]) % 2 and size[1] == "0"}
