"""Rows from the HTML, or the XML, that many programs save under the name of an Excel workbook."""

import re
from collections.abc import Iterator
from html import unescape

from tpc_core.tables.cells.grid import with_merges
from tpc_core.tables.limits import MAX_CELLS, MAX_COLUMNS, at_most

_UNSEEN = re.compile(r"(?is)<!--.*?(?:-->|$)|<(head|style|script|comment|documentproperties)\b.*?(?:</\1>|$)")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def is_web_page(text: str) -> bool:
    return text.lstrip().startswith("<") and re.search(r"(?i)<(?:ss:)?table\b", text) is not None


def rows_of_page(text: str) -> Iterator[list[str]]:
    """Yield the rows of a web page. A paragraph between the tables is a row of one cell."""
    lines: list[list[str]] = []
    merges, taken = [], dict[int, int]()  # a column → the last row that a merged cell takes of it
    for line in re.split(r"(?i)<(?:ss:)?(?:tr|row|/table)\b[^<>]*>", _UNSEEN.sub("", text)):
        outside, *parts = re.split(r"(?i)<(?:ss:)?(?:t[dh]|cell)\b([^<>]*)>", line)
        lines += [[cell] for each in re.split(r"(?i)</(?:p|h.|div|caption)>", outside) if (cell := _text(each))]
        row, cells = len(lines), list[str]()
        for opening, content in zip(parts[::2], parts[1::2], strict=True):
            said = {name: int(number) for name, number in re.findall(r"(\w+) ?= ?\W?([0-9]{1,5})", opening.lower())}
            while taken.get(len(cells), -1) >= row or len(cells) + 1 < said.get("index", 0):
                cells.append("")
            down, across = said.get("mergedown", said.get("rowspan", 1) - 1), said.get("colspan", 1) - 1
            across = min(said.get("mergeacross", across), MAX_COLUMNS)
            if down or across:
                merges.append(((row, len(cells)), (row + down, len(cells) + across)))
                taken |= dict.fromkeys(range(len(cells), len(cells) + across + 1), row + down)
            cells.append(_text(content))
            at_most(row * len(cells), 2 * MAX_CELLS, "cells, empty ones included")
        lines += [cells] if cells else []
    return with_merges(lines, merges)


def _text(markup: str) -> str:
    markup = re.sub(r"(?i)<sup\b[^<>]*>([^<]*)", lambda found: found[1].translate(_RAISED), markup)
    return " ".join(unescape(re.sub(r"<[a-zA-Z/!?][^<>]*>", "", re.sub(r"(?i)<(?=br|p\b)", " <", markup))).split())
