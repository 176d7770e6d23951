"""Text to rows of cells, for CSV, TSV and pasted text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from tpc_core.tables.cells.grid import Row, filled_rows
from tpc_core.tables.cells.spaced import split_at_spaces
from tpc_core.tables.corrections import SEPARATORS
from tpc_core.tables.limits import LOOK_AHEAD, MAX_CELLS, at_most
from tpc_core.tables.numbers import is_number
from tpc_core.tables.peak_names import strength
from tpc_core.tables.vocabulary import is_heading

# Where a comma inside a name was taken for a separator: 18:2(9Z,12Z), 1,3-dipalmitoyl…, 9,12-Octa… acid, methyl ester
_INSIDE_A_NAME = re.compile(
    r"(?<=[0-9][ZEct])\x1f(?=[0-9]+[ZEct][\x1f)])|(?<![0-9.])(?:1\x1f2\x1f(?=3-)|[12]\x1f(?=[23]-(?:[dD]i|[tT]ri)))"
    r"|\x1f(?=m?ethyl ester)"
)
_OXYGENS = r"\(?[0-9]*(?:O[0-9HO]*|oxo|Ep)(?![A-Za-z])"  # after a semicolon, as in TG 16:0/18:1/18:2;O2
_INSIDE_A_LIPID = re.compile(rf"\b[TD]A?G[ (](?:[^\x1f]*\x1f(?={_OXYGENS}))+")
_OXYGENS_OF_A_LIPID = re.compile(rf"(?<=[0-9)\]]);(?:{_OXYGENS}|[0-4]\b(?![.,][0-9]*\n))")


def split_lines(text: str) -> list[str]:
    at_most(max(text.count("\n"), text.count("\r")), MAX_CELLS // 5, "lines")
    at_most(max(map(text.count, "\t;,|")), MAX_CELLS, "cells")
    return io.StringIO(text.replace("\r\r\n", "\n"), newline=None).readlines()


def declared_separator(lines: list[str]) -> str | None:
    """Return the separator that a first line such as sep=; names, as Excel does."""
    declared = re.fullmatch(r'"?sep=([\t;,|])"?\s*', lines[0]) if lines else None
    return next(name for name, mark in SEPARATORS.items() if mark == declared[1]) if declared else None


def guess_separator(lines: list[str]) -> str:
    """Return the mark between the cells, unless the lines have more names and numbers whole, or parted by spaces."""
    from clevercsv import Detector

    head = [line[:2_000].rstrip("\n") + "\n" for line in islice(filter(str.strip, lines), LOOK_AHEAD // 2)]
    has_semicolons = ";" in _OXYGENS_OF_A_LIPID.sub("", "".join(head)) or re.search(";[0-9]", "".join(head[:1]))
    dialect = Detector().detect(
        "".join(head)[:8_000], list("\t;,|" if has_semicolons else "\t,|"), method="consistency"
    )
    found = [name for name, mark in SEPARATORS.items() if dialect and mark == dialect.delimiter]
    is_usual = any(2 * sum(SEPARATORS[name] in line for line in head) >= len(head) for name in found)
    if is_usual and found[0] in ("tab", "semicolon"):
        return found[0]
    choices = [*found, "none", "spaces"] if is_usual else ["none", *found, "spaces"]
    return max(choices, key=lambda name: sum(map(_sense, filled_rows(records(head, name)))))


def _sense(row: Row) -> int:
    cells = row.filled[:12]
    if any(is_heading(cell) for cell in cells if not re.search("[\t;|]|,(?! )" if cells[1:] else "[\t;|,]", cell)):
        return 3 + min(len(cells), 2)
    return 2 * any(map(strength, cells)) + min(sum(map(is_number, cells)), 2)


def records(lines: list[str], separator: str) -> Iterator[list[str]]:
    if separator == "spaces":
        return split_at_spaces(lines)
    found = _quoted_records(lines, SEPARATORS[separator])
    if separator == "bar":  # the rule below a Markdown table's header is no row
        return ([] if re.fullmatch("[ :]*---[-: ]*", "".join(cells)) else cells for cells in found)
    inside = {"comma": _INSIDE_A_NAME, "semicolon": _INSIDE_A_LIPID}.get(separator)
    return _with_names_whole(found, inside, SEPARATORS[separator]) if inside else found


def _quoted_records(lines: list[str], mark: str) -> Iterator[list[str]]:
    """Yield the rows.

    A line with a stray quotation mark is taken on its own, so that it cannot swallow the rows below.
    """
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[index] for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=mark, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                end = start + reader.line_num
                if end - done > 1 and _are_rows(lines[done:end], mark):
                    raise csv.Error
                done = end
                yield cells
        except csv.Error:
            yield _one_line(lines[done], mark)
            done += 1


def _are_rows(lines: list[str], mark: str) -> bool:
    """Return whether lines between two quotation marks are rows like the first, and not one cell of several lines."""
    before = lines[0][: lines[0].rindex('"')].count(mark) if '"' in lines[0] else 0
    later = [line.strip() for line in lines[1:LOOK_AHEAD] if line.strip()]
    if any(line.count(mark) < before for line in later):
        return False
    are_as_wide = all(line.count(mark) == lines[0].count(mark) for line in later)
    if are_as_wide and any(strength(cell.strip('" ')) for line in later for cell in line.split(mark)):
        return True
    firsts = [[cell.strip('"') for cell in line.split(mark)[: before + 1]] for line in later]
    own = [cell.strip('" \n') for cell in lines[0].split(mark)[: before + 1]]
    return any(any(map(test, own)) and all(any(map(test, cells)) for cells in firsts) for test in (strength, is_number))


def _one_line(line: str, mark: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=mark)) if line.count('"') % 2 == 0 else line.split(mark)
    except csv.Error:
        return line.split(mark)


def _with_names_whole(lines: Iterator[list[str]], inside: re.Pattern[str], mark: str) -> Iterator[list[str]]:
    """Undo the split of unquoted names at their own commas or semicolons, in rows that are wider than the header."""
    header_width = 0
    for number, cells in enumerate(lines):
        if not header_width and number < LOOK_AHEAD and any(map(is_heading, cells[:12])):
            header_width = len(cells)
        if len(cells) > header_width:
            cells = inside.sub(lambda match: match[0].replace("\x1f", mark), "\x1f".join(cells)).split("\x1f")
        yield cells
