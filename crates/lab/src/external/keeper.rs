//! A process between the harness and an outside program, which ends all that the program started.
//!
//! The keeper's standard input is a pipe from the harness, its lifeline. When the program ends or
//! the lifeline closes, the keeper kills the program's process group. The lifeline closes however
//! the harness ends, even by SIGKILL. On Linux the keeper also adopts every orphan below it, and so
//! finds the daemons that left the group.
//!
//! The keeper is a fork of a threaded process that never calls `exec`. It may therefore make only
//! system calls: no allocation, no lock, no panic.
#![expect(unsafe_code, reason = "the standard library has no fork, process-group kill or subreaper")]

use std::ffi::{CStr, CString};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::ptr::null_mut;

use libc::{c_int, pid_t};

const LIFELINE: c_int = libc::STDIN_FILENO;
const NAP_MILLISECONDS: c_int = 1;

/// Makes `command` spawn a keeper, whose child is the program. Closing the spawned process's
/// standard input ends both. Its exit status is the program's, or 128 plus a fatal signal. Last of
/// all, it writes what the program used into the file `receipt`.
pub(super) fn attach(command: &mut Command, receipt: &Path) -> io::Result<()> {
    let receipt = CString::new(receipt.as_os_str().as_bytes())?;
    // In a group of its own the keeper is out of reach of Ctrl-C, which is the harness's to handle.
    command.stdin(Stdio::piped()).process_group(0);
    // SAFETY: `split` makes only system calls, which is all that is allowed between fork and exec.
    unsafe { command.pre_exec(move || split(&receipt)) };
    Ok(())
}

/// The processor time of the program and of all that it started, and the peak memory of the largest
/// of those processes if the system's count can be trusted.
pub(super) fn read_receipt(receipt: &Path) -> Option<(f64, Option<u64>)> {
    let bytes = std::fs::read(receipt).ok()?;
    let &[micros, largest] = bytes.as_chunks().0 else { return None };
    // The program began as a fork of this process, and the count includes what it held then.
    let largest = Some(u64::from_ne_bytes(largest)).filter(|&largest| largest > usage(libc::RUSAGE_SELF)[1]);
    Some((u64::from_ne_bytes(micros) as f64 / 1e6, largest))
}

/// Microseconds of processor time, and the peak of resident bytes.
fn usage(whose: c_int) -> [u64; 2] {
    // SAFETY: the struct may start as zeros, and the pointer is to a local.
    let used = unsafe {
        let mut used: libc::rusage = std::mem::zeroed();
        libc::getrusage(whose, &mut used);
        used
    };
    let micros = |time: libc::timeval| time.tv_sec as u64 * 1_000_000 + time.tv_usec as u64;
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    [micros(used.ru_utime) + micros(used.ru_stime), used.ru_maxrss as u64 * unit]
}

/// Returns only in the process that goes on to become the program.
fn split(receipt: &CStr) -> io::Result<()> {
    // SAFETY: the path is a C string, and no other call takes a pointer.
    unsafe {
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong);
        match libc::fork() {
            -1 => Err(io::Error::last_os_error()),
            0 => {
                libc::setpgid(0, 0);
                let nothing = libc::open(c"/dev/null".as_ptr(), libc::O_RDONLY | libc::O_CLOEXEC);
                if libc::dup2(nothing, LIFELINE) < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
            }
            program => libc::_exit(keep(program, receipt)),
        }
    }
}

/// The keeper's whole life. Gives its exit status.
fn keep(program: pid_t, receipt: &CStr) -> c_int {
    let mut status = 0;
    let mut lifeline = libc::pollfd { fd: LIFELINE, events: libc::POLLIN, revents: 0 };
    // SAFETY: each pointer is null, to a local or to a C string, and a signal set may start as zeros.
    unsafe {
        // The harness's handlers must not run here, and a signal meant for it must not end the keeper.
        let mut signals = std::mem::zeroed();
        libc::sigfillset(&mut signals);
        libc::sigprocmask(libc::SIG_SETMASK, &signals, null_mut());
        close_all_but_lifeline();
        while !has_ended(program) && libc::poll(&mut lifeline, 1, NAP_MILLISECONDS) == 0 {}
        // The program is not reaped yet, so its id cannot have passed to another process. It goes
        // first, so that it cannot form its group after the group was killed.
        libc::kill(program, libc::SIGKILL);
        libc::kill(-program, libc::SIGKILL);
        libc::waitpid(program, &mut status, 0);
        // Each death may hand the keeper further orphans.
        while kill_children() && libc::waitpid(-1, null_mut(), 0) > 0 {}
        let used = usage(libc::RUSAGE_CHILDREN);
        let file = libc::open(receipt.as_ptr(), libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC, 0o600);
        libc::write(file, used.as_ptr().cast(), size_of_val(&used));
    }
    if libc::WIFEXITED(status) { libc::WEXITSTATUS(status) } else { 128 + libc::WTERMSIG(status) }
}

/// Looks at the program without reaping it, and reaps the orphans that have ended.
fn has_ended(program: pid_t) -> bool {
    loop {
        // SAFETY: `info` may start as zeros, and `si_pid` stays 0 unless a child has ended.
        unsafe {
            let mut info: libc::siginfo_t = std::mem::zeroed();
            if libc::waitid(libc::P_ALL, 0, &mut info, libc::WEXITED | libc::WNOHANG | libc::WNOWAIT) != 0 {
                return true;
            }
            match info.si_pid() {
                0 => return false,
                ended if ended == program => return true,
                orphan => libc::waitpid(orphan, null_mut(), 0),
            };
        }
    }
}

/// The fork copied the harness's files, among them its locks and the lifelines of other keepers.
fn close_all_but_lifeline() {
    // SAFETY: nothing in the keeper uses these descriptors again.
    unsafe {
        #[cfg(target_os = "linux")]
        if libc::syscall(libc::SYS_close_range, LIFELINE + 1, c_int::MAX, 0) == 0 {
            return;
        }
        for descriptor in LIFELINE + 1..libc::getdtablesize().min(1 << 16) {
            libc::close(descriptor);
        }
    }
}

/// Kills the keeper's own children, as far as Linux lists them. Says whether it killed any.
fn kill_children() -> bool {
    let (mut list, mut child, mut killed) = ([0_u8; 4096], 0 as pid_t, false);
    // SAFETY: the path is a C string, and `read` is given the buffer's length.
    unsafe {
        let file = libc::open(c"/proc/thread-self/children".as_ptr(), libc::O_RDONLY);
        let length = libc::read(file, list.as_mut_ptr().cast(), list.len());
        libc::close(file);
        // A space follows each id, so one that the buffer cut in two waits for the next call.
        for byte in list.iter().take(length.max(0).unsigned_abs()) {
            if byte.is_ascii_digit() {
                child = child.saturating_mul(10).saturating_add(pid_t::from(byte - b'0'));
            } else if child > 0 {
                killed |= libc::kill(std::mem::take(&mut child), libc::SIGKILL) == 0;
            }
        }
    }
    killed
}
