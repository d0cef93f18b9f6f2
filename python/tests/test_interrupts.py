"""The interpreter lock and Ctrl-C. No test measures a time: a broken one never ends."""

import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import pytest

import throughput_lab as tl

# Far more than can be proved within the time limit.
ENDLESS: dict[str, Any] = {"family": "dps", "n": 3000, "m": 7}


@pytest.fixture
def ctrl_c_while_busy() -> Iterator[None]:
    """Another Python thread, which can run only if the call has released the lock, presses Ctrl-C."""

    def press() -> None:
        began = time.process_time()
        while time.process_time() < began + 1.5 and not ended.wait(0.02):
            pass
        if not ended.is_set():
            signal.raise_signal(signal.SIGINT)

    ended, thread = threading.Event(), threading.Thread(target=press)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    thread.start()
    yield
    ended.set()
    thread.join()
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c_while_busy")
def test_ctrl_c_ends_a_solve_with_its_best_schedule() -> None:
    instance = tl.generate(**ENDLESS)
    with pytest.raises(KeyboardInterrupt) as caught:
        tl.solve(instance, time_limit=600, threads=1)
    result = vars(caught.value)["result"]
    assert result.to_dict()["interrupted"]
    assert tl.verify(instance, result).throughput == result.throughput
    assert tl.solve([(0, 1, 1)]).status == "ok"


@pytest.mark.usefixtures("ctrl_c_while_busy")
def test_ctrl_c_reaches_a_function_that_never_ends() -> None:
    def endless(_: tl.Instance) -> list[tuple[int, int, int]]:
        while True:
            pass

    with pytest.raises(KeyboardInterrupt):
        tl.sweep("study", n=10, algorithms=[], own={"mine": endless}, threads=2)
    assert tl.Study("study").rows == []


@pytest.mark.usefixtures("ctrl_c_while_busy")
def test_ctrl_c_ends_a_solve_of_few_jobs_too() -> None:
    with pytest.raises(KeyboardInterrupt):
        tl.solve(
            tl.generate("loose", 50, 12, m=3), algorithm="ptas-table", eps=0.01, time_limit=600, memory="2G"
        )


def test_an_exception_in_the_observer_ends_the_run_with_its_best_schedule() -> None:
    seen: list[tl.Progress] = []

    def observe(progress: tl.Progress) -> None:
        assert threading.current_thread() is threading.main_thread()
        seen.append(progress)
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError) as caught:
        tl.solve(tl.generate(**ENDLESS), time_limit=600, on_progress=observe)
    result = vars(caught.value)["result"]
    assert (len(seen), result.interrupted, result.throughput >= seen[0].throughput) == (1, True, True)


def test_cancel_ends_a_run_a_function_and_a_sweep_without_an_exception() -> None:
    def endless(instance: tl.Instance) -> None:
        while True:
            instance.offer([(0, 0, instance.jobs[0].release)])

    for algorithm in ("exact", endless):
        cancel = threading.Event()
        options: dict[str, Any] = {"cancel": cancel, "on_progress": lambda _, cancel=cancel: cancel.set()}
        result = tl.solve(tl.generate(**ENDLESS), algorithm=algorithm, time_limit=600, **options)
        assert (result.interrupted, result.status, result.optimal) == (True, "timeout", False)
    assert not tl.sweep("study", cancel=cancel, report=False).complete


def test_an_interrupted_sweep_keeps_its_rows_and_goes_on() -> None:
    calls = count()

    def mine(_: tl.Instance) -> list[tuple[int, int, int]]:
        if next(calls) == 1:
            raise KeyboardInterrupt
        return []

    plan: dict[str, Any] = {
        "families": "tight",
        "n": 10,
        "c": 2,
        "algorithms": "exact",
        "own": {"mine": mine},
    }
    with pytest.raises(KeyboardInterrupt):
        tl.sweep("study", threads=1, report=False, **plan)
    stopped = tl.Study("study")
    assert (stopped.complete, [row["status"] for row in stopped.rows]) == (False, ["ok"] * 3)
    assert len(tl.sweep("study", report=False, **plan).rows) == 10


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_ends_the_command_as_it_ends_the_binary() -> None:
    words = ["sweep", "--family=dps", "--n=3000", "--m=7", "--algo=exact", "--time-limit=600", "--jobs=1"]
    program = Path(sys.executable).with_name("throughput-lab")
    with subprocess.Popen([program, *words], stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr is not None
        assert "runs on" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.stderr.read()
    assert process.returncode == 130
