#!/usr/bin/env python3
"""Removes each check of the certificate checker in turn, from a copy, and expects its tests to fail."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Checks that a pattern finds, with what disarms them.
PATTERNS = {
    r"require!\(": "require!(true || ",
    r"memory\.take\(": "Memory(usize::MAX).take(",
}

# The conditions of the lemmas: a file, its text, and that text without the condition.
CONDITIONS = [
    ("lib", "is_instant(job) || ", ""),
    ("lib", "|| classes.tasks(job).next().is_some()", ""),
    ("lib", "Int::from(job.required) * premium", "0"),
    ("lib", "gcd(divisor, values[job])", "values[job].max(divisor)"),
    ("lib", "(claim + 1) * scale", "(claim + 2) * scale"),
    ("words", 'ends_with(b"end")', 'ends_with(b"")'),
    ("classes", "own.0 <= start && ", ""),
    ("classes", " && end <= own.1", ""),
    ("classes", "blocks.entry(machine)", "blocks.entry(machine.and(None))"),
    ("classes", "blocked.get(&Some(machine))", "blocked.get(&Some(machines[0]))"),
    ("classes", "met.chain([(to, to)])", "met"),
    ("part", "offset += last - first + 1", "offset += 0"),
    ("part", "ready.len().max(jobs.len().min(*machines))", "1"),
    ("part", "(place(start, end), place(start, end) + end - start)", "(start, end)"),
    ("part", "(last_start[task.job] < 0)", "true"),
    ("part", "task.latest.max(last_start[task.job])", "task.latest"),
    ("preemptive", "i[0] <= task.release && ", ""),
    ("preemptive", " && task.deadline() <= i[1]", ""),
    ("preemptive", "start < end && ", ""),
    ("preemptive", " && worth < 1 << 63", ""),
    ("preemptive", "tasks.sort_by_key(|(task, _)| task.deadline());", "tasks.reverse();"),
    ("preemptive", ".sum::<Int>()).max(0)", ".sum::<Int>())"),
    ("preemptive", "i[1] >= due", "i[1] > due"),
    ("preemptive", "times[k.min(own)]", "times[k]"),
    ("preemptive", "times[own] <= task.latest", "times[own] < task.latest"),
    ("preemptive", "self.place(task.release)", "self.place(task.latest)"),
    ("preemptive", "self.bound(&child, rank + 1)", "self.bound(&child, self.tasks.len())"),
    ("preemptive", "return Ok(layer.is_empty())", "return Ok(true)"),
    ("preemptive", "by.0 >= gain && ", ""),
    ("preemptive", ".all(|(a, b)| a <= b)", ".all(|_| true)"),
    ("prices", "prices.confirm(part).map(|()| prices)", "Ok(prices)"),
    ("prices", "next = next.min(part.breaks.earliest(fall, size))", "()"),
    ("prices", "latest < time", "latest <= time"),
    ("prices", "last < free[0]", "last <= free[0]"),
    ("states", "return Ok(false)", "return Ok(true)"),
    ("states", "part.tasks[task].latest >= now", "part.tasks[task].latest > now"),
    ("states", "task.latest >= now && ", ""),
    ("states", " && !is_used[task.job]", ""),
    ("states", "next.start < first_end", "next.start + 1 < first_end"),
    ("states", "|other| other.size == task.size", "|_| true"),
    ("states", "size, start, tasks[task].latest", "size, tasks[task].latest"),
    ("states", "only_task[other.job].is_some() && other.latest", "other.latest"),
    ("states", "&& other.latest <= task.latest", ""),
    ("states", "&& values[other.job] >= values[task.job]", ""),
    ("states", "time.max(start)", "time.max(start + 1)"),
    ("states", "part.ready.len() == 1 && ", ""),
    ("states", " && part.breaks.0.is_empty()", ""),
    ("states", "least.min(task.deadline())", "task.deadline()"),
    ("states", "least.min(task.deadline())", "least"),
    ("states", "other.deadline() < due", "other.deadline() <= due"),
    ("states", "= other.size == task.size &&", "="),
    ("states", "&& other.release <= now.max(task.release)", ""),
    ("states", "&& other.latest < task.latest", "&& other.job != task.job"),
    ("states", "&& only_task[other.job].is_some()", ""),
    ("states", "last_start[job as usize] >= free[0]", "last_start[job as usize] > free[0]"),
    ("states", "last_start[job] >= b.free[0]", "last_start[job] > b.free[0]"),
    ("states", "None => lead -= values[job]", "None => {}"),
    ("states", "x.0 == y.0", "true"),
    ("states", "alike.iter().rev()", "alike.iter()"),
    ("states", "partners.swap_remove(k)", "partners[k]"),
    ("states", "lead >= 0 && ", ""),
    ("states", " && a.free.iter().zip(&b.free).all(|(a, b)| a <= b)", ""),
]


def removals(sources: Path) -> Iterator[tuple[Path, re.Match[str], str]]:
    """Each file, the place of a check in it, and what stands there without the check."""
    for path in sorted(sources.glob("*.rs")):
        text = path.read_text()
        for pattern, disarmed in PATTERNS.items():
            yield from ((path, found, disarmed) for found in re.finditer(pattern, text))
        for _, condition, without in (entry for entry in CONDITIONS if entry[0] == path.stem):
            places = list(re.finditer(r"\s+".join(map(re.escape, condition.split(" "))), text))
            if len(places) != 1:
                sys.exit(f"error: {path.name} has {condition!r} {len(places)} times\n  update CONDITIONS")
            yield path, places[0], without


def copy_of_checker(scratch: Path) -> Path:
    """The checker as the only member of a workspace, from which it inherits its version and edition."""
    inherited = re.search(
        r"^\[workspace\.package\]\n(.+\n)+", (ROOT / "Cargo.toml").read_text(), re.MULTILINE
    )
    if inherited is None:
        sys.exit("error: Cargo.toml has no [workspace.package]")
    (scratch / "Cargo.toml").write_text(f'[workspace]\nmembers = ["checker"]\nresolver = "3"\n{inherited[0]}')
    return shutil.copytree(ROOT / "crates" / "checker", scratch / "checker")


def passes(crate: Path) -> bool:
    """Whether the tests pass. A copy that does not compile says nothing of them, and ends the script."""
    environment = os.environ | {"CARGO_TARGET_DIR": str(crate / "target"), "CARGO_PROFILE_DEV_DEBUG": "0"}
    for target, level in (("--test=refusals", "0"), ("--lib", "1")):
        environment["CARGO_PROFILE_DEV_OPT_LEVEL"] = level
        ran = subprocess.run(
            ["cargo", "test", target], cwd=crate, env=environment, capture_output=True, text=True, check=False
        )
        if "could not compile" in ran.stderr:
            sys.exit(ran.stderr)
        if ran.returncode:
            return False
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("places", nargs="*", help="only the checks at these places, as in states.rs:65")
    only = parser.parse_args().places
    with tempfile.TemporaryDirectory() as scratch:
        crate = copy_of_checker(Path(scratch))
        if not passes(crate):
            sys.exit("error: the checker's tests fail as it is")
        noticed = []
        for path, found, without in list(removals(crate / "src")):
            text, line = found.string, found.string.count("\n", 0, found.start())
            place = f"{path.name}:{line + 1}"
            if only and place not in only:
                continue
            path.write_text(text[: found.start()] + without + text[found.end() :])
            noticed.append(not passes(crate))
            path.write_text(text)
            print("noticed" if noticed[-1] else "MISSED ", place, " ".join(found[0].split()), flush=True)
    print(f"the tests noticed {sum(noticed)} of {len(noticed)} removals")
    return 0 if all(noticed) else 1


if __name__ == "__main__":
    sys.exit(main())
