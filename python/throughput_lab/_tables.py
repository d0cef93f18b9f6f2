"""Whatever holds jobs, a schedule or blocked intervals becomes a table for the readers."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import IO, Any, TypeAlias

from . import _native
from ._cells import Cell, cells, zone
from ._columns import Columns, find
from ._errors import InputError
from ._instance import Instance
from ._options import FilePath, take_reading

# A DataFrame and an array are iterables to a type checker.
Rows: TypeAlias = FilePath | IO[bytes] | IO[str] | Mapping[Any, Any] | Iterable[Any]
Jobs: TypeAlias = Rows | Instance

# What a plain tuple holds, by its length.
JOBS = {3: ("release", "deadline", "processing"), 4: ("release", "deadline", "processing", "weight")}
BLOCKS = {2: ("start", "end"), 3: ("machine", "start", "end")}
PLACEMENTS = {3: ("job", "machine", "start")}


@dataclass
class Table:
    name: str
    source: FilePath | bytes | list[tuple[str, list[Cell]]]
    """A path, the content of a file, or named columns."""
    is_positional: bool = False
    """Whether its rows were plain tuples."""
    reading: dict[str, object] = field(default_factory=dict)
    """The keywords that read all of it."""
    index: Any = None
    """The labels of its rows, such as a DataFrame's index."""
    zone: tzinfo | None = None
    """That of its dates."""


def jobs_table(jobs: Jobs, options: dict[str, Any], name: str = "jobs") -> Table:
    if isinstance(jobs, Instance):
        held = jobs._columns()
        reading = {
            "weighted": jobs.weighted,
            "windows": len(held["id"]) > len(jobs.jobs),
            "required": "required" in held and "required",
            "columns": "machines" in held and "machines=machines",
        }
        columns = [(label, cells(values)) for label, values in held.items()]
        return Table(name, columns, reading={keyword: value for keyword, value in reading.items() if value})
    # A list such as "p,r,d" says what each place of a tuple holds.
    given: Any = options.get("columns") or {}
    parts = given.split(",") if isinstance(given, str) else given
    is_listed = not isinstance(parts, Mapping) and any("=" not in str(part) for part in parts)
    read = table(name, jobs, None if is_listed else JOBS, options)
    if not (isinstance(read.source, list) and read.source):
        return read
    first = read.source[0][1]
    if set(map(type, first)) != {int} and any(map(_is_empty, first)):
        _drop_empty_rows(read, [values for _, values in read.source])
    return read


def _drop_empty_rows(read: Table, columns: list[list[Cell]]) -> None:
    """The readers pass over an empty row, so every later job has another index than its position."""
    is_empty = [all(map(_is_empty, row)) for row in zip(*columns, strict=False)]
    if any(is_empty) and not hasattr(read.index, "delete"):
        raise InputError(f"{read.name}[{is_empty.index(True)}] is empty\n  leave it out")
    if any(is_empty):
        read.index = read.index.delete([position for position, empty in enumerate(is_empty) if empty])


def _is_empty(cell: Cell) -> bool:
    return cell is None or cell != cell or (isinstance(cell, str) and not cell.strip())


def blocked_table(jobs: object, blocked: Rows | None) -> Table | None:
    """An instance brings its own, unless others are given."""
    if blocked is None:
        blocked = jobs.blocked if isinstance(jobs, Instance) else ()
    return None if isinstance(blocked, list | tuple) and not blocked else table("blocked", blocked, BLOCKS)


def problem(
    jobs: Jobs, blocked: Rows | None, given: dict[str, Any]
) -> tuple[Table, Table | None, dict[str, Any]]:
    """The tables and the keywords for reading, which are moved out of `given`."""
    reading = take_reading(given)
    read = jobs_table(jobs, reading)
    return read, blocked_table(jobs, blocked), read.reading | reading


def table(
    name: str, rows: Any, fields: Mapping[int, Sequence[str]] | None, reading: dict[str, Any] | None = None
) -> Table:
    """`fields` names the places of plain tuples, which otherwise get no header. Jobs come with `reading`."""
    if isinstance(rows, str | os.PathLike):
        # The readers would wait for standard input.
        return Table(name, os.path.join(os.curdir, "-") if os.fspath(rows) == "-" else rows)  # noqa: PTH118
    if hasattr(rows, "read") or isinstance(rows, bytes):
        content = rows if isinstance(rows, bytes) else rows.read()
        return Table(name, content.encode() if isinstance(content, str) else content)

    def is_readable(columns: Columns) -> bool:
        if reading is None:
            return any(label.lower() == "start" for label, _ in columns)
        return _native.holds_jobs((Table(name, _plain(columns)), None, reading))

    columns, index = find(name, rows, is_readable)
    is_positional = fields is not None and not any(label for label, _ in columns)
    if fields is not None and is_positional:
        columns = _by_position(name, columns, fields)
    zones = (found for _, values in columns if (found := zone(values)))
    return Table(name, _plain(columns), is_positional, index=index, zone=next(zones, None))


def _plain(columns: Columns) -> list[tuple[str, list[Cell]]]:
    return [(label, cells(values)) for label, values in columns]


def _by_position(name: str, columns: Columns, fields: Mapping[int, Sequence[str]]) -> Columns:
    if not columns:
        return [(label, []) for label in fields[3]]
    if len(columns) not in fields:
        forms = " or ".join(f"({', '.join(labels)})" for labels in fields.values())
        raise InputError(
            f"{name}: a row has {len(columns)} values\n  give {forms}, or a table with named columns"
        )
    return [(label, values) for label, (_, values) in zip(fields[len(columns)], columns, strict=True)]
