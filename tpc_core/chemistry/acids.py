"""The fatty acid, and the table of named acids and their letters."""

import re
from functools import lru_cache
from typing import NamedTuple

from tpc_core.errors import InputError
from tpc_core.paths import shipped_rows

MIN_CARBONS, MAX_CARBONS, MAX_DOUBLE_BONDS = 4, 30, 6
CARBON, HYDROGEN, OXYGEN = 12.0107, 1.00794, 15.9994  # g/mol, source `chemicals` in params/sources.csv

_STEMS = (
    "but pent hex hept oct non dec undec dodec tridec tetradec pentadec hexadec heptadec octadec nonadec "
    "eicos heneicos docos tricos tetracos pentacos hexacos heptacos octacos nonacos triacont"
)
CARBON_STEMS = dict(enumerate(_STEMS.split(), start=MIN_CARBONS))
BOND_STEMS = ["an", "en", "adien", "atrien", "atetraen", "apentaen", "ahexaen"]


class FattyAcid(NamedTuple):
    """Build one with `fatty_acid`, so that one molecule has one label."""

    label: str
    carbons: int
    geometry: str  # Z (cis) or E (trans) for each double bond
    positions: tuple[int, ...]  # of the double bonds, from the carboxyl end; empty when unknown

    @property
    def cis_bonds(self) -> int:
        return self.geometry.count("Z")

    @property
    def hydrogens(self) -> int:
        return 2 * (self.carbons - len(self.geometry))

    @property
    def molar_mass(self) -> float:
        """Return the molar mass of the free acid, in g/mol."""
        return self.carbons * CARBON + self.hydrogens * HYDROGEN + 2 * OXYGEN

    @property
    def name(self) -> str:
        if self.label in _TRIVIAL_NAMES:
            return _TRIVIAL_NAMES[self.label]
        bonds = _bond_list(self.positions, self.geometry) if self.positions else ",".join(self.geometry)
        prefix = f"({bonds})-" if self.positions or "E" in self.geometry else ""
        return f"{prefix}{CARBON_STEMS[self.carbons]}{BOND_STEMS[len(self.geometry)]}oic"


def _bond_list(positions: tuple[int, ...], geometry: str) -> str:
    return ",".join(f"{position}{shape}" for position, shape in zip(positions, geometry, strict=True))


def _tabled(row: dict[str, str]) -> FattyAcid:
    bonds = row["double_bonds_at"].split()
    carbons = int(row["label"].split(":")[0])
    return FattyAcid(row["label"], carbons, "".join(b[-1] for b in bonds), tuple(int(b[:-1]) for b in bonds))


_ROWS = shipped_rows("fatty_acids.csv")
_TRIVIAL_NAMES = {row["label"]: row["name"] for row in _ROWS}
NAMED_ACIDS = {row["label"]: _tabled(row) for row in _ROWS}
PUBLISHED_ACIDS = tuple(NAMED_ACIDS[row["label"]] for row in _ROWS if row["tpc"])


@lru_cache(maxsize=4096)
def fatty_acid(carbons: int, geometry: str = "", positions: tuple[int, ...] = ()) -> FattyAcid:
    """Return the acid of this size.

    Without positions, the double bonds are those of the table's acid of that size, if it has one.
    """
    bonds = len(geometry)
    label = f"{carbons}:{bonds}"
    check_size(carbons, bonds)
    if positions and not (len(set(positions)) == len(positions) == bonds):
        raise InputError(f"{label} needs one position for each double bond, and they must differ: {list(positions)}.")
    if not all(2 <= position < carbons for position in positions):
        raise InputError(f"A double bond of {label} must start at carbon 2 to {carbons - 1}.")
    if positions:
        ordered = sorted(zip(positions, geometry, strict=True))
        positions, geometry = tuple(at for at, _ in ordered), "".join(shape for _, shape in ordered)
    usual = NAMED_ACIDS[label].positions if label in NAMED_ACIDS else ()
    if positions and positions != usual:
        return FattyAcid(f"{label}({_bond_list(positions, geometry)})", carbons, geometry, positions)
    suffix = geometry.replace("Z", "c").replace("E", "t") if "E" in geometry else ""
    return FattyAcid(label + suffix, carbons, geometry, usual)


def check_size(carbons: int, bonds: int) -> None:
    if not MIN_CARBONS <= carbons <= MAX_CARBONS:
        raise InputError(f"A chain has {MIN_CARBONS} to {MAX_CARBONS} carbons here, not {carbons}.")
    if bonds > (most := min(MAX_DOUBLE_BONDS, carbons // 3)):
        raise InputError(f"Too many double bonds: a chain of {carbons} carbons takes at most {most}, not {bonds}.")


ODD_ACIDS = tuple(fatty_acid(carbons) for carbons in range(MIN_CARBONS + 1, MAX_CARBONS, 2))

# In order of preference, for a code that several can spell.
ALPHABETS: dict[str, dict[str, FattyAcid]] = {
    alphabet: {symbol: NAMED_ACIDS[row["label"]] for row in _ROWS for symbol in row[alphabet].split()}
    for alphabet in ("tpc", "common", "seilert")
}
ALPHABETS["tpc"] |= {str(acid.carbons): acid for acid in ODD_ACIDS}
LETTERS = tuple(ALPHABETS)
_SYMBOLS = {
    alphabet: {acid: symbol for symbol, acid in reversed(symbols.items())} for alphabet, symbols in ALPHABETS.items()
}


def symbol(acid: FattyAcid, letters: str) -> str | None:
    return _SYMBOLS[letters].get(acid)


def acyl_stem(name: str) -> str:
    """Return the stem that -oyl, -in and -ate are added to: palmit for palmitic, and octano for octanoic."""
    return re.sub("ic$", "", name)
