//! Adds an algorithm and compares it with the built-in ones.
//!
//! `cargo run --example own_algorithm [DIR]`

use std::process::ExitCode;

use throughput_lab::{
    Instance, Options, Outcome, Placement, Schedule, SolveError, Solver, Stop, Sweep, Time,
};

/// Takes the jobs from the smallest up, and puts each in the first gap that holds it.
struct FirstFit;

impl Solver for FirstFit {
    fn name(&self) -> &str {
        "first-fit"
    }

    fn solve(&self, instance: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let jobs = instance.jobs();
        let mut order: Vec<usize> = (0..jobs.len()).filter(|&j| jobs[j].fits()).collect();
        order.sort_by_key(|&j| (jobs[j].processing, jobs[j].deadline));

        // For each machine, the intervals in which it is busy, in order.
        let mut machines: Vec<Vec<(Time, Time)>> = vec![Vec::new(); instance.machines()];
        let mut placements = Vec::new();
        let mut halt = None;
        for j in order {
            // Counting work is what lets budgets and time limits stop a solver.
            if let Err(cause) = stop.spend(1 + placements.len() as u64) {
                halt = Some(cause);
                break;
            }
            let job = jobs[j];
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
        let mut outcome = Outcome::new(Schedule::new(placements));
        outcome.halt = halt;
        Ok(outcome)
    }
}

/// The first time from `release` on at which `size` units are free.
fn first_gap(busy: &[(Time, Time)], release: Time, size: Time) -> Time {
    busy.iter().fold(release, |start, &(from, to)| if from - start < size { start.max(to) } else { start })
}

fn main() -> ExitCode {
    let dir = std::env::args().nth(1).unwrap_or_else(|| "results/runs/own-algorithm".into());
    // With `rerun`, even a folder that an earlier version filled is brought up to date.
    let sweep = Sweep::new().solver(&FirstFit).n([20, 40]).c(2..=3).m([1, 2]).seeds(3).rerun(true);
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
