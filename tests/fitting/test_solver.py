"""Whatever the start, the data and the choices, a fit ends in a result or a refusal, and no worse than it began."""

import numpy as np
import pytest

from tpc_core import InputError, fit
from tpc_core.library.measurements import shipped_measurements
from tpc_core.models.measurements import Measurements
from tpc_core.models.registry import MODELS, get_model

STARTS = [name for name in MODELS if name != "best"]
MORE_SEEDS = [pytest.param(seed, marks=pytest.mark.slow) for seed in range(len(STARTS), 21)]


def rmse(result, stage):
    return result.scores.query("data == 'training' and quantity == 'tm_c'").set_index("stage")["rmse"][stage]


def rows_where(keep):
    return Measurements([row for row in shipped_measurements().rows if keep(row)], [], [])


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(len(STARTS)), *MORE_SEEDS])
def test_any_start_subset_and_choices(seed):
    random = np.random.default_rng(seed)
    start, share = STARTS[seed % len(STARTS)], random.choice([0.05, 0.2, 0.6])
    data = rows_where(lambda row: random.random() < share or row.tag.label == "18:0/18:0/18:0")
    constrained, bounds, enthalpies, curated = (random.random(4) < [0.5, 0.5, 0.5, 0.15]).tolist()
    try:
        result = fit(
            get_model(start).parameters.family,
            data,
            start=start,
            constrained=constrained,
            bounds=bounds,
            enthalpies=enthalpies,
            curated=curated,
            prior=float(random.choice([0, 0.01, 1, 100])),
            test_fraction=float(random.choice([0, 0.3])),
            seed=seed,
        )
    except InputError as error:
        assert "leave a TAG to fit on" in str(error)
        return
    objective = result.model.parameters.record["objective"]
    assert objective["end"] <= objective["start"] * (1 + 1e-9) and np.isfinite(result.parameters["result"]).all()
    assert result.converged != any("did not converge" in warning for warning in result.warnings)


@pytest.mark.parametrize("start", ["refit-1c", "refit-2c"])
def test_a_start_on_a_bound_moves(start):
    beta = rows_where(lambda row: row.polymorph == "beta")
    result = fit(data=beta, start=start, constrained=False)
    assert result.converged and rmse(result, "before") > 30 and rmse(result, "after") < 3


def test_a_converged_fit_cannot_be_improved():
    plain = {
        "data": rows_where(lambda row: not any(acid.geometry for acid in row.tag)),
        "prior": 0,
        "constrained": False,
    }
    first = fit(**plain)
    objective = fit(start=first.model, **plain).model.parameters.record["objective"]
    assert first.converged and objective["end"] > 0.99 * objective["start"]


@pytest.mark.slow
def test_the_papers_plain_fit_runs_from_the_command(tpc, tmp_path):
    code, _, _ = tpc("fit", "wesdorp", "--prior", "0", "-o", tmp_path / "plain.json")
    objective = get_model(tmp_path / "plain.json").parameters.record["objective"]
    assert code == 0 and objective["end"] < objective["start"] / 2
