import csv
import json
import random
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

HEADER = "id,release,deadline,processing\n"


def compare(root: Path, binary: str, out: Path, *arguments: object) -> tuple[int, list[dict[str, str]]]:
    command = [sys.executable, root / "scripts/compare.py", "--binary", binary, "--out", out, *arguments]
    status = subprocess.run(list(map(str, command)), check=False).returncode
    with (out / "comparison.csv").open() as file:
        return status, list(csv.DictReader(file))


def test_every_peer_proves_the_optimum_of_exact(root: Path, binary: str, tmp_path: Path) -> None:
    """Crowded instances, with equal jobs, negative times, sizes of 0 and jobs that cannot fit."""
    rng, folder = random.Random(1), tmp_path / "instances"
    folder.mkdir()
    for index in range(6):
        machines, rows = 1 + index % 3, []
        for job in range(14):
            release, size = rng.randint(-5, 18 // machines), rng.choice([0, 2, 2, 3, 3, 7, 7, 7])
            rows.append(f"{job},{release},{release + size + rng.randint(-1, 2 + index)},{size}\n")
        (folder / f"case{index}-m{machines}.csv").write_text(HEADER + "".join(rows))
    status, runs = compare(root, binary, tmp_path / "out", folder, "--time-limit", 60)
    assert status == 0
    assert len(runs) == 6 * 5
    runs = [run for run in runs if run["m"] == "1" or not run["solver"].endswith("ordered")]
    assert all(run["proved"] == "true" and int(run["throughput"]) < 14 for run in runs)
    assert len({(run["instance"], run["throughput"]) for run in runs}) == 6
    assert {run["m"] for run in runs} == {"1", "2", "3"}


def test_the_peers_agree_with_exact_on_the_general_problem(root: Path, binary: str, tmp_path: Path) -> None:
    rng, rows = random.Random(2), []
    for job in range(14):
        weight = rng.randint(1, 30) / 10
        for release in rng.sample(range(12), rng.randint(1, 2)):
            size, machines = rng.choice([2, 3, 7]), rng.choice(["", "0", "1"])
            rows.append(f"{job},{release},{release + size + rng.randint(0, 4)},{size},{weight},{machines}\n")
    (tmp_path / "jobs-m2.csv").write_text(HEADER.strip() + ",weight,on\n" + "".join(rows))
    (tmp_path / "breaks").write_text("machine,start,end\n1,5,7\n")
    flags = ["--weighted", "--windows", "--columns", "machines=on", "--blocked", tmp_path / "breaks"]
    status, runs = compare(
        root, binary, tmp_path / "out", tmp_path / "jobs-m2.csv", *flags, "--time-limit", 60
    )
    assert (status, [run["proved"] for run in runs]) == (0, ["true"] * 5)
    assert len({float(run["weight"]) for run in runs}) == 1


def test_a_cross_check_on_drawn_instances_finds_no_contradiction(
    root: Path, binary: str, tmp_path: Path
) -> None:
    status, runs = compare(root, binary, tmp_path, "--cross-check", 4, "--peers", "cp-sat-tuned,highs")
    assert status == 0
    assert len(runs) == 4 * 3
    assert all(30 <= int(run["n"]) <= 60 and run["bound"] for run in runs)


def test_a_new_build_repeats_only_exact_and_a_changed_file_everything(
    root: Path, binary: str, tmp_path: Path
) -> None:
    def stored(program: object) -> list[int]:
        status, runs = compare(root, str(program), tmp_path / "out", jobs, "--peers", "highs")
        assert status == 0
        assert [int(run["throughput"]) for run in runs] == [jobs.read_text().count("\n") - 1] * 2
        return [len(list((tmp_path / "out/sweeps" / name).glob("*.toml"))) for name in ["exact", "highs"]]

    jobs, rebuilt = tmp_path / "jobs.csv", tmp_path / "rebuilt"
    rebuilt.write_text(f'#!/bin/sh\nexec {shlex.quote(binary)} "$@"\n')
    rebuilt.chmod(0o755)
    jobs.write_text(HEADER + "a,0,4,2\n")
    assert [stored(binary), stored(rebuilt)] == [[1, 1], [2, 1]]
    assert "Of the 2 runs, 1 were stored" in (tmp_path / "out/comparison.md").read_text()
    jobs.write_text(HEADER + "a,0,4,2\nb,0,4,2\n")
    assert stored(rebuilt) == [3, 2]


def test_in_a_race_a_later_peer_gets_the_time_of_the_first_proof(
    root: Path, binary: str, tmp_path: Path
) -> None:
    (tmp_path / "two.csv").write_text(HEADER + "a,0,3,2\nb,0,3,2\n")
    flags = ["--peers", "highs,highs-ordered", "--race", "--time-limit", 60]
    status, runs = compare(root, binary, tmp_path / "out", tmp_path / "two.csv", *flags)
    (plan,) = (tmp_path / "out/sweeps/highs").glob("*.toml")
    assert (status, runs[1]["solver"], runs[1]["proved"]) == (0, "highs-ordered", "true")
    assert 0 < tomllib.loads(plan.read_text())["time_limit"] - float(runs[1]["seconds"]) <= 0.1


def test_another_number_of_workers_reaches_the_peers_and_repeats_their_runs(
    root: Path, binary: str, tmp_path: Path
) -> None:
    (tmp_path / "two.csv").write_text(HEADER + "a,0,3,2\nb,0,3,2\n")
    for workers in [1, 2]:
        flags = ["--peers", "highs", "--workers", workers]
        assert compare(root, binary, tmp_path / "out", tmp_path / "two.csv", *flags)[0] == 0
    plans = [tomllib.loads(plan.read_text()) for plan in (tmp_path / "out/sweeps/highs").glob("*.toml")]
    assert sorted(plan["external"][0]["command"][-1] for plan in plans) == ["--workers=1", "--workers=2"]
    assert "and a peer 2." in (tmp_path / "out/comparison.md").read_text()


def test_a_suite_can_be_several_groups(root: Path, binary: str, tmp_path: Path) -> None:
    flags = ["--suite", "windows,weights", "--peers", "none", "--time-limit", 0.05]
    status, runs = compare(root, binary, tmp_path, *flags)
    assert (status, [run["group"] for run in runs]) == (0, ["windows"] * 4 + ["weights"] * 8)


def test_a_wrong_known_optimum_fails_the_comparison(root: Path, binary: str, tmp_path: Path) -> None:
    (tmp_path / "two.csv").write_text(HEADER + "a,0,4,2\nb,0,4,2\n")
    for at_most, wanted in [(2, 0), (1, 1)]:
        (tmp_path / "known").write_text(f"file,at_least,at_most\ntwo.csv,1,{at_most}\n")
        arguments = [tmp_path / "two.csv", "--peers", "none", "--known", tmp_path / "known"]
        assert compare(root, binary, tmp_path / "out", *arguments)[0] == wanted


def test_the_time_indexed_model_skips_an_instance_past_its_reach(root: Path, tmp_path: Path) -> None:
    (tmp_path / "long.csv").write_text(HEADER + "a,0,1000000000000,1\nb,0,1000000000000,7\n")
    command = [sys.executable, str(root / "scripts/peers/highs.py"), str(tmp_path / "long.csv"), "1", "10"]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["status"] == "skipped"
