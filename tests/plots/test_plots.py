from xml.etree import ElementTree

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings

from tests.strategies import tags
from tests.synthetic import acids
from tpc_core import read_fats, solid_fat_content
from tpc_core.api.lab import measurements_on_file
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import read_tag
from tpc_core.fitting.scores import compare
from tpc_core.library.measurements import shipped_measurements
from tpc_core.models import surveys
from tpc_core.models.estimate import estimate
from tpc_core.models.registry import get_model, get_models
from tpc_core.plots import errors, many, single
from tpc_core.plots.melting import melting_curves
from tpc_core.plots.molecule import molecule_svg
from tpc_core.plots.series import chain_series
from tpc_core.units import Units

BEST = get_model("best")
RESULTS = [estimate(Chains(read_tag("SSS").tags), model) for model in get_models(["tpc-a", "best"])]
COMPARED = compare(shipped_measurements(), [get_model("configurational")])
PAIR = acids("16:0 18:1")
GRID = surveys.survey(surveys.grid(PAIR, 1, PAIR[1]), BEST, None)
FIGURES = {
    "polymorphs": lambda: single.polymorphs(RESULTS, measurements_on_file()),
    "enthalpies": lambda: single.polymorphs(RESULTS, measurements_on_file(), Units("K", "j_g"), "dh_kj_mol"),
    "gibbs": lambda: single.gibbs_energy(RESULTS[1], measurements_on_file()),
    "series": lambda: chain_series(
        RESULTS[0].chains.tags[0], RESULTS, [0, 2], measurements_on_file(), quantity="ds_j_mol_k"
    ),
    "side by side": lambda: many.side_by_side(GRID),
    "heat map": lambda: many.heat_map(GRID[2::3], ["P", "O"], ["sn-1", "sn-3"], "tm_c"),
    "order": lambda: many.order_gaps(surveys.order_check(PAIR, BEST, None)),
    "parity": lambda: errors.parity(COMPARED),
    "residuals": lambda: errors.residuals(COMPARED),
    "single acid": lambda: errors.single_acid(COMPARED),
    "entropy": lambda: errors.entropy_against_enthalpy(COMPARED),
    "melting": lambda: melting_curves(solid_fat_content(read_fats()["palm_oil"])),
}


@pytest.mark.parametrize("name", FIGURES)
def test_every_figure_is_valid_and_labelled(name):
    figure = go.Figure(FIGURES[name]().to_dict())  # the product skips this validation, for speed
    assert figure.data and figure.layout.xaxis.title.text
    assert figure.layout.yaxis.title.text.endswith((")", "sn-1"))


def test_gibbs_lines_cross_the_melt_at_the_melting_points():
    lines = [
        trace
        for trace in single.gibbs_energy(RESULTS[1], measurements_on_file(), Units("K")).data
        if trace.name in ("α", "β′", "β")
    ]
    assert [np.interp(0, line.y, line.x) for line in lines] == pytest.approx(RESULTS[1].tm_c[:, 0] + 273.15)


@pytest.mark.parametrize(("quantity", "interval"), [("tm_c", "interval_c"), ("dh_kj_mol", "interval_kj_mol")])
def test_bars_end_where_the_interval_does(quantity, interval):
    ppo = read_tag("PPO").tags
    result = estimate(Chains(ppo), BEST)
    low, high = (end[:, 0] for end in getattr(result, interval))
    alone = single.polymorphs([result], measurements_on_file(), quantity=quantity).data[0]
    assert np.subtract(alone.y, alone.error_y["arrayminus"]) == pytest.approx(low)
    assert np.add(alone.y, alone.error_y["array"]) == pytest.approx(high)
    (listed,) = many.side_by_side(surveys.survey(ppo, BEST, None).query("polymorph == 'beta_prime'"), quantity).data
    assert (listed.y[0] - listed.error_y["arrayminus"][0], listed.y[0] + listed.error_y["array"][0]) == pytest.approx(
        (low[1], high[1])
    )


def test_a_parity_plot_is_square_and_shows_every_point():
    layout = errors.parity(COMPARED).layout
    points = COMPARED.query("quantity == 'tm_c'")[["measured", "predicted"]]
    assert layout.yaxis.scaleanchor == "x" and layout.xaxis.range == layout.yaxis.range
    assert layout.xaxis.range[0] < points.min(axis=None) and points.max(axis=None) < layout.xaxis.range[1]


def test_measurements_are_drawn_and_stackings_split():
    assert len(single.polymorphs(RESULTS, measurements_on_file()).data[-1].y) == 4
    assert {"triple" in trace.name for trace in errors.residuals(COMPARED).data} == {True, False}


@settings(max_examples=30)
@given(tags)
def test_the_sketch_has_every_carbon(tag):
    lines = ElementTree.fromstring(molecule_svg(tag)).findall("{*}polyline")
    assert [length - 2 for line in lines if (length := len(line.get("points").split())) > 2] == [a.carbons for a in tag]
