"""Finding the TAGs in a table, and the alphabet that they are written in."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from tpc_core.chemistry.acids import LETTERS
from tpc_core.chemistry.notation import (
    ALPHABET_CLUES,
    Molecule,
    Spelling,
    check_letters,
    is_ambiguous,
    spell_chains,
    spell_tag,
)
from tpc_core.errors import InputError, quoted
from tpc_core.tables.reader import Row, Table

TAG_HEADER = r"(tags?|tgs?|triglycerides?|triacylglycerols?|lipids?|molecules?|structures?)(name|code|species|list)?"
_POSITIONS = [f"(sn|fa|r|chain){position}" for position in "123"]
_WORDS = {"TAG", "FAT", "SUM", "DAG", "MAG", "FFA"}  # the tpc alphabet can spell them, but a table does not mean that


class UndecidedLetters(InputError):
    """The table can be read in two alphabets, and only the user knows which."""


def is_tag_header(keys: list[str]) -> bool:
    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, key) for key in keys)

    return has(TAG_HEADER) or all(map(has, _POSITIONS)) or keys in (["name"], ["code"], ["compound"], ["species"])


def tag_columns(table: Table) -> list[int]:
    """One column, or three. Without a telling header, the column in which most cells are TAGs."""
    if not table.header and len(table.rows) == 1 and all(_spells(table.rows[0], [c]) for c in range(table.width)):
        table.rows = [Row(table.rows[0].number, [cell]) for cell in table.rows[0].cells]  # POP, POS, SOS on one line
    positions = [column for pattern in _POSITIONS if (column := table.find(pattern)) is not None]
    named = table.find(TAG_HEADER)
    sample, width = table.rows[:50], table.width
    candidates = ([] if named is None else [[named]]) + [positions] * (len(positions) == 3)
    if not any(_spells(row, columns) for row in sample for columns in candidates):
        candidates += [[column] for column in range(width)] + [[0, 1, 2]] * (width == 3 and not table.header)
    # A product called MCT reads as a code too, so a column of longer spellings outweighs one of codes.
    columns = max(candidates, key=lambda c: sum(_spells(row, c) * (1 + (len(tag_text(row, c)) > 6)) for row in sample))
    if not table.header and width > 1:
        first = next((index for index, row in enumerate(sample) if _spells(row, columns)), None)
        if first is None:
            raise InputError("No column of triglycerides was found. Head one column TAG, or three sn1, sn2 and sn3.")
        wide = [index for index in range(first) if len(sample[index].cells) >= len(sample[first].cells)]
        if wide and not any(re.fullmatch(r"[-+0-9.,% ]+", cell) for cell in sample[wide[0]].cells):
            table.promote(wide[0])
            table.notes.append(f"Took row {sample[wide[0]].number} for the header.")
    names = (quoted(Row(0, table.header).cell(column)) if table.header else str(column + 1) for column in columns)
    table.notes.append(f"The TAGs are in column {', '.join(names)}.")
    return columns


def tag_text(row: Row, columns: list[int]) -> str:
    return "/".join(row.cell(column) for column in columns)


def spell_cell(text: str) -> Spelling:
    if text.upper() in _WORDS:
        raise InputError(f"{quoted(text)} is taken for a word, not a code. If it is a code, write it with hyphens.")
    return spell_tag(text)


def spell_row(row: Row, columns: list[int]) -> Spelling:
    if len(columns) == 1:
        return spell_cell(row.cell(columns[0]))
    return Spelling(tag_text(row, columns), spell_chains(map(row.cell, columns)))


def _spells(row: Row, columns: list[int]) -> bool:
    with suppress(InputError):
        return bool(spell_row(row, columns))
    return False


def decide_letters(
    spellings: Iterable[tuple[str, Mapping[str, Molecule]]], letters: str | None, notes: list[str]
) -> str | None:
    """The alphabet for the table's ambiguous codes, as its other rows settle it; None when there are none."""
    check_letters(letters)
    if letters:
        return letters
    possible, witness, ambiguous = set(LETTERS), "", []
    for text, meanings in spellings:
        if is_ambiguous(meanings):
            ambiguous.append((text, meanings))
        if not possible <= meanings.keys() and set(text.upper()) - set("SU"):  # SUS may be a class, not butyric acid
            possible &= meanings.keys()
            witness = text
    for text, meanings in ambiguous:
        if len({meanings[alphabet] for alphabet in possible if alphabet in meanings}) != 1:
            options = "; ".join(f"{meaning.name} in {alphabet}" for alphabet, meaning in meanings.items())
            cause = "do not settle which" if possible else "mix alphabets"
            raise UndecidedLetters(
                f"{quoted(text)} is {options}, and the other rows {cause}. Choose the alphabet (--letters)."
            )
    if not ambiguous:
        return None
    chosen = min(possible, key=LETTERS.index)
    notes.append(f"Letters are read in the {chosen} alphabet ({ALPHABET_CLUES[chosen]}), as {quoted(witness)} shows.")
    return chosen


def letters_for(meanings: Mapping[str, Molecule], given: str | None, decided: str | None) -> str | None:
    return given or (decided if is_ambiguous(meanings) else None)
