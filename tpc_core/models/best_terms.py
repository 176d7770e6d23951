"""The named terms of the best estimate: what each is called, and how much of it a TAG has.

Every amount levels off at the edge of the measurements, so that no term can run away.
"""

import numpy as np

from tpc_core.chemistry.chains import Chains
from tpc_core.models import wesdorp
from tpc_core.models.double_bonds import REFERENCE_CARBONS
from tpc_core.models.parameters import Values
from tpc_core.units import Array

TERMS = {
    "straight": "All three chains are straight",
    "one_length": "Straight chains, all of one length",
    "short_middle": "Straight chains, and the middle one is the shortest",
    "mismatch": "Straight chains, more than 4 carbons apart",
    "small_molecule": "Straight chains, with fewer or more than 54 carbons in all",
    "odd_chain": "A chain has an odd number of carbons",
    "short_beside_long": "A chain under 10 carbons stands beside longer ones",
    "trans": "Trans chains",
    "cis_middle": "One cis chain, in the middle (as in POP)",
    "cis_outer": "One cis chain, at an outer position (as in PPO)",
    "short_beside_cis": "Straight chains under 18 carbons stand beside a cis chain",
    "short_beside_polyunsaturated": "Straight chains under 18 carbons stand beside a polyunsaturated chain",
    "long_beside_two_cis": "A straight chain over 18 carbons stands beside two cis chains",
}
ENTHALPY_TERMS = {f"dh_{name}": TERMS[name] for name in ("straight", "cis_middle", "cis_outer")}


def amounts(chains: Chains) -> dict[str, Array]:
    """Return how far each term applies: as a rule 0 where a term does not apply, and 1 in its typical case."""
    carbons, kinked = chains.carbons, chains.cis_bonds > 0
    x, _ = wesdorp.length_differences(carbons)
    cis_chains = kinked.sum(axis=0)
    straight, one_cis, mixed = cis_chains == 0, cis_chains == 1, (cis_chains == 1) | (cis_chains == 2)
    # What happens at the chains' ends counts for more in a small molecule.
    ends = REFERENCE_CARBONS / np.maximum(carbons.sum(axis=0), 24)
    straight_length = (carbons * ~kinked).sum(axis=0) / np.maximum(3 - cis_chains, 1)
    polyunsaturated = (chains.cis_bonds > 1).any(axis=0)
    return {
        "straight": straight,
        "one_length": straight * (chains.spread == 0) * ends,
        "short_middle": straight * (x < 0) * ends,
        "mismatch": straight * _steps(chains.spread - 4, most=8) * ends,
        "small_molecule": straight * (ends - 1),
        "odd_chain": chains.odd * ends,
        "short_beside_long": _steps(10 - carbons.min(axis=0), most=6) * _steps(chains.spread, most=14) / 3,
        "trans": ((chains.double_bonds > 0) & ~kinked).sum(axis=0) * ends / 2,
        "cis_middle": one_cis & kinked[1],
        "cis_outer": one_cis & ~kinked[1],
        "short_beside_cis": mixed * _steps(18 - straight_length, most=8),
        "short_beside_polyunsaturated": mixed * polyunsaturated * _steps(18 - straight_length, most=6),
        "long_beside_two_cis": (cis_chains == 2) * _steps(straight_length - 18, most=4),
    }


def enthalpy_amounts(amounts: Values) -> dict[str, Array]:
    return {name: amounts[name.removeprefix("dh_")] for name in ENTHALPY_TERMS}


def _steps(carbons: Array, most: int) -> Array:
    """Return the amount in steps of four carbons, counted from none up to `most`."""
    return np.asarray(np.clip(carbons, 0, most) / 4)


def stops_at_beta_prime(chains: Chains) -> Array:
    """Return the two shapes that seldom reach β: that of PSP, and that of PPO."""
    kinked = chains.cis_bonds > 0
    x, y = wesdorp.length_differences(chains.carbons)
    longer_middle = ~kinked.any(axis=0) & (y == 0) & (chains.carbons[0] % 2 == 0) & ((x == 1) | (x == 2))
    return np.asarray(longer_middle | ((kinked.sum(axis=0) == 1) & ~kinked[1]))


def stable_forms(chains: Chains) -> Array:
    """Return for each TAG the index of the polymorph that it ends in."""
    return np.where(stops_at_beta_prime(chains), 1, 2)


DOUBTS = {
    "doubt_mixed": "for a TAG of several acids",
    "doubt_mismatch": "for every 4 carbons that the chains are more than 2 apart",
    "doubt_short": "for every 4 carbons that the shortest chain is under 12",
    "doubt_odd": "for a chain with an odd number of carbons",
    "doubt_unsaturated": "for any double bond",
    "doubt_polyunsaturated": "times the root of the number of chains with two or more double bonds",
    "doubt_analogy": "for each chain that is taken for a C18 acid, times the root of its double bonds",
    "doubt_long": "for every 4 carbons that the longest chain is over 24",
}


def causes_of_doubt(chains: Chains) -> dict[str, Array]:
    return {
        "doubt_mixed": np.ptp(chains.acid_index, axis=0) > 0,
        "doubt_mismatch": np.maximum(chains.spread - 2, 0) / 4,
        "doubt_short": _steps(12 - chains.carbons.min(axis=0), most=8),
        "doubt_odd": chains.odd,
        "doubt_unsaturated": ~chains.saturated,
        "doubt_polyunsaturated": np.sqrt((chains.double_bonds > 1).sum(axis=0)),
        "doubt_analogy": (wesdorp.is_foreign(chains) * np.sqrt(chains.double_bonds)).sum(axis=0),
        "doubt_long": _steps(chains.carbons.max(axis=0) - 24, most=8),
    }
