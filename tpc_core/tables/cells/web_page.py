"""Rows from the HTML, or the XML, that many programs save under the name of an Excel workbook."""

import re
from collections.abc import Iterator

from tpc_core.tables.cells.grid import RAISED, with_merges
from tpc_core.tables.limits import MAX_CELLS, MAX_COLUMNS, at_most


def is_web_page(text: str) -> bool:
    return text.lstrip().startswith("<") and re.search(r"(?i)<(?:ss:)?table\b", text) is not None


def rows_of_page(text: str) -> Iterator[list[str]]:
    """Yield the rows of a web page. A paragraph between the tables is a row of one cell."""
    from lxml import etree, html

    is_xml = "<Workbook" in text or ":Workbook" in text[:2000]
    parser = html.XHTMLParser(encoding="utf-8", recover=True) if is_xml else html.HTMLParser(encoding="utf-8")
    page = etree.fromstring(text.strip().encode(), parser)
    for element in page.iter(etree.Element):
        element.tag = re.split("[}:]", element.tag)[-1].lower()
    for unseen in page.xpath("//style|//script|//comment|//comment()"):
        unseen.drop_tree()
    for part in page.iter("sup", "br", "p"):
        part.text = (part.text or "").translate(RAISED) if part.tag == "sup" else f" {part.text or ''}"
    lines: list[list[str]] = []
    merges, taken = [], dict[int, int]()  # a column → the last row that a merged cell takes of it
    for line in page.xpath("//tr[not(.//tr)]|//row|//caption|(//p|//h1|//h2|//h3|//h4)[not(ancestor::table)]"):
        row, cells = len(lines), list[str]()
        for cell in line.xpath("td|th|cell") if line.tag in ("tr", "row") else [line]:
            said = {
                re.split("[}:]", name)[-1].lower(): int(value[:5]) for name, value in cell.items() if value.isdecimal()
            }
            while taken.get(len(cells), -1) >= row or len(cells) + 1 < said.get("index", 0):
                cells.append("")
            down, across = said.get("mergedown", said.get("rowspan", 1) - 1), said.get("colspan", 1) - 1
            across = min(said.get("mergeacross", across), MAX_COLUMNS)
            if down or across:
                merges.append(((row, len(cells)), (row + down, len(cells) + across)))
                taken |= dict.fromkeys(range(len(cells), len(cells) + across + 1), row + down)
            cells.append(" ".join(cell.text_content().split()))
            at_most(row * len(cells), MAX_CELLS, "cells")
        lines.append(cells)
    return with_merges(lines, merges)
