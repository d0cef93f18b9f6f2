//! The verifier's faults, in the user's ids, lines and units.

use formats::{Entry, FormatError, counted, quoted};
use lab::answer::Problem;
use model::{Block, Fault, Speed};

/// The indices of the jobs that a fault names.
pub(super) fn jobs_of(fault: Fault) -> Vec<usize> {
    match fault {
        Fault::Overlap(first, second) => vec![first, second],
        Fault::UnknownJob(job)
        | Fault::Repeated(job)
        | Fault::UnknownMachine(job)
        | Fault::Early(job)
        | Fault::Late(job)
        | Fault::NoWindow(job)
        | Fault::Forbidden(job)
        | Fault::Blocked(job) => vec![job],
        _ => Vec::new(),
    }
}

/// A schedule file and its instance.
pub(super) struct Case<'a> {
    pub problem: &'a Problem,
    /// Each blocked interval with its line.
    pub blocks: &'a [(usize, Block)],
    pub entries: &'a [Entry],
    pub speed: Speed,
}

impl Case<'_> {
    pub(super) fn explain(&self, fault: Fault) -> FormatError {
        let rows = |job| self.entries.iter().filter(move |entry| entry.job == job);
        let named: Vec<&Entry> = match fault {
            Fault::Repeated(job) => rows(job).take(2).collect(),
            _ => jobs_of(fault).into_iter().flat_map(|job| rows(job).take(1)).collect(),
        };
        let (Some(first), Some(entry)) = (named.first(), named.last()) else {
            return FormatError::new(fault.to_string(), "");
        };
        let Problem { instance, ids, units, .. } = self.problem;
        let (job, start) = (instance.jobs()[entry.job], units.text(entry.start));
        let time = |time| self.problem.time(time);
        let cause = match fault {
            Fault::Repeated(_) => format!("runs twice: line {} has it too", first.line),
            Fault::UnknownJob(_) => "is not in the instance".into(),
            Fault::NoWindow(_) => {
                format!("starts at {start}, and from that start it fits in none of its windows")
            }
            Fault::Forbidden(_) => {
                format!("runs on machine {}, which its window does not allow", entry.machine)
            }
            Fault::UnknownMachine(_) => format!(
                "runs on a machine that does not exist\n  the schedule is checked on {}, counted from 0; --m sets their number",
                counted(instance.machines(), "machine")
            ),
            Fault::Early(_) => format!("starts at {start}, before its release at {}", time(job.release)),
            Fault::Late(_) => {
                format!("ends at {}, after its deadline at {}", self.end(entry), time(job.deadline))
            }
            Fault::Overlap(..) => format!(
                "overlaps job {} (line {}) on machine {}: it starts at {start}, and that one ends at {}",
                quoted(&ids.get(first.job)),
                first.line,
                entry.machine,
                self.end(first)
            ),
            Fault::Blocked(_) => format!(
                "runs from {start} to {} while machine {} is blocked{}",
                self.end(entry),
                entry.machine,
                self.blocking_line(entry)
                    .map(|line| format!(", by line {line} of the blocked intervals"))
                    .unwrap_or_default()
            ),
            _ => fault.to_string(),
        };
        FormatError::new(format!("job {} {cause}", quoted(&ids.get(entry.job))), "").at(entry.line)
    }

    fn end(&self, entry: &Entry) -> String {
        let units = self.problem.units;
        let end = entry
            .size
            .at_scale(units.decimals())
            .and_then(|size| units.end(entry.start, size.try_into().ok()?, self.speed));
        end.map_or("a time too large to write".into(), |end| units.text(end))
    }

    /// Of the blocks that end after the job starts, the earliest is one that it meets.
    fn blocking_line(&self, entry: &Entry) -> Option<usize> {
        let start = self.problem.units.time(entry.start);
        let ahead = self.blocks.iter().filter(|(_, block)| {
            block.machine.is_none_or(|machine| machine == entry.machine) && block.end > start.max(block.start)
        });
        ahead.min_by_key(|(_, block)| block.start).map(|(line, _)| *line)
    }
}
