//! Adds a randomised algorithm with two settings, and compares it with the built-in ones.
//!
//! `cargo run --example own_algorithm [DIR]`

use std::process::ExitCode;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use throughput_lab::{
    Instance, Options, Outcome, Placement, Schedule, Setting, SolveError, Solver, Stop, Sweep, Time, settings,
};

settings! {
    struct Tries {
        /// The number of orders to try.
        tries: u32 = 10; 1.0..=1e9,
        /// Each size is misjudged by up to this share of it.
        noise: f64 = 0.5; 0.0..=10.0,
    }
}

/// Takes the jobs roughly from the smallest up, and keeps the best of several such orders.
struct FirstFit;

impl Solver for FirstFit {
    fn name(&self) -> &str {
        "first-fit"
    }

    fn settings(&self) -> Vec<Setting> {
        Tries::declared()
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let (Tries { tries, noise }, jobs) = (Tries::of(options), instance.jobs());
        let mut random = ChaCha8Rng::seed_from_u64(options.seed);
        let mut best = Outcome::default();
        for _ in 0..tries {
            // Counting work is what lets budgets and time limits stop a solver.
            if let Err(halt) = stop.spend((jobs.len() * jobs.len()) as u64) {
                best.halt = Some(halt);
                break;
            }
            let guess: Vec<f64> = jobs
                .iter()
                .map(|job| job.processing as f64 * (1.0 + random.random_range(-noise..=noise)))
                .collect();
            let mut order: Vec<usize> = (0..jobs.len()).collect();
            order.sort_by(|&a, &b| guess[a].total_cmp(&guess[b]));
            let schedule = first_fit(instance, &order);
            if schedule.throughput() > best.schedule.throughput() {
                // An offer is verified and traced, and still counts if the answer comes too late.
                stop.offer(&schedule)?;
                best.schedule = schedule;
            }
        }
        Ok(best)
    }
}

/// Puts each job, in this order, in the first gap that holds it.
fn first_fit(instance: &Instance, order: &[usize]) -> Schedule {
    // For each machine, the intervals in which it is busy, in order.
    let mut machines: Vec<Vec<(Time, Time)>> = vec![Vec::new(); instance.machines()];
    let mut placements = Vec::new();
    for &j in order {
        let job = instance.jobs()[j];
        for (machine, busy) in machines.iter_mut().enumerate() {
            let start = first_gap(busy, job.release, job.processing);
            if start <= job.latest_start() {
                let interval = (start, start + job.processing);
                busy.insert(busy.partition_point(|&other| other < interval), interval);
                placements.push(Placement::new(j, machine, start));
                break;
            }
        }
    }
    Schedule::new(placements)
}

/// The first time from `release` on at which `size` units are free.
fn first_gap(busy: &[(Time, Time)], release: Time, size: Time) -> Time {
    busy.iter().fold(release, |start, &(from, to)| if from - start < size { start.max(to) } else { start })
}

fn main() -> ExitCode {
    let dir = std::env::args().nth(1).unwrap_or_else(|| "results/runs/own-algorithm".into());
    // With `rerun`, even a folder that an earlier version filled is brought up to date.
    let sweep = Sweep::new()
        .solver(&FirstFit)
        .setting("first-fit", "tries", [1, 30])
        .repeats(3)
        .n([20, 40])
        .c([3])
        .m([1, 2])
        .seeds(3)
        .rerun(true);
    match sweep.run(&dir) {
        Ok(results) => {
            println!("{}\n\nreport: {dir}/report.html", results.summary());
            // An invalid schedule or a panic costs only its row, so ask whether there was any.
            let faults = results.faults();
            faults.iter().for_each(|fault| eprintln!("error: {fault}"));
            if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
