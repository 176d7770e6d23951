"""Dry fractionation at equilibrium: the stearin is the solid with the liquid that the filter cake holds."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit

from tpc_core.errors import InputError, quoted
from tpc_core.fats.definition import Definition, Fraction
from tpc_core.fats.indices import iodine_values
from tpc_core.fats.melting.melting_fat import MeltingFat
from tpc_core.fats.mixture import Mixture
from tpc_core.units import Array

AN_ESTIMATE = (
    "Fractionation is an equilibrium estimate. A plant's cooling programme is not in it, and no yield has been checked."
)
USUAL_CAKE = 40.0  # % liquid; docs/method.md gives the reason
_TRACE = 1e-9  # each fraction keeps every TAG of its parent, so that a match still fits it
_COLDEST_FILTER = 0.0  # °C, when the temperature is ours to find
_LEAST = 0.05  # % of the fat; less solid or liquid than this cannot be filtered off


class Fractions(NamedTuple):
    olein: Mixture
    stearin: Mixture
    stearin_percent: float


def stearin_yield(solid_percent: Any, liquid_in_cake: float) -> Any:
    return 100 * solid_percent / (100 - liquid_in_cake)


class Filter:
    """Splits one fat, at any temperature."""

    def __init__(self, fat: Mixture, polymorph: str, mixing: Mapping[str, Any] | None = None) -> None:
        self.fat, self.melting = fat, MeltingFat(fat, polymorph, mixing)

    def split(self, celsius: float, cake: float) -> Fractions:
        if not 0 <= cake < 100:
            raise InputError(f"The liquid in the cake must be from 0 to under 100 % of the cake's mass, not {cake:g}.")
        solid, at = self.melting.sfc(celsius), f"{quoted(self.fat.name)} at {celsius:g} °C"
        if np.isnan(solid):
            raise InputError(f"No equilibrium was found for {at}. Try a slightly different temperature.")
        if solid < _LEAST:
            raise InputError(f"{at} is all liquid, so there is no stearin. Choose a lower temperature.")
        if solid > 100 - _LEAST:
            raise InputError(f"{at} is all solid, so there is no olein. Choose a higher temperature.")
        if (stearin_percent := stearin_yield(solid, cake)) > 100 - _LEAST:
            raise InputError(
                f"{at} is {solid:.0f} % solid, so a cake with {cake:g} % liquid would hold all the liquid, and leave "
                "no olein. Choose a higher temperature, or less liquid in the cake."
            )
        in_olein = (1 - self._solid_shares(celsius)) * (100 - stearin_percent) / (100 - solid)
        olein = self._fraction(Fraction("olein", celsius, cake, self.melting.form), in_olein)
        stearin = self._fraction(Fraction("stearin", celsius, cake, self.melting.form), 1 - in_olein)
        return Fractions(olein, stearin, stearin_percent)

    def _solid_shares(self, celsius: float) -> Array:
        """Return the solid share of each TAG.

        Where a match trims the curve, all odds of being solid change alike, to agree with it.
        """
        log_odds = logit(np.clip(self.melting.solid_shares(celsius), _TRACE, 1 - _TRACE))
        solid = np.clip(self.melting.sfc(celsius) / 100, _TRACE, 1 - _TRACE)
        return np.asarray(expit(log_odds + brentq(lambda by: self.fat.masses @ expit(log_odds + by) - solid, -60, 60)))

    def _fraction(self, origin: Fraction, shares: Array) -> Mixture:
        """Return a fraction. `shares` is how much of each of the parent's TAGs it takes."""
        parent, shares = self.fat, np.maximum(shares, _TRACE**2)
        definition = Definition(f"{parent.name}, {origin.part}", origin, (parent.defined,))
        moles = parent.moles * shares / (parent.moles @ shares)
        matches = tuple(match.of_fraction(shares / (parent.masses @ shares)) for match in parent.matches)
        fat = Mixture(definition.name, parent.tags, moles, (AN_ESTIMATE,), matches, parent.handed_down, definition)
        return replace(fat, used_in=parent.forms, enzymatic=parent.enzymatic, lacks_trans=parent.lacks_trans)

    def _iodine_value(self, celsius: float, liquid_percent: float) -> float:
        """Return the iodine value of a mixture of the liquid and the solid."""
        solid, each = self._solid_shares(celsius), iodine_values(self.fat.chains)
        of_liquid, of_solid = (np.average(each, weights=self.fat.masses * share) for share in (1 - solid, solid))
        return float(of_solid + liquid_percent / 100 * (of_liquid - of_solid))

    def _temperature_for(self, iodine_value: float, liquid_percent: float, solid: tuple[float, float]) -> float | None:
        """Return the temperature where that mixture has this iodine value, while the SFC is in the range `solid`."""
        warm, cold = (np.fmax(self.melting.temperature_at(percent), _COLDEST_FILTER) for percent in solid)

        def miss(celsius: float) -> float:
            return self._iodine_value(celsius, liquid_percent) - iodine_value

        return float(brentq(miss, cold, warm, xtol=0.005)) if cold < warm and miss(cold) * miss(warm) < 0 else None

    def fraction_with(self, iodine_value: float, is_dry: bool = False) -> Fraction | None:
        """Return the olein or the stearin with this iodine value. Its cake is as wet as it can be, or as dry."""
        polymorph = self.melting.form
        if iodine_value > self.fat.indices()["iodine_value"]:
            if (celsius := self._temperature_for(iodine_value, 100, (0.5, 85))) is not None:
                return Fraction("olein", celsius, min(USUAL_CAKE, (100 - self.melting.sfc(celsius)) // 2), polymorph)
            return None
        for cake in sorted((USUAL_CAKE, 30.0, 20.0, 10.0), reverse=not is_dry):
            if (celsius := self._temperature_for(iodine_value, cake, (5, 99.5 - cake))) is not None:
                return Fraction("stearin", celsius, cake, polymorph)
        return None

    def conditions_for(self, olein_iv: float | None, stearin_iv: float) -> tuple[float, float]:
        """Return the temperature and the cake.

        The olein's iodine value settles the temperature, and then the stearin's settles the cake. Without an olein,
        the cake is as dry as it can be.
        """
        if (found := self.fraction_with(olein_iv or stearin_iv, is_dry=True)) is None:
            raise InputError(f"No fraction of {quoted(self.fat.name)} has the iodine value {olein_iv or stearin_iv:g}.")
        if olein_iv is None:
            return found.temperature_c, found.liquid_in_cake
        of_solid = self._iodine_value(found.temperature_c, 0)
        return found.temperature_c, 100 * max(0, stearin_iv - of_solid) / (olein_iv - of_solid)
