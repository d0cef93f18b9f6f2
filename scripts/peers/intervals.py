"""CP-SAT's usual model, one optional interval for each window, and constraints that strengthen it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from ortools.sat.python import cp_model

from problem import Pool, Problem, Starts, Window

# Each window is related to this many of the next ones, which keeps the model's size linear.
NEIGHBOURS = 60


class Intervals:
    def __init__(self, problem: Problem) -> None:
        self.problem, windows = problem, problem.windows
        self.model = model = cp_model.CpModel()
        # What `break_symmetry` demands of pairs: the first is taken if the second is; the first starts first.
        self.preferred: list[tuple[Window, Window]] = []
        self.in_order: list[tuple[Window, Window]] = []
        self.taken = {window: model.new_bool_var("") for window in windows}
        self.start = {
            window: model.new_int_var(window.release, window.latest_start, "") for window in windows
        }
        for pool in problem.pools:
            intervals = [
                model.new_optional_fixed_size_interval_var(self.start[w], w.size, self.taken[w], "")
                for w in pool.windows
            ]
            if len(pool.machines) == 1:
                model.add_no_overlap(intervals)
            else:
                model.add_cumulative(intervals, [1] * len(intervals), len(pool.machines))
        for own in problem.jobs.values():
            if len(own) > 1:
                model.add_at_most_one(self.taken[window] for window in own)
        weights = [window.weight for window in windows]
        model.maximize(cp_model.LinearExpr.weighted_sum(list(self.taken.values()), weights))

    def add_energy(self, pool: Pool) -> None:
        """The jobs taken inside a stretch of time must fit into it, which tightens the relaxation."""
        by_release = sorted(pool.windows, key=lambda window: window.release)
        releases, machines = [window.release for window in by_release], len(pool.machines)
        for opens in sorted(set(releases)):
            first = bisect_left(releases, opens)
            later = by_release[first : first + NEIGHBOURS] if first else by_release
            later = sorted(later, key=lambda window: window.deadline)
            total = worst_excess = 0
            for count, window in enumerate(later, start=1):
                total += window.size
                room = machines * (window.deadline - opens)
                # Only the whole horizon is worth a long row.
                if total - room > worst_excess and count <= (NEIGHBOURS // 2 if first else 5 * NEIGHBOURS):
                    worst_excess = total - room
                    self.limit(later[:count], room)
        self.limit(pool.windows, machines * (max(window.deadline for window in pool.windows) - releases[0]))

    def limit(self, windows: list[Window], room: int) -> None:
        sizes = [window.size for window in windows]
        if room < sum(sizes) < 2**62:
            self.model.add(cp_model.LinearExpr.weighted_sum([self.taken[w] for w in windows], sizes) <= room)

    def break_symmetry(self, pool: Pool) -> None:
        """Jobs of one size can trade places.

        Of the optimal sets of windows, take one with the greatest total span, and of equal windows the
        first: it holds no window without each that can replace it. Then order it by earliest
        deadline: of two windows, one that is no later at both ends starts no later.
        """
        by_size: dict[int, list[Window]] = defaultdict(list)
        for window in sorted(pool.windows, key=lambda window: (window.release, window.deadline)):
            by_size[window.size].append(window)
        for size, windows in by_size.items():
            for index, a in enumerate(windows):
                for b in windows[index + 1 : index + 1 + NEIGHBOURS]:
                    if b.release > a.latest_start:
                        break
                    if self.can_replace(a, b):
                        self.prefer(a, b)
                    elif self.can_replace(b, a) and (b.weight > a.weight or b.deadline > a.deadline):
                        self.prefer(b, a)
                    if a.deadline <= b.deadline:
                        in_order = self.start[a] + (size if len(pool.machines) == 1 else 0) <= self.start[b]
                        self.model.add(in_order).only_enforce_if([self.taken[a], self.taken[b]])
                        self.in_order.append((a, b))

    def prefer(self, outer: Window, inner: Window) -> None:
        self.model.add_implication(self.taken[inner], self.taken[outer])
        self.preferred.append((outer, inner))

    def can_replace(self, outer: Window, inner: Window) -> bool:
        """A job with further windows may be running in one of those."""
        contains = outer.release <= inner.release and inner.deadline <= outer.deadline
        return contains and outer.weight >= inner.weight and len(self.problem.jobs[outer.job]) == 1

    def traded(self, starts: Starts) -> dict[Window, int]:
        """A schedule that is no worse and obeys `break_symmetry`, so that the solver can start from it."""
        start_of, before = {window: start for start, window in starts}, None
        while start_of != before:
            before = dict(start_of)
            for outer, inner in self.preferred:
                if inner in start_of and outer not in start_of:
                    start_of[outer] = start_of.pop(inner)
            for a, b in self.in_order:
                if a in start_of and b in start_of and start_of[a] > start_of[b]:
                    start_of[a], start_of[b] = start_of[b], start_of[a]
        return start_of

    def hint(self, starts: Starts) -> None:
        start_of = self.traded(starts)
        for window, taken in self.taken.items():
            self.model.add_hint(taken, window in start_of)
            self.model.add_hint(self.start[window], start_of.get(window, window.release))

    def schedule(self, values: Sequence[int]) -> Starts:
        return [(values[self.start[w].index], w) for w, taken in self.taken.items() if values[taken.index]]
