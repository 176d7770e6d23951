"""What a blend is made of, and a trial: a blend that was made and measured."""

from typing import NamedTuple

from tpc_core.fats.definition import Step
from tpc_core.units import Array


class Ingredient(NamedTuple):
    name: str  # a new lot has the same name
    id: str  # and a renamed fat of a shelf has the same id
    saturated: float  # % of its acids
    measured_in: tuple[str, ...]  # the forms in which it follows a measured curve of its own


class MakeUp(NamedTuple):
    ingredients: tuple[Ingredient, ...]
    shares: tuple[float, ...]  # by mass; they sum to 1
    steps: tuple[Step, ...] = ()

    def solids(self, shares: Array) -> Array:
        """Return how much each ingredient brings to the solid of blends with these shares, roughly."""
        return shares * [each.saturated + 1 for each in self.ingredients]


class Trial(NamedTuple):
    """Its estimate is from its fats as they were when it was measured. So its miss carries over to a new lot."""

    name: str
    make_up: MakeUp
    forms: tuple[str, ...]  # in which it counts
    celsius: Array
    measured: Array
    estimated: Array
    slopes: Array  # of the estimate, in SFC points for each K
    confirmed: tuple[float, ...] = ()  # the °C of points that count, whatever the others say
