"""The way in for a table of fats, whether it is a formulator's sheet or a composition."""

from typing import Unpack

from tpc_core.tables.compositions.read import guess_with, look_at_peaks
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.plan import Table
from tpc_core.tables.reader import Source
from tpc_core.tables.sfc.read import leave_out_gaps
from tpc_core.tables.specifications.guess import layouts_of_fats
from tpc_core.tables.specifications.prices import settle_prices
from tpc_core.text import table_cache


@table_cache()
def guess_fats(
    source: Source, basis: str | None = None, letters: str | None = None, **corrections: Unpack[Corrections]
) -> Table:
    """Return a table of fats. The plan's `kind` says which it is: sheet or composition."""
    return guess_with(layouts_of_fats, _look_at_rows, source, basis, letters, corrections)


def _look_at_rows(table: Table) -> None:
    if table.plan.kind == "sheet":
        leave_out_gaps(table)
        settle_prices(table)
    else:
        look_at_peaks(table)
