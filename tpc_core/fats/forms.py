"""Which crystal form a fat is used in, and when it is known to turn to another."""

from tpc_core.chemistry.chains import Chains
from tpc_core.fats.definition import Analysis, Blend, BuiltIn, Definition, Reaction
from tpc_core.units import Array

USUAL, USED_IN_BETA = "beta_prime", ("cocoa_butter", "cocoa_butter_tags", "shea_butter")
TURNS_TO_BETA = (
    "Its solid is mostly tristearin, as in fully hydrogenated soybean oil. Such a fat is known to turn from β′ to β in "
    "storage, and then melts higher and can feel grainy. Look at its curve in β too."
)
_LEAST_TRISTEARIN = 0.02  # of the fat's mass


def usual_form(fat: Definition) -> str:
    """Return the polymorph in which a fat is used, or was measured. A blend has that of most of its mass."""
    shares: dict[Definition, dict[str, float]] = {}
    for each in fat.lineage:
        origin, found = each.origin, dict.fromkeys(("beta", USUAL, "alpha"), 0.0)
        if each.curve:
            found[each.curve.polymorph] = 1
        elif any(not isinstance(step, Reaction) for step in each.then):  # its TAGs are all new
            found[USUAL] = 1
        elif isinstance(origin, BuiltIn):
            found["beta" if origin.fat in USED_IN_BETA else USUAL] = 1
        elif isinstance(origin, Analysis):
            found[origin.polymorph or USUAL] = 1
        else:
            weights = origin.shares if isinstance(origin, Blend) else (1.0,)
            parts = [
                (weight / sum(weights), shares[parent]) for weight, parent in zip(weights, each.parents, strict=True)
            ]
            found = {form: sum(weight * part[form] for weight, part in parts) for form in found}
        shares[each] = found
    return max(shares[fat], key=shares[fat].__getitem__)


def turns_to_beta(chains: Chains, masses: Array) -> bool:
    """Return whether tristearin is half of the TAGs without a cis bond, and a quarter of those with at most one."""
    tristearin = masses[((chains.carbons == 18) & (chains.double_bonds == 0)).all(axis=0)].sum()
    cis_bonds = chains.cis_bonds.sum(axis=0)
    return bool(
        tristearin >= max(_LEAST_TRISTEARIN, masses[cis_bonds == 0].sum() / 2, masses[cis_bonds <= 1].sum() / 4)
    )
