"""A first schedule for a solver to start from."""

import heapq

from protocol import Job, Problem


def shortest_first(problem: Problem) -> list[tuple[int, Job]]:
    """A free machine starts the shortest released job that still fits."""
    jobs = problem.jobs
    unreleased = sorted(range(len(jobs)), key=lambda index: -jobs[index].release)
    free, now = [0] * problem.machines, 0
    waiting: list[tuple[int, int, int]] = []
    starts = []
    while waiting or unreleased:
        now = max(now, free[0], 0 if waiting else jobs[unreleased[-1]].release)
        while unreleased and jobs[unreleased[-1]].release <= now:
            index = unreleased.pop()
            heapq.heappush(waiting, (jobs[index].size, jobs[index].deadline, index))
        job = jobs[heapq.heappop(waiting)[2]]
        if now <= job.latest_start:
            starts.append((now, job))
            heapq.heapreplace(free, now + job.size)
    return starts
