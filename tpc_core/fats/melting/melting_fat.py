"""How one fat melts in one polymorph or in its usual forms, from the best estimate's values for its pure TAGs."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import root_scalar

from tpc_core.fats import mixing as mixed
from tpc_core.fats.carried_match import Match
from tpc_core.fats.forms import MIXED, USUAL, in_one_form
from tpc_core.fats.melting.crossing import crossing
from tpc_core.fats.melting.equilibrium import ROUGH, Equilibrium, FlashSolver
from tpc_core.fats.melting.lumping import lump
from tpc_core.fats.melting.response import Response
from tpc_core.fats.mixture import Mixture
from tpc_core.library.fats import shipped_mixing
from tpc_core.models.estimate import estimate
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import get_model
from tpc_core.models.window import SLIP_SFC
from tpc_core.progress import tracked
from tpc_core.units import GAS_CONSTANT, ZERO_CELSIUS, Array

MELTED = 0.5  # % solid. The very last crystals go much later: a liquid oil has traces of hard TAGs.
_NOISE = 1e-4  # % solid that the solver cannot tell from none
_NUDGE = 1e-3  # K
_COLD, _NEARLY_ALL = 20.0, 0.9  # a curve is named for the form of this share of its solid at this °C
_POINTS_PER_RT = 30  # turns the distance from a first crystal into an SFC below zero


class MeltingFat:
    """It remembers the temperatures that it has solved, and starts from the nearest."""

    def __init__(self, fat: Mixture, form: str = USUAL, mixing: Mapping[str, Any] | None = None) -> None:
        self.fat, self.form, self.match = fat, form, fat.match_in(form)
        self.mixing = mixing = mixing or shipped_mixing()
        pure = estimate(fat.chains, get_model("best"))
        self.doubtful = {flag: float(fat.masses @ pure.flags[flag][0]) for flag in ("by_analogy", "extrapolated")}
        self._in_each_form = np.array(
            [pure.tm_c + ZERO_CELSIUS, 1000 * pure.dh_kj_mol / GAS_CONSTANT, mixed.offsets(fat.chains, mixing)]
        )
        self._moles, self._forms = fat.moles, fat.forms if form == USUAL else in_one_form(form)
        self._pure_tm, self.pure_dh, self._offsets = (self._in_each_form * self._forms).sum(axis=1)
        alpha, shape = (self._forms[0] * fat.masses).sum(), mixed.shapes(fat.chains, fat.moles)
        shape = np.ones_like(shape) if self._forms[0].min() == 1 else shape  # α mixes ideally, as if all had one shape
        self._group, self._central = lump(fat.masses, self.unshifted_tm + self._shifts, self.pure_dh, shape, mixing)
        self._mismatches = mixed.mismatch(shape[:, self._central], shape[:, self._central], mixing)
        self._in_one_form = {each: mixed.margules(self._mismatches, each, mixing) for each in POLYMORPHS[1:]}
        self._in_one_form["beta"] *= mixed.easing(fat.chains, fat.moles, self._central, mixing)
        self._co_crystallisation = mixed.co_crystallisation(
            (1 - alpha) * self._mismatches, self._pure_tm[self._central]
        )
        self._solver = FlashSolver(fat.moles[self._central], self._margules())
        self._starts: dict[float, Equilibrium] = {}
        self._pool()

    def _margules(self) -> Array:
        """Return the parameter of each pair of components. Two in different forms take the mean of both forms'."""
        forms = np.broadcast_to(self._forms, (len(POLYMORPHS), len(self._moles)))[1:, self._central]  # α mixes ideally
        halves = sum(a * (shares / 2) for a, shares in zip(self._in_one_form.values(), forms, strict=True))
        return np.asarray(halves + np.transpose(halves))

    @property
    def polymorph(self) -> str:
        """Return the form that its solid is in, or MIXED."""
        if (form := self.fat.same_as(self.form)[0]) != USUAL:
            return form
        solid = self._masses * (np.nan_to_num(self.solid_shares(_COLD)) + _NOISE)
        shares = (self._forms * solid).sum(axis=1) / solid.sum()
        return POLYMORPHS[shares.argmax()] if shares.max() >= _NEARLY_ALL else MIXED

    @property
    def unshifted_tm(self) -> Array:
        """Return the K at which each TAG melts as one of many, before any match."""
        return np.asarray(self._pure_tm - self._offsets)

    @property
    def symmetrical_percent(self) -> float:
        return float(100 * self._masses @ ((self.fat.chains.double_bonds > 0).T == [False, True, False]).all(axis=1))

    @property
    def _shifts(self) -> Array | float:
        return self.match.shifts if self.match else 0.0

    def _pool(self) -> None:
        """Set each component's moles, ΔH/R and ΔS/R, from those of its TAGs. Nothing is solved for them yet."""
        self._solved: dict[float, Equilibrium] = {}
        self._sfcs: dict[float, float] = {}
        self._first_crystals: dict[float, tuple[Array, float]] = {}
        z = np.bincount(self._group, self._moles)
        taken = mixed.variety(self._moles) * mixed.mixedness(z, self._co_crystallisation)[self._group]
        tm = self._pure_tm - self._offsets * taken + self._shifts
        self._dh = np.bincount(self._group, self._moles * self.pure_dh) / z
        self._ds = np.bincount(self._group, self._moles * self.pure_dh / tm) / z
        masses = self._moles * self.fat.chains.molar_mass
        self._masses, self._solver = masses / masses.sum(), self._solver.varied(z)

    def varied(
        self, moles: Array, match: Match | None, forms: Array | None = None, is_nudged: bool = False
    ) -> "MeltingFat":
        """Return the same TAGs in other mole fractions (all above zero) or with another match: quick, for a search."""
        other = copy(self)
        other._moles, other.match, other._starts = moles, match, self._starts | self._solved
        if forms is not None and not np.array_equal(forms, self._forms):
            other._forms = forms
            other._pure_tm, other.pure_dh, other._offsets = (self._in_each_form * forms).sum(axis=1)
            if not is_nudged:  # of such a fat, `changes` needs no more
                other._solver = FlashSolver(self._solver.z, other._margules(), self._solver.tolerance)
        other.__dict__.pop("clear_point", None)
        other.__dict__.pop("rough", None)
        other._pool()
        return other

    @cached_property
    def rough(self) -> "MeltingFat":
        """Return the same fat, solved only as closely as a search needs. So are those that are `varied` from it."""
        other = self.varied(self._moles, self.match)
        other._solver = other._solver.varied(other._solver.z, ROUGH)
        other._solved, other._sfcs = dict(self._solved), dict(self._sfcs)
        return other

    def _ln_k(self, celsius: float) -> Array:
        return np.asarray(self._dh / (celsius + ZERO_CELSIUS) - self._ds)

    def equilibrium(self, celsius: float) -> Equilibrium:
        if celsius not in self._solved:
            near = {at: state for at, state in (self._starts | self._solved).items() if state.converged}
            start = near[min(near, key=lambda at: abs(at - celsius))] if near else None
            state = self._solver.flash(self._ln_k(celsius), start)
            self._solved[celsius] = state if state.converged or not start else self._solver.flash(self._ln_k(celsius))
        return self._solved[celsius]

    def solid_shares(self, celsius: float) -> Array:
        """Return how much of each TAG is solid. NaN if the point did not converge."""
        state = self.equilibrium(celsius)
        shares = np.minimum(state.solid / self._solver.z, 1) if state.converged else self._solver.z * np.nan
        return np.asarray(shares[self._group])

    def sfc(self, celsius: float) -> float:
        if celsius not in self._sfcs:
            sfc = round(self._sfc_of(self.solid_shares(celsius), celsius), 9)
            self._sfcs[celsius] = 0.0 if sfc < _NOISE else float(np.minimum(sfc, 100))
        return self._sfcs[celsius]

    def _sfc_of(self, shares: Array, celsius: float) -> float:
        trims = self.match.trims if self.match else ()
        return float(100 * self._masses @ shares + sum(trim.points(shares, celsius) for trim in trims))

    def sfcs(self, temperatures: Sequence[float]) -> Array:
        rising = sorted(set(temperatures))
        if not self._starts:  # those would say sooner where it has melted
            first_liquid = bisect_left(rising, True, key=lambda at: self._solver.stays_liquid(self._ln_k(at)))
            self._solved |= dict.fromkeys(rising[first_liquid:], self._solver.melt)
        for celsius in tracked(rising[::-1]):  # from the melt, solids appear one by one
            self.equilibrium(celsius)
        sfc = {celsius: self.sfc(celsius) for celsius in rising}
        return np.array([sfc[celsius] for celsius in temperatures])

    def with_solid(self, celsius: float) -> pd.DataFrame:
        """Return the fat's TAGs and the part that each has in the solid, the solid's main ones first."""
        table, labels = self.fat.composition(), [tag.label for tag in self.fat.tags]
        solid = table["tag"].map(pd.Series(self._masses * self.solid_shares(celsius), labels))
        table["percent_of_solid"] = 100 * solid / (solid.sum() or 1)
        table["percent_of_it_solid"] = 100 * solid / (table["mass_percent"] / 100)
        return table.sort_values("percent_of_solid", ascending=False, ignore_index=True, kind="stable")

    def _first_crystal(self, celsius: float) -> tuple[Array, float]:
        if celsius not in self._first_crystals:
            self._first_crystals[celsius] = self._solver.first_crystal(self._ln_k(celsius))
        return self._first_crystals[celsius]

    def signed_sfc(self, celsius: float) -> float:
        """Return the SFC, which goes on below zero as the melt gets further from its first crystal.

        So it keeps a slope.
        """
        if len(self.equilibrium(celsius).amounts) > 1:
            return self.sfc(celsius)
        return _POINTS_PER_RT * min(0, self._first_crystal(celsius)[1])

    def changes(self, celsius: float, nudged: Sequence["MeltingFat"], warmer: float = 0) -> Array:
        """Return how `signed_sfc` differs in fats that are `varied` very little from this one, or are a very little
        warmer.

        This equilibrium gives the slopes, so no other is solved.
        """
        state, z, ln_k = self.equilibrium(celsius), self._solver.z, self._ln_k(celsius)
        causes = [(other._ln_k(celsius + warmer) - ln_k, other._solver.z / z - 1) for other in nudged]
        if len(state.amounts) == 1:
            return np.asarray(_POINTS_PER_RT * np.sum(causes, axis=1) @ self._first_crystal(celsius)[0])
        response, shares = Response(state.amounts, state.compositions, self._solver.a), self.solid_shares(celsius)
        sfcs = [
            other._sfc_of(shares + response.of_solid_shares(*cause)[self._group], celsius + warmer)
            for other, cause in zip(nudged, causes, strict=True)
        ]
        return np.asarray(np.subtract(sfcs, self._sfc_of(shares, celsius)))

    @cached_property
    def clear_point(self) -> float:
        """Return the °C at which the very last crystal melts.

        What it gains is convex in 1/T, so Newton's method is safe.
        """

        def gain_and_slope(per_kelvin: float) -> tuple[float, float]:
            crystal, gain = self._first_crystal(1 / per_kelvin - ZERO_CELSIUS)
            return gain, float(crystal @ self._dh)

        first_pure_crystal = ((self._ds - np.log(self._solver.z)) / self._dh).min()
        found = root_scalar(gain_and_slope, x0=first_pure_crystal, fprime=True, method="newton", xtol=1e-7)
        return float(1 / found.root - ZERO_CELSIUS)

    def slip_point(self) -> float:
        return self.temperature_at(SLIP_SFC)

    def temperature_at(self, percent: float) -> float:
        """Return the °C at which this much is solid. NaN if it never is, or a point on the way did not converge."""
        rough = self.rough
        known = {at: rough.sfc(at) for at in rough._solved}
        if not any(sfc < percent for sfc in known.values()):
            known[rough.clear_point + 0.01] = 0
        return crossing(percent, known, rough.sfc, lambda at: rough.changes(at, [rough], _NUDGE)[0] / _NUDGE)
