"""The problem as the models see it: windows on one timeline, with no blocks and no lists of machines.

Machines with the same blocks and the same windows form a pool. The pools are laid end to end, a window is
repeated in each pool that it allows, and a block cuts it in two.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

# The machine, or None for all of them; the start; the end.
Block = tuple[int | None, int, int]
# Solvers have absolute tolerances too, of about 10^-6.
ABSOLUTE_ERROR = Fraction(1, 10_000)


@dataclass(frozen=True)
class Row:
    """A window as the instance file gives it. If it lists no machines, it allows all."""

    id: str
    release: int
    deadline: int
    size: int
    weight: int = 1
    machines: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Window:
    """One way to run a job. It holds the job, and its size and weight are above 0."""

    job: str
    release: int
    deadline: int
    size: int
    weight: int

    @property
    def latest_start(self) -> int:
        return self.deadline - self.size


@dataclass(frozen=True)
class Pool:
    machines: list[int]
    windows: list[Window]
    # The instance's time less that of the timeline.
    shift: int


Starts = list[tuple[int, Window]]


def weight_of(starts: Starts) -> int:
    return sum(window.weight for _, window in starts)


@dataclass(frozen=True)
class Solution:
    bound: int
    starts: Starts
    # The solver ended by itself. In floating point, that need not close the gap.
    finished: bool = False


class OutOfRangeError(Exception):
    """The instance is past the stated reach of a model."""


@dataclass(frozen=True)
class Problem:
    pools: list[Pool]
    # The greatest common divisor of the weights, by which they are divided.
    unit: int
    time_limit: float
    # The solver's threads, or None to leave that to the peer.
    workers: int | None = None

    @cached_property
    def windows(self) -> list[Window]:
        return [window for pool in self.pools for window in pool.windows]

    @cached_property
    def jobs(self) -> dict[str, list[Window]]:
        jobs = defaultdict(list)
        for window in self.windows:
            jobs[window.job].append(window)
        return jobs

    @cached_property
    def total_weight(self) -> int:
        return sum(windows[0].weight for windows in self.jobs.values())

    def whole_bound(self, bound: float, error: float) -> int:
        """A solver's bound as a whole number that is still a bound.

        `error` is how far the solver may be out, as a share of the total weight: the sums that it rounds
        can be that large, however small the bound is.
        """
        if not math.isfinite(bound):
            return self.total_weight
        room = ABSOLUTE_ERROR + Fraction(error) * self.total_weight
        return min(self.total_weight, math.floor(Fraction(bound) + room))

    def on_machines(self, starts: Starts) -> Iterator[tuple[str, int, int]]:
        """Each job's machine and start in the instance, provided that no pool is ever overfull."""
        start_of = {window: start for start, window in starts}
        for pool in self.pools:
            free = dict.fromkeys(pool.machines, 0)
            for window in sorted(filter(start_of.__contains__, pool.windows), key=start_of.__getitem__):
                machine = min(free, key=free.__getitem__)
                free[machine] = start_of[window] + window.size
                yield window.job, machine, start_of[window] + pool.shift


def lay_out(
    rows: list[Row], machines: int, blocks: list[Block], time_limit: float, workers: int | None = None
) -> Problem:
    """The rows have sizes and weights above 0."""
    listed: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        for machine in row.machines:
            listed[machine].append(row)
    alike = defaultdict(list)
    for machine in range(machines):
        own_blocks = sorted(
            (start, end) for on, start, end in blocks if on in (None, machine) and start < end
        )
        alike[tuple(listed[machine]), tuple(own_blocks)].append(machine)

    unit, pools, opens = math.gcd(*(row.weight for row in rows)) or 1, [], 0
    shared = [row for row in rows if not row.machines]
    for (own, blocked), members in alike.items():
        if pieces := [(row, *piece) for row in (*shared, *own) for piece in cut(row, blocked)]:
            shift = min(release for _, release, _ in pieces) - opens
            windows = [
                Window(row.id, release - shift, deadline - shift, row.size, row.weight // unit)
                for row, release, deadline in pieces
            ]
            pools.append(Pool(members, windows, shift))
            opens = max(window.deadline for window in windows) + 1
    return Problem(pools, unit, time_limit, workers)


def cut(row: Row, blocked: tuple[tuple[int, int], ...]) -> Iterator[tuple[int, int]]:
    """The parts of a window between sorted blocks that hold its job."""
    release = row.release
    for start, end in blocked:
        if start >= row.deadline:
            break
        if release + row.size <= start:
            yield release, start
        release = max(release, end)
    if release + row.size <= row.deadline:
        yield release, row.deadline
