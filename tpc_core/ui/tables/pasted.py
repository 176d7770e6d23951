"""A table that the user has pasted or uploaded, with their corrections to how it is read."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import takewhile
from operator import eq
from typing import Any, Self

from tpc_core.errors import InputError
from tpc_core.tables.corrections import as_runs, row_numbers
from tpc_core.ui.state.values import Value

_NEW_CELLS = ("sheet", "separator", "direction")  # after these, rows and columns are no longer the same ones
_KEPT = ("sheet", "encoding", "separator", "names")


class Pasted(Value, frozen=True):
    text: str = ""
    is_typed: bool = False  # or else the box may show a text to start from
    file_name: str = ""
    file: bytes = b""  # a file comes before the text
    lost: str = ""  # names a table that was too large to outlast a reload
    corrections: dict[str, Any] = {}
    is_correcting: bool = False
    column: int = 0  # that is being corrected
    name: str | None = None  # that is being explained
    meaning: str = ""
    shows_records: bool = False
    records: str = ""  # as the user has edited them; they then stand for the table
    records_options: dict[str, Any] = {}

    @property
    def content(self) -> bytes | None:
        if self.file_name:
            return self.file
        return self.text.encode(errors="replace") if self.text.strip() else None

    def shown(self, start: str) -> str:
        return self.text if self.is_typed else start

    def lightened(self) -> Self:
        return type(self)(lost=self.file_name or "the pasted table")

    def with_text(self, text: str) -> Self:
        return self._followed_by(self.changed(text=text, is_typed=True, lost=""))

    def with_file(self, file_name: str, file: bytes) -> Self:
        return self._followed_by(self.changed(file_name=file_name, file=file, lost=""))

    def with_records(self, text: str, options: dict[str, Any]) -> Self:
        return self.changed(records=text, records_options=options)

    def without_records(self) -> Self:
        return self.changed(records="", records_options={})

    def corrected(self, options: Mapping[str, Any]) -> Self:
        if self.records:
            as_table = type(self)(corrections=self.records_options)
            return self.changed(records_options=as_table.corrected(options).corrections)
        changed = dict(self.corrections)
        if any(name in _NEW_CELLS for name in options):
            changed = {name: value for name, value in changed.items() if name in _KEPT}
        for name, value in options.items():
            if name in ("columns", "names"):
                changed[name] = changed.get(name, {}) | {str(key): each for key, each in value.items()}
            elif name.endswith("_rows") and isinstance(value, list):
                changed[name] = as_runs([*row_numbers(changed.get(name)), *value])
            else:
                changed[name] = list(value) if isinstance(value, tuple) else value
        return self.changed(corrections={name: value for name, value in changed.items() if value not in ("", [])})

    def uncorrected(self) -> Self:
        return self.changed(corrections={}, column=0, name=None, meaning="")

    def explained(self, name: str | None, meaning: str) -> Self:
        """Return it with what a name means. That becomes a correction once both are given."""
        if name and meaning.strip():
            return self.corrected({"names": {name: meaning.strip()}}).changed(name=None, meaning="")
        return self.changed(name=name, meaning=meaning)

    def _followed_by(self, new: Self) -> Self:
        """Return the new table. An edit keeps the corrections, and their rows move with the lines. Another has none."""
        old, lines, new = _lines(self.content), _lines(new.content), new.without_records()
        if not lines or 2 * len(set(old) & set(lines)) < min(len(set(old)), len(set(lines))):
            return new.uncorrected()
        top, bottom = (sum(takewhile(bool, map(eq, old[::step], lines[::step]))) for step in (1, -1))  # unchanged
        shift, moved = len(lines) - len(old), {}
        for name in {"header_row", "skip_rows", "keep_rows"} & set(self.corrections) if shift else ():
            with suppress(InputError):
                rows = [n for n in row_numbers(self.corrections[name]) if not top < n <= len(old) - bottom]
                moved[name] = as_runs(number if number <= top else number + shift for number in rows)
        return new.corrected(moved)


def _lines(content: bytes | None) -> list[bytes]:
    if content is None:
        return []
    return content.splitlines() if len(content) < 1_000_000 and b"\0" not in content else [content]
