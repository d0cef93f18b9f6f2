"""From a randomised heuristic to the tables and figures of a paper: `python examples/study.py`."""

import random

import throughput_lab as tl


def noisy_greedy(instance: tl.Instance, tries: int, noise: float) -> list[tuple[int, int, int]]:
    """Runs the job that would finish first, but misjudges each size by up to `noise` times that size."""
    draw, jobs = random.Random(instance.seed).uniform, instance.jobs
    best: list[tuple[int, int, int]] = []
    for _ in range(tries):
        guess = [job.size * (1 + draw(-noise, noise)) for job in jobs]
        free = [min(job.release for job in jobs)] * instance.machines
        waiting, schedule = list(range(len(jobs))), []
        while waiting := [
            j for j in waiting if max(min(free), jobs[j].release) + jobs[j].size <= jobs[j].deadline
        ]:
            now = min(free)
            _, job = min((max(now, jobs[j].release) + guess[j], j) for j in waiting)
            machine, start = free.index(now), max(now, jobs[job].release)
            schedule.append((job, machine, start))
            free[machine] = start + jobs[job].size
            waiting.remove(job)
        if len(schedule) > len(best):
            best = schedule
            instance.offer(best)
    return best


if __name__ == "__main__":
    # Nine settings, three runs of each on every instance. The family "loose" only chooses the setting.
    study = tl.sweep(
        "study",
        families=["loose", "mixed", "heavy"],
        n=40,
        c=4,
        seeds=8,
        algorithms=["earliest-finish", "jackson", "exact"],
        own={"noisy": tl.Algorithm(noisy_greedy, settings={"tries": [1, 5, 25], "noise": [0.1, 0.5, 2]})},
        repeats=3,
        time_limit=1,
        tune_on="loose",
    )
    print(study)

    # This writes paper/tables/ranking.tex, paper/figures/gap-vs-time.svg and their neighbours.
    study.plot("paper", width=5.5, labels={"noisy": "Noisy greedy"})
