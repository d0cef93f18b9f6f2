import csv
import re
import subprocess
import sys
import threading
from collections.abc import Iterator
from itertools import count, repeat
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import throughput_lab as tl
from throughput_lab import _algorithm


def small(**changes: Any) -> dict[str, Any]:
    return {
        "families": "tight",
        "n": 10,
        "c": 2,
        "seeds": 3,
        "algorithms": "exact",
        "report": False,
    } | changes


def first_only(instance: tl.Instance) -> list[tuple[int, int, int]]:
    return [(0, 0, instance.jobs[0].release)]


def rows_of(study: tl.Study, algorithm: str = "mine") -> list[dict[str, Any]]:
    return [row for row in study.rows if row["algorithm"] == algorithm]


def test_a_function_is_an_algorithm_in_the_rows_and_the_report() -> None:
    study = tl.sweep(
        out="study", n=[20], c=[2], seeds=2, algorithms=["exact"], own={"first-only": first_only}
    )
    with Path("study/runs.csv").open() as file:
        stored = list(csv.DictReader(file))
    assert [list(row) for row in study.rows] == [list(row) for row in stored]
    assert [str(row["seed"]) for row in study.rows] == [row["seed"] for row in stored]
    assert len(rows_of(study, "first-only")) == 8
    for row in rows_of(study, "first-only"):
        assert (row["throughput"], row["upper_bound"], row["ratio"]) == (1, None, 1 / row["optimum"])
    assert study.complete
    assert tl.Study("study").rows == study.rows
    assert study.to_pandas().shape == (16, len(stored[0]))
    for shown in (study._repr_html_(), str(study), study.figures["ratio-by-family"]._repr_svg_()):
        assert "first-only" in shown
    folder = study.plot("paper", figures=["ratio-by-family"], formats="svg", labels={"first-only": "Ours"})
    assert "Ours" in (folder / "ratio-by-family.svg").read_text(encoding="utf-8")
    commands = re.findall(r"(?s)<pre>(.*?)</pre>", Path("study/report.html").read_text(encoding="utf-8"))
    assert len(commands) == len(set(commands)) > 1


def test_plot_leaves_out_the_guarantees_and_takes_no_pictures_name() -> None:
    study = tl.sweep("study", **small(algorithms=["earliest-finish", "exact"]))
    for shown in (True, False):
        folder = study.plot("paper", figures="ratio-vs-c", formats="svg", guarantees=shown)
        assert ("proven guarantee" in (folder / "ratio-vs-c.svg").read_text(encoding="utf-8")) == shown
    with pytest.raises(tl.InputError, match="would be a folder"):
        study.plot("figure.pdf")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere multiprocessing does not fork")
def test_a_forked_process_draws_after_its_parent_has() -> None:
    script = """
import multiprocessing
import throughput_lab as tl

def draw(folder):
    study = tl.sweep(folder, families="tight", n=5, c=2, seeds=1, algorithms="exact")
    return study.plot(folder + "-paper"), study.figures, study._repr_html_(), str(study)

draw("parent")
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert all(pool.apply_async(draw, ["child"]).get(timeout=600))
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_function_sees_the_instance_of_its_row_on_the_callers_thread() -> None:
    seen: dict[int, tl.Instance] = {}

    def note(instance: tl.Instance) -> list[tuple[int, int, int]]:
        assert threading.current_thread() is threading.main_thread()
        assert instance.optimum is None
        seen[instance.seed] = instance
        return []

    rows = rows_of(
        tl.sweep("study", own={"mine": note}, threads=3, **small(families=["weighted", "planted"]))
    )
    assert len(rows) == 6
    for row in rows:
        assert seen[row["seed"]] == tl.generate(row["family"], row["n"], row["c"], seed=row["seed"])


def test_an_exception_costs_one_row() -> None:
    calls = count()

    def flaky(instance: tl.Instance) -> list[tuple[int, int, int]]:
        if next(calls) == 0:
            raise ZeroDivisionError
        return first_only(instance)

    with pytest.warns(tl.ThroughputLabWarning, match=r"ZeroDivisionError.*test_sweep.py, line \d+"):
        study = tl.sweep("study", own={"mine": flaky}, **small())
    assert sorted(row["status"] for row in rows_of(study)) == ["error", "ok", "ok"]
    assert len(study.faults) == 1


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "returned None"),
        (([(0, 0, 0)], 5), "not a list of .* alone"),
        ({"schedule": [], "upper_bound": 0}, "not a list of .* alone"),
        (pd.DataFrame(), "returned a table"),
        (repeat((0, 0, 0)), "not valid"),
        ([(0, 0)], "not three whole numbers"),
        ([(0, 0, 0.5)], "not three whole numbers"),
        ([(0, 0, float("nan"))], "not three whole numbers"),
        ([("0", 0, 0)], "not three whole numbers"),
        ([(-1, 0, 0)], "out of range"),
        ([(0, 0, 10**30)], "out of range"),
        ([(99, 0, 0)], "not valid"),
        ([(0, 0, -5)], "not valid"),
    ],
)
def test_a_wrong_answer_gives_no_number(answer: Any, message: str) -> None:
    with pytest.warns(tl.ThroughputLabWarning, match=message):
        study = tl.sweep("study", own={"mine": lambda _: answer}, **small())
    assert {(row["status"], row["throughput"], row["ratio"]) for row in rows_of(study)} == {
        ("error", None, None)
    }


def test_a_function_proves_no_bound_even_by_calling_exact() -> None:
    study = tl.sweep(
        "study", own={"mine": lambda instance: tl.solve(instance).schedule}, **small(algorithms=[])
    )
    assert [(row["status"], row["upper_bound"], row["ratio"]) for row in study.rows] == [
        ("ok", None, None)
    ] * 3


@pytest.mark.parametrize(("limit", "status", "throughput"), [(700, "ok", 1), (500, "timeout", 0)])
def test_only_the_call_is_timed_and_a_late_answer_does_not_count(
    limit: int, status: str, throughput: int, monkeypatch: pytest.MonkeyPatch
) -> None:
    clock = [0.0]
    monkeypatch.setattr(_algorithm, "perf_counter", lambda: clock[0])

    def slow(instance: tl.Instance) -> Iterator[tuple[int, int, int]]:
        yield from first_only(instance)
        clock[0] += 600

    study = tl.sweep("study", own={"mine": slow}, time_limit=limit, **small())
    assert {(row["seconds"], row["status"], row["throughput"]) for row in rows_of(study)} == {
        (600, status, throughput)
    }


def test_a_function_that_passes_its_limit_keeps_its_last_offer_from_before_it(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    clock = [0.0]
    monkeypatch.setattr(_algorithm, "perf_counter", lambda: clock[0])

    def endless(instance: tl.Instance) -> None:
        for jobs in count(1):
            clock[0] += 100
            instance.offer([(job, 0, job) for job in range(jobs)])

    given: dict[str, Any] = {"instances": {"nine": [(0, 9, 1)] * 9}, "algorithms": "exact", "report": False}
    study = tl.sweep("study", own={"mine": endless}, time_limit=250, **given)
    (row,) = rows_of(study)
    assert (row["status"], row["throughput"], row["seconds"]) == ("timeout", 2, 300)
    trace = [(step["seconds"], step["value"]) for step in study.traces if step["algorithm"] == "mine"]
    assert trace == [(100, 1), (200, 2)]
    assert row["primal_integral"] == pytest.approx((100 + 100 * 8 / 9 + 50 * 7 / 9) / 250)


def test_settings_and_repeats_are_axes_and_only_a_random_function_is_repeated() -> None:
    calls = []

    def search(instance: tl.Instance, tries: int, share: float) -> list[tuple[int, int, int]]:
        calls.append((tries, share, instance.seed))
        return []

    own: dict[str, Any] = {
        "mine": tl.Algorithm(search, settings={"tries": 1, "share": [0.5, 1]}),
        "steady": tl.Algorithm(first_only, random=False),
    }
    study = tl.sweep("study", own=own, repeats=3, settings={"mine": {"tries": range(2, 4)}}, **small(seeds=1))
    assert {call[:2] for call in calls} == {(2, 0.5), (2, 1.0), (3, 0.5), (3, 1.0)}
    assert (len(set(calls)), len({seed for *_, seed in calls})) == (12, 3)
    assert [row["repeat"] for row in rows_of(study) if row["settings"] == "share=0.5;tries=3"] == [1, 2, 3]
    assert len(rows_of(study, "steady")) == 1
    assert [place["algorithm"] for place in study.ranking] == ["exact", "steady", *["mine"] * 4]
    assert list(study.to_pandas("ranking")["mean_ratio"]) == [1, 1 / study.rows[0]["optimum"], 0, 0, 0, 0]
    assert len(study.to_pandas("algorithms")) == len(study.tables["algorithms"].rows) == 6
    assert "\\begin{tabular}" in study.tables["ranking"].latex
    with pytest.raises(tl.InputError, match="choose from rows, traces, ranking"):
        study.to_pandas("winners")


def test_published_values_and_machines_go_with_the_names_of_the_instances() -> None:
    instances = {"pair-m1": [(0, 4, 4)] * 2, "pair-m2": [(0, 4, 4)] * 2}
    known = pd.DataFrame(
        {"instance": ["pair-m2"], "m": [2], "value": [1], "bound": [2], "source": ["a book"]}
    )
    with pytest.warns(tl.ThroughputLabWarning, match="^known.csv has no line for 1 of 2"):
        study = tl.sweep(
            "study", instances=instances, m="name", known=known, algorithms="exact", report=False
        )
    assert [(row["m"], row["throughput"], row["best_known"]) for row in study.rows] == [
        (1, 1, None),
        (2, 2, 1),
    ]


def test_a_schedule_above_a_published_bound_comes_with_a_command_that_a_shell_can_run() -> None:
    instances, known = {"one": [(0, 4, 4)]}, [{"instance": "one", "value": 0, "bound": 0}]
    with pytest.warns(tl.ThroughputLabWarning, match="throughput-lab solve .* --algo exact --m 1"):
        tl.sweep("study", instances=instances, known=known, algorithms="exact", report=False)


def test_a_hunt_finds_an_instance_on_which_a_function_does_badly() -> None:
    def only(instance: tl.Instance, job: int) -> list[tuple[int, int, int]]:
        return [(job, 0, instance.jobs[job].release)]

    own = tl.Algorithm(only, settings={"job": 0}, random=False)
    worst = tl.hunt(own, n=4, steps=200)
    assert (worst.ratio, worst.value, worst.optimum, worst.fault) == (0.25, 1, 4, None)
    assert tl.verify(worst.instance, worst.optimal_schedule or []).throughput == 4
    assert tl.solve(worst.instance, algorithm=own).throughput == 1
    with pytest.warns(tl.ThroughputLabWarning, match="fails on"):
        assert tl.hunt(lambda _: [(0, 0, -1)], n=2, steps=10).ratio is None
    assert tl.hunt("earliest-finish", n=3, steps=500).ratio == 0.5
    with pytest.raises(tl.InputError, match=r"^n= must be from 1"):
        tl.hunt(own, n=0)


def test_a_changed_function_is_run_again_and_the_others_are_not() -> None:
    before = tl.sweep("study", own={"mine": first_only}, **small())
    after = tl.sweep("study", own={"mine": lambda _: []}, **small())
    assert rows_of(after, "exact") == rows_of(before, "exact")
    assert [row["throughput"] for row in rows_of(before) + rows_of(after)] == [1, 1, 1, 0, 0, 0]


def test_a_function_with_a_version_is_run_again_only_when_that_changes() -> None:
    def throughput(function: Any, version: str) -> int:
        own = {"mine": tl.Algorithm(function, version=version)}
        return sum(row["throughput"] for row in rows_of(tl.sweep("study", own=own, **small())))

    assert [throughput(first_only, "1"), throughput(lambda _: [], "1"), throughput(lambda _: [], "2")] == [
        3,
        3,
        0,
    ]


def test_a_function_gets_only_what_it_declares() -> None:
    def declines(instance: tl.Instance) -> list[tuple[int, int, int]]:
        raise tl.Skipped(f"eps {instance.eps}")

    own: dict[str, Any] = {
        "plain": first_only,
        "mine": tl.Algorithm(declines, windows=True, machines=True, eps=True),
    }
    with pytest.warns(tl.ThroughputLabWarning, match="skipped every instance") as caught:
        study = tl.sweep("study", own=own, eps=[0.1, 0.3], **small(families="multi-window", seeds=1))
    assert "Algorithm(function, windows=True)" in str(caught[0].message)
    assert [(row["status"], row["message"]) for row in rows_of(study)] == [
        ("skipped", "eps 0.1"),
        ("skipped", "eps 0.3"),
    ]
    assert "cannot honour several windows" in rows_of(study, "plain")[0]["message"]


def test_instances_in_memory_are_copied_into_the_folder_and_certified() -> None:
    frame = pd.DataFrame({"r": [0, 0], "d": [2.125, 9], "p": [2, 1], "w": [1.5, 4]})
    given: dict[str, Any] = {
        "instances": {"frame": frame, "tuples": [(0, 4, 4, 9)]},
        "blocked": [(None, 3, 9)],
    }
    study = tl.sweep("study", algorithms="exact", weighted=True, certify=True, report=False, **given)
    found = [(row["instance"], row["weight"], row["proof_checked"]) for row in study.rows]
    assert found == [("frame", 5.5, True), ("tuples", 0, True)]
    again = tl.sweep("again", config="study/experiment.toml", report=False)
    assert [row["instance_hash"] for row in again.rows] == [row["instance_hash"] for row in study.rows]


def test_a_warning_calls_an_instance_in_memory_by_its_name() -> None:
    with pytest.warns(tl.ThroughputLabWarning, match='^monday: column "weight"'):
        tl.sweep("study", instances={"monday": [(0, 4, 4, 9)]}, algorithms="exact", report=False)


def test_a_drawn_instance_keeps_its_weights_and_machines_in_a_sweep() -> None:
    instance = tl.generate("weighted", n=10, c=2, m=2)
    (row,) = tl.sweep("study", instances={"one": instance}, algorithms="exact", report=False).rows
    assert (row["m"], row["weight"]) == (2, tl.solve(instance).weight)


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"own": {"exact": first_only}}, tl.InputError, "two algorithms are called"),
        ({"own": {"mine": 3}}, TypeError, "a function"),
        ({"instances": []}, tl.InputError, "empty"),
        ({"instances": [[(0, 1, 1)]]}, TypeError, "need names"),
        ({"instances": {"../up": [(0, 1, 1)]}}, tl.InputError, "cannot name an instance"),
        ({"instances": {"monday": [(0, "soon", 1)]}}, tl.InputError, "^monday, line 2: deadline"),
        ({"algorithms": ["exact", first_only]}, TypeError, "own="),
        ({"algorithms": first_only}, TypeError, "own="),
        ({"algorithm": "exact"}, TypeError, "Did you mean 'algorithms'"),
        ({"own": {"a,b": first_only}}, tl.InputError, "comma"),
        ({"threads": 0}, tl.InputError, "threads"),
        ({"dry_run": True}, TypeError, "plan_only"),
        ({"algorithms": []}, tl.InputError, "no algorithm to run"),
        ({"families": "round"}, tl.InputError, "round"),
        ({"n": []}, tl.InputError, "^n="),
    ],
)
def test_a_bad_plan_writes_nothing(options: dict[str, Any], kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        tl.sweep("study", **options)
    assert not Path("study").exists()


def test_the_manuals_examples_run() -> None:
    root = Path(__file__).parents[2]
    names: dict[str, Any] = {}
    for page in ("README.md", "docs/python.md"):
        examples = re.findall(r"```python\n(.*?)```", (root / page).read_text(encoding="utf-8"), re.DOTALL)
        assert examples
        for example in examples:
            exec(example, names)
