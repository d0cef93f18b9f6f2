"""The instances of a comparison, as experiment files would name them."""

import random
import re
from dataclasses import dataclass, field
from pathlib import Path

from .harness import Plan, RefusalError, output

BASIC = ["tight", "loose", "mixed", "heavy"]
# Not multiscale: its long horizons put it past the time-indexed models, which prove the most here.
VARIED = [*BASIC, "bursty", "few-windows", "planted", "trap"]


def grid(families: list[str], n: list[int], c: list[int], m: list[int], **parameters: list[float]) -> Plan:
    plan: Plan = {"family": families, "n": n, "c": c, "m": m, "seeds": 1}
    return plan | {f"parameters.{name}": values for name, values in parameters.items()}


def dps(n: int, factors: list[float], *, weighted: bool) -> Plan:
    return grid(["dps"], [n], [100], [1], k1=factors, k2=factors, weighted=[int(weighted)])


# Few sizes are the home ground of `exact`, and the other groups that of the peers.
FULL = {
    "few-sizes": [grid(BASIC, [50, 200], [2, 4], [1, 2])],
    "many-machines": [grid(BASIC, [n], [4], [m]) for n, m in [(1000, 16), (2000, 64), (10_000, 500)]],
    "many-sizes": [grid(BASIC, [100], [50], [1, 2])],
    "weights": [grid(["weighted"], [50, 200], [4], [1, 4], size_exponent=[0, 1])],
    "windows": [grid(["multi-window"], [50, 200], [4], [1, 4])],
    "dps-100": [dps(100, [1, 5, 10, 20], weighted=True)],
    "dps-500": [dps(500, [5, 20], weighted=True)],
    "dps-200-unweighted": [dps(200, [1, 5, 10, 20], weighted=False)],
}
QUICK = {
    "few-sizes": [grid(BASIC, [200], [4], [1])],
    "many-machines": [grid(["tight", "mixed"], [1000], [4], [16]), grid(["heavy"], [2000], [4], [64])],
    "many-sizes": [grid(["tight"], [100], [50], [1, 2])],
    "weights": [grid(["weighted"], [50], [4], [1, 4]), grid(["weighted"], [200], [4], [4])],
    "windows": [grid(["multi-window"], [50, 200], [4], [1])],
    "dps-100": [dps(100, [5, 20], weighted=True)],
    "dps-200-unweighted": [dps(200, [5, 20], weighted=False)],
}
SUITES = {"quick": QUICK, "full": FULL} | {name: {name: plans} for name, plans in FULL.items()}


@dataclass(frozen=True)
class Suite:
    description: str
    groups: dict[str, list[Plan]]
    files: list[Path] = field(default_factory=list)


def named(names: list[str], seed: int) -> Suite:
    chosen = {group: plans for name in names for group, plans in SUITES[name].items()}
    groups = {group: [plan | {"seed": seed} for plan in plans] for group, plans in chosen.items()}
    return Suite(f"The suite {', '.join(names)}, with seed {seed}.", groups)


def drawn(jobs: list[int], machines: list[int], scale: float, seed: int) -> Suite:
    plan: Plan = {"family": BASIC, "n": jobs, "c": [2, 4], "m": machines, "seeds": 1, "seed": seed}
    if scale != 1:
        plan["parameters.scale"] = [scale]
    axes = f"n in {listed(jobs)}, c in {listed([2, 4])} and m in {listed(machines)}"
    return Suite(
        f"One instance of each of {', '.join(BASIC)} for {axes}; seed {seed}, scale {scale:g}.",
        {"drawn": [plan]},
    )


def listed(values: list[int]) -> str:
    return "{" + ", ".join(map(str, values)) + "}"


def from_files(paths: list[Path], machines: list[int] | None, reading: Plan) -> Suite:
    """One group for each number of machines. `reading` has the further keys of each plan."""
    files = [file for path in paths for file in (sorted(path.glob("*.csv")) if path.is_dir() else [path])]
    if not files:
        raise RefusalError(f"there is no .csv file in {', '.join(map(str, paths))}")
    if len({file.name for file in files}) < len(files):
        raise RefusalError("two instance files have the same name\n  compare each folder on its own")
    groups: dict[int, list[str]] = {}
    for file in files:
        in_name = re.search(r"-m(\d+)(?![^\W_])", file.stem)
        for m in machines or [int(in_name[1]) if in_name else 1]:
            groups.setdefault(m, []).append(str(file.resolve()))
    plans = {f"m{m}": [{"instances": names, "m": [m], **reading}] for m, names in sorted(groups.items())}
    return Suite(f"Instance files: {len(files)}.", plans, files)


def for_cross_check(count: int, machines: list[int] | None, seed: int, binary: str, out: Path) -> Suite:
    """Instances past the reach of brute force and within that of the peers."""
    rng, folder, files = random.Random(seed), out / "instances", []
    folder.mkdir(parents=True, exist_ok=True)
    for index in range(count):
        family, load = VARIED[index % len(VARIED)], rng.choice([1.0, 1.5, 2.5])
        n, c, m, draw = (
            rng.randint(30, 60),
            rng.randint(1, 6),
            rng.choice(machines or [1, 2, 3]),
            rng.getrandbits(32),
        )
        files.append(folder / f"{family}-n{n}-c{c}-m{m}-load{load}-seed{draw}.csv")
        # Short horizons keep the peers quick, and make ties common.
        values = {"family": family, "n": n, "c": c, "m": m, "load": load, "seed": draw, "set": "scale=0.2"}
        output(
            [
                binary,
                "generate",
                *(f"--{key}={value}" for key, value in values.items()),
                f"--output={files[-1]}",
            ]
        )
    description = f"{count} instances of 30 to 60 jobs from {', '.join(VARIED)}; seed {seed}, scale 0.2."
    return Suite(description, from_files(files, None, {}).groups, files)
