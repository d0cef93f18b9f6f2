//! The writer against the checker, and the checker against brute force.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use model::{Block, Instance, Window};

use super::*;
use crate::exact::Exact;
use crate::exact::bounds::lagrangian::Subgradient;
use crate::exact::portfolio::preemptive::tests::solved_alone;
use crate::exact::portfolio::{Goal, Request};
use crate::testing::{best_score, feature, general_instance};
use crate::{Options, Solved, check_certificate, solve};

fn certified(instance: &Instance, stop: Stop) -> Solved {
    solve(&Exact, instance, &Options { certify: true, ..Options::default() }, stop).unwrap()
}

fn checked(instance: &Instance, text: &str) -> Result<Weight, String> {
    let bound = check_certificate(instance, text.as_bytes()).map_err(|error| error.to_string())?;
    Ok(instance.value_of(bound))
}

fn optimum(instance: &Instance) -> Weight {
    instance.value_of(best_score(instance))
}

/// A proof of the optimum from untuned prices, so that even small instances need layers of states.
/// Odd seeds have time running backwards.
fn with_poor_prices(instance: &Instance, seed: u64) -> Certifier {
    let (presolved, stop) = (Presolved::new(instance, usize::MAX), &mut Stop::default());
    let certifier = Certifier::new(&presolved);
    let request = Request { keep_proofs: true, ..Request::new(Goal::Gap(0.0)) };
    let mut certifier = certifier.with(Search::run(presolved.pieces, &request, stop));
    for (problem, proof, _) in &mut certifier.parts {
        let (mirrored, steps) = (seed % 2 == 1, [2, 8, 1000][seed as usize % 3]);
        let problem = problem.facing(mirrored);
        let prices = Prices::new(problem, &Subgradient::new(problem, stop).unwrap(), steps, stop).unwrap();
        *proof = Proof::Priced { mirrored, prices: Arc::new(prices) };
    }
    certifier
}

/// One machine, and the proof of the preemptive relaxation alone.
fn with_intervals(seed: u64, most_jobs: usize) -> (Instance, Certifier) {
    let instance = general_instance(seed, most_jobs, 1, seed / 4 % 2 * feature::WEIGHTS);
    let mut certifier = with_poor_prices(&instance, seed);
    for (problem, proof, bound) in &mut certifier.parts {
        let best = solved_alone(problem);
        if let Some(own) = best.proof {
            (*bound, *proof) = own;
        }
    }
    (instance, certifier)
}

fn text_of(certifier: &Certifier, width: usize, mut stop: Stop) -> (String, Weight) {
    let mut text = Vec::new();
    let bound = certifier.write_at_width(&mut text, width, &mut stop).unwrap();
    (String::from_utf8(text).unwrap(), bound)
}

fn instance_of(seed: u64, most_jobs: usize) -> Instance {
    general_instance(seed, most_jobs, [1, 2, 3, 5, 1][seed as usize % 5], seed / 2 % feature::COMBINATIONS)
}

#[test]
fn every_optimum_gets_a_certificate_that_passes() {
    for seed in 0..1500 {
        let instance = instance_of(seed, if seed % 7 == 0 { 30 } else { 12 });
        let solved = certified(&instance, Stop::default());
        assert_eq!(solved.check_optimum(&instance), Some(Ok(())), "{seed}");
    }
}

#[test]
fn the_checker_follows_every_search_in_both_directions() {
    let mut dominated = 0;
    for seed in 0..3000 {
        let instance = instance_of(seed, if seed % 7 == 0 { 20 } else { 12 });
        let (text, bound) = text_of(&with_poor_prices(&instance, seed), FULL_WIDTH, Stop::default());
        assert_eq!(checked(&instance, &text), Ok(bound), "{seed}");
        assert_eq!(bound, instance.value_of(certified(&instance, Stop::default()).score()), "{seed}");
        dominated += usize::from(text.contains('>'));
    }
    assert!(dominated > 500, "only {dominated} certificates have a dominated state");
}

#[test]
fn the_checker_follows_every_knapsack_and_refuses_one_that_drops_states() {
    let (mut dominated, mut refused) = (0, 0);
    for seed in 0..1000 {
        let (instance, mut certifier) = with_intervals(seed, 30);
        let (text, bound) = text_of(&certifier, FULL_WIDTH, Stop::default());
        assert_eq!(checked(&instance, &text), Ok(bound), "{seed}");
        if let Some((problem, Proof::Preemptive(_), bound)) = certifier.parts.first_mut() {
            dominated += usize::from(text.contains('>'));
            *bound -= problem.unit;
            for width in [1, FULL_WIDTH] {
                assert!(
                    checked(&instance, &text_of(&certifier, width, Stop::default()).0).is_err(),
                    "{seed}"
                );
            }
            refused += 1;
        }
    }
    assert!(dominated > 20 && refused > 300, "{dominated}, {refused}");
}

#[test]
fn a_run_that_was_cut_short_certifies_its_bound() {
    let mut open = 0;
    for seed in 0..400 {
        let instance = instance_of(seed, 60);
        let budgets = [0, 3000, 100_000].map(|budget| Stop::new(Some(budget), None));
        for stop in budgets.into_iter().chain([Stop::default().with_memory(0)]) {
            let solved = certified(&instance, stop);
            let certificate = solved.certificate().unwrap();
            assert_eq!(certificate.check(&instance), Ok(()), "{seed}");
            open += usize::from(!solved.optimal());
        }
    }
    assert!(open > 500, "only {open} runs were cut short");
}

#[test]
fn a_beam_search_that_is_halted_leaves_the_weaker_bound_of_the_prices() {
    let mut weaker = 0;
    for seed in 0..300 {
        let instance = instance_of(seed, 11);
        let (text, bound) =
            text_of(&with_poor_prices(&instance, seed), FULL_WIDTH, Stop::new(Some(400), None));
        assert_eq!(checked(&instance, &text), Ok(bound), "{seed}");
        assert_eq!(text.contains("abandoned"), bound > optimum(&instance), "{seed}");
        weaker += usize::from(text.contains("abandoned"));
    }
    assert!(weaker > 20, "only {weaker} searches were halted");
}

#[test]
fn a_search_that_drops_states_has_its_false_optima_refused() {
    let mut refused = 0;
    for seed in 0..1000 {
        let instance = instance_of(seed, 11);
        let mut certifier = with_poor_prices(&instance, seed);
        let Some((problem, _, bound)) = certifier.parts.first_mut() else { continue };
        *bound -= problem.unit;
        for width in [1, 3, FULL_WIDTH] {
            let (text, claimed) = text_of(&certifier, width, Stop::default());
            assert!(claimed < optimum(&instance) && checked(&instance, &text).is_err(), "{seed}");
            refused += 1;
        }
    }
    assert!(refused > 1000, "only {refused} false optima were tried");
}

/// Changes, drops, repeats or swaps a word. Half of the time that is near a word with much to prove.
fn mutate_text(text: &str, rng: &mut ChaCha8Rng) -> String {
    let mut words: Vec<String> = text.split_whitespace().map(String::from).collect();
    let marks: Vec<usize> = (0..words.len())
        .filter(|&at| {
            ["search", "intervals", "prices", "steps", "scale", "breaks", "class"].contains(&&*words[at])
        })
        .collect();
    let at = match marks.is_empty() || rng.random() {
        true => rng.random_range(0..words.len()),
        false => (marks[rng.random_range(0..marks.len())] + rng.random_range(1..4)).min(words.len() - 1),
    };
    let other = rng.random_range(0..words.len());
    match (rng.random_range(0..10), words[at].parse::<i64>()) {
        (0, _) => drop(words.remove(at)),
        (1, _) => drop(words.drain(at..(at + rng.random_range(2..4)).min(words.len()))),
        (2, _) => words.swap(at, other),
        (3, _) => words.insert(at, words[other].clone()),
        (4, Ok(number)) => words[at] = (number / 2).to_string(),
        (5, Ok(_)) => words[at] = [0, i64::MAX, i64::MIN, -1][other % 4].to_string(),
        (6, Ok(number)) => words[at] = number.saturating_add(1).to_string(),
        (_, Ok(number)) => words[at] = number.saturating_sub(1).to_string(),
        _ => words[at] = ["abandoned", "backwards", ".", "end"][other % 4].into(),
    }
    words.join(" ")
}

/// Mostly changes that can raise the optimum, which makes the certificate's bound false.
fn mutate_instance(instance: &Instance, rng: &mut ChaCha8Rng) -> Instance {
    let jobs = 0..instance.jobs().len();
    let mut windows: Vec<Vec<Window>> = jobs.clone().map(|job| instance.windows(job).collect()).collect();
    let mut weights: Vec<Weight> = jobs.clone().map(|job| instance.weight(job)).collect();
    let mut required: Vec<bool> = jobs.clone().map(|job| instance.is_required(job)).collect();
    let mut blocks: Vec<Block> = instance.blocked().to_vec();
    let (job, other, by) = (rng.random_range(jobs.clone()), rng.random_range(jobs), rng.random_range(1..=3));
    let (donor, own) = (windows[other][0].clone(), &mut windows[job]);
    let (window, block) = (rng.random_range(0..own.len()), other % blocks.len().max(1));
    match rng.random_range(0..12) {
        0 | 1 => own[window].release -= by,
        2 | 3 => own[window].deadline += by,
        4 => own[window].processing = (own[window].processing - by).max(0),
        5 => own[window] = own[window].clone().on([]),
        6 => own.push(donor),
        7 => weights[job] += by as Weight,
        8 => required[job] = !required[job],
        9 if !blocks.is_empty() => blocks[block].end = (blocks[block].end - by).max(blocks[block].start),
        10 if !blocks.is_empty() => blocks[block].machine = Some(job % instance.machines()),
        _ => windows.swap(job, other),
    }
    let changed =
        Instance::from_windows(windows, instance.machines()).and_then(|new| new.with_weights(weights));
    changed.and_then(|new| new.with_required(required)?.with_blocked(blocks)).unwrap()
}

/// Set `MUTATIONS` for a longer run, and give `--nocapture` to see the counts.
#[test]
fn no_mutation_gets_a_false_bound_accepted() {
    const FOR_EACH_INSTANCE: u64 = 40;
    let mutations = std::env::var("MUTATIONS").map_or(20_000, |count| count.parse().unwrap());
    let (mut accepted, mut made_false) = (0, 0);
    for seed in 0..mutations / FOR_EACH_INSTANCE {
        let (instance, rng) = (instance_of(seed, 9), &mut ChaCha8Rng::seed_from_u64(seed));
        let certifier = with_poor_prices(&instance, seed);
        let (instance, certifier) =
            if seed % 4 == 0 { with_intervals(seed, 9) } else { (instance, certifier) };
        let (text, bound) = text_of(&certifier, FULL_WIDTH, Stop::default());
        for round in 0..FOR_EACH_INSTANCE {
            let changed = (round % 4 > 0).then(|| mutate_instance(&instance, rng));
            let mut text = text.clone();
            for _ in 0..[1 + round / 20, 0, 0, 1][round as usize % 4] {
                text = mutate_text(&text, rng);
            }
            let best = optimum(changed.as_ref().unwrap_or(&instance));
            made_false += u64::from(best > bound);
            if let Ok(proved) = checked(changed.as_ref().unwrap_or(&instance), &text) {
                assert!(proved >= best, "seed {seed}, round {round}: {proved} is below {best}\n{text}");
                accepted += 1;
            }
        }
    }
    println!("{mutations} mutations: {accepted} accepted; {made_false} raised the optimum past the bound");
    assert!(accepted > mutations / 20 && made_false > mutations / 20, "{accepted}, {made_false}");
}
