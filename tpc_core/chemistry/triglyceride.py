"""One triglyceride: its label, name, formula and mass."""

from collections.abc import Iterable
from itertools import combinations_with_replacement, permutations
from typing import NamedTuple

from tpc_core.chemistry.acids import CARBON, HYDROGEN, FattyAcid, acyl_stem, symbol

BACKBONE_MASS = 3 * CARBON + 2 * HYDROGEN  # glycerol less three waters


class Triglyceride(NamedTuple):
    sn1: FattyAcid
    sn2: FattyAcid
    sn3: FattyAcid

    @property
    def label(self) -> str:
        return f"{self.sn1.label}/{self.sn2.label}/{self.sn3.label}"

    @property
    def species(self) -> "Triglyceride":
        """Return the one spelling that ABC and its mirror image CBA share."""
        if (self.sn1.carbons, self.sn1.label) <= (self.sn3.carbons, self.sn3.label):
            return self
        return Triglyceride(self.sn3, self.sn2, self.sn1)

    @property
    def molar_mass(self) -> float:
        return sum(acid.molar_mass for acid in self) + BACKBONE_MASS

    @property
    def formula(self) -> str:
        return f"C{sum(acid.carbons for acid in self) + 3}H{sum(acid.hydrogens for acid in self) + 2}O6"

    @property
    def name(self) -> str:
        if self.sn1 == self.sn2 == self.sn3 and self.sn1.name.isalpha():
            return f"tri{acyl_stem(self.sn1.name)}in"
        groups = []
        for acid in dict.fromkeys(self):
            places = [str(place) for place, other in enumerate(self, start=1) if other == acid]
            groups.append(f"{','.join(places)}-{['', 'di', 'tri'][len(places) - 1]}{_acyl(acid)}")
        return "-".join(groups) + "glycerol"

    def code(self, letters: str | None) -> str:
        """Return its code in that alphabet's letters, or the label when it lacks one of the acids.

        None takes only safe letters.
        """
        if letters is None:
            return self.code("tpc") if self.code("tpc") == self.code("common") else self.label
        symbols = [found for acid in self if (found := symbol(acid, letters))]
        if len(symbols) < 3:
            return self.label
        return ("-" if sum(map(str.isdigit, symbols)) > 1 else "").join(symbols)

    def isomers(self) -> tuple["Triglyceride", ...]:
        """Return the distinct ways to place these three chains."""
        return tuple(dict.fromkeys(Triglyceride(*order).species for order in permutations(self)))


# "Caproyl" is used for both 6:0 and 10:0, so neither is written that way.
_IRREGULAR_ACYLS = {"butyric": "butyryl", "valeric": "valeryl", "caproic": "hexanoyl", "capric": "decanoyl"}


def _acyl(acid: FattyAcid) -> str:
    acyl = _IRREGULAR_ACYLS.get(acid.name) or acyl_stem(acid.name).removesuffix("o") + "oyl"
    return acyl if acyl.isalpha() else f"[{acyl}]"


def all_species(acids: Iterable[FattyAcid]) -> list[Triglyceride]:
    """Return every TAG of these acids, mirror images once."""
    acids = list(acids)
    return [
        Triglyceride(first, middle, last).species
        for first, last in combinations_with_replacement(acids, 2)
        for middle in acids
    ]
