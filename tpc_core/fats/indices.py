"""The figures on a fat's specification sheet, calculated from its TAGs."""

import numpy as np

from tpc_core.chemistry.acids import HYDROGEN, OXYGEN
from tpc_core.chemistry.chains import Chains
from tpc_core.units import Array

IODINE, POTASSIUM = 126.90447, 39.0983  # g/mol, source `chemicals` in params/sources.csv
CLASSES = ("SSS", "SUS", "SSU", "SUU", "USU", "UUU")
HEADINGS = {
    "iodine_value": "Iodine value (g/100 g)",
    "saponification_value": "Saponification value (mg KOH/g)",
    "saturated_percent": "Saturated acids (%)",
    "trans_percent": "Trans acids (%)",
    "lauric_percent": "Lauric acid (%)",
} | {name: f"{name} (%)" for name in CLASSES}
ABOUT_INDICES = (
    "These figures are calculated from the composition. S is a saturated acid and U an unsaturated one, and the middle "
    "letter is sn-2. Trans acids are left empty where a milk fat or a tallow has no analysis of them."
)


def iodine_values(chains: Chains) -> Array:
    """Return the iodine value of each TAG, in g of iodine for 100 g."""
    return np.asarray(100 * 2 * IODINE * chains.double_bonds.sum(axis=0) / chains.molar_mass)


def indices(chains: Chains, moles: Array) -> dict[str, float]:
    """Return the fat's indices. A trans acid has at least one trans bond, and counts as unsaturated (U)."""
    mass, acid_masses = moles @ chains.molar_mass, moles * chains.each(lambda acid: acid.molar_mass, float)
    unsaturated = chains.double_bonds > 0
    found = {
        "iodine_value": (moles * chains.molar_mass) @ iodine_values(chains) / mass,
        "saponification_value": 1000 * 3 * (POTASSIUM + OXYGEN + HYDROGEN) * moles.sum() / mass,
        "saturated_percent": 100 * acid_masses[~unsaturated].sum() / acid_masses.sum(),
        "trans_percent": 100 * acid_masses[chains.double_bonds > chains.cis_bonds].sum() / acid_masses.sum(),
    }
    for name in CLASSES:
        pattern = np.array([[letter == "U"] for letter in name])
        members = (unsaturated == pattern).all(axis=0) | (unsaturated == pattern[::-1]).all(axis=0)
        found[name] = 100 * (moles * chains.molar_mass)[members].sum() / mass
    is_lauric = (chains.carbons == 12) & ~unsaturated
    found["lauric_percent"] = 100 * acid_masses[is_lauric].sum() / acid_masses.sum()
    return {name: float(value) for name, value in found.items()}
