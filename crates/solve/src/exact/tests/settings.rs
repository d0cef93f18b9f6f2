//! No setting within its range can break the search.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::{SettingValue, check_certificate};

/// Each setting at one end of its range, at its default, or anywhere between on a log scale. Half of
/// the seeds start every worker at once, which a small instance would not otherwise need.
fn random_options(seed: u64) -> Options {
    let (rng, mut options) = (&mut ChaCha8Rng::seed_from_u64(seed), Options::default());
    for setting in Exact.settings() {
        let (least, most) = (*setting.range.start(), setting.range.end().min(9e18));
        let is_wait =
            ["portfolio_from", "preemptive_from", "shortest_turn", "turn_per_window", "first_width"];
        let number = match rng.random_range(0..4) {
            _ if seed.is_multiple_of(2) && is_wait.contains(&&*setting.name) => least,
            0 => least,
            1 => most,
            2 => continue,
            _ => ((least + 1.0) * ((most + 1.0) / (least + 1.0)).powf(rng.random()) - 1.0).clamp(least, most),
        };
        let is_whole = matches!(setting.default, SettingValue::Whole(_));
        options
            .settings
            .insert(setting.name.to_string(), if is_whole { number.floor() } else { number }.into());
    }
    Options { certify: true, ..options }
}

/// The run's value and its bound. The checker must accept its certificate.
fn range(instance: &Instance, seed: u64, budget: u64) -> (Score, Score) {
    let solved = solve(&Exact, instance, &random_options(seed), Stop::new(Some(budget), None));
    let (solved, mut text) = (solved.unwrap_or_else(|error| panic!("{seed}: {error}")), Vec::new());
    let written = solved.certificate().unwrap().write(&mut text).unwrap();
    assert_eq!(check_certificate(instance, text.as_slice()), Ok(written), "{seed}");
    (solved.score(), solved.score_bound(instance).unwrap())
}

/// Set `SETTINGS_SEEDS` for a longer run.
fn seeds(share: u64) -> std::ops::Range<u64> {
    0..std::env::var("SETTINGS_SEEDS").map_or(2000, |count| count.parse().unwrap()) / share
}

#[test]
fn any_settings_give_the_optimum_of_brute_force() {
    for seed in seeds(1) {
        let mut instance =
            general_instance(seed, 12, [1, 2, 6][seed as usize % 3], seed / 2 % feature::COMBINATIONS);
        if seed % 5 == 0 && !instance.has_required() {
            let huge = |job: u64| ((job * 7919 + seed) % 9) * 10_u64.pow(13) + job;
            instance =
                instance.clone().with_weights((0..instance.jobs().len() as u64).map(huge).collect()).unwrap();
        }
        let best = best_score(&instance);
        assert_eq!(range(&instance, seed, 1_000_000_000), (best, best), "{seed}");
    }
}

/// A dozen jobs never fill an index, a pool or a slice.
#[test]
fn any_settings_agree_with_the_defaults_on_a_larger_instance() {
    for seed in seeds(20) {
        let features = if seed % 4 < 2 { seed / 4 % 2 } else { seed / 4 % feature::COMBINATIONS };
        let instance = general_instance(seed, 400, [1, 2, 8][seed as usize % 3], features);
        let usual = within(&instance, Stop::new(Some(1_000_000), None));
        let (value, bound) = range(&instance, seed, 2_000_000);
        assert!(Some(value) <= usual.score_bound(&instance) && usual.score() <= bound, "{seed}");
    }
}

#[test]
fn a_setting_reaches_the_search_and_a_default_changes_nothing() {
    let instance = general_instance(4, 200, 2, feature::WEIGHTS);
    let work = |settings| {
        let options = Options { settings, ..Options::default() };
        solve(&Exact, &instance, &options, Stop::default()).unwrap().work()
    };
    let usual = work([].into());
    let defaults = Exact.settings().into_iter().map(|setting| (setting.name.to_string(), setting.default));
    assert_eq!(work(defaults.collect()), usual);
    assert_ne!(work([("first_width".into(), 64.into())].into()), usual);
}
