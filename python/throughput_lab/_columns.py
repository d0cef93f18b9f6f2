"""Finds the columns of a table in memory, whatever holds them.

One rule holds for every form: where values carry names or labels, those say what belongs together. Only
values without any are read by their position.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ._cells import is_from, narrowed
from ._errors import InputError

# The name of each column, which is empty if it has none, and its values.
Columns: TypeAlias = list[tuple[str, Any]]
# The columns, and the labels of the rows if they have any.
Found: TypeAlias = tuple[Columns, Any]


def find(name: str, table: Any, is_readable: Callable[[Columns], bool]) -> Found:
    """`is_readable` is asked only if both the rows and the columns are labelled with words."""
    if type(table) is list:
        return _of_list(name, list(table), is_readable)
    if is_from("pandas", "DataFrame", table):
        return _with_ids(_named(table.columns, [values for _, values in table.items()]), table.index)
    if is_from("polars", "Series", table) and hasattr(table.dtype, "fields"):
        table = table.struct.unnest()
    if is_from("polars", "DataFrame", table):
        return [(column.name, column) for column in table.get_columns()], None
    if is_from("pyarrow", "RecordBatchReader", table):
        table = table.read_all()
    if is_from("pyarrow", "Table", table) or is_from("pyarrow", "RecordBatch", table):
        return list(zip(table.column_names, table.columns, strict=True)), None
    if isinstance(table, Mapping):
        return _of_dict(name, table, is_readable)
    if any(hasattr(type(table), sign) for sign in ("columns", "dims", "collect")):
        # It might iterate over its columns, so that they would pass for jobs.
        raise TypeError(
            f"{name}: a {type(table).__name__} is not read; collect it, or give a dict of its columns"
        )
    if labels := getattr(getattr(table, "dtype", None), "names", None):
        return [(label, table[label]) for label in labels], None
    if hasattr(table, "fetchall") and getattr(table, "description", None):
        # A database's cursor knows the names, even if its rows are plain tuples.
        labels, rows = [column[0] for column in table.description], table.fetchall()
        if not (rows and _has_labels(rows[0])):
            return _named(labels, list(zip(*rows, strict=True)) or [()] * len(labels)), None
        table = rows
    if len(getattr(table, "shape", ())) == 2:
        return [("", table[:, place]) for place in range(table.shape[1])], None
    if not _is_list(table):
        raise TypeError(f"{name} must be a path, a table or a list of rows, not {type(table).__name__}")
    return _of_list(name, list(table), is_readable)


def _of_dict(name: str, table: Mapping[Any, Any], is_readable: Callable[[Columns], bool]) -> Found:
    if {"columns", "data"} <= table.keys() <= {"columns", "data", "index", "index_names", "column_names"}:
        # The orientations "split" and "tight" of pandas.
        columns = _of_tuples(name, list(table["data"])) or [("", ())] * len(table["columns"])
        columns = _named(table["columns"], [values for _, values in columns])
        return _with_ids(columns, table.get("index"), table.get("index_names", [None]))
    labelled = [list(values.keys()) for values in table.values() if _has_labels(values)]
    if table and len(labelled) == len(table):
        return _of_labelled(name, list(table), list(table.values()), is_readable, are_rows=False)
    if not all(_is_list(values) and not isinstance(values, set | frozenset) for values in table.values()):
        raise TypeError(f"{name}: each value of a dict must be a column, as in {{'release': [0, 1], ...}}")
    if any(own != labelled[0] for own in labelled):
        raise InputError(
            f"{name}: its columns differ in their labels, and some have none\n  give a DataFrame"
        )
    return [(str(key), _values(values)) for key, values in table.items()], None


def _of_list(name: str, rows: list[Any], is_readable: Callable[[Columns], bool]) -> Found:
    if not rows:
        return [], None
    if all(type(row) is tuple and len(row) == 2 and _has_labels(row[1]) for row in rows):
        # The pairs of `iterrows()` or `items()`.
        return _of_labelled(
            name, [key for key, _ in rows], [row for _, row in rows], is_readable, are_rows=True
        )
    if all(map(_has_labels, rows)):
        keys = [getattr(row, "name", None) if is_from("pandas", "Series", row) else None for row in rows]
        return _of_labelled(name, keys, rows, is_readable, are_rows=True)
    if all(is_from("polars", "Series", row) and row.name for row in rows):
        return [(column.name, column) for column in rows], None
    return _of_tuples(name, rows), None


def _of_labelled(
    name: str, keys: list[Any], parts: list[Any], is_readable: Callable[[Columns], bool], *, are_rows: bool
) -> Found:
    """Each of `parts` has a key, and a label for each value. Words tell the columns from the rows."""
    own = [list(part.keys()) for part in parts]
    is_aligned = all(labels == own[0] for labels in own)
    labels = own[0] if is_aligned else list(dict.fromkeys(label for labels in own for label in labels))
    grid = [_values(part) for part in parts]
    if not is_aligned:
        if any(len(set(labels)) < len(labels) for labels in own):
            raise InputError(
                f"{name}: its labels repeat and differ, so they cannot be matched\n  make them unique"
            )
        grid = [_in_order(labels, *pair) for pair in zip(own, grid, strict=True)]

    def as_rows() -> Found:
        turned = list(zip(*map(_scalars, grid), strict=True))
        return _with_ids(_named(labels, turned), None if None in keys else keys)

    def as_columns() -> Found:
        # A row may leave out a field, but a column that leaves out a row has lost it by accident.
        if short := [key for key, mine in zip(keys, own, strict=True) if len(mine) < len(labels)]:
            raise InputError(
                f"{name}: {short[0]!r} lacks rows that other columns have\n  give each the same labels"
            )
        is_series = is_from("pandas", "Series", parts[0]) and own[0] == labels
        return _with_ids(_named(keys, grid), parts[0].index if is_series else labels)

    are_keys_names, are_labels_names = _are_words(keys), _are_words(labels)
    if are_keys_names and are_labels_names:
        are_keys_names, are_labels_names = is_readable(_named(keys, grid)), is_readable(as_rows()[0])
        if not (are_keys_names or are_labels_names):
            # The reader will say what is wrong, and a table usually has more rows than columns.
            return as_rows() if are_rows or len(keys) > len(labels) else as_columns()
    if are_keys_names == are_labels_names and (are_keys_names or not are_rows):
        raise InputError(
            f"{name}: nothing tells its rows from its columns\n  give a DataFrame, or a list of rows"
        )
    return as_columns() if are_keys_names else as_rows()


def _of_tuples(name: str, rows: list[Any]) -> Columns:
    labels = _fields(rows[0]) if rows else None
    for position, row in enumerate(rows):
        if type(row) is not tuple:
            is_row = _is_list(row) and hasattr(row, "__len__") and not isinstance(row, set | frozenset)
            if not (is_row or _fields(row)) or _has_labels(row) or hasattr(row, "to_pylist"):
                raise TypeError(
                    f"{name}[{position}] is {row!r:.60}, and must be a tuple of values like the other rows"
                )
            if _fields(row) not in (None, labels):
                raise InputError(f"{name}[{position}] names its values otherwise than the first row does")
            rows[position] = _scalars(row)
        if len(row) != len(rows[0]):
            raise InputError(
                f"{name}[{position}] has {len(row)} values, and the first row has {len(rows[0])}"
            )
    return [(labels[place] if labels else "", values) for place, values in enumerate(zip(*rows, strict=True))]


def _fields(row: Any) -> Sequence[str] | None:
    """The names of a named tuple, or of a row of a record array."""
    if isinstance(row, tuple):
        return getattr(row, "_fields", getattr(row, "__fields__", None))
    return getattr(getattr(row, "dtype", None), "names", None) or getattr(row, "_fields", None)


def _has_labels(part: Any) -> bool:
    """As a dict, a Series or a database's row has."""
    return hasattr(part, "keys") and not isinstance(part, tuple)


def _values(part: Any) -> Any:
    if isinstance(part, Mapping):
        return list(part.values())
    return part if hasattr(part, "__len__") else list(part)


def _scalars(values: Any) -> Sequence[Any]:
    """The values one by one, each with the digits that its container's type gives it."""
    return values if isinstance(values, list | tuple) else narrowed(list(values), values)


def _in_order(labels: list[Any], own: list[Any], values: Any) -> list[Any]:
    return list(map(dict(zip(own, _scalars(values), strict=True)).get, labels))


def _are_words(labels: Iterable[Any]) -> bool:
    # JSON makes text of row numbers.
    return any(isinstance(label, str) and not label.lstrip("-").isdigit() for label in labels)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _named(labels: Iterable[Any], columns: Sequence[Any]) -> Columns:
    """The labels 0, 1, 2 and so on are no names."""
    labels = list(labels)
    names = [""] * len(labels) if labels == list(range(len(labels))) else map(str, labels)
    return list(zip(names, columns, strict=True))


def _with_ids(columns: Columns, index: Any, titles: Sequence[Any] = (None,)) -> Found:
    """An index that has a name, or holds words, is a column too."""
    if index is None or not any(label for label, _ in columns):
        return columns, index
    if is_from("pandas", "RangeIndex", index) and index.name is None:
        return columns, index
    if is_from("pandas", "Index", index):
        levels = [(label, index.get_level_values(level)) for level, label in enumerate(index.names)]
    else:
        levels = list(zip(titles, zip(*index, strict=True) if len(titles) > 1 else [index], strict=False))
    taken = {label.lower() for label, _ in columns}
    for label, values in levels:
        # `name` is the last of the names for ids, so that any column of ids comes first.
        may_be_words = len(levels) == 1 and getattr(getattr(values, "dtype", None), "kind", "O") in "OU"
        is_words = may_be_words and any(isinstance(value, str) for value in values)
        label = "name" if label is None and is_words else label
        if label is not None and str(label).lower() not in taken:
            columns.insert(0, (str(label), values))
    return columns, index
