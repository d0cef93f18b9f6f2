"""`verify`."""

from dataclasses import dataclass
from typing import Unpack

from . import _native
from ._instance import Instance
from ._options import VerifyOptions, checked, plain
from ._result import Result, schedule_table
from ._tables import Jobs, Rows, problem


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. It is true if all holds, which is when the command exits with 0."""

    holds: bool
    """The schedule is valid, no required job is late, and a certificate, if given, is accepted."""
    valid: bool
    """The schedule breaks no rule."""
    optimal: bool
    """A certificate proves that no schedule is better."""
    throughput: int | None
    """The jobs on time in a valid schedule."""
    weight: float | None
    """With `weighted=True`, their weight."""
    bound: float | None
    """The bound on the jobs, or on the weight, that the certificate proves."""
    message: str
    """What the command prints, which names the first fault."""

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return self.message


def verify(
    jobs: Jobs,
    schedule: Result | Rows,
    m: int | None = None,
    *,
    blocked: Rows | None = None,
    **options: Unpack[VerifyOptions],
) -> Verdict:
    """Checks a schedule from anywhere, and with `certificate="proof.txt"` a proof of a bound too.

    Args:
        jobs: As for `solve`.
        schedule: A `Result`; tuples (job index, machine, start), with times in the units of the jobs;
            or a table or a file with the columns `id`, `machine`, `start` and, if you like, `end`.
        m: The number of machines: by default 1, or that of an `Instance`. It never comes from the schedule.
        blocked: As for `solve`.
        **options: The flags of `throughput-lab verify`. Give those that described the problem to `solve`.

    Raises:
        InputError: Something cannot be read. A schedule with a fault raises nothing: the verdict is false.
    """
    given = checked(options, VerifyOptions, "blocked")
    tables, rows = problem(jobs, blocked, given), schedule_table("schedule", schedule)
    given["m"] = (jobs.machines if isinstance(jobs, Instance) else 1) if m is None else plain(m)
    certificate = given.pop("certificate", None)
    return Verdict(**_native.verify(tables, rows, isinstance(schedule, Result), given, certificate))
