"""Each peer's model against brute force, on the general problem."""

import json
import random
import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path

import pytest

from problem import Block, Row, lay_out, weight_of


def draw(seed: int, most_machines: int) -> tuple[list[Row], int, list[Block]]:
    """The bits of the seed choose weights, further windows, allowed machines and blocks."""
    rng = random.Random(seed)
    machines, rows = rng.randint(1, most_machines), []
    for job in range(7):
        weight = 2 * rng.randint(0, 4) if seed & 1 else 1
        for _ in range(rng.randint(1, 2) if seed & 2 else 1):
            release, size = rng.randint(-3, 9 // machines), rng.choice([0, *[2, 2, 3, 5] * 5])
            deadline = release + size + rng.choice([-1, 0, 0, 1, 1, 2, 3, 5, 8])
            allowed = tuple(rng.sample(range(machines), rng.randint(0, 1))) if seed & 4 else ()
            rows.append(Row(str(job), release, deadline, size, weight, allowed))
    starts = [rng.randint(0, 9) for _ in range(3 if seed & 8 else 0)]
    return rows, machines, [(rng.choice([None, 0]), start, start + rng.randint(1, 2)) for start in starts]


def holds(row: Row, machine: int, start: int, blocks: list[Block]) -> bool:
    clear = all(on not in (None, machine) or end <= start or start + row.size <= at for on, at, end in blocks)
    allowed = machine in (row.machines or [machine])
    return allowed and row.release <= start <= row.deadline - row.size and (clear or row.size == 0)


def brute_force(rows: list[Row], machines: int, blocks: list[Block]) -> int:
    @cache
    def best(machine: int, now: int, used: frozenset[str]) -> int:
        if machine == machines:
            return 0
        values = [best(machine + 1, -9, used)]
        for row in (row for row in rows if row.id not in used):
            times = range(now if row.size else -9, row.deadline + 1)
            if (start := next((t for t in times if holds(row, machine, t, blocks)), None)) is not None:
                values.append(
                    row.weight + best(machine, start + row.size if row.size else now, used | {row.id})
                )
        return max(values)

    return best(0, -9, frozenset())


def checked_weight(schedule: list[dict], rows: list[Row], blocks: list[Block]) -> int:
    placed = []
    for entry in schedule:
        own = (r for r in rows if r.id == entry["id"] and holds(r, entry["machine"], entry["start"], blocks))
        placed.append((min(own, key=lambda row: row.size), entry["machine"], entry["start"]))
    for (a, on_a, at_a), (b, on_b, at_b) in combinations(placed, 2):
        assert a.id != b.id
        assert on_a != on_b or max(at_a, at_b) >= min(at_a + a.size, at_b + b.size)
    return sum(row.weight for row, _, _ in placed)


def check(script: str, model: str) -> None:
    import protocol

    solve, solved = getattr(__import__(script), model), 0
    for seed in range(96):
        rows, machines, blocks = draw(seed, 2 if model == "ordered" else 3)
        result = json.loads(json.dumps(protocol.result(rows, machines, blocks, 60, solve)))
        if result["status"] != "skipped":
            optimum = brute_force(rows, machines, blocks)
            assert (checked_weight(result["schedule"], rows, blocks), result["bound"]) == (
                optimum,
                optimum,
            ), seed
            solved += 1
    assert solved > 60 if model == "ordered" else solved == 96


def check_large_weights(script: str, model: str) -> None:
    import protocol

    solve = getattr(__import__(script), model)
    for seed in range(60):
        rows, machines, blocks = draw(seed, 1)
        rng, scale = random.Random(seed), 10 ** (11 + seed % 7)
        weights = {row.id: scale + rng.randint(0, rng.choice([9, scale])) for row in rows}
        rows = [replace(row, weight=weights[row.id]) for row in rows]
        result, optimum = (
            protocol.result(rows, machines, blocks, 60, solve),
            brute_force(rows, machines, blocks),
        )
        room = sum(weights.values()) // 10**8 if script == "highs" else 0
        assert (result["status"], optimum <= result["bound"] <= optimum + room) == ("ok", True), seed


def check_workers(script: str, model: str) -> None:
    import protocol

    rows, machines, blocks = draw(1, 1)
    # HiGHS keeps its first number of threads for the life of the process.
    for workers in [3] if script == "highs" else range(1, 11):
        result = protocol.result(rows, machines, blocks, 60, getattr(__import__(script), model), workers)
        assert result["bound"] == brute_force(rows, machines, blocks), workers


def check_hints() -> None:
    from ortools.sat.python import cp_model

    from cpsat import strong_intervals
    from greedy import first_schedule

    for seed in range(200):
        rows, machines, blocks = draw(seed, 2)
        problem = lay_out([row for row in rows if row.size and row.weight], machines, blocks, 60)
        if problem.pools:
            first = first_schedule(problem)
            entrant = strong_intervals(
                problem, first, "num_workers: 1 fix_variables_to_their_hinted_value: true"
            )
            assert entrant.solver.solve(entrant.model) == cp_model.OPTIMAL, seed
            assert entrant.solver.objective_value >= weight_of(first), seed


def apart(root: Path, function: str, *arguments: str) -> None:
    """Calls a function in a process of its own, as OR-Tools and highspy each bring a library of one name."""
    code = "import os, sys; sys.path[:0] = sys.argv[1:]; import test_models; "
    code += f"test_models.{function}(*{arguments}); os._exit(0)"
    subprocess.run([sys.executable, "-c", code, root / "scripts/peers", Path(__file__).parent], check=True)


each_peer = pytest.mark.parametrize(
    "peer", ["cpsat plain", "cpsat tuned", "highs time_indexed", "highs ordered"]
)


@each_peer
def test_a_peer_proves_the_optimum_of_brute_force(root: Path, peer: str) -> None:
    apart(root, "check", *peer.split())


@each_peer
def test_a_bound_holds_with_weights_too_large_for_floating_point(root: Path, peer: str) -> None:
    apart(root, "check_large_weights", *peer.split())


@each_peer
def test_a_peer_takes_any_number_of_workers(root: Path, peer: str) -> None:
    apart(root, "check_workers", *peer.split())


def test_the_greedy_start_obeys_the_broken_symmetry(root: Path) -> None:
    apart(root, "check_hints")


def test_a_bound_is_rounded_with_room_for_its_error() -> None:
    small = lay_out([Row(job, 0, 1, 1) for job in "abc"], 1, [], 1)
    assert [small.whole_bound(bound, 1e-9) for bound in [1.999999, 2.9, 7, float("inf")]] == [2, 2, 3, 3]
    large = lay_out([Row("a", 0, 1, 1, 10**12 + 1), Row("b", 0, 1, 1, 10**12)], 1, [], 1)
    assert large.whole_bound(10**12 + 0.999, 1e-9) == 10**12 + 2000


def test_a_start_is_a_solution_of_each_integer_program() -> None:
    from greedy import first_schedule
    from ordered import Ordered
    from time_indexed import TimeIndexed

    for seed in range(200):
        rows, machines, blocks = draw(seed, 2)
        problem = lay_out([row for row in rows if row.size and row.weight], machines, blocks, 1)
        for model in [TimeIndexed, Ordered][: 3 - machines] if problem.pools else []:
            program = model(problem)
            values = program.values(first_schedule(problem))
            assert all(
                v.lower <= value <= v.upper for v, value in zip(program.variables, values, strict=True)
            )
            for row in program.constraints:
                total = sum(values[at] * factor for at, factor in row.factors.items())
                assert total == row.value if row.equal else total <= row.value, seed
