use super::*;
use crate::testing::{optimum, random_instance, run};
use crate::{algorithm, solve};
use model::Job;

/// A random instance with its deadlines dealt out again, in the order of its releases.
fn agreeable(seed: u64, most_jobs: usize) -> Instance {
    let mut jobs = random_instance(seed, most_jobs, 1).jobs().to_vec();
    let mut times: [Vec<Time>; 2] =
        [|job: &Job| job.release, |job: &Job| job.deadline].map(|time| jobs.iter().map(time).collect());
    times.iter_mut().for_each(|times| times.sort_unstable());
    for (at, job) in jobs.iter_mut().enumerate() {
        (job.release, job.deadline) = (if seed.is_multiple_of(5) { 0 } else { times[0][at] }, times[1][at]);
    }
    jobs.reverse();
    Instance::new(jobs, 1).unwrap()
}

/// Kise, Ibaraki and Mine's rule as they state it. Gives the jobs on time and their end.
fn naive(instance: &Instance) -> (usize, Time) {
    let end = |jobs: &[Job]| jobs.iter().fold(0, |now: Time, job| now.max(job.release) + job.processing);
    let mut jobs: Vec<Job> = instance.jobs().iter().copied().filter(Job::fits).collect();
    jobs.sort_by_key(|job| (job.release, job.deadline));
    let mut kept = Vec::new();
    for job in jobs {
        kept.push(job);
        if end(&kept) > job.deadline {
            let without = (0..kept.len()).map(|at| [&kept[..at], &kept[at + 1..]].concat());
            kept = without.min_by_key(|rest| end(rest)).unwrap();
        }
    }
    (kept.len(), end(&kept))
}

#[test]
fn it_finds_the_optimum_of_brute_force() {
    for seed in 0..1500 {
        let instance = agreeable(seed, 10);
        assert_eq!(run(&MooreHodgson, &instance).upper_bound(), Some(optimum(&instance)), "{seed}");
    }
}

#[test]
fn it_ends_when_the_published_rule_does() {
    for seed in 0..500 {
        let instance = agreeable(seed, 50);
        let solved = run(&MooreHodgson, &instance);
        let end =
            solved.schedule().placements().last().map_or(0, |p| p.start + instance.jobs()[p.job].processing);
        assert_eq!((solved.throughput(), end), naive(&instance), "{seed}");
    }
}

#[test]
fn exact_encloses_its_optimum_up_to_ten_thousand_jobs_and_more() {
    for (seed, most_jobs) in (0..24).zip([100, 1000, 100, 1000, 100, 20_000].into_iter().cycle()) {
        let instance = agreeable(seed, most_jobs);
        let stop = Stop::new(Some(5_000_000), None);
        let exact = solve(algorithm("exact").unwrap(), &instance, &Options::default(), stop).unwrap();
        let enclosure = exact.throughput()..=exact.upper_bound().unwrap();
        assert!(enclosure.contains(&run(&MooreHodgson, &instance).throughput()), "{seed}");
    }
}

#[test]
fn it_is_skipped_outside_its_case_and_claims_no_bound_when_halted() {
    let attempt =
        |instance, budget| solve(&MooreHodgson, &instance, &Options::default(), Stop::new(budget, None));
    let nested = Instance::new(vec![Job::new(0, 9, 2), Job::new(1, 8, 2)], 1).unwrap();
    let weighted = Instance::new(vec![Job::new(0, 9, 2)], 1).unwrap().with_weights(vec![2]).unwrap();
    for instance in [nested, weighted, agreeable(1, 9).with_machines(2).unwrap()] {
        assert!(matches!(attempt(instance, None), Err(SolveError::Skipped(_))));
    }
    assert_eq!(attempt(agreeable(1, 50), Some(100)).unwrap().upper_bound(), None);
}
