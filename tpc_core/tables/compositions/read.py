"""The way in for a composition."""

from collections.abc import Callable, Sequence

from tpc_core.chemistry.notation import check_letters
from tpc_core.errors import require_choice
from tpc_core.tables.cells.grid import Grid
from tpc_core.tables.columns import note_unused
from tpc_core.tables.compositions.apply import BASES
from tpc_core.tables.compositions.contents import sort_out_peaks
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.plan import Table
from tpc_core.tables.reader import LayOut, Source, file_name, read_table
from tpc_core.text import table_cache

UNNAMED = "my fat"


def look_at_peaks(table: Table) -> None:
    note_unused(table)
    sort_out_peaks(table)


@table_cache()
def guess_with(
    propose: Callable[[Grid, Corrections], Sequence[LayOut]],
    look_at_rows: Callable[[Table], None],
    source: Source,
    basis: str | None,
    letters: str | None,
    corrections: Corrections,
) -> Table:
    """Return a table of fats. `propose` gives its possible layouts, and `look_at_rows` settles what needs every row."""
    check_letters(letters)
    if basis is not None:
        require_choice("basis", basis, BASES)

    def look_closer(table: Table) -> None:
        plan, path = table.plan, file_name(source)
        plan.basis, plan.letters = basis or "", letters or plan.letters
        plan.default_name = path.stem if path else UNNAMED
        look_at_rows(table)

    return read_table(source, propose, corrections, look_closer)
