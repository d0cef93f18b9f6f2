//! Makes runs, each on one thread, several at a time.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;

use anyhow::{Context, Result};

use crate::run::{Shared, make};
use crate::{Grid, Row};

/// More than a main thread has, so that a solver that recurses goes as deep as under `solve`.
const STACK_BYTES: usize = 16 << 20;
const NO_THREAD: &str = "cannot start a thread (use fewer --threads)";

/// What a sweep or a hunt tells its observer while it works.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something doubtful that was noticed before the first run. The results repeat it.
    Warning(&'a str),
    /// The size of the sweep, and which stored rows it keeps.
    Note(&'a str),
    /// This many runs are about to be made, or instances to be tried.
    Planned(usize),
    /// The run of this name has started.
    Started(&'a str),
    /// The run of this name has ended.
    Finished(&'a str),
    /// A hunt has tried an instance. This is the algorithm's ratio on it, if it could be rated.
    Tried(Option<f64>),
}

/// It is called from any thread, and the caller waits for it.
pub type Observer<'a> = &'a (dyn Fn(Event) + Sync);

/// How runs are carried out. None of it changes a row.
#[derive(Clone, Default)]
pub struct Crew<'a> {
    /// By default, one for each core.
    pub threads: Option<usize>,
    /// Once set, runs under way are abandoned and no more begin.
    pub interrupt: Arc<AtomicBool>,
    pub observer: Option<Observer<'a>>,
}

impl Crew<'_> {
    pub fn tell(&self, event: Event) {
        self.observer.inspect(|observer| observer(event));
    }

    pub fn threads(&self) -> usize {
        self.threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from)).max(1)
    }

    /// As many threads, for work that is no grid of runs.
    pub fn pool(&self) -> Result<rayon::ThreadPool> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads()).stack_size(STACK_BYTES);
        pool.build().context(NO_THREAD)
    }

    pub fn interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// Makes `runs`, and hands each row with its run's number to `keep`, on this thread. If that
    /// fails, the rest are abandoned.
    pub(crate) fn run(
        &self,
        grid: &Grid,
        runs: &[usize],
        mut keep: impl FnMut(usize, Row) -> Result<()>,
    ) -> Result<()> {
        self.tell(Event::Planned(runs.len()));
        let by_instance = runs.chunk_by(|&a, &b| grid.case_number(a) == grid.case_number(b));
        let queue = Mutex::new(by_instance.flat_map(|runs| {
            let shared = Shared::default();
            runs.iter().map(move |&run| (run, Arc::clone(&shared)))
        }));
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        thread::scope(|scope| {
            // No buffer: a kill then loses only the runs under way.
            let (sender, rows) = mpsc::sync_channel(0);
            let started = (0..self.threads().min(runs.len())).try_for_each(|_| {
                let sender = sender.clone();
                let work = move || {
                    while let Some((run, shared)) = next().filter(|_| !self.interrupted()) {
                        let name = grid.key(run).to_string();
                        self.tell(Event::Started(&name));
                        let row = make(grid, run, &shared, &self.interrupt);
                        // Ctrl-C may have cut the run, or killed an outside program under it.
                        if self.interrupted() || sender.send((run, row)).is_err() {
                            break;
                        }
                        self.tell(Event::Finished(&name));
                    }
                };
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).map(drop)
            });
            drop(sender);
            (started.context(NO_THREAD))
                .and_then(|()| rows.into_iter().try_for_each(|(run, row)| keep(run, row)))
                .inspect_err(|_| self.interrupt.store(true, Ordering::Relaxed))
        })
    }
}
