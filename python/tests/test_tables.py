import array
import io
import json
import sqlite3
from collections.abc import Callable
from contextlib import closing
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from operator import methodcaller
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa  # type: ignore[import-untyped]
import pytest

import throughput_lab as tl
from throughput_lab import _cells

ROWS = [(0, 10, 10), (1, 4, 2), (5, 9, 3)]
FRAME = pd.DataFrame(ROWS, columns=["release", "deadline", "processing"])
FORMS = {
    "lists": lambda: [list(row) for row in ROWS],
    "iterator": lambda: iter(ROWS),
    "named tuples": lambda: [tl.Job(*row) for row in ROWS],
    "dicts": lambda: FRAME.to_dict("records"),
    "columns": lambda: {"Due": [10, 4, 9], "Size": np.array([10, 2, 3]), "Arrival": iter([0, 1, 5])},
    "array": lambda: np.array(ROWS),
    "array of floats": lambda: np.array(ROWS, dtype=np.float32),
    "rows of an array": lambda: list(np.array(ROWS, dtype=np.uint8)),
    "records": lambda: FRAME.to_records(index=False),
    "frame": lambda: FRAME[["processing", "release", "deadline"]],
    "frame without names": lambda: pd.DataFrame(ROWS),
    "nullable": FRAME.convert_dtypes,
    "categories": lambda: FRAME.astype("category"),
    "text": lambda: FRAME.astype(str),
    "open file": lambda: io.StringIO(FRAME.to_csv(index=False)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_schedule(form: str) -> None:
    make: Any = FORMS[form]
    assert tl.solve(make()).schedule == tl.solve(ROWS).schedule


# Read by position, turned, or out of line, these are other jobs.
ORDERS = pd.DataFrame({"processing": [10, 2, 3], "deadline": [10, 4, 9], "release": [0, 1, 5]})
LABELLED: dict[str, Callable[[Any], Any]] = {
    "rows": lambda frame: [row for _, row in frame.iterrows()],
    "iterrows": lambda frame: frame.iterrows(),
    "rows in any order": lambda frame: [frame.iloc[0], frame.iloc[1][::-1], frame.iloc[2]],
    "items": lambda frame: frame.items(),
    "list of columns": lambda frame: [frame[name] for name in frame],
    "series out of line": lambda frame: {**frame.to_dict("series"), "release": frame["release"][::-1]},
    "dicts out of line": lambda frame: {**frame.to_dict(), "release": frame["release"][::-1].to_dict()},
    "json": lambda frame: json.loads(frame.to_json()),
    "json by index": lambda frame: json.loads(frame.to_json(orient="index")),
    **{form: methodcaller("to_dict", form) for form in ("dict", "series", "split", "tight", "index")},
}


@pytest.mark.parametrize("form", LABELLED)
@pytest.mark.parametrize("index", [[0, 1, 2], [7, 3, 5], ["long", "a", "b"]])
def test_labels_say_what_belongs_together(form: str, index: list[Any]) -> None:
    frame = ORDERS.set_axis(index)
    result = tl.solve(LABELLED[form](frame))
    assert [(row.job, row.start, row.end) for row in result.schedule] == [(1, 1, 3), (2, 5, 8)]
    if not form.startswith("json"):
        assert result.schedule == tl.solve(frame).schedule
        assert list(result.to_pandas().index) == index[1:]


def database_rows(frame: pd.DataFrame) -> list[sqlite3.Row]:
    with closing(sqlite3.connect(":memory:")) as database:
        frame.to_sql("jobs", database, index=False)
        database.row_factory = sqlite3.Row
        return database.execute("select * from jobs").fetchall()


NAMED: dict[str, Callable[[Any], Any]] = {
    "list": methodcaller("to_dict", "list"),
    "split without index": methodcaller("to_dict", "split", index=False),
    "itertuples": methodcaller("itertuples", index=False),
    "rows of records": lambda frame: list(frame.to_records(index=False)),
    "database": database_rows,
    "polars": pl.from_pandas,
    "polars dict": lambda frame: pl.from_pandas(frame).to_dict(),
    "polars columns": lambda frame: pl.from_pandas(frame).get_columns(),
    "polars structs": lambda frame: pl.from_pandas(frame).to_struct(),
    "arrow": pa.table,
    "arrow batch": pa.record_batch,
    "arrow reader": lambda frame: pa.table(frame).to_reader(1),
    "arrow structs": lambda frame: pa.table(frame).to_struct_array(),
}


@pytest.mark.parametrize("form", NAMED)
def test_names_say_which_value_is_which(form: str) -> None:
    assert tl.solve(NAMED[form](ORDERS)).schedule == tl.solve(ROWS).schedule


@pytest.mark.parametrize("factory", [None, sqlite3.Row])
def test_a_cursor_is_read_by_the_names_of_its_columns(factory: Any) -> None:
    with closing(sqlite3.connect(":memory:")) as database:
        ORDERS.to_sql("jobs", database, index=False)
        database.row_factory = factory
        assert tl.solve(database.execute("select * from jobs")).schedule == tl.solve(ROWS).schedule
        assert tl.solve(database.execute("select * from jobs limit 0")).throughput == 0


@pytest.mark.parametrize("form", LABELLED)
def test_breaks_and_schedules_are_read_by_their_labels_too(form: str) -> None:
    labels = ["x", "y", "z"]
    make = LABELLED[form] if "out of line" not in form else methodcaller("to_dict")
    breaks = pd.DataFrame({"end": [2, 6, 20], "start": [0, 5, 19]}, index=labels)
    assert [row.start for row in tl.solve(ROWS, blocked=make(breaks)).schedule] == [2, 6]
    plan = pd.DataFrame({"start": [5, 1, 0], "machine": [0, 0, 1], "id": [3, 2, 1]}, index=labels)
    assert tl.verify(ROWS, make(plan), m=2).throughput == 3


NARROW: dict[str, Callable[[list[float]], Any]] = {
    "array": lambda values: array.array("f", values),
    **{kind: partial(np.array, dtype=kind) for kind in ("float16", "float32", ">f4")},
    **{
        f"pandas {kind}": partial(pd.Series, dtype=kind)
        for kind in ("float16", "float32", "Float32", "float32[pyarrow]", "Sparse[float32]")
    },
    "categories": lambda values: pd.Series(values, dtype="float32").astype("category"),
    "polars": partial(pl.Series, dtype=pl.Float32),
    "polars half": partial(pl.Series, dtype=pl.Float16),
    "arrow": partial(pa.array, type=pa.float32()),
    "arrow half": lambda values: pa.array(np.array(values, dtype="float16")),
    "arrow chunks": lambda values: pa.chunked_array([values[:1], values[1:]], pa.float32()),
    "arrow dictionary": lambda values: pa.array(values, pa.float32()).dictionary_encode(),
    "arrow scalars": lambda values: list(pa.array(values, pa.float32())),
}
TENTHS = {"release": [0.0, 0.0], "deadline": [0.7, 0.7], "size": [0.3, 0.4]}


@pytest.mark.parametrize("kind", NARROW)
def test_a_narrow_float_is_the_decimal_that_it_prints_as(kind: str) -> None:
    result = tl.solve({name: NARROW[kind](values) for name, values in TENTHS.items()})
    assert (result.throughput, max(row.end for row in result.schedule)) == (2, 0.7)


@pytest.mark.parametrize(
    "form", ["rows", "iterrows", "series out of line", "polars", "polars structs", "arrow", "arrow structs"]
)
def test_a_whole_table_keeps_its_narrow_floats(form: str) -> None:
    assert tl.solve({**LABELLED, **NAMED}[form](pd.DataFrame(TENTHS, dtype="float32"))).throughput == 2


def test_floats_that_were_widened_before_the_call_draw_a_warning() -> None:
    widened = pd.DataFrame(TENTHS, dtype="float32").to_dict("records")
    with pytest.warns(tl.ThroughputLabWarning, match="looks like the float32 0.7, but without round="):
        assert tl.solve(widened).throughput == 1
    with pytest.warns(tl.ThroughputLabWarning, match="changed by round="):
        assert tl.solve(widened, round=4).throughput == 2
    large = pd.DataFrame({"r": [2**60 + 1], "d": [2**60 + 999], "p": [0.5]})
    with pytest.warns(tl.ThroughputLabWarning, match="too large to have kept the last digits"):
        tl.solve(large.iterrows())
    assert tl.solve(np.array([(0, 8192, 8192)], dtype="float16")).schedule[0].end == 8192


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.table])
def test_polars_and_arrow_keep_zones_and_nanoseconds(convert: Callable[[Any], Any]) -> None:
    first = pd.Timestamp("2026-03-04 08:00", tz="Europe/Berlin")
    sizes = pd.to_timedelta([300, 400, 500], unit="ns")
    frame = pd.DataFrame(
        {"release": first.as_unit("ns"), "deadline": first + sizes[0] + sizes[1], "size": sizes}
    )
    result = tl.solve(convert(frame))
    assert result.to_dict()["schedule"] == tl.solve(frame).to_dict()["schedule"]
    assert (result.throughput, str(vars(result)["_zone"])) == (2, "Europe/Berlin")


def test_a_list_of_columns_gives_tuples_another_order() -> None:
    assert tl.solve([(p, r, d) for r, d, p in ROWS], columns="p,r,d").schedule == tl.solve(ROWS).schedule


@pytest.mark.parametrize("number", [float, np.float32, Decimal])
def test_decimals_are_exact(number: Any) -> None:
    jobs = [[number(text) for text in row] for row in (("0", "0.3", "0.1"), ("0", "0.3", "0.2"))]
    for form in (jobs, np.array(jobs), pd.DataFrame(np.array(jobs))):
        assert max(row.end for row in tl.solve(form).schedule) == 0.3


def test_large_times_lose_no_digit() -> None:
    for first in (2**60 + 1, 10**25 + 1):
        assert tl.solve([(first, first + 1, 1)]).schedule[0].end == first + 1
    frame = tl.solve([(2**60 + 1, 2**60 + 2, 1)] * 2).to_pandas(late=True)
    assert frame["start"].iloc[0] == 2**60 + 1


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_dates_come_back_as_dates_beside_their_rows(zone: str | None) -> None:
    def at(*times: str) -> pd.DatetimeIndex:
        return pd.to_datetime([f"2026-03-29 {text}" for text in times]).tz_localize(zone)

    # In Berlin that night has no hour from 2 to 3.
    columns = {"Ready": at("01:00", "01:00", "05:00"), "Due": at("04:00", "01:30", "06:00")}
    orders = pd.DataFrame({**columns, "Duration": pd.to_timedelta([2, 0.5, 1], unit="h")}, index=[30, 10, 20])
    result = tl.solve(orders)
    assert result.throughput == (3 if zone is None else 2)
    plan = orders.join(result.to_pandas(late=True))
    assert plan.loc[20, "start"] == at("05:00")[0]
    assert str(plan["start"].dt.tz) == str(zone)
    assert plan["reason"].count() == 3 - result.throughput
    for schedule in (result.to_pandas(), result.to_pandas(late=True), result.schedule):
        assert tl.verify(orders, schedule).throughput == result.throughput


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_a_column_of_times_reads_as_its_values_do(unit: str) -> None:
    for counts in ([0, -86_400_000_000_000, 10**18], [10**9, 1_500_000_000], [10**9, None]):
        for kind in "Mm":
            column = pd.Series(np.array(counts, dtype=f"{kind}8[ns]").astype(f"{kind}8[{unit}]"))
            assert _cells.cells(column) == _cells.cells(list(column))
    masked: Any = np.ma.array(np.array([1, 2], dtype="m8[s]"), mask=[False, True])
    assert _cells.cells(masked) == [(10**9,), None]


def test_dates_and_times_of_other_types() -> None:
    hour = timedelta(hours=1)
    for row in (
        (date(2026, 3, 4), datetime(2026, 3, 5), hour),
        (np.datetime64("2026-03-04"), np.datetime64("2026-03-04T09"), np.timedelta64(60, "m")),
    ):
        assert tl.solve([row]).schedule[0].end == datetime(2026, 3, 4, 1)
    assert tl.solve([(time(8), time(12), 90)], unit="minutes").schedule[0].end == 9.5 * hour
    assert tl.solve([(8 * hour, 30 * hour, 20 * hour)]).schedule[0].end == 28 * hour


@pytest.mark.parametrize(
    "missing", [None, float("nan"), float("inf"), pd.NA, pd.NaT, np.datetime64("NaT", "s")]
)
def test_a_missing_deadline_never_binds(missing: object) -> None:
    with pytest.warns(tl.ThroughputLabWarning, match="no deadline"):
        assert tl.solve([(0, 5, 5), (0, missing, 5)]).throughput == 2


def test_an_index_of_words_gives_the_ids_unless_a_column_does() -> None:
    named = FRAME.set_axis(["long", "a", "b"])
    assert tl.solve(named).late[0].id == tl.solve(named.rename_axis("Job")).late[0].id == "long"
    assert tl.solve(named.assign(id=[7, 8, 9])).late[0].id == "7"
    assert tl.verify(named, tl.solve(named).to_pandas()).throughput == 2


def test_a_join_never_pairs_a_job_with_another_row() -> None:
    gapped = FRAME.set_axis([0, 2, 3]).reindex(range(4))
    assert gapped.join(tl.solve(gapped).to_pandas())["start"].dropna().to_dict() == {2: 1, 3: 5}
    windows = FRAME.assign(id=["a", "a", "b"])
    plan = tl.solve(windows, windows=True).to_pandas()
    assert list(windows.join(plan[["start"]], on="id")["start"]) == [1, 1, 5]
    totalled = pd.DataFrame({"id": ["a", "Total"], "r": [0, None], "d": [4, None], "p": [2, 2]})
    with pytest.warns(tl.ThroughputLabWarning, match="row of totals"):
        result = tl.solve(totalled)
    with pytest.warns(tl.ThroughputLabWarning, match="the index is the ids"):
        assert list(result.to_pandas().index) == ["a"]
    with pytest.warns(tl.ThroughputLabWarning, match="index repeats"):
        tl.solve(pd.concat([FRAME, FRAME])).to_pandas()


def test_an_empty_list_of_machines_does_not_pass_for_all() -> None:
    jobs = FRAME.assign(on=pd.Series([[0], [], [0]]))
    assert tl.solve(jobs).throughput == 2
    with pytest.raises(tl.InputError, match="line 3"):
        tl.solve(jobs, columns={"machines": "on"})


def test_no_jobs_give_an_empty_schedule() -> None:
    assert tl.solve([]).schedule == tl.solve(FRAME[:0]).schedule == []
    assert list(tl.solve(FRAME[:0]).to_pandas()) == ["id", "machine", "start", "end"]


@pytest.mark.parametrize(
    ("jobs", "kind", "message"),
    [
        ([(0, 4, 1), (0, 4)], tl.InputError, r"jobs\[1\] has 2 values"),
        ([(0, 4)], tl.InputError, r"give \(release, deadline, processing\)"),
        ([(0, 4, 1), (0, "soon", 1)], tl.InputError, "line 3 is the row at position 1 of jobs"),
        ([("a", 0, 4, 1)], tl.InputError, 'columns="id,r,d,p"'),
        ([(0, 4, 1), (None, None, None)], tl.InputError, r"jobs\[1\] is empty"),
        ([(0, 4, -1)], tl.InputError, "negative"),
        ({"r": [0], "d": [1, 2], "p": [1]}, tl.InputError, "same rows"),
        ("missing.csv", tl.InputError, "missing.csv"),
        ("-", tl.InputError, "cannot read"),
        ((0, 4, 1), TypeError, r"jobs\[0\] is 0"),
        ({"r": 0, "d": 4, "p": 1}, TypeError, "must be a column"),
        (None, TypeError, "not NoneType"),
        ({**FRAME.to_dict("series"), "deadline": FRAME["deadline"][1:]}, tl.InputError, "lacks rows"),
        ({"r": [0, 1], "d": pd.Series([4, 9]), "p": pd.Series([1, 2], [1, 0])}, tl.InputError, "have none"),
        ({"r": pd.Series([0, 1], [0, 0]), "d": pd.Series([4, 9]), "p": {0: 1}}, tl.InputError, "repeat"),
        ({"r": [0, 1], "d": {4, 9}, "p": [1, 2]}, TypeError, "must be a column"),
        (pd.DataFrame(ROWS).to_dict(), tl.InputError, "nothing tells its rows from its columns"),
        (FRAME.set_axis(["r", "d", "p"]).to_dict(), tl.InputError, "nothing tells its rows from its columns"),
        (FRAME.set_axis(["a", "b", "c"]).assign(deadline="soon").iterrows(), tl.InputError, '"soon"'),
        (dict(enumerate(ROWS)), tl.InputError, "columns="),
        (pa.table(FRAME).columns, TypeError, r"jobs\[0\] is"),
        (pl.from_pandas(FRAME).lazy(), TypeError, "collect it"),
        ([ROWS[0], FRAME.iloc[1]], TypeError, r"jobs\[1\] is"),
    ],
)
def test_bad_jobs_are_refused_with_their_place(jobs: Any, kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        tl.solve(jobs)
