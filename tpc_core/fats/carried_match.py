"""What a fat carries so that it follows a measured curve, alone and in a blend. `matching` finds it."""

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

    masses: Array  # of that fat's TAGs, as fractions of the whole
    estimated: Array  # SFC, rising from 0 to 100
    wanted: Array
    # A hard fat's estimate is flat at its cold end, where a sample already softens. This is that fall, from 1.
    plateau_c: Array
    plateau: Array

    def corrected(self, sfc: float, celsius: float) -> float:
        return float(np.interp(sfc, self.estimated, self.wanted) * np.interp(celsius, self.plateau_c, self.plateau))

    def points(self, solid_shares: Array, celsius: float) -> float:
        """To add to the SFC of the whole."""
        share = self.masses.sum()
        sfc = 100 * (self.masses @ solid_shares) / share
        return float(share * (self.corrected(sfc, celsius) - sfc))


@dataclass(frozen=True, eq=False)
class Match:
    polymorph: str
    shifts: Array  # K, on each TAG's melting point
    trims: tuple[Trim, ...] = ()  # one for each matched fat
    measured_c: tuple[float, ...] = ()  # a blend has none, as it was not measured itself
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
                f"Fats that are matched to their measured curves make up {self.percent:.0f} % of this blend. "
                "The blend itself was not measured, so its curve is still an estimate."
            )
        if self.worst > TOLERANCE:
            return (
                f"It could not be fully matched, and is up to {self.worst:.1f} SFC points from its measured curve. "
                "Check that the curve and the composition belong to the same fat."
            )
        if self.forced:
            return (
                f"{FOLLOWED} The match needed a very large correction, so do not trust its blends. "
                "Check that the curve, the composition and the polymorph belong to the same fat."
            )
        return FOLLOWED
