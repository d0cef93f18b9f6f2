"""Makes each run as a sweep of its own, so that every schedule is verified and every limit enforced.

A sweep's folder is named after all that its result depends on. So a run is made once, and a new build of
the program repeats only the runs of `exact`.
"""

import csv
import hashlib
import json
import math
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path

from .measures import KILLED, OURS, OUTRUN, Case, Run, parse_number

FOLDER = Path(__file__).resolve().parent.parent / "peers"
# In the order in which they run. A race is shortest if the quickest comes first.
PEERS = {
    "highs-ordered": ["highs.py", "--ordered"],
    "cp-sat-tuned": ["cpsat.py", "--tuned"],
    "highs": ["highs.py"],
    "cp-sat": ["cpsat.py"],
}
# For Python's start, and for a solver that is slow to notice its limit. A late proof does not count.
GRACE = 15

# An experiment file's keys and values.
Plan = dict[str, object]


class RefusalError(Exception):
    """The comparison cannot be run."""


@dataclass(frozen=True)
class Setup:
    binary: str
    # Each solver to run, with its version.
    versions: dict[str, str]
    time_limit: float
    memory: int
    out: Path
    race: bool = False
    # The threads of each peer, or None to leave that to the peer.
    workers: int | None = None

    def describe(self) -> str:
        race = " Once a peer had a proof, later peers got only that long." if self.race else ""
        threads = f"{self.workers}" if self.workers else "all cores"
        return (
            f"One run at a time, with {self.time_limit:g} s and {self.memory} MiB each.{race} Every schedule "
            "was verified. A peer's time is that inside its solver, without Python's start or building the "
            f"model. exact has one thread, and a peer {threads}."
        )

    @cached_property
    def build(self) -> str:
        return digest([Path(shutil.which(self.binary) or self.binary)])

    @cached_property
    def models(self) -> str:
        return digest(sorted(FOLDER.glob("*.py")))

    def experiment_file(self, plan: Plan, solver: str, limit: float) -> str:
        text = toml(plan | {"algo": [solver], "time_limit": limit, "memory": self.memory})
        if solver == OURS:
            return text
        arguments = ["{instance}", "{machines}", "{time_limit}", "--blocked", "{blocked}"]
        if self.workers:
            arguments.append(f"--workers={self.workers}")
        table: Plan = {"name": solver, "command": peer_command(solver) + arguments, "grace": GRACE}
        table |= {"version": self.versions[solver], "handles": ["weights", "windows", "machines"]}
        return text + "\n[[external]]\n" + toml(table)


@dataclass(frozen=True)
class Stored:
    """A finished sweep of one run."""

    row: dict[str, str]
    machine: str
    reused: bool = False


def digest(files: list[Path]) -> str:
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).hexdigest()


def toml(table: Plan) -> str:
    """Numbers, strings and lists of them are written in TOML as in JSON."""
    return "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in table.items())


def peer_command(name: str) -> list[str]:
    script, *flags = PEERS[name]
    return [sys.executable, str(FOLDER / script), *flags]


def output(command: list[str], remedy: str = "") -> str:
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    if ended.returncode != 0:
        raise RefusalError(ended.stderr.strip().removeprefix("error: ") + remedy)
    return ended.stdout.strip()


def versions(binary: str, peers: list[str]) -> dict[str, str]:
    remedy = f"\n  install the peers with: pip install -r {FOLDER / 'requirements.txt'}"
    found = {name: output([*peer_command(name), "--version"], remedy) for name in peers}
    return {OURS: output([binary, "--version"])} | found


def run(setup: Setup, groups: dict[str, list[Plan]]) -> tuple[list[Case], str]:
    """The results, and sentences on where and when they were timed."""
    plans = [(group, one) for group, grids in groups.items() for grid in grids for one in instances(grid)]
    cases: list[Case] = []
    made: list[Stored] = []
    for count, (group, plan) in enumerate(plans, start=1):
        files = [*values(plan.get("instances", [])), *values(plan.get("blocked", []))]
        contents = digest([Path(str(file)) for file in files])
        made.append(ours := sweep(setup, plan, OURS, setup.time_limit, [setup.build, contents]))
        row, limit = ours.row, setup.time_limit
        print(f"{count} of {len(plans)}: {row['instance']}", file=sys.stderr)
        runs = {OURS: read_run(row)}
        for peer in filter(setup.versions.__contains__, PEERS):
            causes = [setup.models, str(setup.workers), row["instance_hash"], ours.machine]
            made.append(sweep(setup, plan, peer, limit, causes))
            runs[peer] = result = read_run(made[-1].row)
            if limit < setup.time_limit and result.status == "timeout":
                runs[peer] = replace(result, status=OUTRUN)
            elif setup.race and result.proved(limit):
                limit = min(limit, math.floor(10 * result.time_to_proof(limit) + 1) / 10)
        cases.append(Case(row["instance"], int(row["n"]), int(row["m"]), runs, group, is_weighted(row)))
    method = f"Timed on: {'; '.join(sorted({stored.machine for stored in made}))}."
    if reused := sum(stored.reused for stored in made):
        method += f" Of the {len(made)} runs, {reused} were stored by an earlier call."
    return cases, method


def values(axis: object) -> list[object]:
    return axis if isinstance(axis, list) else [axis]


def instances(grid: Plan) -> list[Plan]:
    """A plan for each point of a grid, whose axes are its lists."""
    axes = {key: dict.fromkeys(axis) for key, axis in grid.items() if isinstance(axis, list)}
    points = product(*axes.values())
    return [grid | {key: [value] for key, value in zip(axes, point, strict=True)} for point in points]


def sweep(setup: Setup, plan: Plan, solver: str, limit: float, causes: list[str]) -> Stored:
    key = json.dumps([plan, limit, setup.memory, setup.versions[solver], *causes])
    folder = setup.out / "sweeps" / solver / hashlib.sha256(key.encode()).hexdigest()[:16]
    if (stored := read_folder(folder)) and stored.row["status"] != "error":
        return replace(stored, reused=True)
    folder.parent.mkdir(parents=True, exist_ok=True)
    config = folder.with_suffix(".toml")
    config.write_text(setup.experiment_file(plan, solver, limit), encoding="utf-8")
    flags = [f"--config={config}", f"--out={folder}", "--jobs=1", "--no-report", "--rerun"]
    ended = subprocess.run([setup.binary, "sweep", *flags], capture_output=True, text=True, check=False)
    if ended.returncode not in (0, 1) or not (stored := read_folder(folder)):
        raise RefusalError(
            f"the sweep of {config} ended with status {ended.returncode}\n{ended.stderr.strip()}"
        )
    if solver == OURS:
        # Doubts about how a file was read, which the peers' sweeps would only repeat.
        sys.stderr.writelines(re.findall(r"^warning: .*\n(?:  .*\n)*", ended.stderr, flags=re.MULTILINE))
    return stored


def read_folder(folder: Path) -> Stored | None:
    path = folder / "provenance.json"
    if not path.exists() or not (provenance := json.loads(path.read_bytes())).get("complete"):
        return None
    with (folder / "runs.csv").open(newline="", encoding="utf-8") as file:
        row = next(csv.DictReader(file), None)
    machine = f"{provenance['processor']}, {os.cpu_count()} cores, profile {provenance['profile']}"
    return Stored(row, machine) if row else None


def is_weighted(row: dict[str, str]) -> bool:
    return row.get("weighted") == "true"


def read_run(row: dict[str, str]) -> Run:
    def first_number(*columns: str) -> float | None:
        return next((parse_number(row[column]) for column in columns if row[column]), None)

    if is_weighted(row):
        value, bound = first_number("weight"), first_number("weight_bound", "claimed_weight_bound")
    else:
        value, bound = first_number("throughput"), first_number("upper_bound", "claimed_bound")
    # Shown apart from a plain timeout: the peer may have hung, or had no share of the machine.
    status = KILLED if row["status"] == "timeout" and bound is None else row["status"]
    throughput = int(row["throughput"]) if row["throughput"] else None
    return Run(status, value, bound, first_number("seconds"), row["message"], throughput)
