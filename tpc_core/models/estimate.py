"""Runs a model, and says what is known against each of its numbers."""

from dataclasses import dataclass

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.models.parameters import Domain, Values
from tpc_core.models.registry import Model
from tpc_core.units import ZERO_CELSIUS, Array

_LOWEST_TM = ZERO_CELSIUS - 200  # K


@dataclass(frozen=True)
class Estimate:
    """Arrays of the shape (polymorph, TAG). A value that is impossible, or that lacks a term, is NaN."""

    model: Model
    chains: Chains
    terms: Values
    tm_c: Array
    dh_kj_mol: Array
    flags: dict[str, Array]

    @property
    def ds_j_mol_k(self) -> Array:
        return np.asarray(1000 * self.dh_kj_mol / (self.tm_c + ZERO_CELSIUS))

    @property
    def has_interval(self) -> bool:
        return "tm_low" in self.terms

    @property
    def interval_c(self) -> tuple[Array, Array]:
        """Return the 90 % interval of Tm; NaN for a model without one."""
        return self._end("tm_low") - ZERO_CELSIUS, self._end("tm_high") - ZERO_CELSIUS

    @property
    def interval_kj_mol(self) -> tuple[Array, Array]:
        return self._end("dh_low"), self._end("dh_high")

    def _end(self, name: str) -> Array:
        return np.broadcast_to(self.terms.get(name, np.nan), self.tm_c.shape)

    @property
    def highest_form(self) -> Array:
        return np.asarray(np.nan_to_num(self.tm_c, nan=-np.inf).argmax(axis=0))

    def gibbs_kj_mol(self, celsius: Array) -> Array:
        """Return G of each crystal less G of the melt, with ΔH and ΔS taken as constant."""
        return np.asarray((celsius + ZERO_CELSIUS) * self.ds_j_mol_k / 1000 - self.dh_kj_mol)


def rises(values: Array) -> Array:
    """Return whether α < β′ < β, for each TAG."""
    return np.asarray((values[0] < values[1]) & (values[1] < values[2]))


def outside(chains: Chains, domain: Domain) -> Array:
    lengths = (chains.carbons < domain.min_carbons) | (chains.carbons > domain.max_carbons)
    return np.asarray(lengths.any(axis=0) | (chains.spread > domain.max_spread))


def estimate(chains: Chains, model: Model) -> Estimate:
    with np.errstate(all="ignore"):  # a user's parameters may divide by zero; the result is then flagged
        terms = model.family.equations(chains, model.parameters)
    tm, dh, flags = terms["tm"], terms["dh"], model.family.caveats(chains, model.parameters, terms)
    no_tm, no_dh = (flags.pop(name, np.array(False)) for name in ("no_tm", "no_dh"))
    gives_tm, gives_dh = ~no_tm | model.is_mirror, ~no_dh | model.is_mirror
    possible_tm = np.isfinite(tm) & (tm > (0 if model.is_mirror else _LOWEST_TM)) & (tm <= terms["t_inf"])
    possible_dh = np.isfinite(dh) & (dh > 0)
    flags["unphysical"] = (gives_tm & ~possible_tm) | (gives_dh & ~possible_dh)
    flags["order"] = (gives_tm & ~rises(tm)) | (gives_dh & ~rises(dh))
    flags["no_parameters"] = no_tm | no_dh | flags.get("no_parameters", False)
    flags |= {name: flags[name] & gives_tm for name in ("guessed_parameter", "phantom_pairs") if name in flags}
    flags["extrapolated"] = outside(chains, model.parameters.domain) | flags.get("extrapolated", False)
    return Estimate(
        model,
        chains,
        terms,
        tm_c=np.where(gives_tm & possible_tm, tm - ZERO_CELSIUS, np.nan),
        dh_kj_mol=np.where(gives_dh & possible_dh, dh, np.nan),
        flags={name: np.broadcast_to(raised, tm.shape) for name, raised in flags.items()},
    )
