"""What only the configurational model tells about a crystal, in words."""

from tpc_core.models.estimate import Estimate
from tpc_core.units import DEFAULT_UNITS, Units, reading

_CONTRIBUTIONS = {"h_interaction": "chains", "h_glycerol": "glycerol", "h_end_plane": "end plane"}


def structure(result: Estimate, form: int, units: Units = DEFAULT_UNITS) -> list[str]:
    """For the first TAG of the result. Empty for the other models."""
    terms, mass = result.terms, result.chains.molar_mass[0]
    if "triple" not in terms:
        return []
    shares = (
        f"{part} {reading(units.from_kj_mol(terms[term][form, 0], mass))}" for term, part in _CONTRIBUTIONS.items()
    )
    return [
        "Triple chain length" if terms["triple"][form, 0] else "Double chain length",
        "Tuning fork" if terms["tuning_fork"][0] else "Chair",
        f"ΔH of {', '.join(shares)} {units.energy}",
    ]
