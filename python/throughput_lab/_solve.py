"""`solve`."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Literal, Unpack, overload

from . import _native
from ._algorithm import Algorithm, Function, Runner, choose
from ._errors import RunError
from ._instance import Instance
from ._options import Event, SolveOptions, checked, plain
from ._result import Progress, Result, schedule_table
from ._tables import Jobs, Rows, problem

Observer = Callable[[Progress], object]


@overload
def solve(
    jobs: Jobs,
    m: int | Literal["min"] | None = None,
    *,
    algorithm: str | Function | Algorithm | None = None,
    blocked: Rows | None = None,
    start: Result | Rows | None = None,
    on_progress: Observer | None = None,
    cancel: Event | None = None,
    **options: Unpack[SolveOptions],
) -> Result: ...
@overload
def solve(
    jobs: Jobs,
    m: Iterable[int],
    *,
    algorithm: str | Function | Algorithm | None = None,
    blocked: Rows | None = None,
    start: Result | Rows | None = None,
    on_progress: Observer | None = None,
    cancel: Event | None = None,
    **options: Unpack[SolveOptions],
) -> list[Result]: ...
def solve(
    jobs: Jobs,
    m: int | str | Iterable[int] | None = None,
    *,
    algorithm: str | Function | Algorithm | None = None,
    blocked: Rows | None = None,
    start: Result | Rows | None = None,
    on_progress: Observer | None = None,
    cancel: Event | None = None,
    **options: Unpack[SolveOptions],
) -> Result | list[Result]:
    """Schedules the jobs, and verifies the schedule.

    Args:
        jobs: Tuples (release, deadline, size) or (release, deadline, size, weight); an array of such
            rows; a DataFrame, a dict of columns or a list of dicts; a path or an open file; or an
            `Instance`. Times may be numbers, dates or times of day, and sizes may be timedeltas.
        m: The number of machines: by default 1, or that of an `Instance`. "min" finds the fewest that
            hold every job that can fit. Several numbers give a list of results, by rising m.
        algorithm: One of `ALGORITHMS`, by default "exact", or a function as for `sweep`.
        blocked: Times in which machines run nothing, as tuples (start, end) or (machine, start, end),
            or as any table with those columns.
        start: A valid schedule, in any form that `verify` takes. The answer is at least as good.
        on_progress: Is called with a `Progress` for each better schedule or bound, on this thread. The run
            waits for it. If it raises an exception, the run ends as it does on Ctrl-C.
        cancel: A `threading.Event`. Once it is set, the run ends and its best schedule so far is returned.
        **options: The flags of `throughput-lab solve`. Most used are `weighted=True`, `windows=True`,
            `required="column"`, `columns={"release": "Ready"}`, `time_limit=30`, `gap=0.01`, `eps=0.1`,
            `threads=1`, `settings={"key": value}` and `certificate="proof.txt"`.

    Raises:
        InputError: The jobs or an option cannot be used.
        RunError: The algorithm failed, or does not take such an instance.
        KeyboardInterrupt: On Ctrl-C. If the run had begun, its `result` is the best so far.

    Other Python threads go on meanwhile. A required job that stays late draws a warning.
    """
    keywords: dict[str, Any] = dict(options)
    algorithm = keywords.pop("algo", algorithm)
    given = checked(keywords, SolveOptions, "algorithm", "blocked", "start", "on_progress", "cancel")
    tables, (chosen, settings) = problem(jobs, blocked, given), choose(algorithm, given)
    m = plain(jobs.machines if m is None and isinstance(jobs, Instance) else m)
    given["m"] = 1 if m is None else m
    is_list = isinstance(m, list) or (isinstance(m, str) and ("," in m or ".." in m))
    files = [given.pop(keyword, None) for keyword in ("output", "late", "gantt", "grid_picture")]
    if is_list and any(files):
        raise TypeError("a file holds one schedule, and m asks for several; call save on each result")
    jobs_read, has_windows = tables[0], "windows" in tables[2]
    tell = partial(Progress._tell, on_progress, "weighted" in tables[2], jobs_read.zone)
    observer = None if on_progress is None else tell
    first = None if start is None else schedule_table("start", start)
    certificate = given.pop("certificate", None)
    try:
        answers, raised = _native.solve(
            tables, chosen, given, settings, first, certificate, files, observer, cancel
        )
    except RunError as error:
        raise error from (chosen.raised if isinstance(chosen, Runner) else None)

    results = [Result(answer, jobs_read.index, jobs_read.zone, has_windows) for answer in answers]
    if raised is not None:
        vars(raised)["result"] = results if is_list else results[0]
        raise raised
    return results if is_list else results[0]
