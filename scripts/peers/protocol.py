"""What the peers share: their arguments, the instance file and the answer."""

import argparse
import csv
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path


@dataclass(frozen=True)
class Job:
    id: str
    release: int
    deadline: int
    size: int

    @property
    def latest_start(self) -> int:
        return self.deadline - self.size


@dataclass(frozen=True)
class Problem:
    """Jobs that fit their windows and take time. The first release is 0."""

    jobs: list[Job]
    machines: int
    time_limit: float


@dataclass(frozen=True)
class Solution:
    bound: int
    starts: list[tuple[int, Job]]


class OutOfRangeError(Exception):
    """The instance is past the stated reach of a model."""


def parser(description: str | None, version: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("instance", type=Path, help="CSV with id,release,deadline,processing")
    parser.add_argument("machines", type=int)
    parser.add_argument("time_limit", type=float, help="seconds for the solver, once the model is built")
    parser.add_argument("--version", action="version", version=version)
    return parser


def answer(arguments: argparse.Namespace, solve: Callable[[Problem], tuple[Solution, float]]) -> None:
    """Prints the answer of `solve`, which also gives the seconds spent inside the solver."""
    with arguments.instance.open(newline="") as file:
        rows = list(csv.DictReader(file))
    jobs = [Job(row["id"], int(row["release"]), int(row["deadline"]), int(row["processing"])) for row in rows]
    jobs = [job for job in jobs if job.release <= job.latest_start]
    instant = [{"id": job.id, "machine": 0, "start": job.release} for job in jobs if job.size == 0]
    jobs = [job for job in jobs if job.size > 0]
    origin = min((job.release for job in jobs), default=0)
    jobs = [replace(job, release=job.release - origin, deadline=job.deadline - origin) for job in jobs]

    problem = Problem(jobs, arguments.machines, arguments.time_limit)
    try:
        solution, seconds = solve(problem) if jobs else (Solution(0, []), 0.0)
    except OutOfRangeError as reason:
        print(json.dumps({"status": "skipped", "message": str(reason)}), flush=True)
        return
    bound = min(solution.bound, len(jobs))
    result = {
        "status": "ok" if bound == len(solution.starts) else "timeout",
        "bound": bound + len(instant),
        "seconds": seconds,
        "schedule": instant + on_machines(solution.starts, origin),
    }
    print(json.dumps(result), flush=True)


def on_machines(starts: list[tuple[int, Job]], origin: int) -> list[dict[str, object]]:
    """Opens a machine only when all others are busy, so m suffice if at most m jobs ever overlap."""
    free: list[int] = []
    schedule: list[dict[str, object]] = []
    for start, job in sorted(starts, key=lambda pair: pair[0]):
        machine = next((k for k, end in enumerate(free) if end <= start), len(free))
        free[machine : machine + 1] = [start + job.size]
        schedule.append({"id": job.id, "machine": machine, "start": start + origin})
    return schedule
