"""The way in for a list of TAGs."""

from functools import partial
from typing import Unpack

from tpc_core.chemistry.notation import check_letters
from tpc_core.tables.batch.apply import Batch, batch_of
from tpc_core.tables.batch.guess import lay_out_list, settle_letters
from tpc_core.tables.corrections import Corrections
from tpc_core.tables.plan import Table
from tpc_core.tables.reader import Source, one_layout, read_table
from tpc_core.text import table_cache


def read_batch(source: Source, letters: str | None = None, **corrections: Unpack[Corrections]) -> Batch:
    return batch_of(guess_list(source, letters, **corrections))


@table_cache()
def guess_list(source: Source, letters: str | None = None, **corrections: Unpack[Corrections]) -> Table:
    check_letters(letters)
    look_closer = partial(settle_letters, letters=letters)
    return read_table(source, one_layout(lay_out_list), corrections, look_closer)
