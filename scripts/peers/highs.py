"""Throughput maximization as an integer program, solved by HiGHS: time-indexed, or in a fixed order."""

import time
from importlib.metadata import version

import highspy
import numpy as np

import protocol
from greedy import first_schedule
from linear import Program
from ordered import Ordered
from problem import OutOfRangeError, Problem, Solution, weight_of
from time_indexed import TimeIndexed

Options = dict[str, bool | int | float | str]

OPTIONS: Options = {
    "output_flag": False,
    # The objective is a whole number, so a gap below 1 is a proof.
    "mip_abs_gap": 0.99,
    "mip_rel_gap": 0.0,
    # On a large model each takes seconds before the first cut, and the greedy start is a schedule already.
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
}
# The time-indexed relaxation is nearly tight, so what it lacks is a schedule. By default HiGHS spends
# the whole limit on cuts at the root, and never reaches its heuristics.
FEW_CUTS: Options = {"mip_pool_soft_limit": 1, "mip_pool_age_limit": 1, "mip_heuristic_effort": 0.3}
# From about this many variables, the interior-point method solves the root sooner than the simplex method.
INTERIOR_POINT_FROM = 4_000
# HiGHS computes in floating point throughout. This is a share of the total weight, so from a total of
# 10^9 it leaves room for a better schedule, and HiGHS proves nothing unless every job is on time.
BOUND_ERROR = 1e-9
# HiGHS takes a variable within 10^-6 of 1 for 1, so with longer times it would accept late jobs.
LONGEST_ORDERED = 1_000_000


def linear_program(program: Program) -> highspy.HighsLp:
    lp, kind = highspy.HighsLp(), highspy.HighsVarType
    variables, rows = program.variables, program.constraints
    lp.num_col_, lp.num_row_ = len(variables), len(rows)
    lp.sense_ = highspy.ObjSense.kMaximize
    lp.col_cost_ = np.array([float(variable.gain) for variable in variables])
    lp.col_lower_ = [float(variable.lower) for variable in variables]
    lp.col_upper_ = [float(variable.upper) for variable in variables]
    lp.integrality_ = [kind.kInteger if variable.integer else kind.kContinuous for variable in variables]
    lp.row_lower_ = [float(row.value) if row.equal else -highspy.kHighsInf for row in rows]
    lp.row_upper_ = [float(row.value) for row in rows]
    row_starts, columns, entries = [0], list[int](), list[float]()
    for row in rows:
        columns += row.factors
        entries += map(float, row.factors.values())
        row_starts.append(len(columns))
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = row_starts, columns, entries
    return lp


def solve(problem: Problem, program: Program, options: Options) -> tuple[Solution, float]:
    options = (
        OPTIONS | options | {"time_limit": float(problem.time_limit), "threads": protocol.workers(problem)}
    )
    if len(program.variables) >= INTERIOR_POINT_FROM:
        options["mip_lp_solver"] = "ipx"
    first, solver = first_schedule(problem), highspy.Highs()
    for name, value in options.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"this version of HiGHS does not take {name} = {value}")
    solver.passModel(linear_program(program))
    start = highspy.HighsSolution()
    start.col_value = [float(value) for value in program.values(first)]
    solver.setSolution(start)

    started = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - started
    status, found = solver.getModelStatus(), solver.getSolution()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise RuntimeError(f"HiGHS ended with {solver.modelStatusToString(status)}")
    starts = max(first, program.schedule(found.col_value) if found.value_valid else [], key=weight_of)
    bound = problem.whole_bound(solver.getInfo().mip_dual_bound, BOUND_ERROR)
    return Solution(bound, starts, finished=status == highspy.HighsModelStatus.kOptimal), seconds


def time_indexed(problem: Problem) -> tuple[Solution, float]:
    return solve(problem, TimeIndexed(problem), FEW_CUTS)


def ordered(problem: Problem) -> tuple[Solution, float]:
    if max(window.deadline for window in problem.windows) > LONGEST_ORDERED:
        raise OutOfRangeError(f"in floating point, the ordered model takes times up to {LONGEST_ORDERED}")
    return solve(problem, Ordered(problem), {})


if __name__ == "__main__":
    parser = protocol.parser(__doc__, f"highspy {version('highspy')}")
    parser.add_argument("--ordered", action="store_true", help="use the ordered model of one machine")
    arguments = parser.parse_args()
    protocol.answer(arguments, ordered if arguments.ordered else time_indexed)
