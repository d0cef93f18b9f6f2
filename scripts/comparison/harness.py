"""Runs the solvers as sweeps, so that every schedule is verified and every limit enforced."""

import csv
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from .measures import OURS, Case, Run

FOLDER = Path(__file__).resolve().parent.parent / "peers"
PEERS = {"cp-sat": ["cpsat.py"], "cp-sat-tuned": ["cpsat.py", "--tuned"], "highs": ["highs.py"]}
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

    def describe(self) -> str:
        return (
            f"One run at a time, with {self.time_limit:g} s and {self.memory} MiB each. Every schedule was "
            "verified. A peer's time is that inside its solver, without Python's start or building the model."
        )

    def experiment_file(self, plan: Plan) -> str:
        limits = {"algo": list(self.versions), "time_limit": self.time_limit, "memory": self.memory}
        text = toml(plan | limits)
        for name in filter(PEERS.__contains__, self.versions):
            command = [*peer_command(name), "{instance}", "{machines}", "{time_limit}"]
            table: Plan = {"name": name, "command": command, "grace": GRACE, "version": self.versions[name]}
            text += "\n[[external]]\n" + toml(table)
        return text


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


def run(setup: Setup, plans: dict[str, Plan]) -> tuple[list[Case], str]:
    """The results, and a sentence on the machine that timed them."""
    sweeps = setup.out / "sweeps"
    sweeps.mkdir(parents=True, exist_ok=True)
    cases: list[Case] = []
    machines: set[str] = set()
    for name, plan in plans.items():
        config, folder = sweeps / f"{name}.toml", sweeps / name
        config.write_text(setup.experiment_file(plan), encoding="utf-8")
        command = [setup.binary, "sweep", f"--config={config}", f"--out={folder}", "--jobs=1", "--no-report"]
        status = subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode
        provenance = json.loads((folder / "provenance.json").read_bytes()) if status in (0, 1) else {}
        if not provenance.get("complete"):
            raise RefusalError(f"the sweep of {config} ended with status {status}")
        machines.add(f"{provenance['processor']}, {os.cpu_count()} cores, profile {provenance['profile']}")
        cases += read_cases(folder / "runs.csv", list(setup.versions))
    return cases, f"Timed on: {'; '.join(sorted(machines))}."


def read_cases(path: Path, solvers: list[str]) -> list[Case]:
    def integer(text: str) -> int | None:
        return int(text) if text else None

    runs: dict[tuple[str, int, int], dict[str, Run]] = {}
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            bound = integer(row["upper_bound"] or row["claimed_bound"])
            seconds = float(row["seconds"]) if row["seconds"] else None
            # Shown apart from a plain timeout: the peer may have hung, or had no share of the machine.
            status = (
                "killed without an answer" if row["status"] == "timeout" and bound is None else row["status"]
            )
            run = Run(status, integer(row["throughput"]), bound, seconds, row["message"])
            runs.setdefault((row["instance"], int(row["n"]), int(row["m"])), {})[row["algorithm"]] = run
    return [Case(*key, {solver: found[solver] for solver in solvers}) for key, found in runs.items()]
