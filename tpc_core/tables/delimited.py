"""Bytes to rows of cells, for CSV, TSV and pasted text."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from tpc_core.errors import InputError
from tpc_core.tables.limits import MAX_CELLS, at_most

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
NO_SEPARATOR = "\x1f"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]


def decode(content: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding for the user."""
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8")
    head = content[:4096]
    if encoding == "utf-8" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text, name = content.decode(encoding), encoding.upper()
    except UnicodeError:
        text = content.decode(encoding, errors="replace")
        if len(re.findall("[^\x00-\x7f\ufffd]", text[:2_000_000])) > 2 * text.count("\ufffd"):
            name = f"{encoding.upper()} (its damaged characters became \ufffd)"
        else:
            encoding = _code_page(content)
            text = content.decode(encoding, errors="replace")
            name = f"Windows code page {encoding[2:]} (a guess: if accents look wrong, save it as UTF-8)"
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\x00", "")
    if re.search("[\x01-\x08]", text[:100_000]) or text.startswith("%PDF"):
        raise InputError("This is not a table of text. Save it as CSV or as an Excel workbook (.xlsx).")
    return text, name


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    sample = b"\n".join(line for line in content[:2_000_000].splitlines() if not line.isascii())[:20_000]
    # Only words of another script tell a code page; a few accents or signs fit several, and Western is likeliest.
    if not re.search(rb"[\x80-\xff]{3}|[a-z][\x9c\x9f\xb3\xb9][a-z]", sample):
        return "cp1252"
    match = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match and match.encoding in _CODE_PAGES else "cp1252"


def split_lines(text: str) -> list[str]:
    at_most(max(text.count("\n"), text.count("\r")), MAX_CELLS // 5, "lines")
    at_most(max(map(text.count, SEPARATORS)), MAX_CELLS, "cells")
    return io.StringIO(text.replace("\r\r\n", "\n"), newline=None).readlines()


def records(lines: list[str], separator: str) -> Iterator[list[str]]:
    """A line with a stray quotation mark is taken on its own, so that it cannot swallow the rows below."""
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[index] for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                done = start + reader.line_num
                yield cells
        except csv.Error:
            try:
                yield (
                    next(csv.reader([lines[done]], delimiter=separator))
                    if _is_paired(lines[done])
                    else lines[done].split(separator)
                )
            except csv.Error:
                yield lines[done].split(separator)
            done += 1


def _is_paired(line: str) -> bool:
    return line.count('"') % 2 == 0


def rejoin_names(cells: list[str]) -> list[str]:
    """Undoes the split of an unquoted 1,3-dipalmitoyl… or 18:2(9Z,12Z) at its commas."""
    return re.sub(
        r"(?<=[0-9][ZEct])\x1f(?=[0-9]+[ZEct][\x1f)])|(?<![0-9.])(?:1\x1f2\x1f(?=3-)|[12]\x1f(?=[23]-(?:[dD]i|[tT]ri)))",
        lambda match: match[0].replace("\x1f", ","),
        "\x1f".join(cells),
    ).split("\x1f")
