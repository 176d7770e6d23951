"""Solid fat content against temperature, from the best estimate's pure-TAG values."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from tpc_core.errors import InputError, require_choice
from tpc_core.fats.composition import Fat
from tpc_core.fats.equilibrium import Equilibrium, Mixture
from tpc_core.fats.lumping import MAX_COMPONENTS, lump
from tpc_core.fats.mixing import margules, shapes, shipped_mixing
from tpc_core.models.estimate import estimate
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import get_model
from tpc_core.progress import Progress, quietly, stage
from tpc_core.units import COLDEST, GAS_CONSTANT, HOTTEST, ZERO_CELSIUS, Array

PLANT_TEMPERATURES = tuple(range(10, 75, 5))
MAX_TEMPERATURES = 1000
CAVEAT = (
    "This is an equilibrium estimate. It was checked in β′ only, on five palm and palm kernel fats, where it is about "
    "6 points off on average and over 20 at worst. It was not checked on cocoa butter or milk fat, and it knows "
    "nothing of tempering."
)


class MeltingFat:
    """One fat in one polymorph. It remembers the temperatures it has solved, and starts from the nearest."""

    def __init__(
        self,
        fat: Fat,
        polymorph: str = "beta_prime",
        mixing: Mapping[str, Any] | None = None,
        most: int = MAX_COMPONENTS,
    ) -> None:
        require_choice("polymorph", polymorph, POLYMORPHS)
        self.fat, self.polymorph, mixing = fat, polymorph, mixing or shipped_mixing()
        pure, form = estimate(fat.chains, get_model("best")), POLYMORPHS.index(polymorph)
        self.doubtful = {flag: float(fat.masses @ pure.flags[flag][form]) for flag in ("by_analogy", "extrapolated")}
        tm, dh, shape = (
            pure.tm_c[form] + ZERO_CELSIUS,
            1000 * pure.dh_kj_mol[form] / GAS_CONSTANT,
            shapes(fat.chains, polymorph),
        )
        self._group, central = lump(fat.masses, tm, shape, mixing, most)
        z = np.bincount(self._group, fat.moles)
        self._dh, self._ds = (np.bincount(self._group, fat.moles * values) / z for values in (dh, dh / tm))
        self._mixture = Mixture(z, margules(shape[:, central], polymorph, mixing))
        self._solved: dict[float, Equilibrium] = {}

    def _ln_k(self, celsius: float) -> Array:
        return np.asarray(self._dh / (celsius + ZERO_CELSIUS) - self._ds)

    def equilibrium(self, celsius: float) -> Equilibrium:
        if celsius not in self._solved:
            near = [solved for solved, state in self._solved.items() if state.converged]
            start = self._solved[min(near, key=lambda solved: abs(solved - celsius))] if near else None
            state = self._mixture.flash(self._ln_k(celsius), start)
            self._solved[celsius] = state if state.converged or not start else self._mixture.flash(self._ln_k(celsius))
        return self._solved[celsius]

    def solid_masses(self, celsius: float) -> Array:
        """The solid part of each TAG, as a fraction of the fat's mass. NaN if the point did not converge."""
        state = self.equilibrium(celsius)
        solid_share = np.minimum(state.solid / self._mixture.z, 1) if state.converged else self._mixture.z * np.nan
        return np.asarray(self.fat.masses * solid_share[self._group])

    def sfc(self, celsius: float) -> float:
        return float(np.round(100 * self.solid_masses(celsius).sum(), 9))

    def curve(self, temperatures: Iterable[float], progress: Progress = quietly) -> pd.DataFrame:
        temperatures = checked(temperatures)
        for done, celsius in enumerate(sorted(temperatures, reverse=True)):  # from the melt, solids appear one by one
            self.equilibrium(celsius)
            progress(done / len(temperatures))
        sfc = np.array([self.sfc(celsius) for celsius in temperatures])
        flags = [flag for flag, share in self.doubtful.items() if share >= 0.01]
        return pd.DataFrame(
            {
                **{
                    "fat": self.fat.name,
                    "polymorph": self.polymorph,
                    "temperature_c": temperatures,
                    "sfc_percent": sfc,
                },
                "flags": [";".join(flags + ["not_converged"] * bool(np.isnan(value))) for value in sfc],
            }
        )

    def with_solid(self, celsius: float) -> pd.DataFrame:
        """The fat's TAGs and the part that each has in the solid, the solid's main ones first."""
        solid = self.solid_masses(celsius)
        shares = {
            "tag": [tag.label for tag in self.fat.tags],
            "percent_of_solid": 100 * solid / (solid.sum() or 1),
            "percent_of_it_solid": 100 * solid / self.fat.masses,
        }
        table = self.fat.composition().merge(pd.DataFrame(shares))
        return table.sort_values("percent_of_solid", ascending=False, ignore_index=True, kind="stable")

    def clear_point(self) -> float:
        """°C of complete melting: where the first solid would just appear in the melt."""

        def gain(celsius: float) -> float:
            return float(
                self._mixture.trial_solids(self._mixture.z * np.exp(self._ln_k(celsius)), settle=True)[1].max()
            )

        return float(brentq(gain, -200, HOTTEST, xtol=1e-3))

    def five_percent_point(self) -> float:
        """°C at which 5 % is solid; NaN if a point on the way did not converge."""
        high = self.clear_point() + 0.01
        low = high - 4
        while self.sfc(low) < 5:
            low, high = low - 4, low
        try:
            return float(brentq(lambda celsius: self.sfc(celsius) - 5, low, high, xtol=0.01))
        except ValueError:
            return np.nan


def checked(temperatures: Iterable[float]) -> list[float]:
    try:
        values = [float(celsius) for celsius in temperatures]
    except (TypeError, ValueError):
        raise InputError("The temperatures must be a list of numbers in °C, such as 10,20,30.") from None
    if not 0 < len(values) <= MAX_TEMPERATURES or not all(COLDEST <= celsius <= HOTTEST for celsius in values):
        raise InputError(f"Give 1 to {MAX_TEMPERATURES} temperatures, each from {COLDEST} to {HOTTEST} °C.")
    return values


def solid_fat_content(
    fats: Fat | Iterable[Fat],
    polymorph: str = "beta_prime",
    temperatures: Iterable[float] = PLANT_TEMPERATURES,
    progress: Progress = quietly,
) -> pd.DataFrame:
    """Mass % of solid at equilibrium: a row for each fat and temperature (°C). NaN where a point did not converge."""
    fats, temperatures = [fats] if isinstance(fats, Fat) else list(fats), checked(temperatures)
    if not fats or not all(isinstance(fat, Fat) for fat in fats):
        raise InputError("Give one or more fats, as read_fats returns them.")
    curves = [
        MeltingFat(fat, polymorph).curve(temperatures, stage(progress, done / len(fats), (done + 1) / len(fats)))
        for done, fat in enumerate(fats)
    ]
    return pd.concat(curves, ignore_index=True)
