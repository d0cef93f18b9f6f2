use model::with;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::summary::Summary;
use crate::testing::{row, weighted};
use lab::Row;
use lab::generate::{Family, Shape};
use solve::{Options, Stop, algorithm, solve};

const TRIALS: usize = 500;

/// The share of seeded samples of `size` from `population` whose interval holds the population's mean.
/// Each instance drawn gives `copies` rows, as a file does that runs at several m.
fn coverage(population: &[Row], size: usize, copies: usize) -> f64 {
    let truth = Summary::of(population).mean_ratio().unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(size as u64);
    let mut holds = || {
        let mut draw = |k: usize| with!(population[rng.random_range(0..population.len())].clone(); instance: k.to_string());
        let rows: Vec<Row> = (0..size).flat_map(|k| vec![draw(k); copies]).collect();
        let (low, high) = Summary::of(&rows).interval().expect("enough instances have an interval");
        low - 1e-12 <= truth && truth <= high + 1e-12
    };
    (0..TRIALS).filter(|_| holds()).count() as f64 / TRIALS as f64
}

/// `count` runs for each `(count, throughput)`.
fn population(optimum: usize, runs: &[(usize, usize)]) -> Vec<Row> {
    runs.iter().flat_map(|&(count, throughput)| vec![row("", "a", throughput, optimum); count]).collect()
}

/// Every coverage of these named populations is at least 90%. `--nocapture` shows the lowest.
fn assert_covered(populations: Vec<(String, Vec<Row>)>) {
    let cases = populations.iter().flat_map(|case| [LEAST_INSTANCES, 20, 60].map(|size| (case, size)));
    let held = cases.map(|((name, rows), size)| (coverage(rows, size, 1), name, size));
    let (held, name, size) = held.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    println!("the lowest among {} populations: {held}, for {size} instances of {name}", populations.len());
    assert!(held >= 0.9);
}

/// For each algorithm with its λ, its runs on `count` instances.
fn real_runs(
    family: &str,
    shape: Shape,
    count: u64,
    variants: &[(&str, Option<u64>)],
) -> Vec<(String, Vec<Row>)> {
    let named = |variant| (format!("{family} at {shape:?}, by {variant:?}"), Vec::new());
    let mut populations: Vec<_> = variants.iter().map(named).collect();
    let family = Family::load(family).unwrap();
    for seed in 0..count {
        let instance = family.draw(&shape, seed).unwrap();
        let run = |name, lambda| {
            let (solver, options) = (algorithm(name).unwrap(), with!(Options::default(); lambda, seed));
            let solved = solve(solver, &instance, &options, Stop::default()).unwrap();
            (solved, solver.guarantee_on(&instance, &options))
        };
        let optimum = run("exact", None).0.weight() as f64;
        for ((_, rows), &(name, lambda)) in populations.iter_mut().zip(variants) {
            let (solved, guarantee) = run(name, lambda);
            rows.push(
                with!(weighted("", name, solved.throughput(), solved.weight() as f64, optimum); guarantee),
            );
        }
    }
    populations
}

fn small() -> Shape {
    Shape::new(25, 3, 1)
}

#[test]
fn intervals_hold_the_mean_of_real_runs_at_least_90_times_in_100() {
    let plain = [("ptas", None), ("ptas", Some(3)), ("jackson", None), ("earliest-finish", None)];
    let by_weight = [("jackson", None), ("two-phase", None)];
    let families = ["tight", "loose", "mixed", "heavy", "multiscale"].map(|family| (family, &plain[..]));
    let families = families.into_iter().chain([("weighted", &by_weight[..]), ("multi-window", &by_weight)]);
    assert_covered(
        families.flat_map(|(family, variants)| real_runs(family, small(), 150, variants)).collect(),
    );
}

#[test]
fn intervals_hold_where_a_rule_is_nearly_always_optimal_and_else_far_from_it() {
    let roomy = with!(small(); n: 50, c: 2, load: 0.8);
    assert_covered(real_runs("loose", roomy, 600, &[("jackson", None), ("shortest-first", None)]));
}

#[test]
fn intervals_hold_however_rare_a_loss_is() {
    let of_loss = |(optimum, lost): (usize, usize)| {
        [1, 3, 5, 10, 15, 25, 50, 90].map(|losses| {
            let rows = population(optimum, &[(losses, optimum - lost), (100 - losses, optimum)]);
            (format!("runs of which {losses}% lose {lost} of {optimum}"), rows)
        })
    };
    assert_covered(
        [(15, 1), (15, 2), (150, 1), (150, 7), (1_000, 10)].into_iter().flat_map(of_loss).collect(),
    );
}

#[test]
fn an_interval_is_no_wider_than_it_needs_to_be() {
    let spread: Vec<(usize, usize)> = (60..=100).map(|throughput| (1, throughput)).collect();
    let held = coverage(&population(100, &spread), 60, 1);
    assert!((0.93..0.99).contains(&held), "{held}");
}

#[test]
fn a_file_at_four_values_of_m_is_one_draw() {
    let rows = population(20, &[(1, 14), (1, 17), (1, 20)]);
    assert_eq!(coverage(&rows, 12, 4), coverage(&rows, 12, 1));
    let nine_files = (0..36).map(|k| (["a", "b", "c", "d", "e", "f", "g", "h", "i"][k % 9], 0.01 * k as f64));
    assert_eq!(of(nine_files, 0.0, (0.0, 1.0)), None);
}

#[test]
fn only_a_guarantee_of_one_gives_an_interval_of_no_width() {
    let interval = |guarantee| {
        let rows: Vec<Row> = (0..20).map(|k| with!(row(&k.to_string(), "a", 10, 10); guarantee)).collect();
        Summary::of(&rows).interval().unwrap()
    };
    assert!(interval(Some(0.8)).0 < 0.99);
    assert_eq!(interval(Some(1.0)), (1.0, 1.0));
}

#[test]
fn the_quantiles_are_those_of_the_tables() {
    for (freedom, expected) in [(10.0, 2.228), (20.0, 2.086), (120.0, 1.980)] {
        assert!((student(freedom) - expected).abs() < 1e-3);
    }
}
