"""What the user has entered on Refit."""

from io import StringIO
from typing import Any, Self

import pandas as pd

from tpc_core.api.defaults import DEFAULT_STARTS
from tpc_core.fitting.refit import Fit
from tpc_core.models.registry import model_from_file
from tpc_core.ui.state.values import Value, kept
from tpc_core.ui.typed import Range

PULL, TEST_TAGS, SEED = "Pull toward the start", "Test TAGs (%)", "Seed"


class Plan(Value, frozen=True):
    start: str = DEFAULT_STARTS["wesdorp"]
    pairs: str = ""  # until one is chosen here, that of the other pages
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


class Report(Value, frozen=True):
    """The last fit, as text."""

    asked: str = ""  # changes with the data and the choices
    model: str = ""
    tables: tuple[str, ...] = ()  # the scores, the parameters and the points

    def lightened(self) -> Self:
        return self.changed(tables=(*self.tables[:2], pd.DataFrame().to_json(orient="split")))

    @property
    def fit(self) -> Fit:
        model = model_from_file(self.model.encode(), "of the last fit")
        scores, parameters, points = (pd.read_json(StringIO(each), orient="split") for each in self.tables)
        record = model.parameters.record
        return Fit(model, scores, parameters, points, record["converged"], record["warnings"])


def report_of(fit: Fit, asked: str) -> Report:
    tables = (each.to_json(orient="split", index=False) for each in (fit.scores, fit.parameters, fit.points))
    return Report(asked, fit.model.parameters.to_json(), tuple(tables))


PLAN, REPORT = kept("Refit", Plan, is_lasting=True), kept("last fit", Report, is_lasting=True)
