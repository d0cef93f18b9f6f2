"""What is measured in a comparison."""

from dataclasses import dataclass

OURS = "exact"
# Times below this are mostly noise, and would inflate a speed-up.
SHORTEST = 0.001


@dataclass(frozen=True)
class Run:
    status: str
    throughput: int | None
    # Proven for `exact`; a peer's own claim.
    bound: int | None
    seconds: float | None
    message: str = ""

    def proved(self, limit: float) -> bool:
        return self.closed and self.seconds is not None and self.seconds <= limit

    @property
    def closed(self) -> bool:
        return self.bound is not None and self.bound == self.throughput

    @property
    def gap(self) -> float:
        """The share of the bound that the schedule falls short of; all of it, if there is no bound."""
        if self.closed:
            return 0.0
        return 1 - (self.throughput or 0) / self.bound if self.bound else 1.0

    def time_to_proof(self, limit: float) -> float:
        """A run without a proof counts as the whole limit."""
        return self.seconds if self.seconds is not None and self.proved(limit) else limit


@dataclass(frozen=True)
class Case:
    """One instance, with a run for each solver."""

    name: str
    n: int
    m: int
    runs: dict[str, Run]

    def speed_up(self, peer: str, limit: float) -> float | None:
        """The peer's time to proof over ours, unless the peer did not try or broke down."""
        if self.runs[peer].status in ("skipped", "error"):
            return None
        return self.runs[peer].time_to_proof(limit) / max(self.runs[OURS].time_to_proof(limit), SHORTEST)

    def wins_of(self, peer: str, limit: float) -> list[str]:
        """Each way in which the peer did better than `exact`."""
        ours, theirs = self.runs[OURS], self.runs[peer]
        wins = []
        if theirs.time_to_proof(limit) < ours.time_to_proof(limit):
            our_proof = f"{ours.time_to_proof(limit):.3g} s" if ours.proved(limit) else "none"
            wins.append(f"a proof in {theirs.time_to_proof(limit):.3g} s against {our_proof}")
        if (theirs.throughput or 0) > (ours.throughput or 0):
            wins.append(f"{theirs.throughput} jobs against {ours.throughput}")
        if theirs.bound is not None and (ours.bound is None or theirs.bound < ours.bound):
            wins.append(f"a bound of {theirs.bound} against {ours.bound}")
        return wins


def contradictions(cases: list[Case], known: dict[str, tuple[int, int]]) -> list[str]:
    """Every failed run, and every schedule that beats a bound."""
    faults = []
    for case in cases:
        place = f"{case.name}, m = {case.m}"
        runs = dict(case.runs)
        if case.name in known:
            runs["the known range"] = Run("ok", *known[case.name], seconds=None)
        faults += [
            f"{place}: {name} failed: {run.message}" for name, run in runs.items() if run.status == "error"
        ]
        faults += [
            f"{place}: {finder} has {found.throughput} jobs, above the bound of {claim.bound} from {claimant}"
            for finder, found in runs.items()
            for claimant, claim in runs.items()
            if found.throughput is not None and claim.bound is not None and found.throughput > claim.bound
        ]
    return faults
