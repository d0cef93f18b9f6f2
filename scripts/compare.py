"""Compares `exact` with the best of CP-SAT and HiGHS on each instance, one run at a time.

Writes comparison.csv and comparison.md. Exits with 1 if a run failed or if any schedule beats any
bound. Runs are stored: the same command goes on after an interruption, and with a new build of the
program it repeats only the runs of `exact`.
"""

import argparse
import csv
import shutil
import signal
import sys
from pathlib import Path

from comparison import harness, suites
from comparison.measures import contradictions, parse_number
from comparison.tables import markdown, write_csv

EXAMPLES = """examples:
  python scripts/compare.py --out results/runs/peers
  python scripts/compare.py --suite full --race --out results/runs/full
  python scripts/compare.py my-instances/ --weighted --out results/runs/mine
  python scripts/compare.py my-instances/ --m 2 --peers none --out results/runs/alone
  python scripts/compare.py --cross-check 300 --peers cp-sat-tuned --out results/runs/cross"""
FAULT, BAD_INPUT, INTERRUPTED = 1, 2, 130


def integers(text: str) -> list[int]:
    return [int(item) for item in text.split(",")]


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def peers(text: str) -> list[str]:
    names = [] if text == "none" else list(dict.fromkeys(text.split(",")))
    if not set(names) <= harness.PEERS.keys():
        raise argparse.ArgumentTypeError(f"choose from {', '.join(harness.PEERS)}, or none")
    return names


def suite(text: str) -> list[str]:
    names = list(dict.fromkeys(text.split(",")))
    if text not in suites.SUITES and not set(names) <= suites.FULL.keys():
        raise argparse.ArgumentTypeError(f"choose quick, full, or any of {', '.join(suites.FULL)}")
    return names


def parse() -> argparse.Namespace:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, epilog=EXAMPLES, formatter_class=formatter)
    add = parser.add_argument
    add("instances", nargs="*", type=Path, help="CSV files or folders of them (default: a drawn suite)")
    add("--out", type=Path, required=True, help="the folder for the tables and the sweeps behind them")
    add("--peers", type=peers, default=list(harness.PEERS), help="a list, or none (default: all)")
    add("--race", action="store_true", help="once a peer has a proof, give later peers only that long")
    add("--workers", type=positive, help="threads for each peer (default: at least one for each core)")
    add("--suite", type=suite, help="quick (the default), full, or a list of groups of full")
    add("--weighted", action="store_true", help="read the files' weights")
    add("--windows", action="store_true", help="read rows with one id as a job's windows")
    add("--columns", help="what the files' columns hold, as for solve")
    add("--blocked", type=Path, help="a file of blocked intervals for the files")
    add("--m", type=integers, help="machines (default: from -mK in a file's name, else 1; drawn: 1,2)")
    add("--n", type=integers, help="draw the four basic families with these jobs (with --m alone: 50,200)")
    add("--scale", type=float, help="the time scale of the four basic families (default: 1)")
    add("--seed", type=int, default=0, help="the seed of the drawn suite (default: 0)")
    add("--cross-check", type=int, metavar="COUNT", help="draw this many instances of 30 to 60 jobs instead")
    add("--known", type=Path, help="also check against a CSV of optima: file,at_least,at_most")
    add("--time-limit", type=float, default=10, help="seconds for each run (default: 10)")
    add("--memory", type=int, default=4096, help="MiB for each run (default: 4096)")
    add("--binary", default="throughput-lab", help="the program (default: from PATH)")
    arguments = parser.parse_args()
    if arguments.cross_check is not None and (arguments.cross_check < 1 or arguments.instances):
        parser.error("--cross-check takes a count above 0, and draws its own instances")
    if arguments.suite and any([arguments.instances, arguments.cross_check, *basic_flags(arguments)]):
        parser.error("--suite names its own instances")
    if reading(arguments) and not arguments.instances:
        parser.error("--weighted, --windows, --columns and --blocked are for instance files")
    if shutil.which(arguments.binary) is None:
        parser.error(f"cannot find {arguments.binary}; install throughput-lab, or give its path as --binary")
    return arguments


def basic_flags(arguments: argparse.Namespace) -> list[object]:
    return [arguments.n, arguments.m, arguments.scale]


def reading(arguments: argparse.Namespace) -> harness.Plan:
    keys = {f"read.{flag}": vars(arguments)[flag] for flag in ["weighted", "windows", "columns"]}
    keys["blocked"] = arguments.blocked and str(arguments.blocked.resolve())
    return {key: value for key, value in keys.items() if value}


def known_ranges(path: Path, files: list[Path]) -> dict[str, tuple[float, float]]:
    """The listed range of each file's optimum, by instance name. The list's paths start at its folder."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        try:
            rows = [
                (row["file"], parse_number(row["at_least"]), parse_number(row["at_most"]))
                for row in csv.DictReader(file)
            ]
        except (KeyError, TypeError, ValueError) as error:
            raise harness.RefusalError(
                f"{path}: each row needs file, at_least and at_most ({error})"
            ) from error
    listed = {(path.parent / name).resolve(): (low, high) for name, low, high in rows}
    ranges = {file.name: listed[file.resolve()] for file in files if file.resolve() in listed}
    if not ranges:
        raise harness.RefusalError(f"{path} lists none of these instances")
    return ranges


def run(arguments: argparse.Namespace) -> int:
    versions = harness.versions(arguments.binary, arguments.peers)
    if arguments.instances:
        suite = suites.from_files(arguments.instances, arguments.m, reading(arguments))
    elif arguments.cross_check:
        suite = suites.for_cross_check(
            arguments.cross_check, arguments.m, arguments.seed, arguments.binary, arguments.out
        )
    elif any(basic_flags(arguments)):
        suite = suites.drawn(
            arguments.n or [50, 200], arguments.m or [1, 2], arguments.scale or 1, arguments.seed
        )
    else:
        suite = suites.named(arguments.suite or ["quick"], arguments.seed)
    known = known_ranges(arguments.known, suite.files) if arguments.known else {}

    limits = arguments.time_limit, arguments.memory
    setup = harness.Setup(
        arguments.binary, versions, *limits, arguments.out, arguments.race, arguments.workers
    )
    cases, machine = harness.run(setup, suite.groups)
    faults = contradictions(cases, known)
    method = f"{suite.description} {setup.describe()} {machine}"
    if known:
        method += (
            f" Checked against a known range: {sum(case.name in known for case in cases)} of {len(cases)}."
        )
    page = markdown(cases, arguments.time_limit, method, versions, faults)
    write_csv(arguments.out / "comparison.csv", cases, arguments.time_limit)
    (arguments.out / "comparison.md").write_text(page, encoding="utf-8")
    print(page, end="")
    return FAULT if faults else 0


def main() -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return run(parse())
    except (harness.RefusalError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


if __name__ == "__main__":
    sys.exit(main())
