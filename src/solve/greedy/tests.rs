use super::*;
use crate::model::Time;
use crate::solve::testing::{optimum, random_instance, run};
use crate::solve::{Options, Solver};

type Starts = Vec<(usize, Time)>;

fn starts(solver: &dyn Solver, instance: &Instance) -> Starts {
    run(solver, instance).schedule().placements().iter().map(|p| (p.job, p.start)).collect()
}

fn naive_dispatch(instance: &Instance, priority: fn(&Job) -> (Time, Time)) -> Starts {
    let jobs = instance.jobs();
    let mut left: Vec<usize> = (0..jobs.len()).collect();
    let (mut free, mut starts) = (vec![0; instance.machines()], vec![]);
    for now in 0..jobs.iter().map(|job| job.deadline).max().unwrap_or(0) {
        for free in free.iter_mut().filter(|free| **free <= now) {
            let ready = left
                .iter()
                .filter(|&&j| jobs[j].release <= now && now + jobs[j].processing <= jobs[j].deadline);
            if let Some(&j) = ready.min_by_key(|&&j| (priority(&jobs[j]), j)) {
                left.retain(|&other| other != j);
                starts.push((j, now));
                *free = now + jobs[j].processing;
            }
        }
    }
    starts
}

fn naive_earliest_finish(instance: &Instance) -> Starts {
    let jobs = instance.jobs();
    let mut left: Vec<usize> = (0..jobs.len()).collect();
    let mut starts = vec![];
    for _ in 0..instance.machines() {
        let mut now = 0;
        while let Some((end, _, j)) = left
            .iter()
            .map(|&j| (jobs[j].release.max(now) + jobs[j].processing, jobs[j].deadline, j))
            .filter(|(end, deadline, _)| end <= deadline)
            .min()
        {
            left.retain(|&other| other != j);
            starts.push((j, end - jobs[j].processing));
            now = end;
        }
    }
    starts
}

#[test]
fn each_baseline_equals_its_naive_twin() {
    for seed in 0..1000 {
        let instance = random_instance(seed, 30, 3);
        assert_eq!(
            starts(&Jackson, &instance),
            naive_dispatch(&instance, |j| (j.deadline, j.processing)),
            "{seed}"
        );
        assert_eq!(
            starts(&ShortestFirst, &instance),
            naive_dispatch(&instance, |j| (j.processing, j.deadline)),
            "{seed}"
        );
        assert_eq!(starts(&EarliestFinish, &instance), naive_earliest_finish(&instance), "{seed}");
    }
}

#[test]
fn earliest_finish_keeps_its_proven_ratio() {
    for seed in 0..1000 {
        let instance = random_instance(seed, 10, 3);
        let ratio = EarliestFinish.guarantee(instance.machines(), &Options::default()).unwrap();
        let throughput = run(&EarliestFinish, &instance).throughput();
        assert!(throughput as f64 >= ratio * optimum(&instance) as f64, "{seed}");
    }
}

#[test]
fn shortest_available_job_is_not_a_half_approximation() {
    let mut jobs = vec![Job::new(0, 10, 10)];
    jobs.extend((1..10).map(|release| Job::new(release, release + 1, 1)));
    let instance = Instance::new(jobs, 1).unwrap();
    assert_eq!(run(&ShortestFirst, &instance).throughput(), 1);
    assert_eq!(run(&EarliestFinish, &instance).throughput(), 9);
}

#[test]
fn baselines_take_times_at_either_end_of_the_range_and_jobs_of_size_zero() {
    for first in [Time::MIN, Time::MAX - 10] {
        let job = |release, deadline, size| Job::new(first + release, first + deadline, size);
        let jobs = vec![job(0, 6, 5), job(5, 10, 5), job(2, 2, 0), job(3, 2, 0), job(0, 10, Time::MAX)];
        let instance = Instance::new(jobs, 1).unwrap();
        for solver in [&Jackson as &dyn Solver, &ShortestFirst, &EarliestFinish] {
            assert_eq!(starts(solver, &instance), [(0, first), (1, first + 5), (2, first + 2)]);
        }
    }
}
