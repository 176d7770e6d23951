"""How one fat melts in one polymorph, from the best estimate's values for its pure TAGs."""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from tpc_core.errors import require_choice
from tpc_core.fats import mixing as mixed
from tpc_core.fats.composition import Fat
from tpc_core.fats.equilibrium import Equilibrium, Mixture
from tpc_core.fats.lumping import MAX_COMPONENTS, lump
from tpc_core.models.estimate import estimate
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import get_model
from tpc_core.progress import Progress, quietly
from tpc_core.units import GAS_CONSTANT, HOTTEST, ZERO_CELSIUS, Array


class MeltingFat:
    """It remembers the temperatures that it has solved, and starts from the nearest."""

    def __init__(
        self,
        fat: Fat,
        polymorph: str = "beta_prime",
        mixing: Mapping[str, Any] | None = None,
        most: int = MAX_COMPONENTS,
    ) -> None:
        require_choice("polymorph", polymorph, POLYMORPHS)
        self.fat, self.polymorph, mixing = fat, polymorph, mixing or mixed.shipped_mixing()
        self.match = fat.match if fat.match and fat.match.polymorph == polymorph else None
        pure, form = estimate(fat.chains, get_model("best")), POLYMORPHS.index(polymorph)
        self.doubtful = {flag: float(fat.masses @ pure.flags[flag][form]) for flag in ("by_analogy", "extrapolated")}
        self._pure_tm, self._pure_dh = pure.tm_c[form] + ZERO_CELSIUS, 1000 * pure.dh_kj_mol[form] / GAS_CONSTANT
        self._offsets, shape = mixed.offsets(fat.chains, polymorph, mixing), mixed.shapes(fat.chains, polymorph)
        self._moles, self._shifts = fat.moles, self.match.shifts if self.match else np.zeros(len(fat.tags))

        self._group, central = lump(fat.masses, self.unshifted_tm + self._shifts, shape, mixing, most)
        unlikeness = mixed.mismatch(shape[:, central], shape[:, central], mixing)
        self._companions = mixed.companionship(unlikeness, self._pure_tm[central])
        self._mixture = Mixture(fat.moles[central], mixed.margules(unlikeness, polymorph, mixing))
        self._solved: dict[float, Equilibrium] = {}
        self._starts: dict[float, Equilibrium] = {}
        self._pool()

    @property
    def unshifted_tm(self) -> Array:
        """K at which each TAG melts as one of many, before any match."""
        return np.asarray(self._pure_tm - self._offsets)

    def _pool(self) -> None:
        """Each component's moles, ΔH/R and ΔS/R, from those of its TAGs."""
        z = np.bincount(self._group, self._moles)
        tm = self._pure_tm - self._offsets * mixed.mixedness(z, self._companions)[self._group] + self._shifts
        self._dh = np.bincount(self._group, self._moles * self._pure_dh) / z
        self._ds = np.bincount(self._group, self._moles * self._pure_dh / tm) / z
        masses = self._moles * self.fat.chains.molar_mass
        self._masses, self._mixture = masses / masses.sum(), self._mixture.with_moles(z)

    def varied(self, moles: Array | None = None, shifts: Array | None = None) -> "MeltingFat":
        """The same TAGs in other amounts (all above zero) or with other shifts: quick, for a search."""
        other = copy(self)
        other._moles = self._moles if moles is None else moles / moles.sum()
        other._shifts = self._shifts if shifts is None else shifts
        other._starts, other._solved = self._starts | self._solved, {}
        other.__dict__.pop("clear_point", None)
        other._pool()
        return other

    def _ln_k(self, celsius: float) -> Array:
        return np.asarray(self._dh / (celsius + ZERO_CELSIUS) - self._ds)

    def equilibrium(self, celsius: float) -> Equilibrium:
        if celsius not in self._solved:
            near = {at: state for at, state in (self._starts | self._solved).items() if state.converged}
            start = near[min(near, key=lambda at: abs(at - celsius))] if near else None
            state = self._mixture.flash(self._ln_k(celsius), start)
            self._solved[celsius] = state if state.converged or not start else self._mixture.flash(self._ln_k(celsius))
        return self._solved[celsius]

    def solid_masses(self, celsius: float) -> Array:
        """The solid part of each TAG, as a fraction of the fat's mass. NaN if the point did not converge."""
        state = self.equilibrium(celsius)
        solid_share = np.minimum(state.solid / self._mixture.z, 1) if state.converged else self._mixture.z * np.nan
        return np.asarray(self._masses * solid_share[self._group])

    def sfc(self, celsius: float) -> float:
        return float(np.round(100 * self.solid_masses(celsius).sum(), 9))

    def sfcs(self, temperatures: Sequence[float], progress: Progress = quietly) -> Array:
        for done, celsius in enumerate(sorted(temperatures, reverse=True)):  # from the melt, solids appear one by one
            self.equilibrium(celsius)
            progress(done / len(temperatures))
        return np.array([self.sfc(celsius) for celsius in temperatures])

    def with_solid(self, celsius: float) -> pd.DataFrame:
        """The fat's TAGs and the part that each has in the solid, the solid's main ones first."""
        table, labels = self.fat.composition(), [tag.label for tag in self.fat.tags]
        solid = table["tag"].map(pd.Series(self.solid_masses(celsius)).groupby(labels).sum(min_count=1))
        table["percent_of_solid"] = 100 * solid / (solid.sum() or 1)
        table["percent_of_it_solid"] = 100 * solid / (table["mass_percent"] / 100)
        return table.sort_values("percent_of_solid", ascending=False, ignore_index=True, kind="stable")

    @cached_property
    def clear_point(self) -> float:
        """°C of complete melting: where the first solid would just appear in the melt."""

        def gain(celsius: float) -> float:
            return float(
                self._mixture.trial_solids(self._mixture.z * np.exp(self._ln_k(celsius)), settle=True)[1].max()
            )

        return float(brentq(gain, -200, HOTTEST, xtol=1e-3))

    def five_percent_point(self) -> float:
        """°C at which 5 % is solid; NaN if a point on the way did not converge."""
        high = self.clear_point + 0.01
        low = high - 4
        while self.sfc(low) < 5:
            low, high = low - 4, low
        try:
            return float(brentq(lambda celsius: self.sfc(celsius) - 5, low, high, xtol=0.01))
        except ValueError:
            return np.nan
