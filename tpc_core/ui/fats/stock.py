"""The fats that a user can choose: their own, their lab's and the built-in ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tpc_core.api.brief import MOST_FATS
from tpc_core.api.lab import LAB
from tpc_core.fats.built_in import built_in
from tpc_core.fats.definition import Definition
from tpc_core.fats.product import OWN, Share
from tpc_core.library.fats import LIBRARY


def key_of(own: Definition) -> str:
    return own.id if own.id.startswith(LAB) else OWN + own.id


@dataclass(frozen=True)
class Stock:
    own: Sequence[Definition]
    lab: Sequence[Definition] = ()
    copies: Sequence[Definition] = ()  # that products hold; each stands in where its fat is gone

    @cached_property
    def fats(self) -> dict[str, Definition]:
        """Return the fats by key. The user's names stand, and another fat of the same name says whose it is."""
        fats, taken = {key_of(fat): fat for fat in self.own}, {fat.name for fat in self.own}
        others = [(fat.id, fat, "lab") for fat in self.lab]
        here = {fat.id for fat in (*self.own, *self.lab)}
        gone = {fat.id: fat for fat in self.copies if fat.id not in here and fat.name not in taken}
        others += [(key_of(fat), fat.changed(name=f"{fat.name} (removed)"), "copy") for fat in gone.values()]
        for key, fat, whose in [*others, *((name, built_in(name), "built-in") for name in LIBRARY)]:
            while fat.name in taken:
                fat = fat.changed(name=f"{fat.name} ({whose})")
            fats[key] = fat
            taken.add(fat.name)
        return fats

    @cached_property
    def labels(self) -> dict[str, str]:
        return {key: fat.name for key, fat in self.fats.items()}

    @property
    def newest(self) -> tuple[str, ...]:
        """Return the keys of as many of the user's fats as can be chosen at once."""
        return tuple(map(key_of, self.own[-MOST_FATS:]))

    def keys_of(self, shares: Sequence[Share]) -> list[str]:
        """Return the key of each of a product's fats, or an empty text for one that is gone."""
        by_name = {name: key for key, name in self.labels.items() if key not in LIBRARY}
        return [share.fat if share.fat in self.fats else by_name.get(share.name, "") for share in shares]

    def shown(self, keys: Sequence[str], match: bool) -> list[Definition]:
        """Return fats to look at. Whatever is saved must be made from `fats`, which no view changes."""
        return [self.fats[key] if match else self.fats[key].without_curves() for key in keys]
