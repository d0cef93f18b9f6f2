//! What `sweep`, `check`, `hunt` and `lemmas` share while they make runs.

use std::fmt::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use crate::cli::terminal;
use lab::{Crew, Event, Observer};

#[derive(clap::Args)]
pub(in crate::cli) struct Threads {
    /// Runs at a time, each on one thread [default: the number of cores]
    #[arg(long, short, visible_alias = "threads", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> Option<usize> {
        self.jobs.map(usize::from)
    }

    pub fn crew<'a>(&self, observer: Observer<'a>) -> Crew<'a> {
        Crew { threads: self.count(), interrupt: terminal::interrupt_flag(), observer: Some(observer) }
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

/// Shows events on standard error, with a bar if that is a terminal.
pub(in crate::cli) struct Progress {
    bar: ProgressBar,
    quiet: bool,
    warnings: AtomicUsize,
    /// The runs under way, in the order in which they began.
    under_way: Arc<Mutex<Vec<(Instant, String)>>>,
    worst_ratio: Mutex<f64>,
}

impl Progress {
    /// The bar counts `steps`, such as "runs".
    pub fn new(steps: &str, quiet: bool) -> Self {
        let under_way = Arc::<Mutex<Vec<(Instant, String)>>>::default();
        let runs = Arc::clone(&under_way);
        let slowest = move |_: &ProgressState, out: &mut dyn Write| {
            let runs = runs.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some((began, run)) = runs.first().filter(|(began, _)| began.elapsed().as_secs() > 0) {
                let _ = write!(out, "{} s on {run}", began.elapsed().as_secs());
            }
        };
        // The pace is that of the latest runs. Larger instances come later, so the estimate tends to be low.
        let left = |state: &ProgressState, out: &mut dyn Write| {
            if state.pos() > 0 {
                let _ = write!(out, ", {:#} left at this pace", HumanDuration(state.eta()));
            }
        };
        let template = format!(
            "{{wide_bar}} {{human_pos}}/{{human_len}} {steps}, {{elapsed}}{{left}}\n{{slowest}}{{msg}}"
        );
        let style = ProgressStyle::with_template(&template).expect("the template is valid");
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
        let bar = bar
            .with_style(style.with_key("left", left).with_key("slowest", slowest))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, quiet, under_way, warnings: AtomicUsize::new(0), worst_ratio: Mutex::new(f64::INFINITY) }
    }

    pub fn show(&self, event: Event) {
        let under_way = || self.under_way.lock().unwrap_or_else(PoisonError::into_inner);
        match event {
            Event::Warning(text) => {
                self.warnings.fetch_add(1, Ordering::Relaxed);
                terminal::warn(text);
            }
            Event::Note(text) if !self.quiet => terminal::note(text),
            Event::Planned(steps) => {
                self.bar.set_length(steps as u64);
                self.bar.enable_steady_tick(Duration::from_millis(500));
            }
            Event::Started(run) => under_way().push((Instant::now(), run.into())),
            Event::Finished(run) => {
                under_way().retain(|(_, other)| other != run);
                self.bar.inc(1);
            }
            Event::Tried(ratio) => {
                let mut worst = self.worst_ratio.lock().unwrap_or_else(PoisonError::into_inner);
                if let Some(ratio) = ratio.filter(|&ratio| ratio < *worst) {
                    *worst = ratio;
                    self.bar.set_message(format!("worst ratio {ratio:.3}"));
                }
                self.bar.inc(1);
            }
            _ => {}
        }
    }

    /// Wipes the bar. Gives the number of warnings that were shown.
    pub fn finish(&self) -> usize {
        self.bar.finish_and_clear();
        self.warnings.load(Ordering::Relaxed)
    }
}
