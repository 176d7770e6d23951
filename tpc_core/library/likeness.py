"""Which built-in fat an analysis is most like. That suggests where its acids sit, and the form that it is used in."""

from collections import defaultdict
from functools import cache
from math import sqrt

from tpc_core.chemistry.composition import Composition
from tpc_core.library.fats import LIBRARY, Listing, shipped_compositions


def most_like(composition: Composition) -> Listing:
    """Return the built-in fat with the nearest acids. Square roots let a rare but telling acid count, such as 4:0."""
    profile = _profile(composition)

    def likeness(name: str) -> float:
        return sum(sqrt(share * profile.get(acid, 0)) for acid, share in _shipped_profiles()[name].items())

    return LIBRARY[max(_shipped_profiles(), key=likeness)]


def placement_hint(composition: Composition) -> str:
    like = most_like(composition)
    if like.placement in ("processed", "animal"):
        return ""
    return f"Its acids are most like those of {like.label}. For such a fat, choose the placement “{like.placement}”."


@cache
def _shipped_profiles() -> dict[str, dict[tuple[int, int], float]]:
    return {name: _profile(composition) for name, composition in shipped_compositions().items()}


def _profile(composition: Composition) -> dict[tuple[int, int], float]:
    """Return the mole fraction of each acid, by its carbons and double bonds."""
    moles: dict[tuple[int, int], float] = defaultdict(float)
    positions = [composition.acids["all"]] if "all" in composition.acids else composition.acids.values()
    pairs = [(acid, amount) for tag, amount in composition.tags.items() for acid in tag]
    for acid, amount in [*pairs, *(pair for amounts in positions for pair in amounts.items())]:
        moles[acid.carbons, len(acid.geometry)] += amount
    total = sum(moles.values()) or 1
    return {acid: amount / total for acid, amount in moles.items()}
