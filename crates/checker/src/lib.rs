//! Checks a proof that no schedule of an instance is worth more than some bound.
//!
//! The format and the numbered lemmas are in `docs/certificates.md` of throughput-lab. Read this file,
//! then `classes`, `part`, `prices`, `states` and `preemptive`; `words` and `csv` only read text.
//!
//! All arithmetic is on whole numbers of 128 bits. Every number read, and L, fits 64 bits, and the total
//! value and the scale are below 2^62, so nothing can overflow, even in a build that does not check.

/// Refuses the certificate unless the condition holds.
macro_rules! require {
    ($condition:expr, $($cause:tt)+) => {
        if !$condition {
            return Err(format!($($cause)+));
        }
    };
}

mod classes;
pub mod csv;
mod part;
mod preemptive;
mod prices;
mod states;
#[cfg(test)]
mod testing;
mod words;

use std::io::BufRead;

use classes::Classes;
use part::Part;
use preemptive::Intervals;
use prices::Prices;
use words::Words;
pub use words::open;

type Int = i128;
/// A refusal is a sentence that names its place and its cause.
pub type Result<T> = std::result::Result<T, String>;
/// The end of the one refusal that finds no fault in the proof.
pub const OUT_OF_MEMORY: &str = "checking on would pass the memory cap; raise it with --memory";

/// Jobs, and machines that are numbered from 0.
#[derive(Clone, Debug)]
pub struct Instance {
    /// Numbered from 0 in this order.
    pub jobs: Vec<Job>,
    /// The number of machines.
    pub machines: usize,
    /// A machine, or `None` for all, and a stretch `start..end` in which it runs no job.
    pub blocks: Vec<(Option<usize>, i64, i64)>,
}

/// A job runs at most once, in one of its windows.
#[derive(Clone, Debug)]
pub struct Job {
    /// 1 if jobs are only counted.
    pub weight: u64,
    /// Whether it comes before any weight.
    pub required: bool,
    /// The ways to run it.
    pub windows: Vec<Window>,
}

/// One way to run a job.
#[derive(Clone, Debug)]
pub struct Window {
    /// The earliest start.
    pub release: i64,
    /// The latest end.
    pub deadline: i64,
    /// The time that the job takes.
    pub size: u64,
    /// The machines that it allows. Empty means all.
    pub machines: Vec<usize>,
}

/// No schedule has more required jobs on time, and none with as many has more weight on time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    /// The number of required jobs.
    pub required: usize,
    /// The weight, that of the required jobs included.
    pub weight: u64,
}

/// The bound that `certificate` proves for `instance`. It holds about `memory` bytes at most, beside
/// the instance, and refuses a certificate that needs more.
pub fn check(instance: &Instance, mut certificate: impl BufRead, memory: usize) -> Result<Bound> {
    // Lemma 1: with this premium on required jobs, the best schedule is the one with the most value.
    let premium = 1 + instance.jobs.iter().map(|job| Int::from(job.weight)).sum::<Int>();
    let value = |job: &Job| Int::from(job.weight) + Int::from(job.required) * premium;
    let values: Vec<Int> = instance.jobs.iter().map(value).collect();
    let total = values.iter().fold(0, |sum: Int, &value| sum.saturating_add(value));
    require!(total < 1 << 62 && values.len() < 1 << 31, "the instance has too much weight or too many jobs");

    let mut words = Words::new(&mut certificate);
    let bound = sum_of_parts(instance, &values, &mut words, Memory(memory));
    let bound = bound.map_err(|cause| format!("line {}: {cause}", words.line))?;
    Ok(Bound { required: (bound / premium) as usize, weight: (bound % premium) as u64 })
}

/// Lemma 2: the bounds of disjoint sets of jobs add up.
fn sum_of_parts(instance: &Instance, values: &[Int], words: &mut Words, mut memory: Memory) -> Result<Int> {
    words.expect("throughput-lab-certificate")?;
    let version = words.number()?;
    require!(version == 1, "this checker reads version 1 of the format, not {version}");
    for (name, own) in [("jobs", instance.jobs.len()), ("machines", instance.machines)] {
        words.expect(name)?;
        let stated = words.number()?;
        require!(
            stated == own as Int,
            "the certificate is for {name} = {stated}, and the instance has {own}"
        );
    }
    let classes = Classes::read(instance, words, &mut memory)?;

    let (mut bound, mut in_a_part) = (0, vec![false; values.len()]);
    while words.take("part")? {
        let mut jobs = Vec::new();
        while !words.take(".")? {
            let job = words.index("job", values.len())?;
            require!(!in_a_part[job], "job {job} is listed twice");
            require!(!is_instant(&instance.jobs[job]), "job {job} takes no time, so it is in no part");
            in_a_part[job] = true;
            jobs.push(job);
        }
        bound += bound_of_part(instance, &classes, &jobs, values, words, memory)?;
    }
    words.expect("end")?;
    require!(words.take("")?, "there is text after the end");

    for (index, job) in instance.jobs.iter().enumerate().filter(|&(index, _)| !in_a_part[index]) {
        if is_instant(job) || classes.tasks(job).next().is_some() {
            bound += values[index];
        }
    }
    Ok(bound)
}

/// Reads a part from after its list of jobs, and returns the bound that it proves on their value.
fn bound_of_part(
    instance: &Instance,
    classes: &Classes,
    jobs: &[usize],
    values: &[Int],
    words: &mut Words,
    mut memory: Memory,
) -> Result<Int> {
    let backwards = words.take("backwards")?;
    words.expect("scale")?;
    let scale = words.number()?;
    require!((1..1 << 62).contains(&scale), "the scale must be positive and below 2^62");
    // Lemma 5: in units of the values' common divisor, a bound can be rounded down.
    let divisor = jobs.iter().fold(0, |divisor, &job| gcd(divisor, values[job])).max(1);
    let scaled = jobs.iter().map(|&job| values[job] / divisor * scale).collect();
    let part = Part::lay_out(instance, classes, jobs, scaled, backwards, &mut memory)?;

    type Search<'a> = Box<dyn FnOnce(Int, &mut Words) -> Result<bool> + 'a>;
    let part = &part;
    let (root, all_below): (Int, Search) = if words.take("intervals")? {
        let intervals = Intervals::read(part, words)?;
        let root = intervals.bound(&intervals.root(), 0);
        (root, Box::new(move |target, words| intervals.all_below(target, words, memory)))
    } else {
        let prices = Prices::read(part, words, &mut memory)?;
        let root = prices.bound(&part.ready, &[]);
        (root, Box::new(move |target, words| states::all_below(part, &prices, target, words, memory)))
    };
    let mut bound = root.min(part.values.iter().sum()) / scale;
    if words.take("search")? {
        let claim = words.number()? / divisor;
        if all_below((claim + 1) * scale, words)? {
            bound = bound.min(claim);
        }
    }
    Ok(bound * divisor)
}

/// Whether the job can run in no time. It then needs no machine, and is on time in the best schedule.
fn is_instant(job: &Job) -> bool {
    job.windows.iter().any(|window| window.size == 0 && window.release <= window.deadline)
}

fn gcd(a: Int, b: Int) -> Int {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The bytes that may still be taken. A copy is handed to whatever gives its memory back.
#[derive(Clone, Copy)]
struct Memory(usize);

impl Memory {
    /// Counts twice the bytes, as a vector that grows has room to spare.
    fn take(&mut self, bytes: usize) -> Result<()> {
        require!(2 * bytes <= self.0, "{OUT_OF_MEMORY}");
        self.0 -= 2 * bytes;
        Ok(())
    }
}
