import threading

import pytest

from tpc_core.ui import jobs

NEVER = 60  # seconds; only a broken line waits this long


@pytest.fixture(autouse=True)
def a_line_of_its_own(monkeypatch):
    monkeypatch.setattr(jobs._Place, "_last", None)
    monkeypatch.setattr(jobs._Place, "PATIENCE", 2 * NEVER)


def in_background(work):
    thread = threading.Thread(target=jobs.run_job, args=("Working", work), daemon=True)
    thread.start()
    return thread


def runs_to_its_end():
    thread = in_background(lambda progress: None)
    thread.join(NEVER)
    return not thread.is_alive()


def test_a_quick_job_waits_for_the_one_before_it():
    def first(progress):
        second = in_background(lambda progress: None)
        second.join(0.2)
        assert second.is_alive()
        return second

    second = jobs.run_job("Working", first)
    second.join(NEVER)
    assert not second.is_alive()


def test_a_long_job_lets_quick_ones_pass(monkeypatch):
    monkeypatch.setattr(jobs, "QUICK_SECONDS", -1)

    def long_job(progress):
        progress(0.5)
        return runs_to_its_end()

    assert jobs.run_job("Working", long_job)


def test_a_job_that_reports_nothing_does_not_hold_up_the_line(monkeypatch):
    monkeypatch.setattr(jobs._Place, "PATIENCE", 0.01)
    assert jobs.run_job("Working", lambda progress: runs_to_its_end())


def test_a_job_that_fails_leaves_the_line():
    with pytest.raises(ZeroDivisionError):
        jobs.run_job("Working", lambda progress: 1 / 0)
    assert runs_to_its_end()
