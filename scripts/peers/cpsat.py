"""Throughput maximization with OR-Tools CP-SAT.

The plain run is what most people would write: optional intervals and the full portfolio of searches.
The tuned run races two models, as neither is the better on every instance: strengthened intervals,
which suit long windows, and the time-indexed program, which suits short ones.
"""

import json
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from threading import Event, Lock, Thread

from ortools.sat.python import cp_model

import protocol
from greedy import first_schedule
from intervals import Intervals
from linear import Program
from problem import OutOfRangeError, Problem, Solution, Starts, weight_of
from time_indexed import TimeIndexed

# Presolve's probing takes the whole limit with thousands of intervals, and so does its search for dominated
# rows among the energy constraints. Symmetry detection slows the large models and helps no other.
QUICK_PRESOLVE = "cp_model_probing_level: 0 presolve_inclusion_work_limit: 0 symmetry_level: 0"
# CP-SAT measures its gap in floating point, where large totals that differ can be equal.
NO_GAP = "absolute_gap_limit: 0"
# Its bound is a whole number that went through a few operations in floating point.
BOUND_ERROR = 2.0**-50
# With fewer workers, CP-SAT leaves out part of its portfolio, however many cores there are.
FULL_PORTFOLIO = 8
# The time-indexed program, two complete searches of the intervals, and neighbourhood search.
RACING_WORKERS = 4
# The complete searches to keep in a smaller portfolio. The first gives the bound.
SEARCHES = ["max_lp", "default_lp", "core", "quick_restart"]
# This model lives on its linear relaxation, so all of it is loaded and solved at once.
RACING_PROGRAM = (
    "num_workers: 1 linearization_level: 2 add_lp_constraints_lazily: false root_lp_iterations: 100000"
)
# A larger time-indexed program would only take time from the intervals. A limit below 10 s changes no model,
# so that a run that is cut short is the start of a longer one.
RACING_VARIABLES_A_SECOND, RACING_SECONDS = 4_000, 10
# With more windows a proof is out of reach, and breaking symmetry only slows the search for schedules.
SYMMETRY_UP_TO = 400


@dataclass(frozen=True)
class Entrant:
    """A model, its solver, and the way from its variables' values to a schedule."""

    model: cp_model.CpModel
    solver: cp_model.CpSolver
    schedule: Callable[[Sequence[int]], Starts]

    def solve(self, problem: Problem, callback: cp_model.CpSolverSolutionCallback | None = None) -> Solution:
        status = self.solver.solve(self.model, callback)
        if status == cp_model.MODEL_INVALID:
            raise OutOfRangeError(f"CP-SAT refuses the model: {self.solver.solution_info()}")
        if status == cp_model.INFEASIBLE:
            raise RuntimeError("CP-SAT finds no room even for the empty schedule")
        if status == cp_model.UNKNOWN:
            return Solution(problem.total_weight, [])
        starts = self.schedule(list(self.solver.response_proto.solution))
        if status == cp_model.OPTIMAL:
            # The proof is in whole numbers, so it holds where the bound as a float is too coarse.
            return Solution(weight_of(starts), starts)
        return Solution(problem.whole_bound(self.solver.best_objective_bound, BOUND_ERROR), starts)


def solver_with(settings: str, problem: Problem) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings += f" {QUICK_PRESOLVE} {NO_GAP} max_time_in_seconds: {problem.time_limit}"
    if not solver.parameters.merge_text_format(settings):
        raise RuntimeError(f"this version of CP-SAT does not take {settings}")
    return solver


def plain(problem: Problem) -> tuple[Solution, float]:
    intervals = Intervals(problem)
    solver = solver_with(f"num_workers: {protocol.workers(problem, FULL_PORTFOLIO)}", problem)
    return Entrant(intervals.model, solver, intervals.schedule).solve(problem), solver.wall_time


def portfolio(workers: int) -> str:
    """Half of a few workers search completely, and the others in neighbourhoods of the best schedule."""
    if workers >= FULL_PORTFOLIO:
        return f"num_workers: {workers}"
    if workers == 1:
        return "num_workers: 1 linearization_level: 2"
    searches = SEARCHES[: (workers + 1) // 2]
    return f"num_workers: {workers} num_full_subsolvers: {len(searches)} subsolvers: {json.dumps(searches)}"


def strong_intervals(problem: Problem, first: Starts, settings: str) -> Entrant:
    intervals = Intervals(problem)
    small = len(problem.windows) <= SYMMETRY_UP_TO
    for pool in problem.pools:
        intervals.add_energy(pool)
        if small:
            intervals.break_symmetry(pool)
    intervals.hint(first)
    return Entrant(intervals.model, solver_with(settings, problem), intervals.schedule)


def linear(problem: Problem, program: Program, first: Starts, settings: str) -> Entrant:
    model = cp_model.CpModel()
    variables = [model.new_int_var(variable.lower, variable.upper, "") for variable in program.variables]

    def total(factors: dict[int, int]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(
            [variables[index] for index in factors], list(factors.values())
        )

    for row in program.constraints:
        model.add(total(row.factors) == row.value if row.equal else total(row.factors) <= row.value)
    model.maximize(
        total({at: variable.gain for at, variable in enumerate(program.variables) if variable.gain})
    )
    for variable, value in zip(variables, program.values(first), strict=True):
        model.add_hint(variable, value)
    return Entrant(model, solver_with(settings, problem), program.schedule)


class Race:
    """The best schedule and the best bound of all entrants. One may supply each half of a proof."""

    def __init__(self, problem: Problem, first: Starts) -> None:
        self.problem, self.best = problem, Solution(problem.total_weight, first)
        self.error: Exception | None = None
        self.lock, self.over = Lock(), Event()

    def report(self, found: Solution) -> None:
        with self.lock:
            starts = max(self.best.starts, found.starts, key=weight_of)
            self.best = Solution(min(self.best.bound, found.bound), starts)
            if weight_of(starts) >= self.best.bound:
                self.over.set()

    def report_bound(self, bound: float) -> None:
        self.report(Solution(self.problem.whole_bound(bound, BOUND_ERROR), []))

    def run(self, entrant: Entrant) -> None:
        entrant.solver.best_bound_callback = self.report_bound
        try:
            self.report(entrant.solve(self.problem, Reporter(self, entrant)))
        except Exception as error:
            self.error = error
            self.over.set()


class Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, race: Race, entrant: Entrant) -> None:
        super().__init__()
        self.race, self.entrant = race, entrant

    def on_solution_callback(self) -> None:
        problem = self.race.problem
        if problem.whole_bound(self.objective_value, BOUND_ERROR) > weight_of(self.race.best.starts):
            starts = self.entrant.schedule(list(self.response_proto.solution))
            self.race.report(Solution(problem.total_weight, starts))


def race(problem: Problem, first: Starts, entrants: list[Entrant]) -> tuple[Solution, float]:
    """Leaves the solvers running: CP-SAT can be slow to stop, and the answer must not wait for that."""
    state, started = Race(problem, first), time.perf_counter()
    for entrant in entrants:
        Thread(target=state.run, args=[entrant], daemon=True).start()
    state.over.wait(problem.time_limit)
    if state.error:
        raise state.error
    return state.best, time.perf_counter() - started


def tuned(problem: Problem) -> tuple[Solution, float]:
    first, entrants = first_schedule(problem), []
    workers = protocol.workers(problem, RACING_WORKERS)
    if workers > 1:
        with suppress(OutOfRangeError):
            seconds = max(problem.time_limit, RACING_SECONDS)
            program = TimeIndexed(problem, most_variables=round(RACING_VARIABLES_A_SECOND * seconds))
            entrants.append(linear(problem, program, first, RACING_PROGRAM))
    entrants.append(strong_intervals(problem, first, portfolio(workers - len(entrants))))
    return race(problem, first, entrants)


if __name__ == "__main__":
    parser = protocol.parser(__doc__, f"ortools {version('ortools')}")
    parser.add_argument("--tuned", action="store_true", help="use the best models and settings found")
    arguments = parser.parse_args()
    protocol.answer(arguments, tuned if arguments.tuned else plain)
    # Without waiting for the solvers' threads.
    os._exit(0)
