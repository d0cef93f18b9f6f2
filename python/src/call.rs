//! A call works on a thread of its own. The caller's thread waits without the interpreter lock, and takes
//! it only to look for Ctrl-C and to run the user's code.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, ThreadId};
use std::time::Duration;

use pyo3::prelude::*;

use crate::messages::warn;

const LOOK_FOR_SIGNALS_EVERY: Duration = Duration::from_millis(50);
/// What the main thread of the binary has.
const STACK_BYTES: usize = 8 << 20;

/// Work for the caller's thread. `None` says that the call has ended.
type Errand = Option<Box<dyn FnOnce(Python) + Send>>;

/// The way from any thread of a call to the caller's.
#[derive(Clone)]
pub struct Caller {
    /// Set by Ctrl-C, by an exception in the user's code, and by the event `cancel`.
    pub interrupt: Arc<AtomicBool>,
    errands: Sender<Errand>,
    thread: ThreadId,
    cancel: Arc<Option<Py<PyAny>>>,
    raised: Arc<OnceLock<PyErr>>,
}

impl Caller {
    /// Waits for `task`, which runs after those of other threads. Gives `None` once anything has raised.
    pub fn ask<T: Send + 'static>(
        &self,
        task: impl FnOnce(Python) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        if thread::current().id() == self.thread {
            return Python::attach(|py| self.run(py, task));
        }
        let ((answer, answered), caller) = (mpsc::channel(), self.clone());
        self.errands.send(Some(Box::new(move |py| drop(answer.send(caller.run(py, task)))))).ok()?;
        answered.recv().ok()?
    }

    pub fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            self.ask(move |py| warn(py, &warning));
        }
    }

    /// Any interruption is noted before the asker goes on, or its run would be stored as one that ended.
    fn run<T>(&self, py: Python, task: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        if self.raised.get().is_some() {
            return None;
        }
        let is_set = |event: &Py<PyAny>| event.bind(py).call_method0("is_set")?.is_truthy();
        let ended =
            task(py).and_then(|value| Ok((value, (*self.cancel).as_ref().map_or(Ok(false), is_set)?)));
        if !matches!(ended, Ok((_, false))) {
            self.interrupt.store(true, Ordering::Relaxed);
        }
        ended.map(|(value, _)| value).map_err(|error| self.raised.set(error)).ok()
    }
}

/// Says that the call has ended, even by a panic.
struct Running(Caller);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.errands.send(None);
    }
}

/// Gives what `work` returns, and the exception that interrupted it. After Ctrl-C this waits for `work` to
/// save what it has. A second one leaves it behind.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    cancel: Option<Py<PyAny>>,
    work: impl FnOnce(&Caller) -> PyResult<T> + Send + 'static,
) -> PyResult<(T, Option<PyErr>)> {
    let (sender, errands) = mpsc::channel();
    let (thread, cancel, errands) = (thread::current().id(), Arc::new(cancel), Mutex::new(errands));
    let caller =
        Caller { interrupt: Arc::default(), errands: sender, thread, cancel, raised: Arc::default() };
    caller.run(py, |_| Ok(()));
    let running = Running(caller.clone());
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let running = running;
        work(&running.0)
    })?;
    loop {
        match py.detach(|| errands.lock().ok()?.recv_timeout(LOOK_FOR_SIGNALS_EVERY).ok()) {
            Some(None) => break,
            Some(Some(errand)) => errand(py),
            None => {}
        }
        match caller.raised.get() {
            Some(_) => py.check_signals()?,
            None => drop(caller.run(py, |py| py.check_signals())),
        }
    }
    let ended = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    match (ended, caller.raised.get().map(|error| error.clone_ref(py))) {
        (Ok(value), raised) => Ok((value, raised)),
        (Err(error), raised) => Err(raised.unwrap_or(error)),
    }
}

/// The same for `work` that has nothing to show once it is interrupted.
pub fn call<T: Send + 'static>(
    py: Python,
    cancel: Option<Py<PyAny>>,
    work: impl FnOnce(&Caller) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (value, raised) = interruptible(py, cancel, work)?;
    raised.map_or(Ok(value), Err)
}
