use super::*;
use crate::model::{Instance, Schedule, verify};
use crate::solve::testing::{optimum, optimum_where, random_instance};

fn checked(instance: &Instance, lines: &dyn Fn(Time) -> Option<Lines>, mut stop: Stop) -> (usize, usize) {
    let found = search(instance.jobs(), instance.machines(), lines, Goal::Gap(0.0), &mut stop);
    (verify(instance, &Schedule::new(found.placements)).unwrap(), found.bound)
}

#[test]
fn the_search_equals_brute_force() {
    for seed in 0..3000 {
        let instance = random_instance(seed, 12, 3);
        let best = optimum(&instance);
        assert_eq!(checked(&instance, &|_| None, Stop::default()), (best, best), "{seed}");
    }
}

#[test]
fn the_search_equals_brute_force_between_lines() {
    for seed in 0..3000 {
        let instance = random_instance(seed, 12, 3);
        let spacing = |size| {
            if size < 3 {
                4
            } else if size < 12 {
                16
            } else {
                64
            }
        };
        let offset = seed as Time % 64;
        let best = optimum_where(&instance, |_, time, size| {
            (time..).find(|s| (s + 1..s + size).all(|t| (t - offset) % spacing(size) != 0)).unwrap()
        });
        assert_eq!(
            checked(&instance, &|size| Some(Lines { offset, spacing: spacing(size) }), Stop::default()),
            (best, best),
            "{seed}"
        );
    }
}
