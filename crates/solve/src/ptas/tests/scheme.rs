use super::model::Model;
use super::{detail, gapped_instance, nested_instance, odd_instances, pinned, run_with};
use crate::ptas::{Bicriteria, Counters, FewWindows, PTAS, PTAS_COARSE, PtasTable};
use crate::testing::{feature, general_instance, optimum, random_instance};
use crate::{Options, SolveError, Solver, Status, Stop, solve};
use model::Instance;

const SCHEMES: [&dyn Solver; 2] = [&PTAS, &PTAS_COARSE];

/// Each of the two schemes with each seed.
fn runs(seeds: u64) -> impl Iterator<Item = (&'static dyn Solver, u64)> {
    SCHEMES.into_iter().flat_map(move |scheme| (0..seeds).map(move |seed| (scheme, seed)))
}

fn varied_instance(seed: u64) -> Instance {
    match seed % 4 {
        0 => random_instance(seed, 10, 3),
        1 => gapped_instance(seed, 1 + (seed / 4 % 3) as usize),
        2 => nested_instance(seed, 9, 1 + (seed / 4 % 3) as usize, 10),
        _ => nested_instance(seed, 9, 1 + (seed / 4 % 3) as usize, 60),
    }
}

#[test]
fn a_pinned_lambda_gives_the_best_canonical_schedule_of_the_reduced_instance() {
    let (mut reduction_bit, mut lines_bit) = (0, 0);
    for seed in 0..1200 {
        let instance = varied_instance(seed);
        let solved = run_with(&PTAS, &instance, &pinned([2, 2, 2, 3, 5][seed as usize % 5], seed));
        let model = Model::of(&instance, &solved);
        let reduced = model.reduce(&instance);
        assert_eq!(solved.throughput(), model.canonical_optimum(&reduced), "seed {seed}");
        for p in solved.schedule().placements() {
            assert_eq!(model.crossed_level(p.start, instance.jobs()[p.job].processing), None, "seed {seed}");
        }
        reduction_bit += usize::from(optimum(&reduced) < optimum(&instance));
        lines_bit += usize::from(solved.throughput() < optimum(&reduced));
    }
    assert!(reduction_bit > 200 && lines_bit > 5, "{reduction_bit} and {lines_bit}");
}

#[test]
fn a_pinned_lambda_promises_nothing() {
    let solved = run_with(&PTAS, &varied_instance(2), &pinned(2, 0));
    assert_eq!(
        (solved.certified(), solved.upper_bound(), PTAS.guarantee(1, &pinned(2, 0))),
        (None, None, None)
    );
    assert_eq!((detail(&solved, "draws"), detail(&solved, "reduced_bound")), (1, solved.throughput() as i64));
}

#[test]
fn ptas_certifies_one_minus_eps_on_every_run() {
    for (scheme, seed) in runs(400) {
        let (instance, percent) = (varied_instance(seed), [1, 20, 50][seed as usize % 3]);
        let solved =
            run_with(scheme, &instance, &Options { eps: percent as f64 / 100.0, seed, ..Options::default() });
        let bound = solved.upper_bound().unwrap();
        assert_eq!((solved.status(), solved.certified()), (Status::Ok, Some(true)), "seed {seed}");
        assert!(
            optimum(&instance) <= bound && (100 - percent) * bound <= 100 * solved.throughput(),
            "seed {seed}"
        );
        let model = Model::of(&instance, &solved);
        assert_eq!(solved.throughput(), model.canonical_optimum(&model.reduce(&instance)), "seed {seed}");
    }
}

/// One offset can lose every job that matters, whatever λ is: the guarantee is only an expectation.
#[test]
fn an_unlucky_offset_is_drawn_again_with_twice_the_lambda() {
    let instance =
        super::instance(&[(0, 100, 100), (500_000, 500_100, 100), (1 << 20, (1 << 20) + 100, 100)], 1);
    let run = |seed| run_with(&PTAS, &instance, &Options { eps: 0.25, seed, ..Options::default() });
    let redrawn: Vec<_> = (0..200).map(run).filter(|solved| detail(solved, "draws") > 1).collect();
    assert!(!redrawn.is_empty());
    for solved in redrawn {
        assert_eq!(detail(&solved, "lambda"), 4 << (detail(&solved, "draws") - 1));
        assert_eq!((solved.throughput(), solved.certified()), (3, Some(true)));
    }
}

#[test]
fn a_run_cut_short_claims_only_what_it_proved() {
    let mut uncertified = 0;
    for (scheme, seed) in runs(300) {
        let instance = varied_instance(seed);
        let stop = Stop::new(Some(1 << (seed % 15)), None);
        let solved = solve(scheme, &instance, &Options::default(), stop).unwrap();
        let bound = solved.upper_bound().unwrap();
        assert!(optimum(&instance) <= bound, "seed {seed}");
        assert_eq!(solved.certified(), Some(4 * bound <= 5 * solved.throughput()), "seed {seed}");
        if solved.certified() == Some(false) {
            assert_eq!(solved.status(), Status::Budget, "seed {seed}");
            uncertified += 1;
        }
    }
    assert!(uncertified > 100);
}

#[test]
fn ptas_takes_the_edges_of_the_model() {
    for (instance, optimum) in odd_instances() {
        for (scheme, eps) in SCHEMES.into_iter().flat_map(|scheme| [(scheme, 1e-300), (scheme, 0.2)]) {
            let solved = run_with(scheme, &instance, &Options { eps, ..Options::default() });
            assert_eq!((solved.throughput(), solved.certified()), (optimum, Some(true)), "{instance:?}");
        }
        for lambda in [2, 46_341, (1 << 31) - 1, 1 << 31] {
            assert_eq!(run_with(&PTAS, &instance, &pinned(lambda, 1)).status(), Status::Ok);
        }
    }
}

#[test]
fn ptas_coarse_stops_at_the_first_grid_that_keeps_one_minus_eps() {
    let (mut raised, mut short) = (0, 0);
    for seed in 0..400 {
        let (instance, percent) = (varied_instance(seed), [10, 20, 50][seed as usize % 3]);
        let options = Options { eps: percent as f64 / 100.0, seed, ..Options::default() };
        let (solved, best) = (run_with(&PTAS_COARSE, &instance, &options), optimum(&instance));
        let on_grid = |lambda| run_with(&PTAS, &instance, &pinned(lambda, seed)).throughput();
        let first = (2..=16).find(|&lambda| (100 - percent) * best <= 100 * on_grid(lambda));
        let lambda = Counters::of(&solved.outcome).unwrap().lambda;
        assert_eq!(first, Some(lambda).filter(|&lambda| lambda <= 16), "seed {seed}");
        raised += usize::from(lambda > 2);
        short += usize::from(solved.throughput() < best);
    }
    assert!(raised > 40 && short > 40, "{raised} and {short}");
}

#[test]
fn the_papers_algorithms_skip_what_the_paper_does_not_cover() {
    let solvers: [&dyn Solver; 5] = [&PTAS, &PTAS_COARSE, &PtasTable, &FewWindows, &Bicriteria];
    let options = Options { speed: "1.5".parse().unwrap(), ..Options::default() };
    for (features, cause) in [
        (feature::WEIGHTS, "weights"),
        (feature::WINDOWS, "several windows"),
        (feature::ALLOWED_MACHINES, "allowed machines"),
        (feature::REQUIRED, "required jobs"),
    ] {
        let instance =
            (0..).map(|seed| general_instance(seed, 8, 3, features)).find(|i| !i.is_plain()).unwrap();
        for solver in solvers {
            let result = solve(solver, &instance, &options, Stop::default());
            let Err(SolveError::Skipped(message)) = result else { panic!("{}: {result:?}", solver.name()) };
            assert!(
                [solver.name(), cause, "use exact"].iter().all(|part| message.contains(part)),
                "{message}"
            );
        }
    }
}

#[test]
fn counters_read_the_same_from_a_run_and_from_its_stored_details() {
    let given = super::instance(&[(0, 32, 32), (0, 32, 3), (1, 40, 3), (252, 256, 4)], 1);
    let counters = |solver, lambda| {
        let outcome = run_with(solver, &given, &pinned(lambda, 0)).outcome;
        let stored = serde_json::Value::from(outcome.details.clone()).to_string();
        assert_eq!(Counters::of(&outcome), Counters::parse(&stored));
        Counters::of(&outcome).map(|counters| (counters.reduced_nothing(), counters.left_root()))
    };
    assert_eq!(counters(&PTAS, 2), Some((false, None)));
    assert_eq!(counters(&PtasTable, 2), Some((false, Some(true))));
    assert_eq!(counters(&PtasTable, 16), Some((true, Some(false))));
    assert_eq!(counters(&FewWindows, 2), None);
}
