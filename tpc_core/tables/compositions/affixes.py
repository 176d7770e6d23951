"""A word or a code that stands before or after every name, as in “Prop Oleic” or “1_C16:0_AREA”."""

import re
from collections import defaultdict
from dataclasses import replace

from tpc_core.errors import quoted
from tpc_core.tables.cells.grid import Grid
from tpc_core.tables.notes import Note
from tpc_core.tables.numbers import is_amount
from tpc_core.tables.peak_names import is_isomer_word, says_trans, strength
from tpc_core.tables.vocabulary import basis_in, is_about_the_analysis, position_in
from tpc_core.text import words

_FEWEST, _MOST_WORDS = 3, 3  # names that share an affix, and words of it on each side


def without_affix(grid: Grid) -> Grid:
    """Return the grid with bare names, if taking one affix off gives more names than the grid has."""
    cells = {cell for at, row in enumerate(grid.head[:40]) for cell in row.cells[: 60 if at < 8 else 3]}
    known, bare = {cell for cell in cells if strength(cell)}, defaultdict[tuple[str, str], set[str]](set)
    for cell in cells - known if len(known) < len(cells) / 2 else ():
        for front, name, back in _cuts(cell):
            bare[front, back].add(name)
    shared = {affix: names for affix, names in bare.items() if len(names) >= _FEWEST and _says_nothing(" ".join(affix))}
    counts = {affix: sum(len(name) > 2 and strength(name) > 0 for name in names) for affix, names in shared.items()}
    best = max(counts, key=lambda affix: (counts[affix], "percent" in words("".join(affix)), affix), default=None)
    if best is None or counts[best] < max(_FEWEST, len(known)):
        return grid

    def stripped(cell: str) -> str:
        return next((name for front, name, back in _cuts(cell) if (front, back) == best), cell)

    rows = tuple(row._replace(cells=tuple(map(stripped, row.cells))) for row in grid.rows)
    note = Note("layout", f"The names share {quoted('…'.join(best))}, which was not taken for a part of them.")
    return replace(grid, rows=rows, notes=[*grid.notes, note], basis=basis_in(" ".join(best)))


def _cuts(cell: str) -> list[tuple[str, str, str]]:
    """Return each way to take a few words off a cell's ends. Numbers in them may differ from cell to cell."""
    gaps = [] if is_amount(cell) else list(re.finditer(r"[ _.|-]+", cell[:100]))
    starts, ends = (
        [0, *(gap.end() for gap in gaps[:_MOST_WORDS])],
        [len(cell), *(gap.start() for gap in gaps[-_MOST_WORDS:])],
    )
    pairs = [(start, end) for start in starts for end in ends if 0 < end - start < len(cell)]
    return [(re.sub(r"^[0-9]+(?=[ _.])", "1", cell[:a]), cell[a:b], cell[b:]) for a, b in pairs]


def _says_nothing(affix: str) -> bool:
    tells_isomers = says_trans(affix) or any(map(is_isomer_word, words(affix).split()))
    return not (tells_isomers or position_in(affix)[0] or is_about_the_analysis(affix))
