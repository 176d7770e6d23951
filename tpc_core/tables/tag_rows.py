"""Reads the TAG of every row of a table; a row that fails keeps its place, with the cause."""

from itertools import islice

from tpc_core.chemistry.notation import Reading, Spelling, resolve
from tpc_core.errors import InputError
from tpc_core.progress import Progress, quietly
from tpc_core.tables.reader import Table
from tpc_core.tables.tag_columns import decide_letters, letters_for, spell_row, tag_text


def read_tag_rows(
    table: Table, columns: list[int], letters: str | None, progress: Progress = quietly
) -> list[Reading | str]:
    texts = [tag_text(row, columns) for row in table.rows]
    distinct = dict(zip(texts, table.rows, strict=True))
    spellings: dict[str, Spelling] = {}
    outcomes: dict[str, Reading | str] = {}
    for done, (text, row) in enumerate(distinct.items()):
        try:
            spellings[text] = spell_row(row, columns)
        except InputError as error:
            outcomes[text] = str(error)
        if done % 500 == 0:
            progress(done / len(distinct))
    decided = decide_letters(((text, found.meanings) for text, found in spellings.items()), letters, table.notes)
    for text, spelling in spellings.items():
        try:
            outcomes[text] = resolve(spelling, letters_for(spelling.meanings, letters, decided))
        except InputError as error:
            outcomes[text] = str(error)
    cautions = (found.caution for found in outcomes.values() if isinstance(found, Reading))
    table.notes.extend(islice(filter(None, cautions), 1))
    return [outcomes[text] for text in texts]
