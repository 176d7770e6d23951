"""A lab's own measurements, for everyone on its server. The numbers here are made up."""

import os

import pytest

from tpc_core import accuracy
from tpc_core.api.hosting import LAB_VARIABLE
from tpc_core.library.measurements import SMALL_TABLE, shipped_measurements

GOOD = "TAG,polymorph,tm_c,dh_kj_mol,source\n20:0/18:1/20:0,beta,51.5,171,<i>our DSC</i>\n20:0/18:1/20:0,alpha,33.5,,"
BAD = {"a bad row": ("TAG,polymorph,tm_c\nSSS,beta,73\nPPP,beta,hot", "Row 3"), "no unit": ("TAG,Tm\nSSS,73", "unit")}


def test_it_stands_beside_the_estimates_and_in_the_plots(open_page, lab_table):
    assert SMALL_TABLE in open_page(link="tag=AOA").text
    lab_table(GOOD)
    page = open_page(link="tag=AOA&form=all")
    assert "β 51.5 °C, ΔH 171.0 kJ/mol</b> (&lt;i&gt;our DSC" in page.text and "own table)" in page.text
    assert page.plots[0]["Measured"]["y"] == [33.5, 51.5]
    assert 51.5 in page.set("Plot", "series").plots[0]["Measured"]["y"]
    assert SMALL_TABLE not in page.text + open_page(link="tag=8-9-10").text


def test_accuracy_and_refit_add_it_to_the_shipped_table(open_page, lab_table):
    lab_table(GOOD)
    page = open_page("Accuracy", "view=scores")
    assert f"of {len(shipped_measurements().tags) + 1} TAGs" in page.text and set(
        page.table["Values"] + page.table["No value"]
    ) == {66}
    assert 51.5 in page.go("Refit").plots[0]["β"]["x"]
    assert accuracy("best").query("polymorph == 'all' and group == 'all'")["n"].tolist() == [66, 9]


@pytest.mark.parametrize("name", ["Calculator", "Accuracy", "Batch"])
def test_under_streamlit_run_a_bad_one_is_the_pages_only_message(open_page, lab_table, name):
    lab_table(BAD["a bad row"][0])
    page = open_page(name)
    assert len(page.alerts) == 1 and "Row 3" in page.alerts[0] and not page.plots


@pytest.mark.parametrize("fault", [*BAD, "no file"])
@pytest.mark.parametrize("by_flag", [True, False])
def test_a_bad_one_stops_the_start(tpc, lab_table, monkeypatch, fault, by_flag):
    monkeypatch.setattr(os, "execve", lambda *arguments: pytest.fail("The server was started."))
    text, cause = BAD.get(fault, ("", "Cannot open"))
    path = lab_table(text)
    if fault == "no file":
        path.unlink()
    if by_flag:
        monkeypatch.setenv(LAB_VARIABLE, "")
    code, _, message = tpc("serve", "--measurements", path) if by_flag else tpc("serve")
    assert code == 2 and cause in message and "lab.csv" in message
