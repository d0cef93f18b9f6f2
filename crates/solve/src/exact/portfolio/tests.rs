use model::{Schedule, verify};

use super::*;
use crate::exact::beam::{Context, Schedules};
use crate::exact::bounds::lagrangian::Guide;
use crate::exact::certificates::Certifier;
use crate::exact::presolve::Presolved;
use crate::exact::settings::Settings;
use crate::exact::worker::Proof;
use crate::testing::{best_score, feature, general_instance, optimum, optimum_where, random_instance};
use crate::{Certificate, check_certificate};

type Rule<'a> = &'a dyn Fn(Time) -> Option<Lines>;

const NO_LINES: Rule = &|_| None;

/// Every threshold forced down, so that a dozen jobs are cut, rounded, indexed and swept.
fn cramped() -> Settings {
    Settings {
        first_width: 1,
        most_steps: 3,
        index_from: 1,
        first_sweep: 1,
        reverse_from: 0,
        pause_every: 1,
        shortest_turn: 200,
        turn_per_window: 0,
        turn_one_in: 1_000_000_000,
        portfolio_from: 0,
        preemptive_from: 0,
        slice_windows: 2,
        blocks_from: 0,
        blocks_loss_one_in: 2,
        ..Settings::default()
    }
}

/// The verified throughput and the bound.
fn answer(
    instance: &Instance,
    lines: Rule,
    goal: Goal,
    settings: &Settings,
    mut stop: Stop,
) -> (usize, usize) {
    let pieces = Pieces::plain(instance.jobs(), instance.machines(), lines);
    let search = Search::in_stages(
        Pieces { settings: settings.clone().into(), ..pieces },
        &Request::new(goal),
        &mut stop,
    );
    (verify(instance, &search.placements.iter().copied().collect()).unwrap(), search.bound() as usize)
}

fn solved(instance: &Instance, lines: Rule, settings: &Settings) -> (usize, usize) {
    answer(instance, lines, Goal::Gap(0.0), settings, Stop::default())
}

/// Multiplies times by `factor` and adds up to `noise` to each, so that few of them coincide.
fn scaled(instance: &Instance, factor: Time, noise: Time) -> Instance {
    let blur = |time: Time, salt: Time| time * factor + (time * 7919 + salt) % (noise + 1);
    let job = |(job, j): (&Job, Time)| {
        Job::new(blur(job.release, j * 31), blur(job.deadline, j * 57), blur(job.processing, 0))
    };
    Instance::new(instance.jobs().iter().zip(0..).map(job).collect(), instance.machines()).unwrap()
}

/// Nested lines, finer for smaller jobs, and the best schedule that respects them.
fn lines_and_optimum(instance: &Instance, offset: Time) -> (impl Fn(Time) -> Option<Lines>, usize) {
    let spacing =
        |size| [(3, 4), (12, 16)].into_iter().find(|&(below, _)| size < below).map(|(_, spacing)| spacing);
    let crosses = |start: Time, size| {
        spacing(size).is_some_and(|every| (start + 1..start + size).any(|t| (t - offset) % every == 0))
    };
    let best =
        optimum_where(instance, |_, time, size| (time..).find(|&start| !crosses(start, size)).unwrap());
    (move |size| spacing(size).map(|spacing| Lines { offset, spacing }), best)
}

/// Runs each part's pricing and one beam search that has no schedule to beat, so that the greedy schedule
/// hides nothing. Returns the sums of the priced bounds, the beam searches' bounds and their values.
fn priced_search(
    pieces: Pieces,
    mirrored: bool,
    (iterations, steps): (usize, usize),
    width: usize,
) -> [Weight; 3] {
    let stop = &mut Stop::default();
    Pieces { settings: cramped().into(), ..pieces }.split().iter().fold([0; 3], |sums, forwards| {
        let problem = forwards.facing(mirrored);
        let mut subgradient = Subgradient::new(problem, stop).unwrap();
        let guide = &if iterations > 0 {
            subgradient.run(problem, iterations, steps, stop).unwrap()
        } else {
            Guide::default()
        };
        let prices = &Prices::new(problem, &subgradient, steps, stop).unwrap();
        let context = Context { problem, prices, guide };
        let mut search = Schedules::search(context, 0, width, 0);
        while search.advance(context, usize::MAX, stop, |_| ()).unwrap() {}
        let order = problem.forwards(search.best_order());
        assert!(forwards.starts(&order).all(|(task, _, start)| forwards.task(task).may_start_at(start)));
        let own = [prices.bound, search.bound(), forwards.value_of(&order)];
        std::array::from_fn(|at| sums[at] + problem.outer(own[at]))
    })
}

fn assert_searches_enclose<'a>(pieces: impl Fn() -> Pieces<'a>, best: Weight, seed: u64) {
    let pricing = ([0, 3, 40][seed as usize % 3], [2, 12, 100, 2000, 2000][seed as usize % 5]);
    let mirrored = seed % 7 < 3;
    let [priced, narrow, _] = priced_search(pieces(), mirrored, pricing, 1);
    assert!(priced >= best && narrow >= best, "{seed}");
    assert_eq!(priced_search(pieces(), mirrored, pricing, 1 << 20)[1..], [best, best], "{seed}");
}

#[test]
fn the_search_equals_brute_force() {
    for seed in 0..2000 {
        let coarse = random_instance(seed, 12, [3, 8][seed as usize % 2]);
        for instance in [scaled(&coarse, 1000, 999), coarse] {
            let best = optimum(&instance);
            assert_eq!(solved(&instance, NO_LINES, &Settings::default()), (best, best), "{seed}");
            assert_eq!(solved(&instance, NO_LINES, &cramped()), (best, best), "{seed}");
        }
    }
}

#[test]
fn the_search_equals_brute_force_between_lines() {
    for seed in 0..2000 {
        let instance = random_instance(seed, 12, 3);
        let (lines, best) = lines_and_optimum(&instance, seed as Time % 16);
        assert_eq!(solved(&instance, &lines, &Settings::default()), (best, best), "{seed}");
        assert_eq!(solved(&instance, &lines, &cramped()), (best, best), "{seed}");
    }
}

#[test]
fn any_prices_and_any_width_give_a_bound_and_a_full_width_gives_the_optimum() {
    for seed in 0..1500 {
        let coarse = random_instance(seed, 12, 3);
        let fine = scaled(&coarse, 1000, 999);
        let (lines, canonical) = lines_and_optimum(&coarse, seed as Time % 16);
        for (instance, lines, best) in [
            (&coarse, NO_LINES, optimum(&coarse)),
            (&fine, NO_LINES, optimum(&fine)),
            (&coarse, &lines, canonical),
        ] {
            assert_searches_enclose(
                || Pieces::plain(instance.jobs(), instance.machines(), lines),
                best as Weight,
                seed,
            );
        }
    }
}

#[test]
fn so_it_is_with_every_combination_of_features() {
    for seed in 0..6000 {
        // The exchange of like jobs has most to do where weights are all that is added.
        let features = if seed < 3200 { seed % feature::COMBINATIONS } else { feature::WEIGHTS };
        let instance = general_instance(seed, 11, [1, 3, 6][seed as usize / 32 % 3], features);
        let presolved = || Presolved::new(&instance, usize::MAX);
        let best = instance.value_of(best_score(&instance)) - presolved().instant_value;
        assert_searches_enclose(|| presolved().pieces, best, seed);
    }
}

/// How many runs took each of the paths that only long runs take with the default settings.
#[derive(Debug, Default)]
struct Reached {
    blocks: usize,
    paired: usize,
    backwards: usize,
    preemptive: usize,
    slices: usize,
}

/// The verified value, and the lower of the search's bound and its certificate's, which the checker has
/// confirmed.
fn certified(
    instance: &Instance,
    settings: &Settings,
    mut stop: Stop,
    reached: &mut Reached,
) -> (Weight, Weight) {
    let presolved = Presolved::new(instance, usize::MAX);
    let (certifier, offset) = (Certifier::new(&presolved), presolved.instant_value);
    let request = Request { keep_proofs: true, ..Request::new(Goal::Gap(0.0)) };
    let search = Search::in_stages(
        Pieces { settings: settings.clone().into(), ..presolved.pieces },
        &request,
        &mut stop,
    );
    let placed =
        search.placements.iter().map(|&p| Placement::new(p.job, p.machine, p.start + presolved.origin));
    let schedule: Schedule = placed.chain(presolved.instant).collect();
    verify(instance, &schedule).unwrap();

    let any = |holds: fn(&Part) -> bool| usize::from(search.parts.iter().any(holds));
    reached.blocks += usize::from(search.left_out > 0);
    reached.paired += any(|part| part.best.paired);
    reached.backwards +=
        any(|part| matches!(part.best.proof, Some((_, Proof::Priced { mirrored: true, .. }))));
    reached.preemptive += any(|part| matches!(part.best.proof, Some((_, Proof::Preemptive(_)))));

    let (bound, mut text) = (search.bound() + offset, Vec::new());
    let certificate = Certificate::new(certifier.with(search), instance, bound, &Stop::default());
    let written = certificate.write(&mut text).unwrap();
    assert_eq!(check_certificate(instance, text.as_slice()), Ok(written));
    if let Some(cause) = certificate.why_weaker(written) {
        assert!(cause.contains("slices"), "{cause}");
        reached.slices += 1;
    }
    (instance.value_of(instance.score(&schedule)), bound.min(instance.value_of(written)))
}

#[test]
fn with_every_feature_and_every_worker_each_stop_certifies_a_bound_and_the_last_is_the_optimum() {
    let (mut gaps, mut reached) = (0, Reached::default());
    for seed in 0..2000 {
        // Only one machine with no feature but weights gets the preemptive relaxation.
        let features = seed % if seed < 1600 { feature::COMBINATIONS } else { 2 * feature::WEIGHTS };
        let machines = if seed < 1600 { [1, 2, 3, 8][seed as usize / 32 % 4] } else { 1 };
        let instance = general_instance(seed, 12, machines, features);
        let best = instance.value_of(best_score(&instance));
        assert_eq!(certified(&instance, &cramped(), Stop::default(), &mut reached), (best, best), "{seed}");
        let stops = [Stop::new(Some(seed * 7 % 4000), None), Stop::default().with_memory(seed as usize * 3)];
        for stop in stops {
            let (value, bound) = certified(&instance, &cramped(), stop, &mut reached);
            assert!(value <= best && best <= bound, "{seed}");
            gaps += usize::from(value < bound);
        }
    }
    let Reached { blocks, paired, backwards, preemptive, slices } = reached;
    assert!((1..100).contains(&slices), "{reached:?}");
    assert!(gaps > 500 && blocks.min(paired).min(backwards).min(preemptive) > 50, "{gaps} gaps, {reached:?}");
}

/// Past the reach of brute force, the checker is the judge. These instances outgrow a frame.
#[test]
fn a_larger_instance_with_every_feature_has_its_bound_certified() {
    let busy = Settings { most_steps: usize::MAX, shortest_turn: 5000, ..cramped() };
    let (mut proved, mut reached) = (0, Reached::default());
    for seed in 0..2 * feature::COMBINATIONS {
        let instance = general_instance(seed, 160, [1, 2, 8][seed as usize % 3], seed / 2);
        let (value, bound) = certified(&instance, &busy, Stop::new(Some(3_000_000), None), &mut reached);
        assert!(value <= bound, "{seed}");
        proved += usize::from(value == bound);
    }
    assert!(proved > 20 && reached.paired > 20, "{proved} proved, {reached:?}");
}

#[test]
fn a_run_cut_short_still_bounds_the_optimum() {
    let mut gaps = 0;
    for seed in 0..1000 {
        let instance = random_instance(seed, 12, 3);
        let best = optimum(&instance);
        let budgets = [0, 300, 1000, 3000].map(|budget| Stop::new(Some(budget), None));
        for stop in budgets.into_iter().chain([0, 2000].map(|bytes| Stop::default().with_memory(bytes))) {
            let (throughput, bound) = answer(&instance, NO_LINES, Goal::Gap(0.0), &cramped(), stop);
            assert!(throughput <= best && best <= bound, "{seed}");
            gaps += usize::from(throughput < bound);
        }
    }
    assert!(gaps > 1000, "only {gaps} runs were cut short");
}

#[test]
fn a_full_memory_cap_ends_the_search_and_says_so() {
    let jobs =
        [Job::new(0, 4, 3), Job::new(1, 3, 1), Job::new(0, 9, 4), Job::new(2, 8, 3), Job::new(0, 3, 2)];
    let found = search(&jobs, 1, NO_LINES, Goal::Gap(0.0), &mut Stop::default().with_memory(0));
    assert_eq!(found.halt, Some(Halt::Memory));
    assert!(!found.placements.is_empty());
}

#[test]
fn a_goal_short_of_the_optimum_is_met() {
    for seed in 0..500 {
        let instance = random_instance(seed, 12, 3);
        let best = optimum(&instance);
        let reach = |goal| answer(&instance, NO_LINES, goal, &cramped(), Stop::default());
        let (throughput, bound) = reach(Goal::Gap(0.25));
        assert!(4 * throughput >= 3 * bound && bound >= best, "{seed}");
        assert_eq!(reach(Goal::Settle(best)).1, best, "{seed}");
        assert_eq!(reach(Goal::Settle(best.saturating_sub(1))).0, best, "{seed}");
    }
}

/// These instances outgrow a frame and fill the index's blocks, which a dozen jobs never do.
#[test]
fn order_scale_and_thresholds_leave_the_optimum_of_a_larger_instance_alone() {
    for seed in 0..60 {
        let instance = random_instance(seed, 120, 2);
        let (best, bound) = solved(&instance, NO_LINES, &Settings::default());
        assert_eq!(best, bound, "{seed}");
        // Backwards in time, the same schedules exist and the search meets none of the same states.
        let mirrored = instance
            .jobs()
            .iter()
            .rev()
            .map(|job| Job::new(99_999 - job.deadline, 99_999 - job.release, job.processing));
        let mirrored = Instance::new(mirrored.collect(), instance.machines()).unwrap();
        assert_eq!(
            solved(&mirrored, NO_LINES, &Settings { most_steps: usize::MAX, ..cramped() }),
            (best, best),
            "{seed}"
        );
        assert_eq!(
            solved(&scaled(&instance, 1_000_000_000, 0), NO_LINES, &Settings::default()),
            (best, best),
            "{seed}"
        );
    }
}

#[test]
fn times_at_the_limit_do_not_overflow() {
    for seed in 0..300 {
        let instance = random_instance(seed, 10, 3);
        let last = instance
            .jobs()
            .iter()
            .map(|job| job.deadline.max(job.release).max(job.processing))
            .max()
            .unwrap();
        let mut jobs = scaled(&instance, (1 << 62) / last, 0).jobs().to_vec();
        jobs.extend([Job::new(0, 1 << 62, 1), Job::new(0, 1 << 62, 1 << 62)]);
        let huge = Instance::new(jobs, instance.machines()).unwrap();
        let best = optimum(&huge);
        assert_eq!(solved(&huge, NO_LINES, &Settings::default()), (best, best), "{seed}");
    }
}
