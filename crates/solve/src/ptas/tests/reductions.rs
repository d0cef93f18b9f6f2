use super::nested_instance;
use crate::Stop;
use crate::ptas::reduce::Tally;
use crate::ptas::{Fate, Grid, Reduced, Steps};
use model::{Job, Time};

/// At λ = 2 its cells are 64, 16, 4 and 1 long.
fn grid(lambda: u64, offset: Time) -> Grid {
    Grid::new(&[Job::new(0, 256, 1)], lambda, offset)
}

#[test]
fn the_horizon_is_padded_to_a_power_of_q() {
    let lengths = |horizon, lambda| {
        let grid = Grid::new(&[Job::new(0, horizon, 1)], lambda, 0);
        (0..grid.levels()).map(|level| grid.length(level)).collect::<Vec<_>>()
    };
    assert_eq!(lengths(256, 2), [64, 16, 4, 1]);
    assert_eq!(lengths(257, 2), [256, 64, 16, 4, 1]);
    assert_eq!(lengths(1, 3), [1]);
    assert_eq!(lengths(1 << 62, 1 << 31), [1]);
    assert_eq!(lengths(1 << 62, (1 << 31) - 1), [((1 << 31) - 1) * ((1 << 31) - 1), 1]);
}

#[test]
fn the_offset_is_uniform_and_ignores_the_order_of_jobs() {
    let (a, b) = (Job::new(0, 64, 1), Job::new(3, 9, 2));
    let mut counts = [0; 16];
    for seed in 0..3200 {
        let offset = Grid::draw(&[a, b], 2, seed).offset();
        assert_eq!(offset, Grid::draw(&[b, a], 2, seed).offset());
        counts[offset as usize] += 1;
    }
    assert!(counts.iter().all(|count| (150..250).contains(count)), "{counts:?}");
}

#[test]
fn a_class_is_the_first_level_with_lambda_cells_in_the_span() {
    let class = |span| grid(2, 5).class(&Job::new(0, span, 1));
    assert_eq!([256, 128, 127, 32, 31, 8, 7, 2, 1].map(class), [0, 0, 1, 1, 2, 2, 3, 3, 4]);
}

#[test]
fn a_window_may_touch_a_line_two_levels_up_but_not_hold_it() {
    let crossing = |release, span| grid(2, 5).is_span_crossing(&Job::new(release, release + span, 1));
    assert_eq!([59, 60, 68, 69].map(|release| crossing(release, 10)), [false, true, true, false]);
    assert!(!crossing(60, 32), "classes 0 and 1 are never dropped");
}

#[test]
fn equality_is_tight() {
    let (tight, loose) = (Job::new(1, 41, 20), Job::new(1, 41, 19));
    assert_eq!(grid(2, 0).trim(&tight), tight);
    assert_eq!(grid(2, 0).trim(&loose), Job::new(16, 32, 19));
}

#[test]
fn trimming_leaves_an_aligned_window_alone() {
    let trim = |release, deadline| grid(2, 5).trim(&Job::new(release, deadline, 3));
    assert_eq!(trim(21, 69), Job::new(21, 69, 3));
    assert_eq!(trim(21, 68), Job::new(21, 53, 3));
    assert_eq!(trim(22, 69), Job::new(37, 69, 3));
}

#[test]
fn a_trimmed_job_fails_to_fit_only_at_lambda_two() {
    let lost = |lambda: Time| {
        let jobs = (0..81)
            .flat_map(|r| (1..=120).map(move |span| Job::new(r, r + span, ((span - 1) / lambda).max(1))));
        let grid = grid(lambda as u64, 0);
        jobs.filter(|job| Fate::of(job, &grid) == Fate::TrimmedAway).count()
    };
    assert_eq!([2, 3, 4, 5].map(|lambda| lost(lambda) > 0), [true, false, false, false]);
}

#[test]
fn a_size_is_confined_by_the_level_above_the_last_that_is_longer() {
    let spacing = |size| grid(2, 5).lines(size).map(|lines| lines.spacing);
    assert_eq!([1, 3, 4, 15, 16, 200].map(spacing), [Some(16), Some(16), Some(64), Some(64), None, None]);
}

/// The largest share of all offsets on which one job of length 1 to 256 is `bad`.
fn worst_share(lambda: u64, bad: impl Fn(&Grid, Time) -> bool) -> f64 {
    let grids: Vec<Grid> = (0..grid(lambda, 0).length(0)).map(|offset| grid(lambda, offset)).collect();
    let most = (1..=256).map(|length| grids.iter().filter(|grid| bad(grid, length)).count()).max().unwrap();
    most as f64 / grids.len() as f64
}

#[test]
fn a_job_is_span_crossing_on_at_most_lambda_plus_one_offsets_in_q() {
    for lambda in [2, 3] {
        let share = worst_share(lambda, |grid, span| grid.is_span_crossing(&Job::new(0, span, 1)));
        let bound = (lambda + 1) as f64 / (lambda * lambda) as f64;
        assert!(bound / 2.0 < share && share <= bound, "λ = {lambda}: {share}");
    }
}

#[test]
fn a_position_is_crossing_on_at_most_one_offset_in_q() {
    for lambda in [2, 3] {
        let share =
            worst_share(lambda, |grid, size| grid.lines(size).is_some_and(|l| l.earliest(0, size) > 0));
        let bound = 1.0 / (lambda * lambda) as f64;
        assert!(bound / 2.0 < share && share <= bound, "λ = {lambda}: {share}");
    }
}

#[test]
fn each_reduction_counts_what_it_touched() {
    let jobs =
        [(0, 256, 200), (60, 70, 5), (1, 41, 19), (1, 41, 2), (0, 128, 5)].map(|(r, d, p)| Job::new(r, d, p));
    let reduce = |steps| Reduced::new(&jobs, &grid(2, 0), steps, &mut Stop::default()).unwrap();
    let (dropped, trimmed) = (reduce(Steps::Drop), reduce(Steps::DropAndTrim));
    assert_eq!(dropped.tally, Tally { span_crossing: 1, trimmed: 0, trimmed_away: 0, confined: 2 });
    assert_eq!(trimmed.tally, Tally { span_crossing: 1, trimmed: 1, trimmed_away: 1, confined: 1 });
    assert_eq!((dropped.indices, trimmed.indices), (vec![0, 2, 3, 4], vec![0, 3, 4]));
}

#[test]
fn a_grid_whose_q_reaches_the_horizon_reduces_nothing() {
    for seed in 0..50 {
        let instance = nested_instance(seed, 20, 1, 12);
        let grid = Grid::draw(instance.jobs(), 64, seed);
        let reduced = Reduced::new(instance.jobs(), &grid, Steps::DropAndTrim, &mut Stop::default()).unwrap();
        assert_eq!((&reduced.jobs[..], reduced.tally), (instance.jobs(), Tally::default()));
    }
}
