"""Throughput maximization with OR-Tools CP-SAT.

The plain run is what most people would write: optional intervals, 8 workers, all else by default.
The tuned run races two models, as neither is the better on every instance: strengthened intervals,
which suit long windows, and the time-indexed program, which suits short ones.
"""

import math
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from threading import Event, Lock, Thread

from ortools.sat.python import cp_model

import protocol
from greedy import shortest_first
from intervals import Intervals
from protocol import Job, OutOfRangeError, Problem, Solution
from time_indexed import Program

# With fewer, CP-SAT leaves out part of its portfolio, however many cores there are.
FULL_PORTFOLIO = "num_workers: 8"
# Two complete searches and one thread of neighbourhood search, to leave time for the other model.
RACING_INTERVALS = 'num_workers: 3 num_full_subsolvers: 2 subsolvers: ["max_lp", "default_lp"]'
# This model lives on its linear relaxation, so all of it is loaded and solved at once.
RACING_PROGRAM = """num_workers: 1 linearization_level: 2 add_lp_constraints_lazily: false
    root_lp_iterations: 100000 cp_model_probing_level: 0 symmetry_level: 0"""
# A larger time-indexed program would only take time from the intervals.
RACING_VARIABLES_A_SECOND = 4_000
# With more jobs a proof is out of reach, and a greedy start helps more than broken symmetry.
SYMMETRY_UP_TO = 400


@dataclass(frozen=True)
class Entrant:
    """A model, its solver, and the way from its variables' values to a schedule."""

    model: cp_model.CpModel
    solver: cp_model.CpSolver
    schedule: Callable[[Sequence[int]], list[tuple[int, Job]]]

    def solve(self, callback: cp_model.CpSolverSolutionCallback | None = None) -> Solution | None:
        status = self.solver.solve(self.model, callback)
        if status == cp_model.MODEL_INVALID:
            raise OutOfRangeError(f"CP-SAT refuses the model: {self.solver.solution_info()}")
        if status == cp_model.INFEASIBLE:
            raise RuntimeError("CP-SAT finds no room even for the empty schedule")
        if status == cp_model.UNKNOWN:
            return None
        values = list(self.solver.response_proto.solution)
        return Solution(math.floor(self.solver.best_objective_bound + 1e-4), self.schedule(values))


def solver_with(settings: str, problem: Problem) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    if not solver.parameters.merge_text_format(f"{settings} max_time_in_seconds: {problem.time_limit}"):
        raise RuntimeError(f"this version of CP-SAT does not take {settings}")
    return solver


def plain(problem: Problem) -> tuple[Solution, float]:
    intervals = Intervals(problem)
    entrant = Entrant(intervals.model, solver_with(FULL_PORTFOLIO, problem), intervals.schedule)
    return entrant.solve() or Solution(len(problem.jobs), []), entrant.solver.wall_time


def strong_intervals(problem: Problem, first: list[tuple[int, Job]], settings: str) -> Entrant:
    intervals = Intervals(problem)
    intervals.add_energy()
    if len(problem.jobs) <= SYMMETRY_UP_TO:
        intervals.break_symmetry()
    else:
        intervals.hint(first)
    return Entrant(intervals.model, solver_with(settings, problem), intervals.schedule)


def time_indexed(problem: Problem, first: list[tuple[int, Job]]) -> Entrant:
    program = Program(problem, most_variables=round(RACING_VARIABLES_A_SECOND * problem.time_limit))
    model = cp_model.CpModel()
    variables = [model.new_int_var(0, variable.upper, "") for variable in program.variables]

    def total(indices: list[int]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.sum([variables[index] for index in indices])

    for equation in program.equations:
        model.add(total(equation.plus) - total(equation.minus) == equation.value)
    model.maximize(total(list(program.taken.values())))
    for variable, value in zip(variables, program.values(first), strict=True):
        model.add_hint(variable, value)
    return Entrant(model, solver_with(RACING_PROGRAM, problem), program.schedule)


class Race:
    """The best schedule and the best bound of all entrants. One may supply each half of a proof."""

    def __init__(self, best: Solution) -> None:
        self.best = best
        self.error: Exception | None = None
        self.lock, self.over = Lock(), Event()

    def report(self, bound: float, starts: list[tuple[int, Job]]) -> None:
        with self.lock:
            bound = math.floor(min(self.best.bound, bound + 1e-4))
            self.best = Solution(bound, max(self.best.starts, starts, key=len))
            if len(self.best.starts) >= bound:
                self.over.set()

    def run(self, entrant: Entrant) -> None:
        entrant.solver.best_bound_callback = lambda bound: self.report(bound, [])
        try:
            if solution := entrant.solve(Reporter(self, entrant)):
                self.report(solution.bound, solution.starts)
        except Exception as error:
            self.error = error
            self.over.set()


class Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, race: Race, entrant: Entrant) -> None:
        super().__init__()
        self.race, self.entrant = race, entrant

    def on_solution_callback(self) -> None:
        if self.objective_value > len(self.race.best.starts):
            self.race.report(math.inf, self.entrant.schedule(list(self.response_proto.solution)))


def tuned(problem: Problem) -> tuple[Solution, float]:
    """Leaves the solvers running: CP-SAT can be slow to stop, and the answer must not wait for that."""
    first, entrants = shortest_first(problem), []
    with suppress(OutOfRangeError):
        entrants.append(time_indexed(problem, first))
    entrants.append(strong_intervals(problem, first, RACING_INTERVALS if entrants else FULL_PORTFOLIO))

    race, started = Race(Solution(len(problem.jobs), first)), time.perf_counter()
    for entrant in entrants:
        Thread(target=race.run, args=[entrant], daemon=True).start()
    race.over.wait(problem.time_limit)
    if race.error:
        raise race.error
    return race.best, time.perf_counter() - started


if __name__ == "__main__":
    parser = protocol.parser(__doc__, f"ortools {version('ortools')}")
    parser.add_argument("--tuned", action="store_true", help="use the best models and settings found")
    arguments = parser.parse_args()
    protocol.answer(arguments, tuned if arguments.tuned else plain)
    # Without waiting for the solvers' threads.
    os._exit(0)
