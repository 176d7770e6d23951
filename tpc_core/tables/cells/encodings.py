"""Bytes to text."""

import codecs
import re
from contextlib import suppress

from tpc_core.errors import InputError, quoted
from tpc_core.lexicon import has_word
from tpc_core.tables.notes import Note

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows Western",
    "cp1250": "Windows Central European",
    "cp1251": "Windows Cyrillic",
    "cp1253": "Windows Greek",
    "cp1254": "Windows Turkish",
    "cp1255": "Windows Hebrew",
    "cp1256": "Windows Arabic",
    "cp1257": "Windows Baltic",
    "cp1258": "Windows Vietnamese",
    "cp874": "Windows Thai",
    "cp932": "Windows Japanese",
    "cp936": "Windows Simplified Chinese",
    "cp949": "Windows Korean",
    "cp950": "Windows Traditional Chinese",
    "mac-roman": "old Macintosh",
}
_CODE_PAGES = [name for name in ENCODINGS if name.startswith("cp")]
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A Greek letter as chemists use it: alone, or in Tmα and ΔH, but not inside a word as the á of Paraná would be.
_SYMBOL = re.compile(r"(?:(?<![^\W\d_])|(?<=Tm)|(?<=[TH]))(?:[αβγω][型形]?|Δ[HS]?)(?![^\W\d_])")
_USUAL = ("acid", "fat", "name", "amount", "temperature", "sfc", "tm", "palmitic", "oleic")  # roles of words
_SIGNS = re.compile("[°℃′’‘´±µμ–—−·×\u00a0\u3000]")


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str, list[Note]]:
    """Return the text, its encoding, and what the user should know of that."""
    notes = []
    if encoding is None:
        encoding = _unicode(content)
        if encoding is None:
            encoding = _code_page(content)
            doubt = "If letters look wrong, choose another encoding or save the file as UTF-8."
            notes.append(Note("assumed", f"The encoding was guessed to be {ENCODINGS[encoding]}. {doubt}"))
    try:
        text = content.decode(encoding, errors="replace")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"Unknown encoding {quoted(encoding)}. Choose from: {', '.join(ENCODINGS)}.") from None
    if "\ufffd" in text:
        notes.append(Note("assumed", "Some characters are damaged. They are shown as \ufffd."))
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\x00", "")
    if re.search("[\x01-\x08]", text[:100_000]) or text.startswith("%PDF"):
        raise InputError("This is not a table of text. Save it as CSV or as a workbook (.xlsx, .xls or .ods).")
    return text, encoding, notes


def _unicode(content: bytes) -> str | None:
    """Return UTF-8 or UTF-16, if at worst a few of its characters are damaged."""
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8")
    head = content[:4096]
    if encoding == "utf-8" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode(encoding)
    except UnicodeError:
        text = content.decode(encoding, errors="replace")
        if len(re.findall("[^\x00-\x7f\ufffd]", text[:2_000_000])) <= 2 * text.count("\ufffd"):
            return None
    return encoding


def _code_page(content: bytes) -> str:
    lines = [line for line in content[:2_000_000].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:500])[:20_000]
    for page in ("cp1253", "cp932", "cp936", "cp949", "cp950"):
        with suppress(UnicodeError):
            rest, symbols = _SYMBOL.subn("", sample.decode(page))
            if symbols and _SIGNS.sub("", rest).isascii():
                return page
    for page, telling in {"cp1251": r"С[0-9]+:[0-9]|°С", "cp936": "[油脂酸]"}.items():
        text = sample.decode(page, errors="replace")
        phrases = re.findall(r"[А-я][А-я ]{2,}|[\u4e00-\u9fff]+", text)
        if "\ufffd" not in text[:-1] and (re.search(telling, text) or any(has_word(p, *_USUAL) for p in phrases)):
            return page
    # Only words of another script tell a code page; a few accents or signs fit several, and Western is likeliest.
    if re.search(rb"[\x80-\xff]{3}", re.sub(rb"[\xa0\xab\xbb\xb0\xb1\x91-\x97]", b"", sample)):
        from charset_normalizer import from_bytes  # slow to import, and seldom needed

        match = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
        return match.encoding if match and match.encoding in _CODE_PAGES else "cp1252"
    is_polish = re.search(rb"[a-z](?:[\x9f\xb3\xb9][a-z]|\x9c[ac-hj-tw\xe6])", sample)  # ź ł ą ś, but not the œ of cœur
    return "cp1250" if is_polish else "cp1252"
