"""Which built-in fat an analysis is most like. That suggests where its acids sit, and the form that it is used in."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from math import sqrt

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.library.fats import LIBRARY, Listing, shipped_compositions

_NEAR = 0.9  # palm oil and lard are 0.93 alike, and milk fat and tallow 0.87


def most_like(acids: Iterable[tuple[FattyAcid, float]]) -> Listing | None:
    """Return the built-in fat with the nearest acids, if any is near. The amounts are moles.

    The measure is the Bhattacharyya coefficient, in which a rare but telling acid counts, such as 4:0.
    """
    profile = _profile(acids)
    similarity = {
        name: sum(sqrt(share * profile.get(acid, 0)) for acid, share in shipped.items())
        for name, shipped in _shipped_profiles().items()
    }
    nearest = max(similarity, key=similarity.__getitem__)
    return LIBRARY[nearest] if similarity[nearest] >= _NEAR else None


@cache
def _shipped_profiles() -> dict[str, dict[tuple[int, int], float]]:
    return {name: _profile(composition.acid_moles) for name, composition in shipped_compositions().items()}


def _profile(acids: Iterable[tuple[FattyAcid, float]]) -> dict[tuple[int, int], float]:
    """Return the mole fraction of each acid, by its carbons and double bonds."""
    moles: dict[tuple[int, int], float] = defaultdict(float)
    for acid, amount in acids:
        moles[acid.carbons, len(acid.geometry)] += amount
    total = sum(moles.values()) or 1
    return {acid: amount / total for acid, amount in moles.items()}
