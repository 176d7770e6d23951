"""What one run of the search looks for, and how it ranks blends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from tpc_core.fats.recipes.composition import sides_of
from tpc_core.fats.recipes.quick_blend import SYMMETRICAL, QuickBlend
from tpc_core.fats.recipes.recipe import Brief
from tpc_core.units import Array

MARGIN = 0.2  # SFC points: room for rounding the recipe
_ROUNDED = 0.004  # the corner of a change of share, so that it has a slope at no change
_ROOM_ENOUGH = 3  # SFC points inside the window; without prices, more is no better


class Constraint(NamedTuple):
    """One limit of the window, moved inwards by the margin and by room for rounding."""

    at: int  # which of the temperatures, or SYMMETRICAL
    sfc: float
    inwards: int  # 1 for a lower limit, and -1 for an upper one


class Cost(NamedTuple):
    """What a search lowers inside the window: the price, or else the change from a running recipe.

    It is in the SFC points of a miss that would be as bad, and spans about 1.
    """

    prices: Array | None = None
    running: Array | None = None

    def of(self, shares: Array) -> float:
        if self.prices is not None:
            return float(self.prices @ shares / np.ptp(self.prices))
        return float(np.hypot(shares - self.running, _ROUNDED).sum() / 2)

    def slopes(self, shares: Array) -> Array:
        if self.prices is not None:
            return np.asarray(self.prices / np.ptp(self.prices))
        return np.asarray((shares - self.running) / np.hypot(shares - self.running, _ROUNDED) / 2)


@dataclass(frozen=True)
class Objective:
    """With a cost, the blend inside the window that costs least. Without one, the blend that lies deepest in it."""

    brief: Brief
    others: Sequence[Array]  # the shares of the recipes that it must differ from
    cost: Cost | None = None
    correction: Array | float = 0  # SFC points from a quick blend to its ordinary curve

    @cached_property
    def constraints(self) -> list[Constraint]:
        """Return the window's limits. 0 % is no lower limit, and 100 % is no upper one."""
        low, high = self.brief.aims
        margin = np.where(high > 0, np.minimum(MARGIN, (high - low) / 2), MARGIN / 2)
        floor, ceiling = low + margin - self.correction, high - margin - self.correction
        lower = [Constraint(at, floor[at], 1) for at in np.flatnonzero(low > 0).tolist()]
        curved = (each for each in sides_of(self.brief.composition) if each not in self.brief.linear_limits)
        others = [Constraint(SYMMETRICAL, each.percent - each.side * 2 * MARGIN, -each.side) for each in curved]
        return sorted(others + lower + [Constraint(at, ceiling[at], -1) for at in np.flatnonzero(high < 100).tolist()])

    def room(self, blend: QuickBlend) -> Iterator[float]:
        """Yield the SFC points to each constraint, below zero outside it."""
        return (
            constraint.inwards * (blend.signed_sfc(constraint.at) - constraint.sfc) for constraint in self.constraints
        )

    def room_slopes(self, blend: QuickBlend) -> Array:
        return np.array([constraint.inwards * blend.slopes(constraint.at) for constraint in self.constraints])

    @property
    def least_miss(self) -> float:
        return -_ROOM_ENOUGH if self.cost is None else 0

    def miss(self, blend: QuickBlend) -> float:
        return max([self.least_miss, *(-room for room in self.room(blend))])

    def best_of(self, blends: Sequence[QuickBlend]) -> QuickBlend:
        """Return the one whose price and miss are least together.

        Only the leading blend is held against its next constraint, so most are solved at one temperature or none.
        """
        prices = [self.cost.of(blend.shares) if self.cost else 0.0 for blend in blends]
        rooms = [self.room(blend) for blend in blends]
        queue = sorted((price + self.least_miss, number) for number, price in enumerate(prices))
        while True:
            cost, leader = heappop(queue)
            if (room := next(rooms[leader], None)) is None:
                return blends[leader]
            heappush(queue, (max(cost, prices[leader] - room), leader))
