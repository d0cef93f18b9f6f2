use super::model::Model;
use super::{detail, gapped_instance, nested_instance, odd_instances, pinned, run_with};
use crate::model::Instance;
use crate::solve::ptas::Ptas;
use crate::solve::testing::{optimum, random_instance};
use crate::solve::{Options, Solver, Status, Stop, solve};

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
        let solved = run_with(&Ptas, &instance, &pinned([2, 2, 2, 3, 5][seed as usize % 5], seed));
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
    let solved = run_with(&Ptas, &varied_instance(2), &pinned(2, 0));
    assert_eq!(
        (solved.certified(), solved.upper_bound(), Ptas.guarantee(1, &pinned(2, 0))),
        (None, None, None)
    );
    assert_eq!((detail(&solved, "draws"), detail(&solved, "reduced_bound")), (1, solved.throughput() as i64));
}

#[test]
fn ptas_certifies_one_minus_eps_on_every_run() {
    for seed in 0..400 {
        let (instance, percent) = (varied_instance(seed), [1, 20, 50][seed as usize % 3]);
        let solved =
            run_with(&Ptas, &instance, &Options { eps: percent as f64 / 100.0, seed, ..Options::default() });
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
    let run = |seed| run_with(&Ptas, &instance, &Options { eps: 0.25, seed, ..Options::default() });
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
    for seed in 0..300 {
        let instance = varied_instance(seed);
        let stop = Stop::new(Some(1 << (seed % 15)), None);
        let solved = solve(&Ptas, &instance, &Options::default(), stop).unwrap();
        let bound = solved.upper_bound().unwrap();
        assert!(optimum(&instance) <= bound, "seed {seed}");
        assert_eq!(solved.certified(), Some(4 * bound <= 5 * solved.throughput()), "seed {seed}");
        if solved.certified() == Some(false) {
            assert_eq!(solved.status(), Status::Budget, "seed {seed}");
            uncertified += 1;
        }
    }
    assert!(uncertified > 50);
}

#[test]
fn ptas_takes_the_edges_of_the_model() {
    for (instance, optimum) in odd_instances() {
        for eps in [1e-300, 0.2] {
            let solved = run_with(&Ptas, &instance, &Options { eps, ..Options::default() });
            assert_eq!((solved.throughput(), solved.certified()), (optimum, Some(true)), "{instance:?}");
        }
        for lambda in [2, 46_341, (1 << 31) - 1, 1 << 31] {
            assert_eq!(run_with(&Ptas, &instance, &pinned(lambda, 1)).status(), Status::Ok);
        }
    }
}
