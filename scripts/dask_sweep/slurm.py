"""Slurm jobs that each hold a Dask worker.

dask-jobqueue writes the job script and runs the scheduler. The jobs are submitted and watched here, as
it does not tell of a job that Slurm refuses or that dies before it connects.
"""

import getpass
import math
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from dask_jobqueue.slurm import SLURMCluster
from distributed import Client

from .options import Options, refusal

# Jobs that may end, one after another, without ever connecting.
MOST_STILLBORN = 3
# Likewise for each of --workers, those that connect and make no row.
MOST_FRUITLESS = 10
# Seconds between looks at the queue, at first and at last: Slurm's controller is shared.
FIRST_LOOK, LONGEST_LOOK = 1.0, 30.0
COMMAND_SECONDS = 120


class ClusterError(Exception):
    """The cluster can give no more work."""


def start_scheduler(options: Options) -> SLURMCluster:
    try:
        return SLURMCluster(**options)
    except KeyError as error:
        raise refusal(
            f"Dask's configuration lacks {error}", "copy it from the section jobqueue.slurm"
        ) from None
    except (TypeError, ValueError, RuntimeError, AttributeError, ZeroDivisionError) as error:
        unknown = re.search(r"unexpected keyword argument ('\w+')", str(error))
        cause = f"there is no option {unknown[1]}" if unknown else str(error).partition("\n")[0]
        raise refusal(cause, "it takes the options of SLURMCluster") from None


def job_script(cluster: SLURMCluster, name: str) -> str:
    """The script that Dask would submit. `cluster.job_script()` is only a sample, with no contact address."""
    address = getattr(cluster.scheduler, "contact_address", None) or cluster.scheduler_address
    script: str = cluster.job_cls(address, name=name, **cluster.new_spec["options"]).job_script()
    return script


def call(*command: str) -> str:
    """The output of one of Slurm's commands."""
    try:
        ended = subprocess.run(
            command, capture_output=True, text=True, errors="replace", timeout=COMMAND_SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ClusterError(f"cannot run {command[0]}: {error}") from None
    if ended.returncode != 0:
        raise ClusterError(f"{command[0]} refused: {ended.stderr.strip() or f'status {ended.returncode}'}")
    return ended.stdout


@dataclass
class Job:
    id: str
    # Its worker's name.
    name: str
    connected: bool = False


@dataclass
class Jobs:
    """Keeps as many jobs queued or running as the shards that are left can use."""

    # A job's script, from the name of its worker.
    script: Callable[[str], str]
    options: Options
    most: int
    # Seconds to wait without any worker, while Slurm cannot say that a job is alive.
    patience: float
    alive: list[Job] = field(default_factory=list)
    submitted: int = 0
    stillborn: int = 0
    # The workers lost since the shards and rows last stood otherwise than in `progress`.
    fruitless: int = 0
    progress: tuple[int, int] = (0, 0)
    pause: float = FIRST_LOOK
    next_look: float = 0.0
    last_sign: float = field(default_factory=time.monotonic)

    def walltime(self) -> str:
        return str(self.options["walltime"] or "the queue's default")

    def describe(self) -> str:
        cpus, memory = self.options["job_cpu"], self.options["job_mem"]
        return f"each job asks for CPUs: {cpus}, memory: {memory}, time: {self.walltime()}"

    def tend(self, client: Client, shards_left: int, rows: int) -> list[str]:
        """Replaces the jobs that ended and frees those with nothing to do. Gives lines for the user."""
        workers = client.scheduler_info(n_workers=-1)["workers"]
        processing = client.processing()
        # With several processes, a worker's name is its job's and a number.
        owner = {address: str(worker["name"]).partition("-")[0] for address, worker in workers.items()}
        present = set(owner.values())
        busy = {name for address, name in owner.items() if processing.get(address)}
        for job in self.alive:
            if job.name in present and not job.connected:
                job.connected, self.stillborn = True, 0
        gone = [job for job in self.alive if job.connected and job.name not in present]
        lines = [f"job {job.id} lost its worker (the walltime is {self.walltime()})" for job in gone]
        self.cancel(gone)
        self.fruitless = self.fruitless + len(gone) if self.progress == (shards_left, rows) else 0
        self.progress = (shards_left, rows)
        if self.fruitless > MOST_FRUITLESS * self.most:
            raise ClusterError(f"{self.fruitless} jobs ended without a row\n  see their logs, and walltime=")

        wanted = min(self.most, math.ceil(shards_left / self.options["cores"]))
        idle = sorted((job for job in self.alive if job.name not in busy), key=lambda job: job.connected)
        self.cancel(idle[: max(len(self.alive) - wanted, 0)])
        if present:
            self.last_sign = time.monotonic()
        if gone or time.monotonic() >= self.next_look:
            self.next_look, self.pause = time.monotonic() + self.pause, min(self.pause * 1.5, LONGEST_LOOK)
            lines += self.look_at_queue() + self.top_up(wanted)
        return lines

    def look_at_queue(self) -> list[str]:
        waiting = [job for job in self.alive if not job.connected]
        if not waiting:
            return []
        try:
            listed = call("squeue", "--noheader", "--format=%i", f"--user={getpass.getuser()}").split()
        except ClusterError as error:
            if time.monotonic() - self.last_sign < self.patience:
                return []
            raise ClusterError(
                f"no worker has connected for {self.patience:g} s, and {error}\n"
                "  see the jobs' logs, or raise --patience"
            ) from None
        self.last_sign = time.monotonic()
        dead = [job for job in waiting if job.id not in listed]
        self.alive = [job for job in self.alive if job not in dead]
        self.stillborn += len(dead)
        lines = [f"job {job.id} ended before its worker connected{self.last_words(job)}" for job in dead]
        if dead and self.stillborn >= MOST_STILLBORN and not self.alive:
            raise ClusterError(
                f"{lines[-1]}, as did {self.stillborn - 1} before it\n"
                "  the nodes need this Python with Dask, and a route to this machine (interface=NAME)"
            )
        return lines

    def last_words(self, job: Job) -> str:
        folder = self.options.get("log_directory")
        logs = Path(folder).glob(f"*-{job.id}*.err") if folder else Path().glob(f"slurm-{job.id}.out")
        lines = [line for log in logs for line in log.read_text(errors="replace").splitlines() if line]
        return f" (its log ends with {lines[-1][:200]!r})" if lines else ""

    def top_up(self, wanted: int) -> list[str]:
        before, refusals = len(self.alive), []
        # While jobs keep dying unseen, only the end of all the others is worth another.
        if self.stillborn >= MOST_STILLBORN:
            wanted = min(wanted, 1)
        try:
            while len(self.alive) < wanted:
                self.submit()
        except ClusterError as error:
            if not self.alive:
                raise
            # Such as a cap on each user's jobs: those that Slurm took can do the work.
            self.most = len(self.alive)
            refusals.append(f"warning: {error}; going on with {self.most}")
        ids = " ".join(job.id for job in self.alive[before:])
        return refusals + [f"submitted to Slurm: {ids}"] * bool(ids)

    def submit(self) -> None:
        self.submitted += 1
        name = f"sweep{self.submitted}"
        with tempfile.NamedTemporaryFile("w", suffix=".sh") as file:
            file.write(self.script(name))
            file.flush()
            answer = call("sbatch", file.name)
        number = re.search(r"batch job (\d+)", answer) or re.search(r"(\d+)", answer)
        if number is None:
            raise ClusterError(f"sbatch named no job: {answer.strip()!r}")
        self.alive.append(Job(number[1], name))

    def cancel(self, jobs: list[Job]) -> None:
        self.alive = [job for job in self.alive if job not in jobs]
        try:
            if jobs:
                call("scancel", *(job.id for job in jobs))
        except ClusterError:
            # It has ended already, or will once its worker misses the scheduler.
            pass
