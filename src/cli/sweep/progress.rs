//! What `sweep`, `check` and `lemmas` share while they make runs.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::terminal;
use crate::experiment::Crew;

#[derive(clap::Args)]
pub(in crate::cli) struct Threads {
    /// Runs at a time, each on one thread [default: the number of cores]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
}

impl Threads {
    pub fn crew(&self) -> Crew {
        Crew { threads: self.jobs.map(usize::from), interrupt: terminal::interrupt_flag() }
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
    pub fn new(runs: usize, quiet: bool) -> Self {
        if quiet {
            return Self(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} runs, {elapsed}");
        let bar = ProgressBar::new(runs as u64).with_finish(ProgressFinish::AndClear);
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.enable_steady_tick(std::time::Duration::from_millis(500));
        Self(bar)
    }

    pub fn step(&self) {
        self.0.inc(1);
    }
}
