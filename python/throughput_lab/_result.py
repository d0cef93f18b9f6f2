"""The answer of `solve`."""

import base64
import copy
import html
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ._cells import is_from
from ._errors import Error, ThroughputLabWarning
from ._instance import Placement, Time
from ._native import Answer
from ._options import FilePath
from ._tables import PLACEMENTS, Rows, Table, table

if TYPE_CHECKING:
    import pandas


class Late(NamedTuple):
    """A job that is left out. If it is "crowded out", `by` has the ids of up to ten jobs in its way."""

    job: int
    id: str
    reason: str
    by: tuple[str, ...]


@dataclass(frozen=True)
class Progress:
    """How far a run has come. Its attributes are those of a `Result`, for the best schedule so far."""

    seconds: float
    machines: int
    throughput: int
    upper_bound: int | None
    weight: float | None
    weight_bound: float | None
    machines_bound: int | None
    """With `m="min"`, a `Progress` announces each number of `machines` to try, and has no schedule."""
    _placements: Callable[[], list[Placement]] = field(compare=False)

    @property
    def schedule(self) -> list[Placement]:
        """It has passed the verifier."""
        return self._placements()

    @classmethod
    def _tell(cls, observer: Any, weighted: bool, zone: tzinfo | None, numbers: Any, rows: Any) -> None:
        seconds, machines, throughput, value, bound, fewest = numbers
        values: tuple[Any, Any, Any] = (None, value, bound) if weighted else (bound, None, None)
        observer(cls(seconds, machines, throughput, *values, fewest, lambda: _placements(rows(), zone)))

    def __repr__(self) -> str:
        shown = (f"{name}={value}" for name, value in vars(self).items() if isinstance(value, int | float))
        return f"<Progress after {self.seconds:.3f} s: {', '.join(list(shown)[1:])}>"


class Result:
    """A verified schedule, and what the run proved. A notebook shows its summary and its Gantt chart."""

    algorithm: str
    machines: int
    throughput: int
    """The number of jobs on time."""
    upper_bound: int | None
    """A proven bound on the throughput, if the algorithm gives one and there are no weights."""
    weight: float | None
    """With `weighted=True`, the weight on time."""
    weight_bound: float | None
    """With `weighted=True`, a proven bound on it, if the algorithm gives one."""
    gap: float | None
    """The share of the bound that the schedule does not reach."""
    optimal: bool
    """Whether this run proved the schedule the best, and with `m="min"` the machines the fewest."""
    machines_bound: int | None
    """With `m="min"`, a proven lower bound on `machines`."""
    required_late: int
    """The number of required jobs that are left out."""
    status: str
    """`ok`, or the limit that ended the run: `budget`, `timeout` or `memory`."""
    seconds: float
    """The solving time, without reading and verification."""
    work: int
    """The counted work, in the units of `budget`."""
    interrupted: bool
    """Whether `cancel` or Ctrl-C ended the run. Its status is then `timeout`."""

    def __init__(self, answer: Answer, index: Any, zone: tzinfo | None, windows: bool) -> None:
        self._answer: Answer | None = answer
        self._index, self._zone, self._has_windows = index, zone, windows
        fields = answer.fields(False)
        for name in Result.__annotations__:
            setattr(self, name, fields.get(name))
        self._count, self.required_late = fields["jobs"], fields.get("required_late", 0)
        self.interrupted = "interrupted" in fields

    @cached_property
    def schedule(self) -> list[Placement]:
        """The jobs on time, by machine and then by start.

        Dates come back as `datetime`, and times of day as the `timedelta` since the first midnight.
        """
        return _placements(self._live.schedule(), self._zone)

    @cached_property
    def late(self) -> list[Late]:
        """The jobs that are left out, the required ones first."""
        return [Late(job, name, reason, tuple(by)) for job, name, reason, by in self._live.late()]

    def to_dict(self) -> dict[str, Any]:
        """Every field of `solve --json`, with the algorithm's counters and how the jobs were read."""
        return self._answer.fields(True) if self._answer else copy.deepcopy(vars(self)["_fields"])

    def to_pandas(self, *, late: bool = False) -> "pandas.DataFrame":
        """The schedule, with the columns `id`, `machine`, `start` and `end`.

        If each job was one row of a DataFrame, it has their index, so that `join` puts the two together; if
        some were several, its index is the ids. For other tables it is the jobs' indices. With `late`, the
        other jobs follow with a `reason`.
        """
        import pandas

        columns: dict[str, list[Any]] = {
            name: [row[place] for row in self.schedule] for place, name in enumerate(Placement._fields)
        }
        if late:
            columns["reason"] = [None] * len(self.schedule)
            for name, values in columns.items():
                values += [getattr(row, name, None) for row in self.late]
        jobs = columns.pop("job")
        labels = self._index if is_from("pandas", "Index", self._index) else pandas.Index(self._index or [])
        if self._index is None:
            index: Any = jobs
        elif len(labels) == self._count:
            index = labels[jobs]
            if not labels.is_unique:
                message = (
                    "the jobs' index repeats, so a join would pair wrong rows; use reset_index before solve"
                )
                warnings.warn(message, ThroughputLabWarning, stacklevel=2)
        else:
            # Some rows were windows or totals. Numbers would let `join` pair the wrong ones.
            index = columns["id"]
            if not self._has_windows:
                message = "some rows were no jobs, so the index is the ids; give join their column as `on`"
                warnings.warn(message, ThroughputLabWarning, stacklevel=2)
        # Beside a missing value, whole numbers would become floats and lose digits.
        whole = [
            name
            for name, values in columns.items()
            if late and int in map(type, values) and float not in map(type, values)
        ]
        data = {
            name: pandas.array(values, dtype="Int64") if name in whole else values
            for name, values in columns.items()
        }
        return pandas.DataFrame(data, index=index)

    def save(
        self,
        schedule: FilePath | None = None,
        *,
        late: FilePath | None = None,
        gantt: FilePath | None = None,
        grid_picture: FilePath | None = None,
    ) -> None:
        """Writes the files of the flags `-o`, `--late`, `--gantt` and `--grid-picture`.

        The ending of each name gives its format: `.csv` or `.json` for the two tables, `.svg`, `.png`
        or `.pdf` for the pictures, and also `.html` for a chart to zoom and search.
        """
        files = (schedule, late, gantt, grid_picture)
        if all(path is None for path in files):
            raise TypeError('save needs a file to write, as in save("schedule.csv")')
        self._live.save(files)

    @property
    def _live(self) -> Answer:
        if self._answer is None:
            raise Error("a result that was pickled or copied cannot write files\n  call save before that")
        return self._answer

    @cached_property
    def _file(self) -> bytes:
        return self._live.file()

    @cached_property
    def _summary(self) -> str:
        return self._live.summary()

    def __getstate__(self) -> dict[str, Any]:
        cached = {name: getattr(self, name) for name in ("schedule", "late", "_file", "_summary")}
        return {**vars(self), **cached, "_fields": self.to_dict(), "_answer": None}

    def __str__(self) -> str:
        return self._summary

    def __repr__(self) -> str:
        weight = "" if self.weight is None else f", weight {self.weight}"
        proof = "optimal" if self.optimal else "not proved optimal"
        jobs = f"{self.throughput} of {self._count} jobs on time"
        return f"<Result of {self.algorithm}, m={self.machines}: {jobs}{weight}, {proof}>"

    def _repr_svg_(self) -> str | None:
        return None if self._answer is None else self._answer.svg()

    def _repr_html_(self) -> str:
        """The chart alone would not tell an optimum from a run that a limit ended."""
        summary, svg = f"<pre>{html.escape(self._summary)}</pre>", self._repr_svg_()
        if svg is None:
            return summary
        source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
        return f'{summary}<img alt="Gantt chart" src="{source}">'


def schedule_table(name: str, schedule: Result | Rows) -> Table:
    return table(name, schedule._file if isinstance(schedule, Result) else schedule, PLACEMENTS)


def _placements(rows: list[Any], zone: tzinfo | None) -> list[Placement]:
    return [
        Placement(job, name, machine, _time(start, zone), _time(end, zone))
        for job, name, machine, start, end in rows
    ]


def _time(value: float | str, zone: tzinfo | None) -> Time:
    if not isinstance(value, str):
        return value
    if "T" in value:
        moment = datetime.fromisoformat(value)
        return moment.astimezone(zone) if zone and moment.tzinfo else moment
    hours, minutes, seconds = map(float, value.split(":"))
    return timedelta(hours=hours, minutes=minutes, seconds=seconds)
