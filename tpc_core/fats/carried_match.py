"""What a fat carries so that it follows a measured curve, alone and in a blend. `matching` finds it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tpc_core.units import Array

TOLERANCE = 2  # SFC points within which a matched fat should follow its curve


class Trim(NamedTuple):
    """Takes up what the shifts leave of one matched fat's misfit.

    It goes by how far that fat's own TAGs have melted, not by temperature, because they melt sooner in a blend.
    """

    masses: Array  # of the TAGs that come from that fat, as fractions of the fat that carries this trim
    sample: Array  # the mass fractions of the fat that was measured; a fraction of it has others
    estimated: Array  # SFC, rising from 0 to 100
    wanted: Array  # it never falls as `estimated` rises, so the trimmed curve never rises with temperature
    # A hard fat's estimate is flat at its cold end, where a sample already softens. This is that fall, from 1.
    plateau_c: Array
    plateau: Array
    measured_c: tuple[float, ...] = ()
    doubt: float = TOLERANCE  # SFC points by which the matched fat may be off at those temperatures
    strength: float = 1.0  # how much of the sample is in `masses`, from 0 to 1

    def corrected(self, sfc: float, celsius: float) -> float:
        return float(np.interp(sfc, self.estimated, self.wanted) * np.interp(celsius, self.plateau_c, self.plateau))

    def points(self, solid_shares: Array, celsius: float) -> float:
        """Return the SFC points to add to the whole fat."""
        share = self.masses.sum()
        sfc = 100 * (self.masses @ solid_shares) / share
        return float(self.strength * share * (self.corrected(sfc, celsius) - sfc))

    def spread(self, to_all_tags: Callable[[Array], Array], share: float) -> "Trim":
        """Return the trim of a fat that is this share of a blend."""
        return self._replace(masses=share * to_all_tags(self.masses), sample=to_all_tags(self.sample))

    def with_masses(self, masses: Array) -> "Trim":
        return self._replace(masses=masses, strength=self.overlap(masses / masses.sum()))

    def overlap(self, masses: Array) -> float:
        """Return how much of the measured sample a fat with these mass fractions has in common with it, from 0 to 1."""
        return float(np.minimum(masses, self.sample).sum())


def pooled_trims(trims: Iterable[Trim]) -> tuple[Trim, ...]:
    """Return one trim for each measured fat. So the fractions of a fat blend back to its curve."""
    pooled: dict[tuple[bytes, ...], Trim] = {}
    for trim in trims:
        key = tuple(each.tobytes() for each in (trim.sample, trim.estimated, trim.wanted, trim.plateau_c, trim.plateau))
        pooled[key] = trim.with_masses(trim.masses + pooled[key].masses) if key in pooled else trim
    return tuple(pooled.values())


@dataclass(frozen=True, eq=False)
class Match:
    polymorph: str
    shifts: Array  # K, on each TAG's melting point
    trims: tuple[Trim, ...] = ()  # one for each matched fat
    is_measured: bool = False  # a blend or a fraction was not measured itself
    worst: float = 0.0  # SFC points between the matched fat and its curve
    forced: bool = False  # it took so much that the curve and the composition may not belong to one fat
    follows: str = "the measured curve"

    @property
    def percent(self) -> float:
        """Return the percentage of the fat's mass that comes from matched fats."""
        return round(100 * float(sum(trim.masses.sum() for trim in self.trims)), 6)

    @property
    def description(self) -> str:
        if not self.is_measured:
            return f"It was not measured itself. Measured curves of other fats correct {self.percent:.0f} % of it."
        if self.worst > TOLERANCE:
            return f"It is pulled towards {self.follows}."
        return f"It follows {self.follows}, so it is not a prediction."

    @property
    def warning(self) -> str:
        """Return what is wrong with the match, or an empty text."""
        if self.worst > TOLERANCE:
            return (
                f"It could not be fully matched, and is up to {self.worst:.1f} SFC points from its measured curve, so "
                "do not trust its blends. Check that the curve and the composition belong to the same fat."
            )
        if self.forced:
            return (
                "The match needed a very large correction, so do not trust its blends. "
                "Check that the curve, the composition and the polymorph belong to the same fat."
            )
        return ""

    def of_fraction(self, enrichment: Array) -> "Match":
        """Return the match of a fraction. `enrichment` is each TAG's share of it, over its share of the parent."""
        return Match(
            self.polymorph, self.shifts, tuple(trim.with_masses(trim.masses * enrichment) for trim in self.trims)
        )
