from collections import Counter
from itertools import pairwise
from math import atan2, degrees
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings

from tests.strategies import tags
from tpc_core.chemistry.notation import read_tag
from tpc_core.models.structure import stackings
from tpc_core.plots.crystal import depth, layer_svgs, molecules
from tpc_core.plots.subcell import SUBCELLS, lattice_steps


def stackings_of(code):
    return stackings(read_tag(code, "tpc").tags[0])


def lines(svg, kind):
    found = ElementTree.fromstring(svg).iterfind(f".//{{*}}polyline[@class='{kind}']")
    return [[complex(*map(float, point.split(","))) for point in line.get("points").split()] for line in found]


@pytest.mark.parametrize(
    ("code", "chains_deep", "lone", "tuning_fork", "gaps_in_beta"),
    [
        ("SSS", [2, 2, 2], "18:0", True, {0}),
        ("POP", [2, 3, 3], "18:1", True, {0}),
        ("POS", [2, 3, 3], "18:1", True, {0, 2}),
        ("PPO", [2, 3, 3], "18:1", False, {0}),
        ("OOO", [2, 2, 2], "18:1", True, {0}),
        ("PSP", [2, 2, 2], "18:0", True, {0, 2}),
        ("LMP", [3, 3, 3], "12:0", False, {0, 2}),
        ("CCS", [3, 3, 3], "18:0", False, {0}),
        ("22:6/30:0/5:1", [2, 2, 3], "30:0", True, {0, 17}),
    ],
)
def test_the_stacking_follows_the_models_rules(code, chains_deep, lone, tuning_fork, gaps_in_beta):
    by_form = stackings_of(code)
    beta = by_form["beta"]
    assert [3 if stacking.triple else 2 for stacking in by_form.values()] == chains_deep
    assert (beta.lone.label, beta.tuning_fork) == (lone, tuning_fork)
    assert {chain.gap for molecule in molecules(beta) for chain in molecule} == gaps_in_beta


def test_the_chains_are_drawn_at_the_tilt_and_to_one_scale():
    drawn = [lines(svg, "chain")[0] for svg in layer_svgs(stackings_of("SSS")).values()]
    steps = [chain[-1] - chain[0] for chain in drawn]
    assert [degrees(atan2(-step.imag, step.real)) for step in steps] == pytest.approx([90, 70, 60], abs=0.5)
    assert [abs(step) for step in steps] == pytest.approx([abs(steps[0])] * 3, rel=0.01)


def test_only_cis_bonds_bend_a_chain_and_only_short_chains_leave_gaps():
    def bend(code):
        start, bond, end = lines(layer_svgs(stackings_of(code))["alpha"], "chain")[0]
        return abs(bond.real - (start.real + end.real) / 2)

    assert bend("trielaidin") < 1 < bend("triolein")
    assert [len(lines(svg, "gap")) for svg in layer_svgs(stackings_of("POP")).values()] == [8, 0, 0]


@settings(max_examples=60)
@given(tags)
def test_whole_molecules_fill_the_layer_without_overlap(tag):
    for stacking in stackings(tag).values():
        spans = {}
        for molecule in molecules(stacking):
            assert Counter(chain.acid for chain in molecule) == Counter(tag)
            for chain in molecule:
                ends = (chain.start.imag, chain.at(chain.acid.carbons + chain.gap).imag)
                spans.setdefault(chain.start.real, []).append(sorted(ends))
        assert all(lower[1] < upper[0] for lane in spans.values() for lower, upper in pairwise(sorted(lane)))
        sheets = Counter(tuple(span) for lane in spans.values() for span in lane)
        assert list(sheets.values()) == [6] * (3 if stacking.triple else 2)
        assert max(top for _, top in sheets) == depth(stacking) / 2


@settings(max_examples=30)
@given(tags)
def test_no_chain_leaves_the_picture(tag):
    for svg in layer_svgs(stackings(tag)).values():
        left, top, width, height = map(float, ElementTree.fromstring(svg).get("viewBox").split())
        points = [point for chain in lines(svg, "chain") for point in chain]
        assert points and all(left < p.real < left + width and top < p.imag < top + height for p in points)


@pytest.mark.parametrize(
    ("form", "spacings"), [("alpha", [0.415] * 3), ("beta_prime", [0.38, 0.42, 0.42]), ("beta", [0.37, 0.39, 0.46])]
)
def test_the_rows_of_a_subcell_are_its_short_spacings_apart(form, spacings):
    along, across = lattice_steps(SUBCELLS[form])
    area = abs(along) * across.imag
    assert sorted(area / abs(row) for row in (along, across, across - along)) == pytest.approx(spacings)
