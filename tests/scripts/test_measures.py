import pytest

from comparison.measures import Case, Run, contradictions, number, parse_number
from comparison.tables import markdown

PROVED = Run("ok", 9, 9, 0.1)


def case(ours: Run, theirs: Run) -> Case:
    return Case("a|b", 10, 1, {"exact": ours, "peer": theirs})


@pytest.mark.parametrize(
    ("ours", "theirs", "speed_up"),
    [
        (PROVED, Run("ok", 9, 9, 2.0), 20),
        (PROVED, Run("timeout", 8, 9, 10.4), 100),
        (PROVED, Run("ok", 9, 9, 12.0), 100),
        (Run("ok", 9, 9, 1e-6), Run("ok", 9, 9, 2.0), 2000),
        (Run("memory", 8, 9, 0.1), Run("ok", 9, 9, 2.0), 0.2),
        (PROVED, Run("skipped", None, None, None), None),
        (PROVED, Run("error", None, None, None), None),
        (PROVED, Run("outrun", 8, 9, 0.5), None),
    ],
)
def test_no_proof_counts_as_the_limit_and_ours_as_at_least_a_millisecond(
    ours: Run, theirs: Run, speed_up: float | None
) -> None:
    assert case(ours, theirs).speed_up("peer", 10) == pytest.approx(speed_up)


def test_a_schedule_above_any_bound_or_a_failed_run_is_a_fault() -> None:
    assert contradictions([case(PROVED, Run("timeout", 8, 10, 10))], {"a|b": (9, 9)}) == []
    for theirs in [Run("ok", 8, 8, 1), Run("ok", 10, 10, 1), Run("error", None, None, None)]:
        assert len(contradictions([case(PROVED, theirs)], {})) == 1
    for known in [(10, 11), (7, 8)]:
        assert len(contradictions([case(PROVED, PROVED)], {"a|b": known})) == 2


def test_large_weights_that_differ_by_one_are_no_proof() -> None:
    run = Run("timeout", parse_number("100000000000000000"), parse_number("100000000000000001"), 1)
    assert (run.proved(10), number(run.bound)) == (False, "100000000000000001")


def test_the_best_peer_has_the_quickest_proof_or_else_the_least_gap() -> None:
    runs = {"exact": PROVED, "skips": Run("skipped", None, None, None), "wide": Run("timeout", 5, 10, 10)}
    runs["near"] = Run("timeout", 9, 10, 10)
    assert (Case("a", 9, 1, runs).best_peer(10), Case("a", 9, 1, runs).lead(10)) == ("near", None)
    runs |= {"slow": Run("ok", 9, 9, 4), "quick": Run("ok", 9, 9, 2)}
    assert (Case("a", 9, 1, runs).best_peer(10), Case("a", 9, 1, runs).lead(10)) == ("quick", 20)


def test_the_page_gives_the_lead_where_both_finish_and_each_win_of_a_peer() -> None:
    cases = [
        case(Run("ok", 9, 9, 0.02), Run("ok", 9, 9, 1)),
        case(Run("timeout", 8, 10, 10), Run("ok", 9, 9, 5)),
        case(Run("ok", 9, 9, 0.001), Run("timeout", 8, 9, 10)),
    ]
    page = markdown(cases, 10, "", {"exact": "1", "peer": "2"}, [])
    assert "| exact | 2 of 3 | 20.00% |" in page
    assert "On the 1 that both proved, the peer took 50.0 times as long" in page
    assert "Only exact proved 1, only a peer 1, and neither 0" in page
    assert (
        r"a\|b, m = 1: peer has a proof in 5 s against none; 9 jobs against 8; a bound of 9 against 10"
        in page
    )
