"""Bytes to text."""

import codecs

from tpc_core.errors import InputError, quoted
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
    "gb18030": "Windows Simplified Chinese",
    "cp949": "Windows Korean",
    "cp950": "Windows Traditional Chinese",
    "mac-roman": "old Macintosh",
}
# With more to choose from, a lone °C is taken for Chinese or Thai.
_DETECTED = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_DETECTED_PAGES = ("cp1250", "cp1251", "cp1252", "mac-roman", "gb18030", "cp932")


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str, list[Note]]:
    """Return the text, its encoding, and what the user should know of that."""
    import chardet

    notes = []
    if encoding is None:
        found = chardet.detect(
            content.replace(b"\x1b", b""), max_bytes=len(content) + 1, include_encodings=_DETECTED + _DETECTED_PAGES
        )
        if not found["encoding"]:
            raise InputError("This is not a table of text. Save it as CSV or as a workbook (.xlsx, .xls or .ods).")
        encoding = codecs.lookup(found["encoding"]).name.replace("ascii", "utf-8").removesuffix("-sig")
        if encoding in _DETECTED_PAGES:
            doubt = "If letters look wrong, choose another encoding or save the file as UTF-8."
            notes.append(Note("assumed", f"The encoding was guessed to be {ENCODINGS[encoding]}. {doubt}"))
    try:
        text = content.decode(encoding, errors="replace")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"Unknown encoding {quoted(encoding)}. Choose from: {', '.join(ENCODINGS)}.") from None
    if "\ufffd" in text:
        notes.append(Note("assumed", "Some characters are damaged. They are shown as \ufffd."))
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\x00", ""), encoding, notes
