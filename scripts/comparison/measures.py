"""What is measured in a comparison."""

from dataclasses import dataclass

OURS = "exact"
KILLED = "killed without an answer"
# In a race: stopped at the time of another peer's proof.
OUTRUN = "outrun"
# Times below this are mostly noise, and would inflate a speed-up.
SHORTEST = 0.001


def parse_number(text: str) -> float:
    """A whole number stays one: above 2^53, a schedule and a bound that differ could be the same float."""
    try:
        return int(text)
    except ValueError:
        return float(text)


def number(value: float | None) -> str:
    if value is None:
        return "none"
    return str(value) if isinstance(value, int) else f"{value:.16g}"


@dataclass(frozen=True)
class Run:
    status: str
    # The weight on time, or without weights the number of jobs.
    value: float | None
    # Proven for `exact`; a peer's own claim.
    bound: float | None
    seconds: float | None
    message: str = ""
    throughput: int | None = None

    def proved(self, limit: float) -> bool:
        return self.closed and self.seconds is not None and self.seconds <= limit

    @property
    def closed(self) -> bool:
        return self.bound is not None and self.bound == self.value

    @property
    def gap(self) -> float:
        """The share of the bound that the schedule falls short of; all of it, if there is no bound."""
        if self.closed:
            return 0.0
        return 1 - (self.value or 0) / self.bound if self.bound else 1.0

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
    group: str = ""
    weighted: bool = False

    def best_peer(self, limit: float) -> str | None:
        """The peer with the quickest proof, or else the least gap, of those that gave a schedule."""
        peers = {name: run for name, run in self.runs.items() if name != OURS and run.value is not None}
        return min(peers, key=lambda name: (peers[name].time_to_proof(limit), peers[name].gap), default=None)

    def lead(self, limit: float) -> float | None:
        """The best peer's time to proof over ours, only if both finish."""
        peer = self.best_peer(limit)
        if peer and self.runs[peer].proved(limit) and self.runs[OURS].proved(limit):
            return self.speed_up(peer, limit)
        return None

    def worded(self, value: float | None) -> str:
        return f"a weight of {number(value)}" if self.weighted else f"{number(value)} jobs"

    def speed_up(self, peer: str, limit: float) -> float | None:
        """The peer's time to proof over ours, unless the peer did not try, broke down or was outrun."""
        if self.runs[peer].status in ("skipped", "error", OUTRUN):
            return None
        return self.runs[peer].time_to_proof(limit) / max(self.runs[OURS].time_to_proof(limit), SHORTEST)

    def wins_of(self, peer: str, limit: float) -> list[str]:
        """Each way in which the peer did better than `exact`."""
        ours, theirs = self.runs[OURS], self.runs[peer]
        wins = []
        if theirs.time_to_proof(limit) < ours.time_to_proof(limit):
            our_proof = f"{ours.time_to_proof(limit):.3g} s" if ours.proved(limit) else "none"
            wins.append(f"a proof in {theirs.time_to_proof(limit):.3g} s against {our_proof}")
        if (theirs.value or 0) > (ours.value or 0):
            wins.append(f"{self.worded(theirs.value)} against {number(ours.value)}")
        if theirs.bound is not None and (ours.bound is None or theirs.bound < ours.bound):
            wins.append(f"a bound of {number(theirs.bound)} against {number(ours.bound)}")
        return wins


def contradictions(cases: list[Case], known: dict[str, tuple[float, float]]) -> list[str]:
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
            f"{place}: {finder} has {case.worded(found.value)}, "
            f"above the bound of {number(claim.bound)} from {claimant}"
            for finder, found in runs.items()
            for claimant, claim in runs.items()
            if found.value is not None and claim.bound is not None and found.value > claim.bound
        ]
    return faults
