"""What calamine does not tell of a sheet: its size before it is loaded, number formats, errors and bare formulas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from itertools import product
from xml.etree.ElementTree import fromstring, iterparse
from zipfile import ZipFile

from tpc_core.tables.limits import MAX_CELLS, at_most

Place = tuple[int, int]  # row and column, from 0
XLS_ERROR = re.compile(rb"\x06\0.\0.{3}\0..\x02\0.\0\0\0\xff\xff|\x05\x02\x08\0.{7}\x01", re.DOTALL)  # its two records
XLS_HIDDEN_ROW = re.compile(
    rb"\x08\x02\x10\0.{8}\0\0..[\x20-\x3f\x60-\x7f\xa0-\xbf\xe0-\xff]\x01", re.DOTALL
)  # the record ROW
_RAISED = str.maketrans("0123456789o", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵒ")
_XLS_SIZE = re.compile(rb"\0\x02\x0e\0..\0\0(..[\0\x01]\0).\0(.\0|\0\x01)\0\0", re.DOTALL)  # the record DIMENSIONS
_BUILT_IN = {"9": "0%", "10": "0.00%", "14": "mm-dd-yy", "15": "d-mmm-yy", "16": "d-mmm", "17": "mmm-yy"}
_BUILT_IN |= {"18": "h:mm AM/PM", "20": "h:mm", "21": "h:mm:ss", "22": "m/d/yy h:mm", "45": "mm:ss", "46": "[h]:mm:ss"}
_CELL = re.compile(r"<(?:\w+:)?c\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_CONTENT = re.compile(r"<(?:\w+:)?(f|v|is)\b[^>]*?(?:/>|>([^<]*))")


@dataclass
class Marks:
    height: int = 0
    width: int = 0
    filled_rows: int = 0
    formats: dict[Place, str] = field(default_factory=dict)
    texts: dict[Place, str] = field(default_factory=dict)  # an error, a formula without a value, or raised digits
    hidden_rows: set[int] = field(default_factory=set)  # that have a value
    merges: list[tuple[Place, Place]] = field(default_factory=list)


def xlsx_marks(archive: ZipFile, sheet: str) -> Marks:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    book, links, styles = (
        fromstring(archive.read(parts[name]) if name in parts else "<none/>")
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml")
    )
    own = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
    link = next(value for name, value in own.items() if name.endswith("}id"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link).lower()
    xml = archive.read(parts["xl/" + target.removeprefix("/").removeprefix("xl/")]).decode(errors="replace")
    at_most(xml.count("v>") + xml.count("is>"), 2 * MAX_CELLS, "cells, empty ones included")
    codes = _BUILT_IN | {f.get("numFmtId", ""): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")}
    every = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
    formats = {str(style): code for style, code in enumerate(every) if re.search("(?i)[%dmyh]", code)}

    marks, zeros, number = Marks(), {}, 0
    strings = (
        archive.read(parts["xl/sharedstrings.xml"]).decode(errors="replace") if "xl/sharedstrings.xml" in parts else ""
    )
    items = re.split(r"<(?:\w+:)?si\b", strings)[1:] if "superscript" in strings else []
    raised = {str(place): _with_raised_digits(item) for place, item in enumerate(items) if "superscript" in item}
    special = [rf" s=.(?:{'|'.join(formats) or '-'})\b", r" t=.e\b", "<f", ":f[ />]", "superscript"]
    special += [r" t=.s\b"] * bool(raised)
    tests = [re.compile(each).search for each in special if re.search(each, xml)]
    never_computed = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    for row in re.split(r"<(?:\w+:)?row\b", xml)[1:]:
        number = int(found[1]) if (found := re.match(r"[^>]*?\br=.([0-9]+)", row)) else number + 1
        if "v>" in row or "is>" in row or "f>" in row:
            marks.height = max(marks.height, number)
            marks.filled_rows += "<v></" not in row  # formulas with an empty result may reach far below the table
            if re.match(r"[^>]*\bhidden=.(?:1|true)", row):
                marks.hidden_rows.add(number - 1)
        for column, attributes, content, markup in _cells(row) if tests and any(test(row) for test in tests) else ():
            place, formula = (number - 1, column), "=" + unescape(content.get("f") or "formula")
            if attributes.get("s") in formats:
                marks.formats[place] = formats[attributes["s"]]
            if attributes.get("t") == "s" and content.get("v") in raised:
                marks.texts[place] = raised[content["v"]]
            elif "superscript" in markup:
                marks.texts[place] = _with_raised_digits(markup)
            elif attributes.get("t") == "e" and content.get("v"):
                marks.texts[place] = content["v"]
            elif "f" in content and not content.get("v") and "is" not in content and attributes.get("t") != "str":
                marks.texts[place] = formula
            elif "f" in content:  # a program that does not compute formulas may put 0 for each
                zeros[place], never_computed = formula, never_computed and content.get("v", "") in ("", "0")
    is_small = marks.height * 26 <= MAX_CELLS * 2 and not re.search(" r=.[A-Z]{2}", xml)  # spares the slow search
    lettered = [] if is_small else re.findall(r"r=.([A-Z]+)[0-9]+[^>/]*>\s*<(?!/)", xml)
    marks.width = max(map(_column, set(lettered)), default=0) + 1
    marks.texts |= zeros if never_computed else {}
    return marks


def _with_raised_digits(markup: str) -> str:
    """Return the text of a cell in several styles. A footnote's number must not join the number before it."""
    runs = re.findall(r"(?s)<(?:\w+:)?r>(.*?)<(?:\w+:)?t\b[^>]*>([^<]*)", markup)
    return "".join(unescape(text).translate(_RAISED if "superscript" in style else {}) for style, text in runs)


def _cells(row: str) -> Iterator[tuple[int, dict[str, str], dict[str, str], str]]:
    column = -1
    for opening, content in _CELL.findall(row):
        attributes = dict(re.findall(r"(\w+)=[\"']([^\"']*)", opening))
        column = _column(attributes["r"].rstrip("0123456789")) if "r" in attributes else column + 1
        if content:
            yield column, attributes, dict(_CONTENT.findall(content)), content


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def xls_marks(content: bytes) -> list[Marks]:
    sizes = _XLS_SIZE.findall(content)
    return [Marks(int.from_bytes(height, "little"), int.from_bytes(width, "little")) for height, width in sizes]


def ods_marks(archive: ZipFile) -> dict[str, Marks]:
    sheets, marks, top, left = {}, Marks(), 0, 0
    cells: list[tuple[range, dict[str, str], str]] = []
    for _, element in iterparse(archive.open("content.xml")):
        if not (tag := element.tag.rpartition("}")[2]).endswith(("table", "table-row", "table-cell")):
            continue
        said = {name.rpartition("}")[2].removeprefix("number-"): value for name, value in element.items()}
        if tag == "table":
            sheets[said["name"]], marks, top = marks, Marks(), 0
        elif tag == "table-row":
            rows = range(top, top := top + int(said.get("rows-repeated", 1)))
            marks.hidden_rows.update(rows if cells and said.get("visibility") in ("collapse", "filter") else ())
            for columns, cell, text in cells:
                marks.height, marks.width = top, max(marks.width, columns.stop)
                if marks.height * marks.width <= 2 * MAX_CELLS:
                    _mark(marks, product(rows, columns), cell, text)
            cells, left = [], 0
        else:
            columns = range(left, left := left + int(said.get("columns-repeated", 1)))
            if "value-type" in said or "formula" in said:
                cells.append((columns, said, "".join(element.itertext())))
        element.clear()
    return sheets


def _mark(marks: Marks, places: Iterator[Place], cell: dict[str, str], text: str) -> None:
    down, across = (int(cell.get(f"{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
    for row, column in places:
        if down or across:
            marks.merges.append(((row, column), (row + down, column + across)))
        if cell.get("value-type") == "percentage":
            marks.formats[row, column] = "0.0%"
        elif cell.get("value-type") == "error" or ("value-type" not in cell and not text):
            marks.texts[row, column] = text or "=" + cell["formula"].partition("=")[2]
