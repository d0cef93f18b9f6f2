"""The time-indexed integer program, in a form that both peers can take.

It has the bound of the textbook model (a variable for each job and start) and far fewer entries:

- Only starts of left-shifted schedules are kept: a release, or the end of another kept start.
- The machines are m units of flow through time, so a start has two entries in the capacity rows
  rather than one for each unit of its size.
- A start belongs to a size, not to a job. The jobs of a size are matched to the stretches of time
  in which the same jobs can start. That matching is integral by itself.
"""

import heapq
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from protocol import Job, OutOfRangeError, Problem

# The stated reach of this model: a larger one is skipped.
MAX_VARIABLES = 200_000


@dataclass(frozen=True)
class Variable:
    """From 0 to `upper`. If the `integer` ones are whole numbers, the others can be too."""

    upper: int
    integer: bool


@dataclass
class Equation:
    """The sum of the variables in `plus`, less that of those in `minus`, is `value`."""

    plus: list[int] = field(default_factory=list)
    minus: list[int] = field(default_factory=list)
    value: int = 0


class Program:
    """Maximise the sum of the variables in `taken`, subject to `equations`."""

    def __init__(self, problem: Problem, most_variables: int = MAX_VARIABLES) -> None:
        self.machines, self.most_variables = problem.machines, min(most_variables, MAX_VARIABLES)
        self.variables: list[Variable] = []
        self.equations: list[Equation] = []
        self.taken: dict[Job, int] = {}
        # By (size, time): how many jobs start.
        self.starts: dict[tuple[int, int], int] = {}
        # By (size, first time of a stretch): the variable that puts each job there.
        self.matches: dict[tuple[int, int], dict[Job, int]] = defaultdict(dict)
        # By time: how many machines idle until the next.
        self.idle: dict[int, int] = {}
        # By size: the times at which the set of jobs that can start changes.
        self.cuts: dict[int, list[int]] = {}
        by_size: dict[int, list[Job]] = defaultdict(list)
        for job in problem.jobs:
            by_size[job.size].append(job)
        for size, jobs in by_size.items():
            self.cuts[size] = sorted({time for job in jobs for time in (job.release, job.latest_start + 1)})
        self.add_flow(self.add_starts(problem.jobs))
        self.add_matching(problem.jobs)

    def variable(self, upper: int, *, integer: bool) -> int:
        if len(self.variables) == self.most_variables:
            raise OutOfRangeError(f"the time-indexed model needs more than {self.most_variables} variables")
        self.variables.append(Variable(upper, integer))
        return len(self.variables) - 1

    def stretch(self, size: int, time: int) -> tuple[int, int]:
        return size, self.cuts[size][bisect_right(self.cuts[size], time) - 1]

    def add_starts(self, jobs: list[Job]) -> list[int]:
        """Gives every time at which a job can start or end, in order."""
        released: dict[int, list[Job]] = defaultdict(list)
        for job in jobs:
            released[job.release].append(job)
        ahead, times = sorted(released), []
        ends: set[int] = set()
        open_until: dict[int, int] = {}
        while ahead:
            times.append(now := heapq.heappop(ahead))
            for job in released.get(now, []):
                open_until[job.size] = max(open_until.get(job.size, now), job.latest_start)
            open_until = {size: last for size, last in open_until.items() if now <= last}
            for size in open_until if now in ends else sorted({job.size for job in released[now]}):
                self.starts[size, now] = self.variable(self.machines, integer=True)
                if now + size not in ends and now + size not in released:
                    heapq.heappush(ahead, now + size)
                ends.add(now + size)
        return times

    def add_flow(self, times: list[int]) -> None:
        balance = {time: Equation() for time in times}
        balance[times[0]].value = self.machines
        for time, following in pairwise(times):
            self.idle[time] = self.variable(self.machines, integer=False)
            balance[time].plus.append(self.idle[time])
            balance[following].minus.append(self.idle[time])
        for (size, time), variable in self.starts.items():
            balance[time].plus.append(variable)
            balance[time + size].minus.append(variable)
        self.equations += [balance[time] for time in times[:-1]]

    def add_matching(self, jobs: list[Job]) -> None:
        stretches: dict[tuple[int, int], Equation] = defaultdict(Equation)
        for key, variable in self.starts.items():
            stretches[self.stretch(*key)].plus.append(variable)
        for job in jobs:
            self.taken[job] = self.variable(1, integer=True)
            once, cuts = Equation(plus=[self.taken[job]]), self.cuts[job.size]
            for time in cuts[bisect_left(cuts, job.release) : bisect_right(cuts, job.latest_start)]:
                if (job.size, time) in stretches:
                    variable = self.matches[job.size, time][job] = self.variable(1, integer=False)
                    once.minus.append(variable)
                    stretches[job.size, time].minus.append(variable)
            self.equations.append(once)
        self.equations += stretches.values()

    def values(self, starts: list[tuple[int, Job]]) -> list[int]:
        """The variables' values for a left-shifted schedule."""
        values = [0] * len(self.variables)
        freed: dict[int, int] = defaultdict(int)
        for time, job in starts:
            values[self.starts[job.size, time]] += 1
            values[self.taken[job]] = values[self.matches[self.stretch(job.size, time)][job]] = 1
            freed[time] -= 1
            freed[time + job.size] += 1
        idle = self.machines
        for time, variable in self.idle.items():
            values[variable] = idle = idle + freed[time]
        return values

    def schedule(self, values: Sequence[float]) -> list[tuple[int, Job]]:
        """Gives each start the most urgent job that can take it, which fills all if any matching does."""
        left = {job for job, variable in self.taken.items() if values[variable] > 0.5}
        starts = []
        for (size, time), variable in self.starts.items():
            for _ in range(round(values[variable])):
                fitting = (job for job in self.matches[self.stretch(size, time)] if job in left)
                job = min(fitting, key=lambda job: job.deadline)
                left.remove(job)
                starts.append((time, job))
        return starts
