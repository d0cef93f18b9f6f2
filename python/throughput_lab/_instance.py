"""An instance as an algorithm sees it: whole times, and jobs that are known by their index."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeAlias

if TYPE_CHECKING:
    import pandas

Time: TypeAlias = int | float | datetime | timedelta


class Job(NamedTuple):
    """A job may run for `processing` time units anywhere from `release` to `deadline`."""

    release: int
    deadline: int
    processing: int

    @property
    def size(self) -> int:
        """Another name for `processing`."""
        return self.processing


class Window(NamedTuple):
    """One way to run a job. `machines` is `None` if any will do."""

    release: int
    deadline: int
    processing: int
    machines: tuple[int, ...] | None


class Block(NamedTuple):
    """A time in which `machine`, or every machine for `None`, runs nothing."""

    machine: int | None
    start: int
    end: int


class Placement(NamedTuple):
    """A job on time. `job` is its index from 0, and the times are in the units of the jobs."""

    job: int
    id: str
    machine: int
    start: Time
    end: Time


@dataclass(frozen=True, repr=False)
class Instance:
    """What `generate` draws, and what an algorithm of yours is given. `solve` and `verify` take it too."""

    windows: tuple[tuple[Window, ...], ...]
    """The windows of each job. It runs in at most one."""
    machines: int
    """The number of machines, which count from 0."""
    weights: tuple[float, ...]
    """The weight of each job; all are 1 unless `weighted`."""
    weighted: bool
    """Whether the weight on time counts, and not the number of jobs."""
    required: tuple[bool, ...]
    """For each job, whether it comes before any weight."""
    blocked: tuple[Block, ...]
    """The times in which machines run nothing."""
    jobs: tuple[Job, ...] = field(init=False)
    """The first window of each job, which in the plain problem is the only one."""
    optimum: int | None = field(default=None, compare=False)
    """From `generate`: the optimum, if the family plants one. An algorithm is never told."""
    seed: int = field(default=0, compare=False)
    """For an algorithm: the seed for its random choices. It differs for each repeat of a sweep."""
    eps: float | None = field(default=None, compare=False)
    """For an `Algorithm` with `eps=True`: the share of the optimum that it may lose."""
    time_limit: float | None = field(default=None, compare=False)
    """For an algorithm: the seconds that it may take."""
    _offer: Callable[[Iterable[Sequence[Any]]], None] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "jobs", tuple(Job(*windows[0][:3]) for windows in self.windows))

    def offer(self, schedule: Iterable[Sequence[Any]]) -> None:
        """For an algorithm: hands over a schedule so far, in the form that it would return.

        Each offer is verified, off your clock, and the best one that came within the time limit counts even
        if your answer is worse or late. Once the limit has passed, an offer ends your function.
        Outside a run it does nothing.
        """
        if self._offer is not None:
            self._offer(schedule)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_offer": None}

    @classmethod
    def _from_native(cls, plain: dict[str, Any], **settings: Any) -> Self:
        windows: list[list[Window]] = [[] for _ in plain["required"]]
        for job, release, deadline, processing, machines in plain["windows"]:
            windows[job].append(Window(release, deadline, processing, machines and tuple(machines)))
        return cls(
            windows=tuple(map(tuple, windows)),
            machines=plain["machines"],
            weights=tuple(plain["weights"] or [1] * len(windows)),
            weighted=plain["weights"] is not None,
            required=tuple(plain["required"]),
            blocked=tuple(Block(*block) for block in plain["blocked"]),
            **settings,
        )

    def _columns(self) -> dict[str, list[Any]]:
        ids = [job for job, windows in enumerate(self.windows, 1) for _ in windows]
        *times, machines = list(zip(*chain(*self.windows), strict=True)) or [()] * 4
        columns: dict[str, list[Any]] = {"id": ids, **dict(zip(Job._fields, map(list, times), strict=True))}
        if self.weighted:
            columns["weight"] = [self.weights[job - 1] for job in ids]
        if any(machines):
            columns["machines"] = list(machines)
        if any(self.required):
            columns["required"] = [self.required[job - 1] for job in ids]
        return columns

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each window, with the columns that the `generate` command writes."""
        import pandas

        return pandas.DataFrame(self._columns())

    def __repr__(self) -> str:
        sizes = {window.processing for windows in self.windows for window in windows}
        return f"<Instance n={len(self.jobs)} c={len(sizes)} m={self.machines}{' weighted' * self.weighted}>"
