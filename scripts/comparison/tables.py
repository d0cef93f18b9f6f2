"""A comparison as CSV and as Markdown."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median

from .measures import OURS, Case


def write_csv(path: Path, cases: list[Case], limit: float) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        results = ["status", "throughput", "bound", "proved", "gap", "seconds", "speed_up"]
        writer.writerow(["instance", "n", "m", "solver", *results])
        for case in cases:
            for solver, run in case.runs.items():
                speed_up = None if solver == OURS else case.speed_up(solver, limit)
                found = [
                    run.status,
                    run.throughput,
                    run.bound,
                    str(run.proved(limit)).lower(),
                    f"{run.gap:.6f}",
                ]
                writer.writerow(
                    [case.name, case.n, case.m, solver, *found, run.seconds, speed_up and f"{speed_up:.6g}"]
                )


def escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", " ".join(text.split()))


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(cells) + " |" for cells in [header, ["---"] * len(header), *rows])


def bullets(items: list[str]) -> str:
    return "\n".join(f"- {escaped(item)}" for item in items) or "None."


def proofs(cases: list[Case], solvers: list[str], limit: float) -> str:
    machines = sorted({case.m for case in cases})
    rows = []
    for solver in solvers:
        by_m = [[case.runs[solver].proved(limit) for case in cases if case.m == m] for m in machines]
        runs = [case.runs[solver] for case in cases]
        tried = [run for run in runs if run.status != "skipped"]
        statuses = sorted(Counter(run.status for run in runs).items())
        rows.append(
            [
                solver,
                *(f"{sum(proved)} of {len(proved)}" for proved in by_m),
                f"{max(run.gap for run in tried):.2%}" if tried else "",
                f"{median(run.time_to_proof(limit) for run in tried):.3g}" if tried else "",
                ", ".join(f"{count} {status}" for status, count in statuses),
            ]
        )
    return table(
        ["solver", *(f"proved, m = {m}" for m in machines), "worst gap", "median seconds", "runs"], rows
    )


def speed_ups(cases: list[Case], peers: list[str], limit: float) -> str:
    rows = []
    for peer in peers:
        found = [(speed_up, case) for case in cases if (speed_up := case.speed_up(peer, limit))]
        both = [x for x, case in found if case.runs[peer].proved(limit) and case.runs[OURS].proved(limit)]
        every = [x for x, _ in found]
        cells = [f"{geometric_mean(every):,.1f}", f"{min(every):,.2f}"] if every else ["", ""]
        both_mean = f"{geometric_mean(both):,.1f}" if both else ""
        rows.append([peer, str(len(every)), *cells, str(len(both)), both_mean])
    return table(
        ["peer", "instances", "geometric mean", "least", "proved by both", "geometric mean on those"], rows
    )


def markdown(
    cases: list[Case], limit: float, method: str, versions: dict[str, str], faults: list[str]
) -> str:
    peers = [solver for solver in versions if solver != OURS]
    left_open = [
        f"{case.name}, m = {case.m}: {run.throughput} jobs, bound {run.bound}, gap {run.gap:.2%}"
        for case in cases
        if not (run := case.runs[OURS]).proved(limit)
    ]
    wins = [
        f"{case.name}, m = {case.m}: {peer} has {'; '.join(ways)}"
        for case in cases
        for peer in peers
        if (ways := case.wins_of(peer, limit))
    ]
    parts = [
        "# Comparison of exact solvers",
        escaped(method),
        table(["solver", "version"], [[solver, escaped(version)] for solver, version in versions.items()]),
        "## Proofs",
        "The gap is 1 - throughput / bound. A peer's bound is its own claim. Seconds are to a proof, "
        f"or {limit:g} without one. Gaps and seconds leave out skipped runs.",
        proofs(cases, list(versions), limit),
    ]
    if peers:
        parts += [
            "## Speed-up of exact",
            f"The peer's time to proof over that of exact. A run without a proof counts as {limit:g} s, and "
            "exact as at least 1 ms. Instances that the peer skipped or failed on are left out.",
            speed_ups(cases, peers, limit),
            "## Where a peer wins",
            bullets(wins),
        ]
    parts += ["## Not proved by exact", bullets(left_open), "## Contradictions and failures", bullets(faults)]
    return "\n\n".join(parts) + "\n"
