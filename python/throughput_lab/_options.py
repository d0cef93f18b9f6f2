"""The keywords of each call: their types, and their plain values. `--help` of the commands describes each."""

import difflib
import os
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from typing import Any, Literal, Protocol, TypeAlias, TypedDict

from ._cells import cells
from ._errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]
Counts: TypeAlias = int | Iterable[int] | str
Numbers: TypeAlias = float | Iterable[float] | str
Names: TypeAlias = str | Iterable[str]
Setting: TypeAlias = bool | int | float | str


class Event(Protocol):
    """Such as `threading.Event`."""

    def is_set(self) -> bool: ...


class ReadOptions(TypedDict, total=False):
    weighted: bool
    windows: bool
    required: str | None
    columns: Names | Mapping[str, str | int] | None
    unit: Literal["ns", "us", "ms", "seconds", "minutes", "hours", "days", "weeks"] | None
    times: (
        Literal["plain", "epoch-s", "epoch-ms", "epoch-us", "epoch-ns", "yyyymmdd", "hhmm", "serial"] | None
    )
    release: float | str | date | time | None
    day_starts: str | time | None
    sheet: str | int | None
    transpose: bool
    stretch: float | None
    slack: float | Literal["wait"] | None
    requested: bool
    decimal_mark: Literal["point", "comma"] | None
    date_order: Literal["day-first", "month-first"] | None
    round: int | None


class RunOptions(TypedDict, total=False):
    seed: int | None
    settings: Mapping[str, Any] | None
    exact_leaves: bool
    budget: float | None
    time_limit: float | timedelta | str | None
    threads: int | None
    config: FilePath | None
    allow_commands: bool


class OneRunOptions(RunOptions, total=False):
    eps: float | None
    lambda_: int | None
    speed: float | None


class SolveOptions(ReadOptions, OneRunOptions, total=False):
    gap: float | None
    memory: float | str | None
    certificate: FilePath | None
    output: FilePath | None
    late: FilePath | None
    gantt: FilePath | None
    grid_picture: FilePath | None


class HuntOptions(OneRunOptions, total=False):
    n: int | None
    c: int | None
    m: int | None
    weighted: bool
    windows: int | None
    steps: int | None
    draws: int | None


class VerifyOptions(ReadOptions, total=False):
    speed: float | None
    certificate: FilePath | None
    memory: float | str | None


class SweepOptions(ReadOptions, RunOptions, total=False):
    n: Counts | None
    c: Counts | None
    m: Counts | None
    load: Numbers | None
    parameters: Mapping[str, Numbers] | None
    seeds: int | None
    repeats: int | None
    tune_on: str | None
    gap: float | None
    memory: float | str | None
    eps: Numbers | None
    lambda_: Counts | None
    speed: Numbers | None
    certify: bool
    title: str | None
    rerun: bool
    mix_versions: bool
    plan_only: bool
    shard: str | None
    quiet: bool


class PlotOptions(TypedDict, total=False):
    where: Mapping[str, Numbers] | None
    figures: Names | None
    formats: Names | None
    width: float | None
    labels: Mapping[str, str] | None
    guarantees: bool | Literal["on", "off"] | None
    tag: str | None
    tune_on: str | None
    config: FilePath | None


# A flag's own name serves as a keyword too.
_FLAGS = {
    "lambda": "lambda_",
    "set": "parameters",
    "setting": "settings",
    "label": "labels",
    "figure": "figures",
}


def checked(options: Mapping[str, Any], kind: type, *others: str) -> dict[str, Any]:
    """The `options` that are set, with plain values. Each must be one of `kind`; `others` are suggestions."""
    given = {}
    for flag, value in options.items():
        keyword = _FLAGS.get(flag, flag)
        if keyword not in kind.__annotations__:
            similar = difflib.get_close_matches(flag, [*kind.__annotations__, *others], 1)
            raise TypeError(
                f"unexpected keyword argument {flag!r}" + "".join(f". Did you mean {s!r}?" for s in similar)
            )
        if isinstance(value, timedelta) and keyword != "time_limit":
            # Its seconds would pass for whatever unit the times have.
            raise TypeError(
                f"{keyword} takes no timedelta; give a number in the times' unit, or seconds for dates"
            )
        if (value := plain(value)) is None or (value is False and keyword != "guarantees"):
            continue
        if keyword == "required" and not isinstance(value, str | int):
            # A list of jobs would pass for the position of a column.
            raise TypeError('required names the column that marks the jobs, as in required="rush"')
        if keyword == "threads" and isinstance(value, int) and not 1 <= value <= 4096:
            raise InputError(f"threads= must be from 1 to 4096, not {value}")
        if keyword in ("parameters", "where", "labels", "settings") and not isinstance(value, dict):
            key, has_value, text = str(value).partition("=")
            if not (has_value and isinstance(value, str)):
                raise InputError(f"{keyword} must be a dict of names and values")
            value = {key: text}
        given[keyword] = value
    return given


def take_reading(given: dict[str, Any]) -> dict[str, Any]:
    """Moves the keywords for reading out of `given`."""
    return {keyword: given.pop(keyword) for keyword in list(given) if keyword in ReadOptions.__annotations__}


def plain(value: Any) -> Any:
    """A number, text, or a list or dict of those."""
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, range) and len(value) > 10**6:
        raise InputError(f"{value} has more values than the limit of a million")
    if isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) != 0:
        return [plain(item) for item in value]
    return cells([value])[0] if hasattr(value, "dtype") else str(value)
