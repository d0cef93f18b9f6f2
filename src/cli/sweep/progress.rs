//! What `sweep`, `check`, `hunt` and `lemmas` share while they make runs.

use std::fmt::Write;
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use crate::cli::terminal;
use lab::experiment::Crew;

#[derive(clap::Args)]
pub(in crate::cli) struct Threads {
    /// Runs at a time, each on one thread [default: the number of cores]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
}

impl Threads {
    pub fn crew(&self) -> Crew {
        Crew::new(self.jobs.map(usize::from), terminal::interrupt_flag())
    }
}

#[derive(clap::Args)]
pub(in crate::cli) struct Workers {
    #[command(flatten)]
    pub threads: Threads,
    /// Run the outside programs that a result folder's plan names
    #[arg(long)]
    pub allow_commands: bool,
}

/// A bar on standard error, if that is a terminal. It is wiped when dropped.
pub(in crate::cli) struct Progress(ProgressBar);

impl Progress {
    pub fn new(runs: usize, crew: &Crew, quiet: bool) -> Self {
        if quiet {
            return Self(ProgressBar::hidden());
        }
        let crew = crew.clone();
        let slowest = move |_: &ProgressState, out: &mut dyn Write| {
            if let Some((time, run)) = crew.slowest().filter(|(time, _)| time.as_secs() > 0) {
                let _ = write!(out, "{} s on {run}", time.as_secs());
            }
        };
        // The pace is that of the latest runs. Larger instances come later, so the estimate tends to be low.
        let left = |state: &ProgressState, out: &mut dyn Write| {
            if state.pos() > 0 {
                let _ = write!(out, ", {:#} left at this pace", HumanDuration(state.eta()));
            }
        };
        let template = "{wide_bar} {human_pos}/{human_len} runs, {elapsed}{left}\n{slowest}";
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(runs as u64).with_finish(ProgressFinish::AndClear);
        bar.set_style(style.with_key("left", left).with_key("slowest", slowest));
        bar.enable_steady_tick(Duration::from_millis(500));
        Self(bar)
    }

    pub fn step(&self) {
        self.0.inc(1);
    }
}
