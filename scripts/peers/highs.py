"""Throughput maximization as a time-indexed integer program, solved by HiGHS."""

import math
import time
from importlib.metadata import version

import highspy
import numpy as np

import protocol
from greedy import shortest_first
from protocol import Problem, Solution
from time_indexed import Program

# From about here the interior-point method solves the first linear program sooner than the simplex method.
INTERIOR_POINT_FROM = 4_000


def linear_program(program: Program) -> highspy.HighsLp:
    lp, kind, taken = highspy.HighsLp(), highspy.HighsVarType, set(program.taken.values())
    lp.num_col_, lp.num_row_ = len(program.variables), len(program.equations)
    lp.sense_ = highspy.ObjSense.kMaximize
    lp.col_cost_ = np.array([float(index in taken) for index in range(lp.num_col_)])
    lp.col_lower_ = [0.0] * lp.num_col_
    lp.col_upper_ = [float(variable.upper) for variable in program.variables]
    lp.integrality_ = [
        kind.kInteger if variable.integer else kind.kContinuous for variable in program.variables
    ]
    lp.row_lower_ = lp.row_upper_ = [float(equation.value) for equation in program.equations]
    row_starts, columns, entries = [0], [], []
    for equation in program.equations:
        columns += equation.plus + equation.minus
        entries += [1.0] * len(equation.plus) + [-1.0] * len(equation.minus)
        row_starts.append(len(columns))
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = row_starts, columns, entries
    return lp


def solve(problem: Problem) -> tuple[Solution, float]:
    program, first = Program(problem), shortest_first(problem)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(linear_program(program))
    start = highspy.HighsSolution()
    start.col_value = [float(value) for value in program.values(first)]
    solver.setSolution(start)
    solver.setOptionValue("time_limit", problem.time_limit)
    # The objective is a count, so a gap below 1 is a proof.
    solver.setOptionValue("mip_abs_gap", 0.99)
    solver.setOptionValue("mip_rel_gap", 0.0)
    if len(program.variables) >= INTERIOR_POINT_FROM:
        solver.setOptionValue("mip_lp_solver", "ipx")

    started = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - started
    status, info = solver.getModelStatus(), solver.getInfo()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise RuntimeError(f"HiGHS ended with {solver.modelStatusToString(status)}")
    found = solver.getSolution()
    bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else len(problem.jobs)
    return Solution(
        math.floor(bound + 1e-4), program.schedule(found.col_value) if found.value_valid else first
    ), seconds


if __name__ == "__main__":
    protocol.answer(protocol.parser(__doc__, f"highspy {version('highspy')}").parse_args(), solve)
