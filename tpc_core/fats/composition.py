"""A fat as a mixture of TAGs, and what a plant does to one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd

from tpc_core.chemistry.acids import FattyAcid, fatty_acid
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.errors import InputError, quoted
from tpc_core.units import Array

MAX_ACIDS = 60  # 109,800 TAGs
AcidMoles: TypeAlias = Mapping[FattyAcid, float]


@dataclass(frozen=True, eq=False)
class Fat:
    name: str
    tags: list[Triglyceride] = field(repr=False)
    moles: Array = field(repr=False)  # fractions
    notes: tuple[str, ...] = ()  # how its table was read

    @cached_property
    def chains(self) -> Chains:
        return Chains(self.tags)

    @property
    def masses(self) -> Array:
        """Fractions."""
        return np.asarray(self.moles * self.chains.molar_mass / (self.moles @ self.chains.molar_mass))

    def composition(self) -> pd.DataFrame:
        """The TAGs, most abundant first."""
        columns = {
            "tag": [tag.label for tag in self.tags],
            "mass_percent": 100 * self.masses,
            "mole_percent": 100 * self.moles,
        }
        return pd.DataFrame(columns).sort_values("mass_percent", ascending=False, ignore_index=True, kind="stable")

    def interesterified(self) -> "Fat":
        """The same acids, at random over the three positions."""
        moles = np.bincount(self.chains.acid_index.ravel(), np.tile(self.moles, 3))
        acids = dict(zip(self.chains.acids, moles, strict=True))
        return replace(from_positions(f"{self.name}, interesterified", acids, acids, acids), notes=self.notes)

    def hydrogenated(self) -> "Fat":
        """Every double bond saturated."""
        tags = (Triglyceride(*(fatty_acid(acid.carbons) for acid in tag)) for tag in self.tags)
        return replace(from_tags(f"{self.name}, hydrogenated", zip(tags, self.moles, strict=True)), notes=self.notes)

    def processed(self, hydrogenate: bool, interesterify: bool) -> "Fat":
        fat = self.hydrogenated() if hydrogenate else self
        return fat.interesterified() if interesterify else fat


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
    if (count := len({*sn1, *sn2, *sn3})) > MAX_ACIDS:
        raise InputError(f"{quoted(name)} has {count} fatty acids, and the limit is {MAX_ACIDS}. Leave out the traces.")
    combinations = (
        (Triglyceride(first, middle, last), a * b * c)
        for first, a in sn1.items()
        for middle, b in sn2.items()
        for last, c in sn3.items()
    )
    return from_tags(name, combinations)


def blend(fats: Sequence[Fat], shares: Sequence[float], name: str = "blend") -> Fat:
    """Mixes fats in the given proportions by mass; they need not sum to 100."""
    if len(fats) != len(shares) or not all(0 <= share < np.inf for share in shares) or not any(shares):
        raise InputError(f"A blend of {len(fats)} fat(s) needs as many shares, none negative and not all zero.")
    moles = (share * fat.masses / fat.chains.molar_mass for fat, share in zip(fats, shares, strict=True))
    return from_tags(
        name, (pair for fat, amounts in zip(fats, moles, strict=True) for pair in zip(fat.tags, amounts, strict=True))
    )
