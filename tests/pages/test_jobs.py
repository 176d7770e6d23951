"""Jobs in real worker processes. They signal through files, so that no test depends on how long something takes."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.harness import NEVER, eventually, has_ended, kill_own
from tpc_core.api.hosting import MOST_BY_DEFAULT, WORKERS_VARIABLE, worker_count
from tpc_core.errors import InputError
from tpc_core.progress import report
from tpc_core.tables.notes import Answer, OpenQuestion, Question
from tpc_core.ui import jobs
from tpc_core.ui import pool as pools
from tpc_core.ui import worker as workers


@pytest.fixture(scope="module")
def pool_of():
    return {size: pools.Pool(size) for size in (1, 2)}.get


@pytest.fixture
def pool(pool_of, monkeypatch):
    monkeypatch.setattr(jobs, "POOL", pool_of(1))
    monkeypatch.setattr(workers, "GRACE_SECONDS", NEVER)
    return pool_of(1)


class MovedOn(BaseException):
    """What Streamlit raises in a page whose user has moved on."""


def leave(pool, work, key=None):
    """Asks for held work, and moves on as soon as it has started."""

    def while_waiting(_):
        if work.starts:
            raise MovedOn

    with pytest.raises(MovedOn):
        pool.results([(key, work.work)], while_waiting)
    return work.worker()


class Held:
    """Work that notes each of its starts, and goes on until it is let go."""

    def __init__(self, path, reports):
        self.started, self.free = started, free = path, path.with_suffix(".free")
        started.touch()

        def work():
            with started.open("a") as file:
                print(os.getpid(), file=file)
            while not free.exists():
                time.sleep(0.01)
                if reports:
                    report(0.5)
            return path.name

        self.work, self.let_go = work, free.touch

    @property
    def starts(self):
        return [int(pid) for pid in self.started.read_text().split()]

    def worker(self):
        return eventually(lambda: self.starts)[-1]


@pytest.fixture
def held(tmp_path):
    return lambda name="held", reports=True: Held(tmp_path / name, reports)


@pytest.fixture
def user():
    """Calls a function as another user's page would, and gives its future."""
    with ThreadPoolExecutor(8) as threads:
        yield threads.submit


def shared(task, key, work):
    return jobs.together(task, [(key, work)])[0]


def worker_now():
    return jobs.run_job("Working", lambda: os.getpid())


def test_jobs_run_side_by_side_in_other_processes_and_come_back_in_order(pool_of, monkeypatch, held, user):
    monkeypatch.setattr(jobs, "POOL", pool_of(2))
    first, second = held("first"), held("second")
    results = user(jobs.together, "Working", [(None, first.work), (None, second.work), (None, lambda: "third")])
    assert len({first.worker(), second.worker(), os.getpid()}) == 3
    second.let_go(), first.let_go()
    assert results.result(NEVER) == ["first", "second", "third"]


def test_only_a_result_with_a_key_is_kept(pool):
    def stamp():
        return os.urandom(16)

    first = jobs.together("Working", [("stamp", stamp), (None, stamp), ("stamp", stamp)])
    again = jobs.together("Another task", [("stamp", stamp), (None, stamp)])
    assert first[0] == first[2] == again[0] and first[1] != again[1]


def test_the_oldest_shared_result_is_dropped(pool, monkeypatch):
    monkeypatch.setattr(pools, "MOST_SHARED", 2)
    monkeypatch.setattr(pool, "_shared", {})
    a, _, c, c_again, a_again = (shared("Working", key, lambda: os.urandom(16)) for key in "abcca")
    assert c == c_again and a != a_again


def test_a_refusal_arrives_whole_and_is_not_kept(pool):
    class TooManyError(InputError):
        def __init__(self, count, limit):
            super().__init__(f"{count} is more than {limit}.")

    def refuse():
        raise TooManyError(3, 2)

    with pytest.raises(TooManyError, match=r"^3 is more than 2\.$"):
        shared("Reading", "refused", refuse)
    assert shared("Reading", "refused", lambda: "read") == "read"


def test_a_question_arrives_with_its_answers(pool):
    question = Question("Which column?", (Answer("The first", {"column": 1}),))

    def ask():
        raise OpenQuestion(question)

    with pytest.raises(OpenQuestion) as asked:
        jobs.run_job("Reading", ask)
    assert asked.value.question == question


def test_a_fault_keeps_its_traceback_and_its_worker(pool):
    before = worker_now()
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        jobs.run_job("Working", lambda: 1 / 0)
    assert worker_now() == before


@pytest.mark.parametrize("reports", [True, False])
def test_a_job_stops_at_its_limit(pool, held, monkeypatch, user, reports):
    monkeypatch.setattr(workers, "GRACE_SECONDS", NEVER if reports else 0)
    slow = held(reports=reports)
    waiting, worker = user(jobs.run_job, "Working", slow.work), slow.worker()
    with monkeypatch.context() as patch:
        patch.setattr(workers, "MOST_SECONDS", 0.01)
        assert "Stopped after 0.01 seconds" in str(waiting.exception(NEVER))
    assert (worker_now() == worker) == reports
    eventually(lambda: has_ended(worker) != reports)


@pytest.mark.parametrize("reports", [True, False])
def test_a_job_stops_when_its_user_moves_on(pool, held, monkeypatch, reports):
    monkeypatch.setattr(workers, "GRACE_SECONDS", NEVER if reports else 0)
    worker = leave(pool, held(reports=reports))
    assert (worker_now() == worker) == reports  # asking is enough for one that listens
    eventually(lambda: has_ended(worker) != reports)


def test_a_killed_worker_costs_only_its_own_job(pool_of, monkeypatch, held, user):
    monkeypatch.setattr(jobs, "POOL", pool_of(2))
    killed, spared = held("killed"), held("spared")
    lost, kept = (user(jobs.run_job, "Working", each.work) for each in (killed, spared))
    spared.worker()
    kill_own(killed.worker())
    with pytest.raises(InputError, match="lost this piece of work"):
        lost.result(NEVER)
    spared.let_go()
    assert kept.result(NEVER) == "spared" and worker_now()


def test_a_job_that_the_server_could_not_do_has_a_button_to_try_again(open_page, busy_server):
    page = open_page("Batch")
    with busy_server:
        page.set("Paste", "TAG\nPPO")
    assert "busy" in page.text and "Results for 1 row" in page.set("Try again").text


def test_a_worker_that_is_killed_while_idle_costs_nothing(pool):
    kill_own(killed := worker_now())
    eventually(lambda: not psutil.pid_exists(killed))
    assert worker_now() != killed


def test_a_worker_that_cannot_start_is_logged_and_its_user_told(monkeypatch, caplog):
    def no_room(*arguments, **options):
        raise OSError("no memory")

    monkeypatch.setattr(workers.loky, "ProcessPoolExecutor", no_room)
    monkeypatch.setattr(jobs, "POOL", pools.Pool(1))
    with pytest.raises(InputError, match="lost this piece of work"):
        worker_now()
    assert "no memory" in caplog.text


def test_users_of_one_shared_result_share_its_one_run(pool, held, user):
    leave(pool, slow := held(), "slow")
    others = [user(shared, "Working", "slow", slow.work) for _ in range(3)]
    slow.let_go()
    assert [other.result(NEVER) for other in others] == ["held"] * 3 and len(slow.starts) == 1


def test_all_who_wait_are_refused_after_one_limit(pool, held, user, monkeypatch):
    hog, wanted = held("hog"), held("wanted")
    first, _ = user(jobs.run_job, "Working", hog.work), hog.worker()
    monkeypatch.setattr(jobs, "MOST_WAITING_SECONDS", 0.1)
    waits = [user(jobs.run_job, "Working", wanted.work) for _ in range(4)]
    assert all("still busy" in str(each.exception(NEVER)) for each in waits)
    hog.let_go()
    monkeypatch.setattr(jobs, "MOST_WAITING_SECONDS", NEVER)
    assert first.result(NEVER) == "hog" and worker_now() and not wanted.starts


def test_users_take_turns(pool, held, user):
    gate, stamp = held(), lambda: time.monotonic()
    many, _ = user(jobs.together, "Working", [(None, gate.work), *[(None, stamp)] * 3]), gate.worker()
    (one,) = pool.results([(None, stamp)], lambda _: gate.let_go())
    assert one < many.result(NEVER)[1]


def test_there_is_a_worker_for_each_core_up_to_a_cap(monkeypatch):
    monkeypatch.delenv(WORKERS_VARIABLE)
    for cores, count in ((3, 3), (96, MOST_BY_DEFAULT)):
        monkeypatch.setattr(workers.loky, "cpu_count", lambda cores=cores: cores)
        assert worker_count() == count
    monkeypatch.setenv(WORKERS_VARIABLE, "12")
    assert worker_count() == 12
