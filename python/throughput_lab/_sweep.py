"""`sweep`."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack

from . import _native
from ._algorithm import Algorithm, Function, Runner, settings_by_algorithm
from ._errors import InputError, ThroughputLabWarning
from ._instance import Instance
from ._options import Event, FilePath, Names, SweepOptions, checked, plain, take_reading
from ._study import Study
from ._tables import Jobs, Rows, Table, blocked_table, jobs_table
from ._tables import table as any_table


def sweep(
    out: FilePath | None = None,
    *,
    algorithms: Names | None = None,
    own: Mapping[str, Function | Algorithm] | None = None,
    families: FilePath | Iterable[FilePath] | None = None,
    instances: FilePath | Iterable[FilePath] | Mapping[str, Jobs] | None = None,
    blocked: Rows | None = None,
    known: Rows | None = None,
    report: bool = True,
    cancel: Event | None = None,
    **options: Unpack[SweepOptions],
) -> Study:
    """Runs algorithms over a grid of instances, and writes a result folder with its report.

    Args:
        out: The folder; by default one in `results/runs/`, named by a hash of the plan. The rows that it
            has are reused, except those of an algorithm in `own` that has no `version`.
        algorithms: Names from `ALGORITHMS`; by default three baselines, "ptas" and "exact". A ratio needs
            the bound that "exact" proves.
        own: Your algorithms by name. Each is a function, or an `Algorithm`, that takes an `Instance` and
            returns (job index, machine, start) for each job on time. It is verified like any other, and
            only its own call is timed. An exception or an invalid schedule costs one row.
        families: Names from `FAMILIES`, or paths of family files.
        instances: Files or folders, or a dict of names and jobs in any form that `solve` takes. They take
            the place of the default families.
        blocked: As for `solve`, on every one of `instances`.
        known: Published results, as a table with the columns `instance`, `m`, `value`, `bound` and `source`.
        report: Whether to write the figures, the tables and `report.html`.
        cancel: A `threading.Event`. Once it is set, the sweep ends and returns the rows that it has.
        **options: The flags of `throughput-lab sweep`. The axes `n`, `c`, `m`, `load` and `eps` each take
            a number or several. Others are `seeds=5`, `repeats=5`, `time_limit=10`, `certify=True`,
            `m="name"`, `tune_on="train"`, `settings={"mine": {"tries": [10, 100]}}`, `rerun=True`,
            `parameters={"tight_share": [0, 1]}` and `config="plan.toml"`. `threads` is the number of runs
            at a time; your functions are called one at a time, on this thread.

    Raises:
        InputError: The plan or the folder cannot be used. Runs that fail draw a warning, and have rows.
        KeyboardInterrupt: On Ctrl-C. Finished rows are saved, and the same call goes on from them.
    """
    if not isinstance(own, Mapping | None):
        raise TypeError('own must be a dict of names and functions, as in {"mine": function}')
    keywords: dict[str, Any] = dict(options)
    if "dry_run" in keywords:
        raise TypeError("dry_run gives no study; plan_only=True checks and writes the plan, and runs nothing")
    # A flag's own name serves as a keyword too.
    algorithms, families = keywords.pop("algo", algorithms), keywords.pop("family", families)
    no_report = keywords.pop("no_report", not report)
    keywords = {
        "threads" if flag == "jobs" else flag: value for flag, value in keywords.items() if flag != "quiet"
    }
    given = checked(keywords, SweepOptions, "algorithms", "families", "instances", "own", "known")
    reading, settings = take_reading(given), settings_by_algorithm(given.get("settings", {}))
    runners = [Runner(name, algorithm, settings.get(name, {})) for name, algorithm in (own or {}).items()]
    given["settings"] = settings | {runner.name: runner.settings for runner in runners if runner.settings}
    named = {
        "algo": _names(algorithms, runners),
        "family": plain(families),
        "lambda": given.pop("lambda_", None),
    }
    given |= {key: value for key, value in named.items() if value is not None} | {
        "no_report": bool(no_report)
    }

    with TemporaryDirectory() as scratch:
        paths: dict[str, Any] = {"out": out, "config": given.pop("config", None)}
        if isinstance(instances, Mapping):
            paths["instances"] = _as_files(instances, reading, given, Path(scratch, "instances"))
        else:
            paths["instances"] = None if instances is None else _paths(instances)
        paths["blocked"] = _file(blocked_table(None, blocked), Path(scratch, "blocked.csv"))
        paths["known"] = _file(
            None if known is None else any_table("known", known, None), Path(scratch, "known.csv")
        )
        # The user knows the tables in memory by their names only.
        paths["hidden"] = [f"{Path(scratch, 'instances')}{os.sep}", scratch + os.sep]
        study = Study(_native.sweep(paths, given, reading, runners, cancel))

    if faults := study.faults:
        more = f"\n  and {len(faults) - 1} more such runs; see the study's faults" * (len(faults) > 1)
        warnings.warn(faults[0] + more, ThroughputLabWarning, stacklevel=2)
    for runner in runners:
        # With no row of its own that ran, a comparison would look finished and say nothing.
        rows = [row for row in study.rows if row["algorithm"] == runner.name]
        if rows and all(row["status"] == "skipped" for row in rows):
            message = f"{runner.name} skipped every instance: {rows[0]['message']}"
            warnings.warn(message, ThroughputLabWarning, stacklevel=2)
    return study


def _names(algorithms: Names | None, runners: list[Runner]) -> str | list[str] | None:
    if isinstance(algorithms, str | None):
        return algorithms
    names = [algorithms] if callable(algorithms) else list(algorithms) or [runner.name for runner in runners]
    if not names:
        raise InputError("there is no algorithm to run\n  name some in algorithms or in own")
    if not all(isinstance(name, str) for name in names):
        raise TypeError('algorithms takes names; give a function as own={"mine": function}')
    return list(map(str, names))


def _paths(instances: FilePath | Iterable[FilePath]) -> list[FilePath]:
    if isinstance(instances, str | os.PathLike):
        return [instances]
    paths = list(instances) if isinstance(instances, Iterable) and not hasattr(instances, "columns") else None
    if paths is None or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise TypeError('instances in memory need names, as in instances={"monday": jobs}')
    if not paths:
        # The default families would be run in their place.
        raise InputError("instances is empty\n  name at least one file")
    return paths


def _as_files(
    instances: Mapping[str, Jobs], reading: dict[str, Any], given: dict[str, Any], folder: Path
) -> list[FilePath]:
    """A result folder keeps a copy of each instance. `reading` and `given` get the keywords for those."""
    folder.mkdir()
    tables = [jobs_table(jobs, reading, str(name)) for name, jobs in instances.items()]
    needed = {keyword: value for table in tables for keyword, value in table.reading.items()}
    for table, jobs in zip(tables, instances.values(), strict=True):
        if Path(table.name).name != table.name or table.name in ("", ".."):
            raise InputError(f"{table.name!r} cannot name an instance\n  use a name that a file could have")
        if lacking := [key for key in needed if key not in {*table.reading, *reading, "windows"}]:
            raise InputError(
                f"{table.name} has no {lacking[0]!r}, as other instances have\n  sweep them apart"
            )
        if isinstance(jobs, Instance) and jobs.blocked:
            raise InputError(
                f"{table.name} has blocked intervals\n  a sweep takes them for all instances, as blocked"
            )
    machines = {jobs.machines for jobs in instances.values() if isinstance(jobs, Instance)}
    if len(machines) > 1 and "m" not in given:
        raise InputError("the instances differ in their machines\n  give m; each is run with every value")
    reading |= needed | reading
    if machines:
        given.setdefault("m", sorted(machines))
    return _paths([_saved(table, folder / table.name) for table in tables])


def _file(table: Table | None, path: Path) -> FilePath | None:
    if table is None:
        return None
    return table.source if isinstance(table.source, str | os.PathLike) else _saved(table, path)


def _saved(table: Table, path: Path) -> Path:
    if path.exists():
        raise InputError(
            f"two instances are called {table.name!r}\n  give them names that differ in more than case"
        )
    _native.save(table, path)
    return path
