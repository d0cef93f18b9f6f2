//! The memory that a tree of processes holds.
//!
//! It is measured rather than capped with a resource limit, which counts reserved addresses: a JVM
//! or a threaded solver reserves gigabytes that it never touches.

use std::fs;
use std::time::Instant;

/// Counting shared pages walks a process's page tables, so it gets at most one part in this many of the time.
const PATIENCE: u32 = 20;

/// Watches the descendants of one process. On a system without Linux's `/proc` they hold nothing.
pub(super) struct Gauge {
    root: u32,
    /// When pages may next be counted for the peak, and for the cap, which must not wait for the peak.
    next_count: [Instant; 2],
    /// The most that they were seen to hold.
    pub peak: Option<u64>,
}

impl Gauge {
    pub fn below(root: u32) -> Self {
        Self { root, next_count: [Instant::now(); 2], peak: None }
    }

    /// Whether they hold more than `cap` bytes. A page that several of them share counts once.
    pub fn passes(&mut self, cap: u64) -> bool {
        let (mut processes, started) = (children(self.root), Instant::now());
        let mut next = 0;
        while let Some(&process) = processes.get(next) {
            processes.extend(children(process));
            next += 1;
        }
        // The system remembers each process's own peak, so a brief one is not missed.
        self.peak =
            self.peak.max(processes.iter().filter_map(|&process| bytes(process, "status", "VmHWM:")).max());
        // Resident sizes are quick to read, and their sum is never too low.
        let resident = |&process: &u32| bytes(process, "status", "VmRSS:");
        let at_most = processes.iter().filter_map(resident).sum::<u64>();
        let next_count = &mut self.next_count[usize::from(at_most > cap)];
        if at_most <= cap.min(self.peak.unwrap_or(0)) || started < *next_count {
            return false;
        }
        let share = |process: &u32| bytes(*process, "smaps_rollup", "Pss:").or_else(|| resident(process));
        // A fork between two readings counts its pages again, so the lower of two sums is believed.
        let held = (0..2).map(|_| processes.iter().filter_map(share).sum::<u64>()).min();
        self.peak = self.peak.max(held);
        *next_count = started + started.elapsed() * PATIENCE;
        held > Some(cap)
    }
}

fn children(process: u32) -> Vec<u32> {
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let lists: String =
        threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect();
    lists.split_whitespace().filter_map(|id| id.parse().ok()).collect()
}

fn bytes(process: u32, file: &str, key: &str) -> Option<u64> {
    let text = fs::read_to_string(format!("/proc/{process}/{file}")).ok()?;
    let line = text.lines().find_map(|line| line.strip_prefix(key))?;
    line.split_whitespace().next()?.parse().ok().map(|kib: u64| kib << 10)
}
