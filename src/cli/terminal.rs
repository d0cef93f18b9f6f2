//! Standard output, standard error and Ctrl-C.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::Context;

use super::Exit;

/// Writes results to standard output. A reader that has gone, as with `| head`, is no error.
pub(super) fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

/// Writes a result and a line end to standard output.
pub(super) fn print(text: impl Display) -> anyhow::Result<()> {
    print_with(|out| writeln!(out, "{text}"))
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub(super) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub(super) fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

pub(super) fn error(text: impl Display) {
    note(format_args!("error: {text}"));
}

/// A flag that Ctrl-C or a request to terminate sets from now on. A second one ends the process.
pub(super) fn interrupt_flag() -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let flag = FLAG.get_or_init(|| {
        let flag = Arc::new(AtomicBool::new(false));
        let raised = Arc::clone(&flag);
        let under_nohup = ignore_hang_up();
        // Without a handler the signal still ends the process, only less tidily.
        let _ = ctrlc::set_handler(move || {
            if raised.swap(true, Ordering::Relaxed) {
                std::process::exit(Exit::Interrupted as i32);
            }
        });
        // The handler takes hang-ups too, which whoever started us may have wanted ignored.
        if under_nohup {
            ignore_hang_up();
        }
        flag
    });
    Arc::clone(flag)
}

/// Ignores hang-ups from now on, and says whether they were ignored already.
#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library cannot ask how a signal is handled")]
fn ignore_hang_up() -> bool {
    // SAFETY: to ignore a signal runs no code.
    unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN }
}

#[cfg(not(unix))]
fn ignore_hang_up() -> bool {
    false
}
