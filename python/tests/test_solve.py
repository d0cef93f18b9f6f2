import contextlib
import io
import json
import pickle
import random
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from datetime import timedelta
from itertools import permutations
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pytest

import throughput_lab as tl
from throughput_lab import _options

Command = Callable[..., subprocess.CompletedProcess[str]]
JOBS = [(0, 10, 10), (1, 4, 2), (5, 9, 3)]


def test_the_long_job_gives_way_to_two_short_ones() -> None:
    result = tl.solve(JOBS, m=1)
    assert (result.throughput, result.upper_bound, result.optimal, result.status) == (2, 2, True, "ok")
    assert result.schedule == [tl.Placement(1, "2", 0, 1, 3), tl.Placement(2, "3", 0, 5, 8)]
    assert result.late == [tl.Late(0, "1", "crowded out", ("2", "3"))]
    assert "2 of 3 jobs" in str(result)
    assert repr(result) == "<Result of exact, m=1: 2 of 3 jobs on time, optimal>"


def test_weights_agree_with_brute_force() -> None:
    def weight_in_order(order: tuple[tuple[int, int, int, int], ...]) -> int:
        time = total = 0
        for release, deadline, size, weight in order:
            if max(time, release) + size <= deadline:
                time, total = max(time, release) + size, total + weight
        return total

    draw = random.Random(1).randint
    for _ in range(30):
        jobs = [(r := draw(0, 9), r + (p := draw(1, 5)) + draw(0, 4), p, draw(0, 9)) for _ in range(5)]
        result = tl.solve(jobs, weighted=True)
        assert result.weight == max(map(weight_in_order, permutations(jobs))) == result.weight_bound
        assert result.weight == sum(jobs[row.job][3] for row in result.schedule)


@pytest.mark.parametrize("family", ["mixed", "weighted", "multi-window"])
def test_generate_and_solve_give_what_the_commands_give(family: str, command: Command) -> None:
    drawn = command(
        "generate", f"--family={family}", "--n=20", "--c=3", "--m=2", "--seed=7", "-o", "jobs.csv"
    )
    reading = re.findall(r"--\S+", drawn.stderr)
    printed = json.loads(command("solve", "jobs.csv", "--m=2", "--json", *reading).stdout)
    fields = tl.solve(tl.generate(family, n=20, c=3, m=2, seed=7)).to_dict()
    assert {**fields, "seconds": 0} == {**printed, "seconds": 0}


def test_a_planted_optimum_is_told_and_met() -> None:
    instance = tl.generate("planted", n=20, c=2, m=2)
    assert instance.optimum == tl.solve(instance).throughput
    assert tl.generate("mixed", 20, 2, parameters={"tight_share": 1}) != tl.generate("mixed", 20, 2)


def test_windows_machines_blocks_and_required_jobs_are_honoured() -> None:
    jobs = [
        {"id": "a", "release": 8, "deadline": 12, "size": 3, "value": 5},
        {"id": "a", "release": 17, "deadline": 21, "size": 4, "value": 5},
        {"id": "b", "release": 9, "deadline": 15, "size": 2, "value": 2.5, "on": [1], "must": True},
    ]
    general: dict[str, Any] = {
        "weighted": True,
        "windows": True,
        "required": "must",
        "columns": {"machines": "on"},
    }
    result = tl.solve(jobs, 2, blocked=[(10, 13)], **general)
    assert (result.weight, result.optimal) == (7.5, True)
    assert {row.id: row.start for row in result.schedule} == {"a": 17, "b": 13}
    assert tl.verify(jobs, result, 2, blocked=[(10, 13)], **general)
    assert "is blocked" in tl.verify(jobs, result, 2, blocked=[(1, 14, 15)], **general).message


def test_machines_may_be_several_or_the_fewest() -> None:
    assert [result.throughput for result in tl.solve(JOBS, range(1, 4))] == [2, 3, 3]
    assert [result.machines for result in tl.solve(JOBS, [2])] == [2]
    fewest = tl.solve(JOBS, "min")
    assert (fewest.machines, fewest.machines_bound, fewest.optimal) == (2, 2, True)


def test_what_is_passed_over_or_left_late_draws_a_warning_at_the_callers_line() -> None:
    with pytest.warns(tl.ThroughputLabWarning, match="pass weighted=True") as caught:
        assert tl.solve([(0, 4, 4, 9)]).weight is None
    assert caught[0].filename == __file__
    jobs = {"r": [0, 0], "d": [4, 4], "p": [4, 4], "must": [1, 1]}
    with pytest.warns(tl.ThroughputLabWarning, match="required job"):
        assert tl.solve(jobs, required="must").required_late == 1


def test_an_error_has_the_commands_message(command: Command) -> None:
    Path("jobs.csv").write_text("release,deadline,processing\n0,soon,1\n")
    with pytest.raises(tl.InputError) as caught:
        tl.solve("jobs.csv")
    refused = command("solve", "jobs.csv")
    assert (refused.returncode, refused.stderr) == (2, f"error: {caught.value}\n")


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"m": 0}, tl.InputError, "from 1 to 10000"),
        ({"m": []}, tl.InputError, "from 1 to 10000"),
        ({"algorithm": "best"}, tl.InputError, "there is no algorithm"),
        ({"algorithm": "ptas", "eps": 2}, tl.InputError, "eps must be"),
        ({"time_limit": -1}, tl.InputError, "above 0"),
        ({"timelimit": 1}, TypeError, "'timelimit'. Did you mean 'time_limit'"),
        ({"slack": timedelta(minutes=30)}, TypeError, "takes no timedelta"),
        ({"unit": "eons"}, tl.InputError, '^unit="eons": '),
        ({"threads": 0}, tl.InputError, "^threads= must be from 1"),
        ({"m": "min", "gap": 0.1}, tl.InputError, '^m="min" asks for .*\n  leave out speed= and gap=$'),
        ({"settings": {"tries": 1}}, tl.InputError, 'exact has no setting "tries"'),
        ({"settings": {"ptas.tries": 1}}, tl.InputError, "the algorithm is 'exact'"),
        ({"start": [(0, 0, 0)]}, tl.InputError, "^start, line 2: .* before its release"),
        ({"start": [], "algorithm": "jackson"}, tl.InputError, "jackson cannot begin from"),
        ({"required": [1]}, TypeError, "names the column"),
        (
            {"algorithm": "jackson", "certificate": "proof.txt"},
            tl.InputError,
            'cannot write a certificate=\n  it is for algorithm="exact"',
        ),
        (
            {"algorithm": lambda _: [], "blocked": [(2, 3)]},
            tl.InputError,
            r"Algorithm\(function, blocked=True",
        ),
        ({"algorithm": "moore-hodgson", "m": [1, 2]}, tl.RunError, "skipped"),
    ],
)
def test_a_bad_option_is_refused(options: dict[str, Any], kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        tl.solve(JOBS[1:], **options)


def test_a_function_of_ones_own_is_verified_and_keeps_its_traceback() -> None:
    def last(instance: tl.Instance) -> Iterator[tuple[int, int, int]]:
        yield 2, 0, instance.jobs[2].release

    result = tl.solve(JOBS, algorithm=last)
    assert (result.algorithm, result.throughput, result.optimal) == ("last", 1, False)
    with pytest.raises(tl.RunError, match="not valid"):
        tl.solve(JOBS, algorithm=lambda _: [(2, 0, 0)])
    with pytest.raises(tl.RunError) as caught:
        tl.solve(JOBS[:1], algorithm=last)
    assert isinstance(caught.value.__cause__, IndexError)


def test_verify_takes_indices_ids_and_files() -> None:
    jobs = {"id": ["2", "0", "1"], "r": [0, 1, 5], "d": [10, 4, 9], "p": [10, 2, 3]}
    result = tl.solve(jobs)
    result.save("plan.csv")
    by_id = [{"id": 0, "machine": 0, "start": 1}, {"id": 1, "machine": 0, "start": 5}]
    for schedule in (result, result.schedule, "plan.csv", by_id, [(1, 0, 1), (2, 0, 5)]):
        verdict = tl.verify(jobs, schedule)
        assert (bool(verdict), verdict.throughput, verdict.optimal) == (True, 2, False)
    wrong = tl.verify(jobs, [(0, 0, 0), (1, 0, 1)])
    assert (bool(wrong), wrong.valid, wrong.throughput) == (False, False, None)
    assert "overlaps" in wrong.message
    assert "the row at position" in wrong.message
    assert "line" not in tl.verify(jobs, tl.solve(jobs, m=2)).message
    assert tl.verify(jobs, []).throughput == 0
    with pytest.raises(tl.InputError, match="no job at index 3"):
        tl.verify(jobs, [(3, 0, 0)])


def test_only_a_certificate_that_is_met_makes_a_schedule_optimal() -> None:
    result = tl.solve(JOBS, certificate="proof.txt")
    best = tl.verify(JOBS, result, certificate="proof.txt")
    assert (best.holds, best.optimal, best.bound) == (True, True, 2)
    less = tl.verify(JOBS, [(0, 0, 0)], certificate="proof.txt")
    assert (less.holds, less.optimal, less.bound) == (True, False, 2)
    other = tl.verify(JOBS, result, m=2, certificate="proof.txt")
    assert (other.holds, other.valid, other.optimal, other.bound) == (False, True, False, None)


def test_a_result_draws_and_saves_itself_but_spares_its_input() -> None:
    text = "id,r,d,p\n<b>&,0,4,2\n"
    Path("jobs.csv").write_text(text)
    result = tl.solve(Path("jobs.csv"))
    assert "<b>&" in "".join(ElementTree.fromstring(result._repr_svg_() or "").itertext())
    result.save("plan.json", late="late.csv", gantt="plan.png")
    assert json.loads(Path("plan.json").read_text()) == result.to_dict()
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(tl.InputError, match="overwrite"):
        result.save("jobs.csv")
    assert Path("jobs.csv").read_text() == text
    with pytest.raises(TypeError, match="needs a file"):
        result.save()


def test_files_are_checked_before_the_run_and_written_even_if_it_is_interrupted() -> None:
    seen: list[tl.Progress] = []
    with pytest.raises(tl.InputError, match="xlsx"):
        tl.solve(JOBS, output="plan.xlsx", on_progress=seen.append)
    with pytest.raises(tl.InputError, match="overwrite"):
        tl.solve(JOBS, output="proof.txt", certificate="proof.txt", on_progress=seen.append)
    assert not seen

    def interrupt(_: tl.Progress) -> None:
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tl.solve(JOBS, output="plan.csv", on_progress=interrupt)
    assert tl.verify(JOBS, "plan.csv").throughput == 2


def test_an_observer_may_be_an_object_that_is_false() -> None:
    class Log(list[tl.Progress]):
        def __call__(self, progress: tl.Progress) -> None:
            self.append(progress)

    tl.solve(JOBS, on_progress=(log := Log()))
    assert (log[-1].throughput, log[-1].upper_bound) == (2, 2)


def test_a_notebook_shows_whether_a_result_is_proved() -> None:
    proved, cut = (tl.solve(tl.generate("mixed", 200, 3), budget=work)._repr_html_() for work in (1e9, 1))
    assert ("proved optimal" in proved, "proved optimal" in cut, "budget" in cut) == (True, False, True)
    assert "&lt;b&gt;" in tl.solve({"r": [0], "d": [1], "p": [1], "<b>": ["x"]})._repr_html_()


def test_a_result_passes_between_processes() -> None:
    result = tl.solve(JOBS)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.schedule, str(copy)) == (result.schedule, str(result))
    assert tl.verify(JOBS, copy)


def test_neither_numpy_nor_pandas_is_needed() -> None:
    script = """
import sys
sys.modules["numpy"] = sys.modules["pandas"] = None
from datetime import datetime, timedelta
import throughput_lab as tl
print(tl.solve([(datetime(2026, 1, 1), datetime(2026, 1, 2), timedelta(hours=1))]).schedule[0].end)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert (ran.stdout, ran.stderr) == ("2026-01-01 01:00:00\n", "")


@pytest.mark.parametrize("name", ["solve", "verify", "sweep", "plot", "hunt"])
def test_every_typed_keyword_is_a_flag(name: str, command: Command) -> None:
    keywords = getattr(_options, f"{name.title()}Options").__annotations__
    offered = set(re.findall(r"--[a-z-]+", command(name, "--help").stdout))
    flags = {keyword: flag for flag, keyword in _options._FLAGS.items() if flag != "figure"}
    assert {"--" + flags.get(keyword, keyword).replace("_", "-") for keyword in keywords} <= offered


@pytest.mark.parametrize(
    ("table", "remedy"),
    [
        ("r,d,p\n2026-03-04,2026-03-05,9\n", 'as in unit="minutes" if it is 00:09:00, or unit="hours"'),
        ("r,d,p\n01/02/2026,03/02/2026,1:00:00\n", 'date_order="day-first" or date_order="month-first"'),
        ("id,r,d,p\n--m 2,0,4,1\n--m 2,5,9,1\n", '"--m 2"(.|\n)*pass windows=True'),
        ("r,p\n0,1\n", "stretch=3"),
    ],
)
def test_a_message_names_keywords_and_leaves_the_users_text_alone(table: str, remedy: str) -> None:
    with pytest.raises(tl.InputError, match=remedy):
        tl.solve(io.StringIO(table))


def test_a_run_from_a_schedule_is_at_least_as_good_in_any_form(command: Command) -> None:
    instance = tl.generate("mixed", 60, 3, m=2)
    best = tl.solve(instance)
    best.save("plan.csv")
    assert tl.solve(instance, budget=1).throughput < best.throughput
    tuples = [(row.job, row.machine, row.start) for row in best.schedule]
    for start in (best, best.schedule, best.to_pandas(), tuples, "plan.csv"):
        assert tl.solve(instance, budget=1, start=start).throughput == best.throughput
    instance.to_pandas().to_csv("jobs.csv", index=False)
    printed = command("solve", "jobs.csv", "--m=2", "--budget=1", "--start=plan.csv", "--json").stdout
    assert json.loads(printed)["throughput"] == best.throughput


def test_progress_shows_verified_schedules_in_the_users_units_and_ends_with_the_answer() -> None:
    jobs = tl.generate("weighted", 80, 3).to_pandas().drop(columns="id") / 4
    seen: list[tl.Progress] = []
    result = tl.solve(jobs, weighted=True, on_progress=seen.append)
    assert (seen[-1].weight, seen[-1].weight_bound) == (result.weight, result.weight_bound)
    assert len(seen) > 1
    for progress in seen:
        assert tl.verify(jobs, progress.schedule, weighted=True).weight == progress.weight
    assert re.fullmatch(r"<Progress after [\d.]+ s: machines=1, throughput=\d+, weight=.*>", str(seen[-1]))


def test_a_function_gets_one_value_for_each_setting() -> None:
    def pick(instance: tl.Instance, job: int, delay: float = 0) -> list[tuple[int, int, float]]:
        return [(job, 0, instance.jobs[job].release + delay)]

    own = tl.Algorithm(pick, settings={"job": 1, "delay": 1.0})
    assert tl.solve(JOBS, algorithm=own).schedule[0].start == 2
    assert tl.solve(JOBS, algorithm=own, settings={"job": 2}).to_dict()["settings"] == {"delay": 1, "job": 2}
    assert tl.solve(JOBS, algorithm=pick, settings={"pick.job": 2}).schedule[0].start == 5
    with pytest.raises(tl.InputError, match="one run takes one"):
        tl.solve(JOBS, algorithm=pick, settings={"job": [1, 2]})
    for value in (None, [1, "a"], float("inf"), 2**63, []):
        with pytest.raises(tl.InputError, match="the setting 'job'"):
            tl.solve(JOBS, algorithm=tl.Algorithm(pick, settings={"job": value}))  # type: ignore[dict-item]


def test_the_best_offer_counts_and_an_invalid_one_fails_the_run() -> None:
    def offering(*schedules: Any) -> Callable[[tl.Instance], None]:
        def search(instance: tl.Instance) -> None:
            assert pickle.loads(pickle.dumps(instance)) == instance
            for schedule in schedules:
                with contextlib.suppress(Exception):
                    instance.offer(schedule)

        return search

    seen: list[tl.Progress] = []
    search = offering([(0, 0, 0)], [(1, 0, 1), (2, 0, 5)], [])
    assert tl.solve(JOBS, algorithm=search, on_progress=seen.append).throughput == 2
    assert [progress.throughput for progress in seen] == [1, 2]
    for wrong, message in (([(1, 0, 0)], "not valid"), (7, "search offered 7")):
        with pytest.raises(tl.RunError, match=message):
            tl.solve(JOBS, algorithm=offering([(0, 0, 0)], wrong))
