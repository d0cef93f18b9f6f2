"""A Python function as an algorithm: how it is called, timed and read."""

import math
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import islice
from pathlib import PurePath
from time import perf_counter
from typing import Any, NamedTuple, TypeAlias

from . import _native
from ._errors import Error, InputError
from ._instance import Instance, Placement
from ._options import Setting, plain

# It takes an `Instance`, and its settings as keywords.
Function: TypeAlias = Callable[..., Iterable[Sequence[Any]] | None]
Placements: TypeAlias = list[tuple[int, int, int]]


class Skipped(Error):
    """Raise it in an algorithm of yours for an instance outside its range. The row is then `skipped`."""


@dataclass(frozen=True)
class Algorithm:
    """A function, its settings, and what it honours beyond jobs with one window on identical machines.

    On an instance that has more than that, its row is `skipped`. A bare function counts as
    `Algorithm(function)`. Every algorithm is given weights and required jobs, and is scored by them.
    """

    function: Function
    """Takes an `Instance`, and returns or yields (job index, machine, start) for each job on time."""
    _: KW_ONLY
    settings: Mapping[str, Setting | Iterable[Setting]] = field(default_factory=dict, hash=False)
    """Its keywords, each with a value or a list of values. A sweep runs every combination."""
    random: bool = True
    """It makes random choices, from `instance.seed`. If not, a sweep does not repeat it."""
    version: str | None = None
    """Any text that names this state of its code. A sweep reuses its rows while that stays the same."""
    windows: bool = False
    """It chooses among `instance.windows[job]`."""
    machines: bool = False
    """It keeps a job on the `machines` of its window."""
    blocked: bool = False
    """It keeps clear of `instance.blocked`."""
    eps: bool = False
    """It reads `instance.eps`, so a sweep runs it for each value of `eps`."""


class Ran(NamedTuple):
    placements: Placements | None = None
    seconds: float = 0.0
    skipped: str | None = None
    failed: str | None = None


class _Ended(BaseException):
    """Ends a function whose further work cannot count. Its `except Exception` does not catch this."""


class Runner:
    """What the extension module calls. `settings` take the place of the algorithm's own."""

    def __init__(self, name: str, algorithm: Function | Algorithm, settings: Mapping[str, Any]) -> None:
        own = algorithm if isinstance(algorithm, Algorithm) else Algorithm(algorithm)
        if not isinstance(name, str) or not callable(own.function):
            raise TypeError(f"an algorithm needs a name and a function, not {name!r} and {own.function!r}")
        if "," in name:
            raise InputError(
                f"{name!r} cannot name an algorithm\n  leave out the comma; a label may have one"
            )
        self.name, self.algorithm = name, own
        self.settings = {key: _values(key, values) for key, values in {**own.settings, **settings}.items()}
        self.defaults = {key: values[0] for key, values in self.settings.items()}
        self.version = None if own.version is None else str(own.version)
        self.raised: Exception | None = None

    def run(
        self,
        drawn: dict[str, Any],
        seed: int,
        eps: float | None,
        time_limit: float | None,
        settings: dict[str, Setting],
        offers: Callable[[Placements, float], bool],
    ) -> Ran:
        # One row more than there are jobs is a fault already, and a generator might never end.
        most = len(drawn["required"]) + 1
        faults: list[str] = []
        started, has_offered, has_ended = 0.0, False, False

        def read(answer: Any, verb: str) -> tuple[Placements, float]:
            # A generator does its work only now, and so may one that stands for a row.
            rows = [_row(row) for row in islice(answer, most)] if isinstance(answer, Iterable) else None
            seconds = perf_counter() - started
            try:
                if rows is None or not _is_schedule(answer):
                    shown = "a table" if hasattr(answer, "columns") else f"{answer!r:.60}"
                    raise ValueError(f"{shown}, not a list of (job index, machine, start) alone")
                return [_placement(row) for row in rows], seconds
            except ValueError as fault:
                faults.append(_printable(f"{self.name} {verb} {fault}"))
                raise _Ended from None

        def offer(schedule: Any) -> None:
            nonlocal started, has_offered
            if has_ended:
                return
            placements, seconds = read(schedule, "offered")
            has_offered, goes_on = True, offers(placements, seconds)
            # The time that reading and verifying took is not the function's.
            started = perf_counter() - seconds
            if not goes_on:
                raise _Ended

        instance = Instance._from_native(drawn, seed=seed, eps=eps, time_limit=time_limit, _offer=offer)
        started = perf_counter()
        try:
            answer = self.algorithm.function(instance, **settings)
            ran = Ran(*read(() if answer is None and has_offered else answer, "returned"))
        except _Ended:
            ran = Ran(seconds=perf_counter() - started)
        except Skipped as reason:
            ran = Ran(skipped=_printable(str(reason)) or f"{self.name} skipped the instance")
        except Exception as error:
            self.raised = error
            place = traceback.extract_tb(error.__traceback__)[-1]
            cause = "".join(traceback.format_exception_only(error)).strip()
            faults.append(
                _printable(
                    f"{self.name} raised {cause} ({PurePath(place.filename).name}, line {place.lineno})"
                )
            )
        finally:
            has_ended = True
        return Ran(failed=faults[0]) if faults else ran


def choose(
    algorithm: str | Function | Algorithm | None, given: dict[str, Any]
) -> tuple[Runner | tuple[str, str | None, bool], dict[str, Any]]:
    """The algorithm of one run and its settings. The keywords for those are moved out of `given`."""
    if isinstance(algorithm, str | None):
        name = "exact" if algorithm is None else algorithm
    else:
        function = algorithm.function if isinstance(algorithm, Algorithm) else algorithm
        name = getattr(function, "__name__", type(function).__name__)
    by_algorithm = settings_by_algorithm(given.pop("settings", {}), name)
    settings = by_algorithm.pop(name, {})
    if by_algorithm:
        raise InputError(
            f"settings has values for {next(iter(by_algorithm))!r}, but the algorithm is {name!r}"
        )
    chosen: Runner | tuple[str, str | None, bool] = (
        name,
        given.pop("config", None),
        bool(given.pop("allow_commands", 0)),
    )
    if not isinstance(algorithm, str | None):
        chosen = Runner(f"{name} (own)" if name in _native.ALGORITHMS else name, algorithm, settings)
        settings = chosen.settings
    for key, values in settings.items():
        if isinstance(values, list) and len(values) != 1:
            raise InputError(
                f"{name}.{key} has {len(values)} values, and one run takes one\n  sweep compares several"
            )
    return chosen, {
        key: values[0] if isinstance(values, list) else values for key, values in settings.items()
    }


def settings_by_algorithm(settings: dict[str, Any], only: str | None = None) -> dict[str, dict[str, Any]]:
    """Reads {"algo": {"key": v}} and {"algo.key": v}, and {"key": v} if there is `only` one algorithm."""
    found: dict[str, dict[str, Any]] = {}
    for path, value in settings.items():
        name, _, key = path.rpartition(".")
        if isinstance(value, dict):
            found.setdefault(path, {}).update(value)
        elif name := name or only or "":
            found.setdefault(name, {})[key] = value
        else:
            raise InputError(f'settings must name the algorithm, as in settings={{"mine": {{"{key}": ...}}}}')
    return found


def _values(key: str, given: Any) -> list[Setting]:
    """The values of one setting, all of one type."""
    is_list = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)
    values = [plain(value) if hasattr(value, "dtype") else value for value in (given if is_list else [given])]
    kinds = set(map(type, values))
    if kinds == {int, float}:
        values, kinds = [float(value) for value in values], {float}
    is_storable = kinds in ({bool}, {str}) or (kinds == {float} and all(map(math.isfinite, values)))
    if not (is_storable or (kinds == {int} and all(abs(value) < 2**63 for value in values))):
        raise InputError(
            f"the setting {key!r} is {given!r:.60}\n  give finite numbers, or True and False, or text"
        )
    return values


def _is_schedule(answer: object) -> bool:
    """False for what only iterates like one: a dict, a DataFrame, or a pair such as (schedule, bound)."""
    is_pair = isinstance(answer, tuple) and len(answer) == 2 and not isinstance(answer[1], Iterable)
    return not (is_pair or isinstance(answer, Mapping | str) or hasattr(answer, "columns"))


def _row(row: Any) -> Any:
    return row if isinstance(row, tuple | str) or not isinstance(row, Iterable) else tuple(row)


def _printable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def _placement(row: Any) -> tuple[int, int, int]:
    values: Any = (row.job, row.machine, row.start) if isinstance(row, Placement) else row
    try:
        job, machine, start = map(int, values)
        # Nothing is rounded: 12.0 is whole, and 11.9999 is not.
        is_whole = (job, machine, start) == values
    except (TypeError, ValueError, OverflowError):
        is_whole = False
    if not is_whole:
        raise ValueError(f"{row!r:.60}, which is not three whole numbers (job index, machine, start)")
    if min(job, machine) < 0 or max(job, machine, abs(start)) >= 2**63:
        raise ValueError(f"{row!r:.60}, which is out of range: jobs and machines count from 0")
    return job, machine, start
