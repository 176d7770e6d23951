"""What the configurational model tells about a crystal: how the molecules stack, and where ΔH comes from."""

from typing import NamedTuple

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models.configurational import odd_chain_out
from tpc_core.models.estimate import Estimate, estimate
from tpc_core.models.parameters import POLYMORPHS
from tpc_core.models.registry import get_model
from tpc_core.units import DEFAULT_UNITS, Units, reading

_CONTRIBUTIONS = {"h_interaction": "chains", "h_glycerol": "glycerol", "h_end_plane": "chain ends"}


class Stacking(NamedTuple):
    """Two chains of a molecule lie side by side, and the third points the other way."""

    pair: tuple[FattyAcid, ...]
    lone: FattyAcid
    triple: bool
    tuning_fork: bool
    tilt: float  # degrees between a chain and the plane of its layer
    extrapolated: bool

    @property
    def outer_carbons(self) -> int:
        """Return the depth of an outer sheet of chains, which is that of its longest chain."""
        return max(acid.carbons for acid in (self.pair if self.triple else (*self.pair, self.lone)))

    def gap(self, acid: FattyAcid) -> int:
        """Return the carbons by which a chain in an outer sheet falls short of the layer's surface."""
        return self.outer_carbons - acid.carbons


def stackings(tag: Triglyceride) -> dict[str, Stacking]:
    """Return the stacking for each polymorph, by the rules of the shipped configurational model."""
    result = estimate(Chains([tag]), get_model("configurational"))
    lone = int(odd_chain_out(result.chains)[:, 0].argmax())
    return {
        name: Stacking(
            pair=tuple(acid for position, acid in enumerate(tag) if position != lone),
            lone=tag[lone],
            triple=bool(result.terms["triple"][form, 0]),
            tuning_fork=bool(result.terms["tuning_fork"][0]),
            tilt=float(result.model.parameters.values["tilt"][form, 0]),
            extrapolated=bool(result.flags["extrapolated"][form, 0]),
        )
        for form, name in enumerate(POLYMORPHS)
    }


def has_structure(result: Estimate) -> bool:
    return "triple" in result.terms


def packing(result: Estimate, form: int) -> tuple[str, str]:
    """Return the stacking of the result's first TAG, and the shape of its molecule."""
    return (
        "Triple chain length" if result.terms["triple"][form, 0] else "Double chain length",
        "Tuning fork" if result.terms["tuning_fork"][0] else "Chair",
    )


def enthalpy_parts(result: Estimate, form: int, units: Units) -> dict[str, str]:
    mass = result.chains.molar_mass[0]
    return {
        part: reading(units.from_kj_mol(result.terms[term][form, 0], mass)) for term, part in _CONTRIBUTIONS.items()
    }


def structure(result: Estimate, form: int, units: Units = DEFAULT_UNITS) -> list[str]:
    """Return the structure in words, for the first TAG of the result. Empty for the other models."""
    if not has_structure(result):
        return []
    parts = ", ".join(f"{part} {value}" for part, value in enthalpy_parts(result, form, units).items())
    return [*packing(result, form), f"ΔH of {parts} {units.energy}"]
