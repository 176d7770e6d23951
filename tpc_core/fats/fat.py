"""A fat as a mixture of TAGs, and what a plant does to one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd

from tpc_core.arguments import several
from tpc_core.chemistry.acids import FattyAcid, fatty_acid
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted
from tpc_core.fats.carried_match import Match
from tpc_core.fats.indices import indices
from tpc_core.units import Array

MAX_ACIDS = 60  # 109,800 TAGs
MATCH_DROPPED = "{} makes new TAGs, so the match to the measured curve was dropped."
AcidMoles: TypeAlias = Mapping[FattyAcid, float]


@dataclass(frozen=True, eq=False)
class Fat:
    """A mixture of TAGs."""

    name: str
    tags: list[Triglyceride] = field(repr=False)
    moles: Array = field(repr=False)  # fractions
    notes: tuple[str, ...] = ()  # how its table was read, and what was assumed
    match: Match | None = field(default=None, repr=False)

    @cached_property
    def chains(self) -> Chains:
        return Chains(self.tags)

    @cached_property
    def masses(self) -> Array:
        """Fractions."""
        return np.asarray(self.moles * self.chains.molar_mass / (self.moles @ self.chains.molar_mass))

    @cached_property
    def acid_moles(self) -> dict[FattyAcid, float]:
        """Fractions."""
        moles = np.bincount(self.chains.acid_index.ravel(), np.tile(self.moles, 3)) / 3
        return dict(zip(self.chains.acids, moles.tolist(), strict=True))

    def composition(self) -> pd.DataFrame:
        """The TAGs, most abundant first: `tag`, `mass_percent` and `mole_percent`."""
        columns = {
            "tag": [tag.label for tag in self.tags],
            "mass_percent": 100 * self.masses,
            "mole_percent": 100 * self.moles,
        }
        return pd.DataFrame(columns).sort_values("mass_percent", ascending=False, ignore_index=True, kind="stable")

    def indices(self) -> dict[str, float]:
        """`iodine_value` (g/100 g) and `saponification_value` (mg KOH/g); `saturated_percent` and `trans_percent` of
        the acids' mass; and the % of the fat's mass in each class of TAG, `SSS` to `UUU`."""
        return indices(self.chains, self.moles)

    def interesterified(self) -> "Fat":
        """The same acids, at random over the three positions."""
        fat = from_positions(f"{self.name}, interesterified", *[self.acid_moles] * 3)
        return replace(fat, notes=self._notes_after("Interesterifying"))

    def hydrogenated(self) -> "Fat":
        """Every double bond saturated."""
        tags = (Triglyceride(*(fatty_acid(acid.carbons) for acid in tag)) for tag in self.tags)
        fat = from_tags(f"{self.name}, hydrogenated", zip(tags, self.moles, strict=True))
        return replace(fat, notes=self._notes_after("Hydrogenating"))

    def processed(self, hydrogenate: bool, interesterify: bool) -> "Fat":
        fat = self.hydrogenated() if hydrogenate else self
        return fat.interesterified() if interesterify else fat

    def _notes_after(self, process: str) -> tuple[str, ...]:
        if not self.match:
            return self.notes
        return (*self.unmatched().notes, MATCH_DROPPED.format(process))

    def with_match(self, match: Match | None) -> "Fat":
        notes = self.unmatched().notes
        return replace(self, match=match, notes=(*notes, match.description) if match else notes)

    def unmatched(self) -> "Fat":
        if not self.match:
            return self
        return replace(self, match=None, notes=tuple(note for note in self.notes if note != self.match.description))


def from_tags(name: str, moles: Iterable[tuple[Triglyceride, float]]) -> Fat:
    """Mirror images are one species, and the order given has no effect."""
    totals: dict[Triglyceride, float] = defaultdict(float)
    for tag, amount in moles:
        totals[tag.species] += amount
    tags = sorted((tag for tag, amount in totals.items() if amount > 0), key=lambda tag: tag.label)
    if not tags:
        raise InputError(f"{quoted(name)} has no amount above zero.")
    amounts = np.array([totals[tag] for tag in tags])
    return Fat(name, tags, amounts / amounts.sum())


def from_positions(name: str, sn1: AcidMoles, sn2: AcidMoles, sn3: AcidMoles) -> Fat:
    """Each position is filled at random from its own acids."""
    acids = sorted({*sn1, *sn2, *sn3}, key=lambda acid: (acid.carbons, acid.label))
    if len(acids) > MAX_ACIDS:
        raise InputError(
            f"{quoted(name)} has {len(acids)} fatty acids, and the limit is {MAX_ACIDS}. Leave out the traces."
        )
    outer1, inner, outer3 = np.array([[place.get(acid, 0) for acid in acids] for place in (sn1, sn2, sn3)], float)
    places = np.indices((len(acids),) * 3).reshape(3, -1)
    first, middle, last = places = places[:, places[0] <= places[2]]
    moles = inner[middle] * (outer1[first] * outer3[last] + outer1[last] * outer3[first] * (first != last))
    if not moles.any():
        raise InputError(f"{quoted(name)} has no amount above zero.")
    tags = [Triglyceride(acids[a], acids[b], acids[c]) for a, b, c in places[:, moles > 0].T.tolist()]
    return Fat(name, tags, moles[moles > 0] / moles.sum())


def several_fats(fats: object) -> list[Fat]:
    found = several(fats, "the fats")
    if not found or not all(isinstance(fat, Fat) for fat in found):
        raise InputError("Give one or more fats, as read_fats returns them.")
    return found
