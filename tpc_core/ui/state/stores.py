"""The lists that a user keeps in their browser: fats, trials, products and models. None of this needs Streamlit."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

import msgspec

from tpc_core.errors import InputError
from tpc_core.fats import shelf
from tpc_core.fats.definition import Definition
from tpc_core.fats.learning import MOST_TRIALS
from tpc_core.fats.product import Product, Shelf, with_products
from tpc_core.fats.shelf_file import file_bytes, shelf_bytes, shelf_of, whole_shelf
from tpc_core.models.registry import model_from_file

MOST_FATS_KEPT, MOST_PRODUCTS_KEPT, MOST_MODELS_KEPT, UNDO_STEPS = 500, 100, 5, 20
_MODELS_FORMAT = {"format": "fitted models", "format_version": 1}
Item = TypeVar("Item")


class Kind(NamedTuple, Generic[Item]):
    noun: str  # in the plural
    page: str  # that lists them
    most: int
    encode: Callable[[Sequence[Item]], bytes]
    decode: Callable[[bytes], list[Item]]
    merge: Callable[[Sequence[Item], Sequence[Item], Sequence[Item]], list[Item]]  # the base, mine and theirs


class Edit(NamedTuple, Generic[Item]):
    what: str  # completes “Undo …”
    before: tuple[Item, ...]
    after: tuple[Item, ...]


@dataclass
class Store(Generic[Item]):
    """One list in one tab, and what that tab knows of the browser's copy."""

    kind: Kind[Item]
    items: tuple[Item, ...] = ()
    text: str = ""  # `items`, as they are stored
    known: str = ""  # what the browser holds
    known_items: tuple[Item, ...] = ()
    stamp: str | None = None  # the browser's own short name for `known`
    problem: str = ""  # why the browser did not write: blocked or full
    unreadable: str = ""  # why `known` cannot be read; it is then left as it is
    news: str = ""  # to tell the user once it is stored
    done: deque[Edit[Item]] = field(default_factory=lambda: deque(maxlen=UNDO_STEPS))
    undone: deque[Edit[Item]] = field(default_factory=deque)
    sent: deque[int] = field(default_factory=lambda: deque(maxlen=20))  # hashes of what this tab has asked to store

    @property
    def is_stored(self) -> bool:
        return not self.unreadable and self.text == self.known

    def keep(self, items: Sequence[Item], what: str, news: str) -> None:
        change = Edit(what, self.items, tuple(items))
        self.check_room(items)
        self._set(items)
        self.news = news
        if change.before != change.after:
            self.done.append(change)
            self.undone.clear()

    def remove(self, item: Item, name: str) -> None:
        self.keep([each for each in self.items if each != item], f"removing {name}", f"{name} was removed.")

    def undo(self) -> None:
        """Take back this tab's last change, and leave those of other tabs."""
        self._turn(self.done, self.undone, "undone")

    def redo(self) -> None:
        self._turn(self.undone, self.done, "redone")

    def _turn(self, source: deque[Edit[Item]], target: deque[Edit[Item]], verb: str) -> None:
        what, before, after = source[-1]
        items = self.kind.merge(after, before, self.items)
        if set(self.kind.merge(before, after, items)) != set(self.items):
            source.pop()
            raise InputError(f"That cannot be {verb}, because another tab has changed the same {self.kind.noun} since.")
        self.check_room(items)
        self._set(items)
        source.pop()
        target.append(Edit(what, after, before))
        self.news = f"You have {verb} {what}."

    def forget_edits(self) -> None:
        self.done.clear()
        self.undone.clear()

    def forget(self, but: Sequence[Item] = ()) -> None:
        """Forget the items for good, and also what could not be read."""
        self.unreadable = self.news = ""
        self.forget_edits()
        self._set(but)

    def hear(self, text: str) -> None:
        """Take in that the browser holds `text`. Changes that were made here and in another tab are both kept."""
        if text == self.known:
            return
        base, self.known, self.unreadable = self.known_items, text, ""
        try:
            self.known_items = tuple(self.kind.decode(text.encode(errors="replace"))) if text else ()
        except InputError as error:
            self.known_items, self.unreadable = (), str(error)
            return
        if hash(text) in self.sent:  # our own write has arrived, and a later one may be on its way
            while self.sent.popleft() != hash(text):
                pass
            return
        if not text:  # another tab has forgotten them
            self.forget_edits()
        if self.items == base:
            self.items, self.text = self.known_items, text
            self.sent.clear()
        else:
            self._set(self.kind.merge(base, self.items, self.known_items))

    def check_room(self, items: Sequence[Item]) -> None:
        noun, most = self.kind.noun, self.kind.most
        if len(items) > max(most, len(self.items)):
            raise InputError(
                f"That would make {len(items):,} {noun}, and a browser keeps up to {most}. Nothing was changed. "
                f"Download your {noun}, and remove those that you do not need now."
            )

    def _set(self, items: Sequence[Item]) -> None:
        self.text, self.items = self.kind.encode(items).decode() if items else "", tuple(items)
        if self.text != self.known:
            self.sent.append(hash(self.text))


def _stored_fats(content: bytes) -> list[Definition]:
    """Return the fats. Those of format version 1 have no ids, and every tab gives them the same ones."""
    return shelf.identified(shelf_of(content), content)


def _models_bytes(files: Sequence[str]) -> bytes:
    return msgspec.json.encode(_MODELS_FORMAT | {"files": files})


def _stored_models(content: bytes) -> list[str]:
    """Return the text of each model's parameter file."""
    try:
        stored = msgspec.json.decode(content, type=dict[str, Any])
        files = msgspec.convert(stored.pop("files", None), list[str])
    except msgspec.DecodeError:
        raise InputError("Their list is damaged.") from None
    if stored != _MODELS_FORMAT:
        raise InputError("They were stored by a newer version of the program.")
    for file in files:
        model_from_file(file.encode(), "in this browser")
    return files


def _merged(base: Sequence[Item], mine: Sequence[Item], theirs: Sequence[Item]) -> list[Item]:
    kept = [item for item in theirs if item in mine or item not in base]
    return list(mine) if theirs == base else [*kept, *(item for item in mine if item not in (*base, *kept))]


def _merged_products(base: Sequence[Product], mine: Sequence[Product], theirs: Sequence[Product]) -> list[Product]:
    """Return the products of both tabs. One that both have changed is kept twice, and the second gets a number."""
    return with_products([], _merged(base, mine, theirs))


def _records(noun: str, most: int, merge: Callable[..., list[Any]]) -> Kind[Any]:
    """Return the kind of a list that is stored as a shelf with nothing else on it."""

    def decode(content: bytes) -> list[Any]:
        return list(getattr(whole_shelf(content), noun))

    return Kind(noun, "Products", most, lambda items: file_bytes(Shelf(**{noun: items})), decode, merge)


FATS = Kind("fats", "My fats", MOST_FATS_KEPT, shelf_bytes, _stored_fats, shelf.merged)
TRIALS, PRODUCTS = _records("trials", MOST_TRIALS, _merged), _records("products", MOST_PRODUCTS_KEPT, _merged_products)
MODELS = Kind("models", "Refit", MOST_MODELS_KEPT, _models_bytes, _stored_models, _merged)
