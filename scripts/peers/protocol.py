"""What the peers share: their arguments, the instance file and the answer."""

import argparse
import csv
import json
import os
from collections.abc import Callable
from pathlib import Path

from problem import Block, OutOfRangeError, Problem, Row, Solution, lay_out, weight_of

# Gives its solution, and the seconds spent inside the solver.
Solve = Callable[[Problem], tuple[Solution, float]]


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def workers(problem: Problem, at_least: int = 1) -> int:
    """Those that were asked for, or else one for each core that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return problem.workers or max(cores, at_least)


def parser(description: str | None, version: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    add = parser.add_argument
    add("instance", type=Path, help="CSV with id,release,deadline,processing, and maybe weight and machines")
    add("machines", type=int)
    add("time_limit", type=float, help="seconds for the solver, once the model is built")
    add("--blocked", type=Path, help="CSV with machine,start,end")
    add("--workers", type=positive, help="the solver's threads (default: at least one for each core)")
    add("--version", action="version", version=version)
    return parser


def read(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def answer(arguments: argparse.Namespace, solve: Solve) -> None:
    rows = [
        Row(
            row["id"],
            int(row["release"]),
            int(row["deadline"]),
            int(row["processing"]),
            int(row.get("weight", 1)),
            tuple(map(int, row.get("machines", "").split())),
        )
        for row in read(arguments.instance)
    ]
    blocks = [
        (int(row["machine"]) if row["machine"] else None, int(row["start"]), int(row["end"]))
        for row in (read(arguments.blocked) if arguments.blocked else [])
    ]
    found = result(rows, arguments.machines, blocks, arguments.time_limit, solve, arguments.workers)
    print(json.dumps(found), flush=True)


def result(
    rows: list[Row],
    machines: int,
    blocks: list[Block],
    limit: float,
    solve: Solve,
    threads: int | None = None,
) -> dict[str, object]:
    instant = {row.id: row for row in rows if row.size == 0 and row.release <= row.deadline}
    timed = [row for row in rows if row.id not in instant and row.size > 0 and row.weight > 0]
    problem = lay_out(timed, machines, blocks, limit, threads)
    try:
        solution, seconds = solve(problem) if problem.pools else (Solution(0, []), 0.0)
    except OutOfRangeError as reason:
        return {"status": "skipped", "message": str(reason)}
    placed = [(row.id, min(row.machines, default=0), row.release) for row in instant.values()]
    placed += problem.on_machines(solution.starts)
    return {
        "status": "ok" if solution.finished or solution.bound == weight_of(solution.starts) else "timeout",
        "bound": solution.bound * problem.unit + sum(row.weight for row in instant.values()),
        "seconds": seconds,
        "schedule": [{"id": job, "machine": machine, "start": start} for job, machine, start in placed],
    }
