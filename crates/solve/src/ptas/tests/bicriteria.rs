use num_bigint::BigUint;

use super::{detail, instance, nested_instance, odd_instances, run_with};
use crate::ptas::{Bicriteria, rounded_instance};
use crate::testing::{optimum, random_instance};
use crate::{Options, SolveError, Stop, solve};
use model::{Speed, Time};

fn at_speed(speed: &str, eps: f64) -> Options {
    Options { speed: speed.parse().unwrap(), eps, ..Options::default() }
}

fn round(sizes: &[Time], speed: Speed) -> Vec<Time> {
    let jobs: Vec<_> = sizes.iter().map(|&size| (0, 1, size)).collect();
    let rounded = rounded_instance(&instance(&jobs, 1), speed, &mut Stop::default()).unwrap();
    rounded.jobs().iter().map(|job| job.processing).collect()
}

#[test]
fn a_size_is_rounded_to_the_ceiling_of_the_last_power_below_it() {
    for (text, above, below) in [("1.1", 11_u32, 10_u32), ("1.5", 3, 2), ("2", 2, 1), ("1000", 1000, 1)] {
        let ceiling = |k| {
            (BigUint::from(above).pow(k) + BigUint::from(below).pow(k) - 1_u8) / BigUint::from(below).pow(k)
        };
        let powers: Vec<Time> = (0..).map_while(|k| Time::try_from(ceiling(k)).ok()).collect();
        let sizes: Vec<Time> = powers.iter().flat_map(|&power| [power - 1, power, power + 1]).collect();
        let last_below = |size: &Time| powers.iter().rfind(|&power| power <= size).copied().unwrap_or(0);
        assert_eq!(round(&sizes, text.parse().unwrap()), sizes.iter().map(last_below).collect::<Vec<_>>());
    }
}

#[test]
fn the_speed_pays_for_the_rounding_at_any_magnitude() {
    let sizes: Vec<Time> =
        (0..63).flat_map(|bits| [Time::MAX >> bits, (Time::MAX >> bits) / 3 + 1]).collect();
    for speed in ["1.000001", "1.01", "999.999999"].map(|text| text.parse::<Speed>().unwrap()) {
        let (numerator, denominator) = speed.fraction();
        for (&size, rounded) in sizes.iter().zip(round(&sizes, speed)) {
            assert!(rounded <= size);
            assert!(
                i128::from(size) * i128::from(denominator) <= i128::from(rounded) * i128::from(numerator)
            );
        }
    }
}

#[test]
fn bicriteria_keeps_one_minus_eps_of_the_optimum_at_normal_speed() {
    let (mut above, mut merged) = (0, 0);
    for seed in 0..400 {
        let instance =
            if seed % 2 == 0 { random_instance(seed, 10, 3) } else { nested_instance(seed, 9, 1, 40) };
        let (speed, percent) = [("1.1", 5), ("1.5", 20), ("3", 40)][seed as usize % 3];
        let solved = run_with(&Bicriteria, &instance, &at_speed(speed, percent as f64 / 100.0));
        let optimum = optimum(&instance);
        assert_eq!(solved.certified(), Some(true), "seed {seed}");
        assert!((100 - percent) * optimum <= 100 * solved.throughput(), "seed {seed}");
        assert!(optimum <= solved.upper_bound().unwrap() && !solved.optimal(), "seed {seed}");
        above += usize::from(solved.throughput() > optimum);
        merged += usize::from((detail(&solved, "rounded_sizes") as usize) < instance.sizes().len());
    }
    assert!(above > 40 && merged > 40, "{above} and {merged}");
}

/// Rounded up to 4, as the paper's text has it, neither job would fit its window.
#[test]
fn rounding_sizes_up_would_lose_every_job() {
    let given = instance(&[(0, 3, 3), (3, 6, 3)], 1);
    assert_eq!((optimum(&given), optimum(&instance(&[(0, 3, 4), (3, 6, 4)], 1))), (2, 0));
    assert_eq!(run_with(&Bicriteria, &given, &at_speed("2", 0.1)).throughput(), 2);
}

#[test]
fn bicriteria_refuses_normal_speed() {
    let refused = solve(&Bicriteria, &instance(&[], 1), &Options::default(), Stop::default());
    assert!(matches!(refused, Err(SolveError::Usage(cause)) if cause.contains("--speed")));
}

#[test]
fn bicriteria_takes_the_edges_of_the_model() {
    for (instance, optimum) in odd_instances() {
        assert!(run_with(&Bicriteria, &instance, &at_speed("1.000001", 0.01)).throughput() >= optimum);
    }
}
