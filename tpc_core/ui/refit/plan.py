"""What the user has entered on Refit."""

from typing import Any

from tpc_core.ui.state.values import Value, kept
from tpc_core.ui.typed import Range

PULL, TEST_TAGS, SEED = "Pull toward the start", "Test TAGs (%)", "Seed"


class Plan(Value, frozen=True):
    start: str = "tpc-a"
    constrained: bool = True
    bounds: bool = True
    enthalpies: bool = True
    curated: bool = False
    prior: str = "1"
    test_percent: str = "20"
    seed: str = "0"
    name: str = "my-fit"
    part: str = "test"  # the TAGs in the plots
    quantity: str = "tm_c"
    waiting: str = ""  # the file of a model that has no place among the user's models yet

    def options(self) -> dict[str, Any]:
        """Return the keyword arguments of `fit`, without its start."""
        switches = {name: getattr(self, name) for name in ("constrained", "bounds", "enthalpies", "curated")}
        return switches | {
            "prior": Range(0, 1e6).need(self.prior, PULL),
            "test_fraction": Range(0, 90).need(self.test_percent, TEST_TAGS) / 100,
            "seed": int(Range(0, 1e6, is_whole=True).need(self.seed, SEED)),
            "name": self.name,
        }


PLAN = kept("Refit", Plan, is_lasting=True)
