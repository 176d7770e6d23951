"""What a fat carries so that it follows a measured curve, alone and in a blend. `matching` finds it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tpc_core.units import Array

TOLERANCE = 2  # SFC points within which a matched fat should follow its curve
FOLLOWED = "The result is matched to the measured curve, so it is not a prediction."


class Trim(NamedTuple):
    """Takes up what the shifts leave of one matched fat's misfit.

    It goes by how far that fat's own TAGs have melted, not by temperature, because they melt sooner in a blend.
    """

    masses: Array  # of the TAGs that come from that fat, as fractions of the fat that carries this trim
    estimated: Array  # SFC, rising from 0 to 100
    wanted: Array
    # A hard fat's estimate is flat at its cold end, where a sample already softens. This is that fall, from 1.
    plateau_c: Array
    plateau: Array
    unsplit: Array | None = None  # `masses` before fractionation. It is by these that the melting is judged.

    def corrected(self, sfc: float, celsius: float) -> float:
        return float(np.interp(sfc, self.estimated, self.wanted) * np.interp(celsius, self.plateau_c, self.plateau))

    def points(self, solid_shares: Array, celsius: float) -> float:
        """To add to the SFC of the whole. Fractions share it by their solid, so they blend back to the same curve."""
        measured = self.masses if self.unsplit is None else self.unsplit
        if (sfc := 100 * (measured @ solid_shares) / measured.sum()) == 0:
            return 0.0
        return float(100 * (self.masses @ solid_shares) * (self.corrected(sfc, celsius) / sfc - 1))

    def spread(self, to_all_tags: Callable[[Array], Array], share: float) -> "Trim":
        """As a part of a blend."""
        unsplit = None if self.unsplit is None else to_all_tags(self.unsplit)
        return self._replace(masses=share * to_all_tags(self.masses), unsplit=unsplit)


def pooled_trims(trims: Iterable[Trim]) -> tuple[Trim, ...]:
    """Return one trim for each measured fat, in however many ways that fat has come into a blend."""
    pooled: dict[tuple[bytes, ...], Trim] = {}
    for trim in trims:
        measured = trim.masses if trim.unsplit is None else trim.unsplit
        source = (trim.estimated, trim.wanted, trim.plateau_c, trim.plateau, (measured / measured.sum()).round(10))
        key = (*(array.tobytes() for array in source), bytes(trim.unsplit is None))
        pooled[key] = trim._replace(masses=trim.masses + pooled[key].masses) if key in pooled else trim
    return tuple(pooled.values())


@dataclass(frozen=True, eq=False)
class Match:
    polymorph: str
    shifts: Array  # K, on each TAG's melting point
    trims: tuple[Trim, ...] = ()  # one for each matched fat
    measured_c: tuple[float, ...] = ()  # a blend or a fraction has none, as it was not measured itself
    worst: float = 0.0  # SFC points between the matched fat and its curve
    forced: bool = False  # it took so much that the curve and the composition may not belong to one fat

    @property
    def percent(self) -> float:
        """Of the fat's mass that comes from matched fats."""
        return round(100 * float(sum(trim.masses.sum() for trim in self.trims)), 6)

    @property
    def description(self) -> str:
        if not self.measured_c:
            return (
                f"{self.percent:.0f} % of it comes from fats that are matched to their measured curves. "
                "It was not measured itself, so its curve is still an estimate."
            )
        return FOLLOWED if self.worst <= TOLERANCE else "The result is pulled towards the measured curve."

    @property
    def warning(self) -> str:
        """Empty for a sound match."""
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
        """`enrichment` is each TAG's share of the fraction, over its share of the parent."""
        trims = (
            trim._replace(
                masses=trim.masses * enrichment, unsplit=trim.masses if trim.unsplit is None else trim.unsplit
            )
            for trim in self.trims
        )
        return Match(self.polymorph, self.shifts, tuple(trims))
