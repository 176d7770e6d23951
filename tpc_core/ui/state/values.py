"""The frozen values that hold what a user has entered, and the places in them that widgets are drawn from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar

import msgspec

from tpc_core.ui.state import session

FORMAT_VERSION = 1  # of a value in the browser's storage; a field may be added, but must keep its meaning
MOST_BYTES = 1_500_000  # of one value there; a browser allows about 5 MB for all
Held = TypeVar("Held")


class Value(msgspec.Struct, frozen=True, omit_defaults=True):
    """An edit is a pure function that gives a new one."""

    def changed(self, **fields: object) -> Self:
        return msgspec.structs.replace(self, **fields)

    def lightened(self) -> Self:
        """Return what is kept of it when it is too large for the browser's storage."""
        return type(self)()


@dataclass(frozen=True)
class Place(Generic[Held]):
    """A value, or a part of one. Its name tells its widget from all others."""

    name: str
    get: Callable[[], Held]
    set: Callable[[Held], None]

    @property
    def value(self) -> Held:
        return self.get()

    def edit(self, edit: Callable[..., Held], *arguments: object, **more: object) -> None:
        self.set(edit(self.get(), *arguments, **more))

    def change(self, **fields: object) -> None:
        self.edit(Value.changed, **fields)

    def at(self, field: str, edit: Callable[[Held, Any], Held] | None = None) -> "Place[Any]":
        """Return the place of one field. An `edit` makes the change where more than that field must change."""

        def set_field(new: object) -> None:
            self.edit(edit, new) if edit else self.change(**{field: new})

        return Place(f"{self.name}.{field}", lambda: getattr(self.get(), field), set_field)

    def item(self: "Place[Any]", key: str, default: object) -> "Place[Any]":
        """Return the place of one item of a dictionary."""
        return Place(
            f"{self.name}[{key}]", lambda: self.get().get(key, default), lambda new: self.set(self.get() | {key: new})
        )

    def showing(self, value: Any) -> "Place[Any]":
        """Return the same place, for a widget that shows what follows from its value."""
        return Place(self.name, lambda: value, self.set)


@dataclass
class Entry:
    """A value in the session, as an object or as the browser's text or both."""

    value: Any = None
    text: str | None = None
    is_lasting: bool = False
    is_in_browser: bool = False

    def stored(self) -> str:
        if self.text is None:
            whole = _encoded(self.value)
            self.text = (whole if len(whole) <= MOST_BYTES else _encoded(self.value.lightened())).decode()
        return self.text


def kept(name: str, kind: type[Held], is_lasting: bool = False) -> Place[Held]:
    """Return the place of a value that lasts as long as the tab. A lasting one is also the start of the next tab."""

    def get() -> Held:
        if not (entry := session.current().values.get(name)):
            return kind()
        if entry.value is None:
            entry.value = _decoded(entry.text, kind)
        value: Held = entry.value
        return value

    def set_value(value: Held) -> None:
        session.current().values[name] = Entry(value, is_lasting=is_lasting)

    return Place(name, get, set_value)


def forget_values(but: str) -> None:
    """Forget all that the user has entered in this tab, here and in the browser, and all that was made of it."""
    visit = session.current()
    visit.values |= {name: Entry(text="", is_lasting=True) for name in visit.values if name != but}
    session.drop_results()


def _encoded(value: object) -> bytes:
    return msgspec.json.encode({"format_version": FORMAT_VERSION, "value": value})


def _decoded(text: str, kind: type[Held]) -> Held:
    try:
        stored = msgspec.json.decode(text)
        return msgspec.convert(stored["value"], kind) if stored["format_version"] == FORMAT_VERSION else kind()
    except (msgspec.DecodeError, KeyError, TypeError):
        return kind()
