"""CP-SAT's usual model, one optional interval for each job, and constraints that strengthen it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from ortools.sat.python import cp_model

from protocol import Job, Problem

# Each job is related to this many of the next ones, which keeps the model's size linear.
NEIGHBOURS = 60


class Intervals:
    def __init__(self, problem: Problem) -> None:
        self.jobs, self.machines = problem.jobs, problem.machines
        self.model = model = cp_model.CpModel()
        self.taken = {job: model.new_bool_var("") for job in self.jobs}
        self.start = {job: model.new_int_var(job.release, job.latest_start, "") for job in self.jobs}
        intervals = [
            model.new_optional_fixed_size_interval_var(self.start[job], job.size, self.taken[job], "")
            for job in self.jobs
        ]
        if self.machines == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(intervals), self.machines)
        model.maximize(cp_model.LinearExpr.sum(list(self.taken.values())))

    def add_energy(self) -> None:
        """The jobs taken inside a stretch of time must fit into it, which tightens the relaxation."""
        by_release = sorted(self.jobs, key=lambda job: job.release)
        releases = [job.release for job in by_release]
        for opens in sorted(set(releases)):
            first = bisect_left(releases, opens)
            later = by_release[first : first + NEIGHBOURS] if first else by_release
            later = sorted(later, key=lambda job: job.deadline)
            total = worst_excess = 0
            for count, job in enumerate(later, start=1):
                total += job.size
                room = self.machines * (job.deadline - opens)
                # Only the whole horizon is worth a long row.
                if total - room > worst_excess and count <= (NEIGHBOURS // 2 if first else 5 * NEIGHBOURS):
                    worst_excess = total - room
                    self.limit(later[:count], room)
        self.limit(self.jobs, self.machines * max(job.deadline for job in self.jobs))

    def limit(self, jobs: list[Job], room: int) -> None:
        sizes = [job.size for job in jobs]
        if room < sum(sizes) < 2**62:
            self.model.add(cp_model.LinearExpr.weighted_sum([self.taken[job] for job in jobs], sizes) <= room)

    def break_symmetry(self) -> None:
        """Jobs of one size can trade places.

        Of the optimal sets of jobs, take one with the greatest total span, and of equal jobs the
        first: it holds no job without each whose window contains its own. Then order it by earliest
        deadline: of two jobs, one that is no later at both ends starts no later.
        """
        by_size: dict[int, list[Job]] = defaultdict(list)
        for job in sorted(self.jobs, key=lambda job: (job.release, job.deadline)):
            by_size[job.size].append(job)
        for size, jobs in by_size.items():
            for index, a in enumerate(jobs):
                for b in jobs[index + 1 : index + 1 + NEIGHBOURS]:
                    if b.release > a.latest_start:
                        break
                    if b.deadline <= a.deadline:
                        self.model.add_implication(self.taken[b], self.taken[a])
                    elif b.release == a.release:
                        self.model.add_implication(self.taken[a], self.taken[b])
                    if a.deadline <= b.deadline:
                        in_order = self.start[a] + (size if self.machines == 1 else 0) <= self.start[b]
                        self.model.add(in_order).only_enforce_if([self.taken[a], self.taken[b]])

    def hint(self, starts: list[tuple[int, Job]]) -> None:
        start_of = {job: start for start, job in starts}
        for job in self.jobs:
            self.model.add_hint(self.taken[job], job in start_of)
            self.model.add_hint(self.start[job], start_of.get(job, job.release))

    def schedule(self, values: Sequence[int]) -> list[tuple[int, Job]]:
        return [(values[self.start[job].index], job) for job in self.jobs if values[self.taken[job].index]]
