import csv
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import psutil
import pytest
from distributed import LocalCluster

PLAN = """family = ["tight", "own.toml"]
instances = ["own.csv"]
n = [10, 20]
c = "2..3"
seeds = 2
"""
# Stands in for the program on the workers. The first to get shard 3 names its worker and itself,
# and then stays busy.
STALLING = """#!/bin/sh
case "$*" in *"--shard 3/"*)
    if mkdir "{folder}/once" 2>/dev/null; then
        echo $PPID $$ > "{folder}/once/ids" && mv "{folder}/once/ids" "{folder}/stalled"
        exec sleep 300
    fi
esac
exec "{binary}" "$@"
"""
FAILING = """#!/bin/sh
case "$*" in *"--shard 2/"*) echo "disk on fire" >&2; exit 2; esac
exec "{binary}" "$@"
"""
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "worker_dashboard_address": "127.0.0.1:0",
}

Start = Callable[..., subprocess.Popen[str]]


def rows(folder: Path) -> list[dict[str, str]]:
    with (folder / "runs.csv").open() as file:
        measured = dict.fromkeys(["seconds", "primal_integral", "cpu_seconds", "peak_memory"], "")
        return [row | measured for row in csv.DictReader(file)]


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process: int) -> bool:
    try:
        return psutil.Process(process).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def expected(root: Path, binary: str, tmp_path: Path) -> list[dict[str, str]]:
    """Writes the experiment's files, and gives the rows of one unbroken sweep."""
    files = tmp_path / "files"
    files.mkdir()
    (files / "plan.toml").write_text(PLAN)
    (files / "own.csv").write_text("id,release,deadline,processing\na,0,4,2\nb,1,4,3\n")
    shutil.copy(root / "generators/bursty.toml", files / "own.toml")
    command = [binary, "sweep", "--config", "files/plan.toml", "--out", "whole", "--no-report", "--quiet"]
    subprocess.run(command, cwd=tmp_path, check=True)
    found = rows(tmp_path / "whole")
    assert {row["family"] for row in found} == {"tight", "own", "file"}
    return found


@pytest.fixture
def start(root: Path, binary: str, tmp_path: Path) -> Iterator[Start]:
    started = []

    def start(*arguments: str, wrapper: str | None = None) -> subprocess.Popen[str]:
        command = [sys.executable, str(root / "scripts/cluster.py"), "files/plan.toml", "--out", "merged"]
        command += ["--binary", binary, "--workers", "2", "--shards", "6", "--no-report", *arguments]
        if wrapper:
            (tmp_path / "wrapper").write_text(wrapper.format(folder=tmp_path, binary=binary))
            (tmp_path / "wrapper").chmod(0o755)
            command += ["--worker-binary", str(tmp_path / "wrapper")]
        started.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True))
        return started[-1]

    yield start
    for process in started:
        process.terminate()
        process.wait()


def finish(process: subprocess.Popen[str], status: int) -> str:
    log = process.communicate(timeout=180)[1]
    assert process.returncode == status, log
    return log


def stalled(folder: Path) -> list[int]:
    wait_until((folder / "stalled").exists)
    return [int(word) for word in (folder / "stalled").read_text().split()]


def test_a_worker_killed_in_mid_run_changes_no_row(start: Start, expected: list, tmp_path: Path) -> None:
    script = start(wrapper=STALLING)
    worker, its_sweep = stalled(tmp_path)
    family = psutil.Process(script.pid).children(recursive=True)
    assert worker in [process.pid for process in family]
    sockets = psutil.Process(script.pid).net_connections() + psutil.Process(worker).net_connections()
    assert {socket.laddr.ip for socket in sockets} == {"127.0.0.1"}
    # The files have been read: the workers must get them through Dask.
    shutil.rmtree(tmp_path / "files")

    psutil.Process(worker).kill()
    finish(script, 0)
    assert rows(tmp_path / "merged") == expected
    wait_until(lambda: has_ended(its_sweep))


def test_an_interrupted_run_goes_on_with_the_missing_shards(
    start: Start, expected: list, tmp_path: Path
) -> None:
    script = start(wrapper=STALLING)
    _, sweep = stalled(tmp_path)
    wait_until(lambda: any((tmp_path / "merged.shards").glob("[1-6]")))
    script.terminate()
    finish(script, 130)
    wait_until(lambda: has_ended(sweep))

    missing = 6 - len(list((tmp_path / "merged.shards").glob("[1-6]")))
    assert f"running {missing} of 6 shards" in finish(start(), 0)
    assert rows(tmp_path / "merged") == expected
    (tmp_path / "files/own.csv").write_text("id,release,deadline,processing\na,0,4,2\n")
    assert "another experiment" in finish(start(), 2)


def test_on_a_given_scheduler_a_failing_shard_is_named_and_the_others_kept(
    start: Start, expected: list, tmp_path: Path
) -> None:
    with LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as cluster:
        log = finish(start("--scheduler", cluster.scheduler_address, wrapper=FAILING), 1)
        assert "shard 2 failed: status 2: disk on fire" in log
        assert not (tmp_path / "merged").exists()
        assert "running 1 of 6 shards" in finish(start("--scheduler", cluster.scheduler_address), 0)
    assert rows(tmp_path / "merged") == expected


def test_local_workers_ignore_a_configured_contact_address(
    start: Start, expected: list, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__CONTACT_ADDRESS", address)
        finish(start(), 0)
    assert rows(tmp_path / "merged") == expected


def test_a_lost_scheduler_is_named(
    start: Start, expected: list, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "5s")
    with LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as cluster:
        script = start("--scheduler", cluster.scheduler_address, wrapper=STALLING)
        stalled(tmp_path)
        cluster.sync(cluster.scheduler.close)
        log = finish(script, 1)
    assert "lost the scheduler" in log and "Traceback" not in log


def test_the_programs_of_a_stored_plan_need_consent(start: Start, tmp_path: Path) -> None:
    (tmp_path / "files").mkdir()
    program = "[[external]]\nname = 'a'\ncommand = ['true', '{instance}']"
    (tmp_path / "files/plan.toml").write_text(f"written_by = 'throughput-lab'\n{program}")
    assert "--allow-commands" in finish(start(), 2)


def test_a_stored_plan_without_programs_needs_no_consent(start: Start, tmp_path: Path) -> None:
    (tmp_path / "files").mkdir()
    plan = "written_by = 'throughput-lab'\nn = 5\nseeds = 1\nalgo = ['two-phase']"
    (tmp_path / "files/plan.toml").write_text(plan)
    finish(start("--workers", "1"), 0)
