"""`cluster.py --slurm` against mocks of sbatch, squeue and scancel. Every job runs here, on 127.0.0.1."""

import csv
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

# A job's id is the id of its process group. `job` says what becomes of its script.
COMMANDS = {
    "sbatch": """cd "$MOCK"; [ -e refusal ] && { cat refusal >&2; exit 1; }
script=$(mktemp script-XXXXXX); cp "$1" "$script"
setsid sh -c 'exec sh job "$0" > slurm-$$.out 2>&1' "$script" < /dev/null > /dev/null 2>&1 &
echo $! >> jobs; echo "Submitted batch job $!"
""",
    "squeue": """cd "$MOCK"; [ -e no-squeue ] && exit 1
for id in $(cat jobs); do grep -qs 'State:.[^Z]' /proc/$id/status && echo $id; done; exit 0
""",
    "scancel": 'for id; do grep -qx $id "$MOCK/jobs" && kill -s KILL -- -$id; done\n',
}
# Each run is logged. At every so many, the latest job meets its walltime.
SLOW = """echo run >> runs.log
if [ $(($(wc -l < runs.log) % EVERY)) = 0 ]; then
    sleep 3; kill -s KILL -- -$(tail -n 1 jobs); sleep 60
fi
echo '{"schedule": []}'
"""
PLAN = "family = ['tight']\nn = [8]\nc = [2]\nseeds = 5\n"
PROGRAM = "algo = ['slow']\n[[external]]\nname = 'slow'\ncommand = ['sh', 'slow.sh', '{instance}']\n"
ON_LOOPBACK = ['scheduler_options={"host": "127.0.0.1"}', 'worker_extra_args=["--host", "127.0.0.1"]']

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the mocks read /proc")


class Slurm:
    def __init__(self, root: Path, binary: str, folder: Path) -> None:
        self.folder, self.started = folder, []
        self.command = [sys.executable, str(root / "scripts/cluster.py"), "plan.toml", "--out", "merged"]
        self.command += ["--binary", binary, "--no-report"]
        (folder / "bin").mkdir()
        for name, text in COMMANDS.items():
            (folder / "bin" / name).write_text(f"#!/bin/sh\n{text}")
            (folder / "bin" / name).chmod(0o755)
        self.write(job='exec bash "$1"', jobs="", **{"plan.toml": PLAN})

    def write(self, **files: str) -> None:
        for name, text in files.items():
            (self.folder / name).write_text(text)

    def start(self, flags: str, *options: str) -> subprocess.Popen[str]:
        path = f"{self.folder / 'bin'}:{os.environ['PATH']}"
        self.started.append(
            subprocess.Popen(
                [*self.command, *flags.split(), "--slurm", *ON_LOOPBACK, *options],
                cwd=self.folder,
                env=os.environ | {"PATH": path, "MOCK": str(self.folder)},
                stderr=subprocess.PIPE,
                text=True,
            )
        )
        return self.started[-1]

    def finish(self, status: int) -> str:
        log = self.started[-1].communicate(timeout=240)[1]
        assert self.started[-1].returncode == status and "Traceback" not in log, log
        return log

    def run(self, status: int, flags: str, *options: str) -> str:
        self.start(flags, *options)
        return self.finish(status)

    def jobs(self) -> list[int]:
        return [int(word) for word in (self.folder / "jobs").read_text().split()]

    def alive(self) -> list[int]:
        found = []
        for job in self.jobs():
            with suppress(psutil.NoSuchProcess):
                found += [job] * (psutil.Process(job).status() != psutil.STATUS_ZOMBIE)
        return found

    def rows(self) -> list[dict[str, str]]:
        with (self.folder / "merged/runs.csv").open() as file:
            return list(csv.DictReader(file))


@pytest.fixture
def slurm(root: Path, binary: str, tmp_path: Path) -> Iterator[Slurm]:
    mock = Slurm(root, binary, tmp_path)
    yield mock
    for process in mock.started:
        process.kill()
        process.wait()
    for job in mock.alive():
        os.killpg(job, signal.SIGKILL)


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_all_jobs_are_submitted_at_once_with_a_cpu_for_each_run_and_cancelled_at_the_end(
    slurm: Slurm,
) -> None:
    slurm.write(job='until [ -e go ]; do sleep 0.1; done; exec bash "$1"')
    script = slurm.start("--workers 2 --shards 5 --threads 2", "cores=4", "queue=short")
    wait_until(lambda: len(slurm.jobs()) == 2)
    listening = psutil.Process(script.pid).net_connections()
    assert {socket.laddr.ip for socket in listening} == {"127.0.0.1"}
    text = next(slurm.folder.glob("script-*")).read_text()
    assert "--cpus-per-task=4" in text and "--nthreads 2" in text and "-p short" in text
    slurm.write(go="")
    slurm.finish(0)
    assert (len(slurm.rows()), len(slurm.jobs())) == (25, 2)
    wait_until(lambda: not slurm.alive())


def test_workers_are_sent_to_the_contact_address(slurm: Slurm, monkeypatch: pytest.MonkeyPatch) -> None:
    """The jobs only record their scripts, so nothing connects to these addresses."""
    slurm.write(job='cp "$1" submitted')
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__CONTACT_ADDRESS", "tcp://configured.invalid:1")
    slurm.run(1, "--workers 1")
    assert "dask_worker tcp://configured.invalid:1 " in (slurm.folder / "submitted").read_text()
    given = 'scheduler_options={"host": "127.0.0.1", "contact_address": "tcp://given.invalid:2"}'
    log = slurm.run(1, "--workers 1", given, "memory=4000", "account=12e3", "job_extra_directives=--qos=high")
    lines = (slurm.folder / "submitted").read_text().splitlines()
    assert "dask_worker tcp://given.invalid:2 " in lines[-1] and "--memory-limit 3.91GiB" in lines[-1]
    assert {"#SBATCH --mem=4000M", "#SBATCH -A 12e3", "#SBATCH --qos=high"} <= set(lines)
    assert "each job asks for CPUs: 1, memory: 4000M, time: 00:30:00" in log


def test_a_refusal_of_sbatch_is_quoted(slurm: Slurm) -> None:
    slurm.write(refusal="sbatch: error: invalid partition specified")
    assert "invalid partition" in slurm.run(1, "--workers 2")


def test_jobs_that_die_before_they_connect_end_the_wait(slurm: Slurm) -> None:
    slurm.write(job="echo 'No module named distributed'")
    assert "No module named distributed" in slurm.run(1, "--workers 2")
    slurm.write(**{"no-squeue": ""})
    assert "no worker has connected for 2 s" in slurm.run(1, "--workers 2 --patience 2")


def test_bad_options_are_refused_before_any_job(slurm: Slurm) -> None:
    assert "there is no option 'partition'" in slurm.run(2, "--workers 2", "partition=short")
    assert "share a CPU" in slurm.run(2, "--workers 2", "cores=8", "job_cpu=1")
    assert not slurm.jobs()


def test_a_shard_longer_than_the_walltime_goes_on_from_its_last_row(slurm: Slurm) -> None:
    slurm.write(**{"plan.toml": PLAN + PROGRAM, "slow.sh": SLOW.replace("EVERY", "2")})
    assert "lost its worker (the walltime is 00:30:00)" in slurm.run(0, "--workers 1 --shards 1")
    # Five jobs make a row each, and four of them begin another.
    assert [row["status"] for row in slurm.rows()] == ["ok"] * 5
    assert (len(slurm.jobs()), (slurm.folder / "runs.log").read_text().count("run")) == (5, 9)


def test_a_run_longer_than_the_walltime_is_named_as_the_cause(slurm: Slurm) -> None:
    slurm.write(**{"plan.toml": PLAN + PROGRAM, "slow.sh": SLOW.replace("EVERY", "1")})
    log = slurm.run(1, "--workers 1 --shards 1 --retries 0", "walltime=00:01:00")
    assert "one run may outlast the walltime of 00:01:00" in log
