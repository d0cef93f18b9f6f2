"""Values of Python, NumPy, pandas, polars and Arrow become the few that the readers take.

None of those libraries is imported here: a value of theirs can only exist if the caller has done so.
"""

import struct
import sys
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, tzinfo
from numbers import Integral
from typing import Any, TypeAlias, TypeVar

from ._errors import InputError

# A tuple holds the nanoseconds of a length of time.
Cell: TypeAlias = bool | int | float | str | tuple[int] | None
T = TypeVar("T")

_PLAIN = frozenset({bool, int, float, str, type(None)})
# The `struct` code of each narrow float, by the names that the libraries give it.
_NARROW = {"float32": "f", "float": "f", "f": "f", "float16": "e", "halffloat": "e", "e": "e"}


def cells(column: Iterable[Any]) -> list[Cell]:
    values: Any = column
    if type(values) in (list, tuple):
        if _PLAIN.issuperset(map(type, values)):
            return list(values)
        return [value if type(value) in _PLAIN else _cell(value) for value in values]
    kind = getattr(getattr(values, "dtype", None), "kind", None)
    if kind in ("M", "m") and (quick := _whole_seconds(column)) is not None:
        return quick
    if kind in ("b", "i", "u"):
        return cells(values.tolist())
    if kind == "f":
        values = values.tolist()
    elif hasattr(values, "to_pylist"):
        values = values.to_pylist()
    elif is_from("polars", "Series", values):
        return _of_polars(values)
    return narrowed(cells(list(values)), column)


def is_from(library: str, kind: str, value: object) -> bool:
    return isinstance(value, getattr(sys.modules.get(library), kind, ()))


def zone(column: Any) -> tzinfo | None:
    """The time zone of a column's first value."""
    dtype = getattr(column, "dtype", None)
    # No type of NumPy's has a zone, and pandas is slow to give a first value.
    if dtype is not None and is_from("numpy", "dtype", dtype) and getattr(dtype, "kind", "O") != "O":
        return None
    first: Any = next(iter(column), None)
    first = first.as_py() if hasattr(first, "as_py") else first
    return first.tzinfo if isinstance(first, datetime) else None


def narrowed(values: list[T], holder: Any) -> list[T | float]:
    """The `values` of a column or a scalar, with the digits that they had in its type of float."""
    kind: Any = (
        holder.dtype
        if hasattr(holder, "dtype")
        else getattr(holder, "type", getattr(holder, "typecode", None))
    )
    # Categories, sparse columns and dictionaries each wrap the type of their values.
    for inner in ("categories", "dtype", "subtype", "pyarrow_dtype", "value_type"):
        kind = getattr(kind, inner, kind)
    code = _NARROW.get(kind.char if is_from("numpy", "dtype", kind) else str(kind).lower())
    return [as_printed(value, code) if code and isinstance(value, float) else value for value in values]


def as_printed(value: float, code: str) -> float:
    """The shortest decimal that gives a narrow float: widened, the float32 0.1 is 0.10000000149011612."""
    if not value.is_integer():
        for digits in range(6 if code == "f" else 3, 10):
            short = float(f"{value:.{digits}g}")
            if struct.pack(code, short) == struct.pack(code, value):
                return short
    return value


def _of_polars(column: Any) -> list[Cell]:
    """`to_list` alone would cut times to microseconds."""
    polars = sys.modules["polars"]
    if column.dtype in (polars.Duration("ns"), polars.Time):
        return [None if count is None else (count,) for count in column.to_physical()]
    if column.dtype == polars.Datetime and column.dtype.time_unit == "ns":
        column = column.dt.to_string("iso:strict")
    return narrowed(cells(column.to_list()), column)


def _whole_seconds(column: Any) -> list[Cell] | None:
    """A usual column of dates or lengths of time at once, as pandas is slow to give its values singly."""
    numpy = sys.modules["numpy"]
    if not isinstance(column.dtype, numpy.dtype) or numpy.ma.isMaskedArray(column):
        return None
    values = getattr(column, "values", column)
    if values.ndim != 1 or numpy.datetime_data(values.dtype)[0] not in ("s", "ms", "us", "ns"):
        return None
    seconds = values.astype(f"{values.dtype.kind}8[s]")
    # NaT equals nothing, so it too is left to the slow way.
    if not (seconds == values).all():
        return None
    if values.dtype.kind == "M":
        return list(numpy.datetime_as_string(seconds).tolist())
    return [(count * 10**9,) for count in seconds.astype("int64").tolist()]


def _cell(value: Any) -> Cell:
    pandas, numpy = sys.modules.get("pandas"), sys.modules.get("numpy")
    if (pandas and (value is pandas.NA or value is pandas.NaT)) or (numpy and value is numpy.ma.masked):
        return None
    if numpy and isinstance(value, numpy.generic):
        return _numpy_cell(numpy, value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        microseconds = (value.days * 86_400 + value.seconds) * 10**6 + value.microseconds
        return (microseconds * 1_000 + getattr(value, "nanoseconds", 0),)
    if isinstance(value, Integral):
        return int(value)
    if hasattr(value, "as_py"):
        return narrowed(cells([value.as_py()]), value)[0]
    if isinstance(value, list | tuple | set | frozenset | range) or is_from("numpy", "ndarray", value):
        # An empty cell would mean every machine.
        return " ".join(map(str, value)) or "empty-list"
    return str(value)


def _numpy_cell(numpy: Any, value: Any) -> Cell:
    kind = value.dtype.kind
    if kind in "Mm" and numpy.isnat(value):
        return None
    if kind == "M":
        is_coarse = numpy.datetime_data(value.dtype)[0] in ("Y", "M", "W", "h")
        return str(value.astype("datetime64[s]") if is_coarse else value)
    if kind == "m":
        if numpy.datetime_data(value.dtype)[0] in ("Y", "M", "generic"):
            raise InputError(f"{value} is no fixed length of time\n  give it in weeks, days or a finer unit")
        # In two parts, as 64 bits hold only 292 years of nanoseconds.
        seconds, rest = divmod(value, numpy.timedelta64(1, "s"))
        return (int(seconds) * 10**9 + int(rest // numpy.timedelta64(1, "ns")),)
    if kind == "f":
        return narrowed([float(value)], value)[0]
    return value.decode() if kind == "S" else cells([value.item()])[0]
