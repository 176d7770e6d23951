"""Jobs in real worker processes. They signal through files, so that no test depends on how long something takes."""

import os
import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import cloudpickle
import psutil
import pytest

from tests.harness import NEVER, eventually, has_ended, kill_own
from tpc_core import processes
from tpc_core.errors import InputError, TryAgainError
from tpc_core.paths import ROOT
from tpc_core.processes import MOST_BY_DEFAULT, WORKERS_VARIABLE, worker_count
from tpc_core.progress import report
from tpc_core.tables.notes import Answer, OpenQuestion, Question
from tpc_core.ui import jobs
from tpc_core.ui.workers import pool as pools
from tpc_core.ui.workers.worker import Job, Worker


@pytest.fixture(scope="module")
def pool_of():
    made = {size: pools.Pool(size) for size in (1, 2)}
    yield made.get
    for pool in made.values():
        pool.close()


@pytest.fixture
def pool(pool_of, monkeypatch):
    """One worker, and no spare unless a test lets quick jobs pass."""
    monkeypatch.setattr(jobs, "POOL", pool_of(1))
    monkeypatch.setattr(pools, "QUICK_SECONDS", NEVER)
    monkeypatch.setattr(pools, "GRACE_SECONDS", NEVER)
    return pool_of(1)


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


def test_the_store_drops_what_was_asked_for_longest_ago(pool, monkeypatch):
    monkeypatch.setattr(pools, "MOST_KEPT_BYTES", 2500)
    a, b, _, _, a_again, b_again = (shared("Working", key, lambda: os.urandom(1000)) for key in "abacab")
    assert a == a_again and b != b_again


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


def test_what_a_job_prints_or_reads_does_not_disturb_its_answer(pool):
    assert jobs.run_job("Working", lambda: (print("noise", flush=True), os.write(1, b"more"), os.read(0, 9))[2]) == b""


def test_a_silent_job_is_killed_at_its_limit(pool, held, monkeypatch):
    monkeypatch.setattr(pools, "GRACE_SECONDS", 0)
    silent = held(reports=False)
    with pool.request([(None, silent.work)], NEVER) as (job,):
        worker, job.most_seconds = silent.worker(), 0.01
        assert "Stopped after 0.01 seconds" in str(job.future.exception(NEVER))
        eventually(lambda: has_ended(worker))
    assert worker_now() != worker


@pytest.mark.parametrize("reports", [True, False])
def test_a_job_stops_when_its_user_moves_on(pool, held, monkeypatch, reports):
    monkeypatch.setattr(pools, "GRACE_SECONDS", NEVER if reports else 0)
    left = held(reports=reports)
    with pool.request([(None, left.work)], NEVER):
        worker = left.worker()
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


def test_a_worker_that_dies_halfway_through_its_answer_is_noticed(pool):
    def work():
        def send_half(message, pipe):
            pipe.write(pickle.dumps(message)[:1000])
            pipe.flush()
            os._exit(1)

        pickle.dump = send_half
        return bytes(10**6)

    with pytest.raises(InputError, match="lost this piece of work"):
        jobs.run_job("Working", work)
    assert worker_now()


def test_a_worker_that_dies_while_a_large_job_is_sent_leaves_no_thread_behind():
    before, worker = set(threading.enumerate()), Worker(lambda: None)
    process = psutil.Process(worker.process.pid)
    assert process.ppid() == os.getpid()  # only our own child is signalled
    process.suspend()
    worker.take(job := Job(None, bytes(20_000_000), NEVER))
    eventually(worker._orders.empty)
    kill_own(process.pid)
    eventually(lambda: worker.look() or worker.has_ended)
    assert isinstance(job.future.exception(0), TryAgainError)
    eventually(lambda: set(threading.enumerate()) <= before)


def test_a_job_that_the_server_could_not_do_has_a_button_to_try_again(open_page, busy_server):
    page = open_page("Batch")
    with busy_server:
        page.set("Paste", "TAG\nPPO")
    assert "busy" in page.text and "Results for 1 row" in page.set("Try again").text


def test_a_worker_that_is_killed_while_idle_costs_nothing(pool):
    kill_own(killed := worker_now())
    eventually(lambda: not psutil.pid_exists(killed))
    assert worker_now() != killed


def test_so_does_one_that_has_never_had_a_job():
    worker, job = Worker(lambda: None), Job(None, b"never read", NEVER)
    kill_own(worker.process.pid)
    worker.process.wait(NEVER)
    worker.take(job), worker.look()
    assert worker.has_ended and not job.future.done()


def test_a_worker_ends_when_its_pipe_closes_which_is_all_that_windows_and_macos_rely_on(held):
    worker, silent = Worker(lambda: None), held(reports=False)
    try:
        worker.take(Job(None, cloudpickle.dumps(silent.work), NEVER))
        process = silent.worker()
        worker.process.stdin.close()
        eventually(lambda: has_ended(process))
    finally:
        worker.end()


def test_a_worker_that_cannot_start_is_logged_and_its_user_told(monkeypatch, caplog):
    def no_room(wake):
        raise OSError("no memory")

    monkeypatch.setattr(pools, "Worker", no_room)
    monkeypatch.setattr(jobs, "POOL", pools.Pool(1))
    with pytest.raises(InputError, match="lost this piece of work"):
        worker_now()
    jobs.POOL.close()
    assert "no memory" in caplog.text


def test_an_idle_worker_gives_its_memory_back(pool, monkeypatch):
    monkeypatch.setattr(pools, "IDLE_SECONDS", 0.1)
    used = worker_now()
    eventually(lambda: has_ended(used))


def test_users_of_one_shared_result_share_its_one_run_and_its_one_refusal(pool, held):
    slow = held()
    with ExitStack() as users:
        with pool.request([("slow", slow.work)], NEVER) as (job,):
            slow.worker()
            others = [users.enter_context(pool.request([("slow", slow.work)], NEVER))[0] for _ in range(3)]
        job.most_seconds = 0.3  # its first user has left
        assert all("Stopped after" in str(other.future.exception(NEVER)) for other in others)
    assert len(slow.starts) == 1


def test_all_who_wait_are_refused_after_one_limit(pool, held, user, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_WAITING_SECONDS", 0.1)
    hog, wanted = held("hog"), held("wanted")
    with pool.request([(None, hog.work)], NEVER):
        hog.worker()
        waits = [user(shared, "Working", "wanted", wanted.work) for _ in range(4)]
        assert all("still busy" in str(each.exception(NEVER)) for each in waits)
    assert worker_now() and not wanted.starts


def test_users_take_turns(pool, held):
    gate, stamp = held(), lambda: time.monotonic()
    with pool.request([(None, gate.work), *[(None, stamp)] * 3], NEVER) as (_, *many):
        gate.worker()
        with pool.request([(None, stamp)], NEVER) as (one,):
            gate.let_go()
            assert one.future.result(NEVER) < many[1].future.result(NEVER)


def test_a_quick_job_passes_long_ones_and_a_long_one_does_not(pool, held, monkeypatch):
    monkeypatch.setattr(pools, "QUICK_SECONDS", 0)
    monkeypatch.setattr(pools, "SPARE_SECONDS", 0.3)
    first, second = held("first"), held("second")
    with pool.request([(None, first.work)], NEVER):
        first.worker()
        with pool.request([(None, second.work)], NEVER) as (job,):
            assert second.worker() == worker_now() != first.worker()
            first.let_go(), second.let_go()
            assert job.future.result(NEVER) == "second"
    assert (len(first.starts), len(second.starts)) == (1, 2)


def test_warming_gives_way_to_a_user_and_then_goes_on(pool, held):
    warm = held("warm")
    pool.warm_up([("warm", warm.work)], NEVER)
    assert warm.worker() == worker_now()
    eventually(lambda: len(warm.starts) == 2)
    warm.let_go()
    assert shared("Working", "warm", lambda: "not warmed") == "warm"


@pytest.mark.parametrize(
    ("cores", "files", "workers"),
    [
        (3, {}, 3),
        (96, {"cpu.max": "max 100000"}, MOST_BY_DEFAULT),
        (96, {"cpu.max": "150000 100000"}, 2),
        (3, {"cpu.max": "600000 100000"}, 3),
        (96, {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        (3, {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 3),
    ],
)
def test_workers_are_counted_by_the_cores_that_may_be_used_up_to_a_cap(monkeypatch, tmp_path, cores, files, workers):
    monkeypatch.delenv(WORKERS_VARIABLE)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)
    monkeypatch.setattr(processes, "CONTROL_GROUP", tmp_path)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(f"{text}\n")
    assert worker_count() == workers
    monkeypatch.setenv(WORKERS_VARIABLE, "12")
    assert worker_count() == 12


LEAVES_TWO_JOBS = """
import pathlib, sys, time
from tpc_core.ui.workers.pool import Pool

marks = [pathlib.Path(sys.argv[1], name) for name in "ab"]
Pool(2).warm_up([(mark, lambda mark=mark: (mark.touch(), time.sleep(9999))) for mark in marks], 9999)
while not all(mark.exists() for mark in marks):
    time.sleep(0.01)
"""


def test_a_program_with_several_busy_workers_ends_without_waiting_for_them(tmp_path):
    command = [sys.executable, "-c", LEAVES_TWO_JOBS, tmp_path]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=NEVER)
    assert (ended.returncode, ended.stderr) == (0, "")
