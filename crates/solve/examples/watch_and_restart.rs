//! Solves an instance, watches the run, and goes on from its schedule.
//!
//! Run it with `cargo run -p throughput-lab-solve --example watch_and_restart`.

use throughput_lab_solve::{Instance, Job, Options, Stop, algorithm, solve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A job is its release, its deadline and its size. There are two machines.
    let job = |k: i64| Job::new(k * 37 % 200, k * 37 % 200 + 12 + k % 19, 5 + k % 7);
    let instance = Instance::new((0..90).map(job).collect(), 2)?;
    let exact = algorithm("exact").expect("built in");

    // A small budget of work gives a schedule at once, but no proof.
    let mut options = Options::default();
    let rough = solve(exact, &instance, &options, Stop::new(Some(1000), None))?;
    println!("at first {} jobs are on time ({})", rough.throughput(), rough.status());

    // The second run starts from that schedule, and shows each better schedule or bound.
    options.start = Some(rough.schedule().clone());
    let watched = Stop::default().with_observer(|progress| {
        if let Some(bound) = progress.weight_bound {
            println!("work {:>8}: {} on time, at most {bound}", progress.work, progress.score.weight);
        }
    });
    let best = solve(exact, &instance, &options, watched)?;
    println!("{} jobs are on time, and that is proved optimal: {}", best.throughput(), best.optimal());
    Ok(())
}
