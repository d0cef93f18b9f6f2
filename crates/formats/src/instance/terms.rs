//! What a row says beside its times: a weight, the machines that it allows, and whether it is required.

use rustc_hash::FxHashMap;

use crate::error::{FormatError, Result, refuse};
use crate::quoting::quoted;
use crate::times::Times;
use crate::value::Decimal;
use model::{Job, MAX_MACHINES, MAX_WEIGHT, MAX_WEIGHT_DECIMALS, Weight, Window};

/// The weight of each job, in units of its last decimal place.
#[derive(Clone, Debug)]
pub(super) struct Weights {
    pub(super) scaled: Vec<Weight>,
    pub(super) decimals: u32,
}

impl Weights {
    /// From each job's weight and line. Each of the `required` jobs counts as all weights once more.
    pub(super) fn new(jobs: &[(Decimal, usize)], required: usize) -> Result<Self> {
        let decimals = jobs.iter().map(|(weight, _)| weight.scale()).max().unwrap_or(0);
        let limit = i128::from(MAX_WEIGHT.saturating_sub(required as Weight) / (required as Weight + 1));
        let mut total: i128 = 0;
        let scale = |&(weight, line): &(Decimal, usize)| {
            let scaled = weight.at_scale(decimals).unwrap_or(i128::MAX);
            total = total.saturating_add(scaled);
            if total <= limit && decimals <= MAX_WEIGHT_DECIMALS {
                return Ok(scaled as Weight);
            }
            let mut cause = String::from("the total weight passes the limit of 10^15");
            if decimals > MAX_WEIGHT_DECIMALS {
                cause = format!(
                    "a weight has {decimals} decimals, and the limit is {MAX_WEIGHT_DECIMALS} decimals"
                );
            } else if decimals > 0 {
                cause += &format!(", in units of the last of its {decimals} decimals");
            }
            if required > 0 && decimals <= MAX_WEIGHT_DECIMALS {
                cause += ", counted once more for each required job";
            }
            let remedy = match decimals {
                0 => "give the weights in a larger unit",
                _ => "write fewer decimals; --round N rounds weights and times to N decimals",
            };
            Err(FormatError::new(cause, remedy).at(line))
        };
        Ok(Self { scaled: jobs.iter().map(scale).collect::<Result<_>>()?, decimals })
    }
}

/// The machines that each row allows. Rows with the same list share it.
#[derive(Clone, Debug, Default)]
pub(super) struct Allowed {
    /// An index into `lists` for each row. Empty if the file has no such column.
    rows: Vec<u32>,
    lists: Vec<Window>,
    known: FxHashMap<String, u32>,
    /// The highest machine that is named, and the first line that names it.
    pub(super) last: Option<(usize, usize)>,
}

impl Allowed {
    pub(super) fn push(&mut self, text: &str, line: usize) -> Result<()> {
        if !self.known.contains_key(text) {
            let list = machine_list(text)?;
            if let Some(&most) = list.iter().max().filter(|&&most| self.last.is_none_or(|last| most > last.0))
            {
                self.last = Some((most, line));
            }
            self.known.insert(text.into(), self.lists.len() as u32);
            self.lists.push(Window::new(0, 0, 0).on(list));
        }
        self.rows.push(self.known[text]);
        Ok(())
    }

    /// The window of `row`, whose times are those of `job`.
    pub(super) fn window(&self, row: usize, job: Job) -> Window {
        let Some(&list) = self.rows.get(row) else { return job.into() };
        let mut window = self.lists[list as usize].clone();
        (window.release, window.deadline, window.processing) = (job.release, job.deadline, job.processing);
        window
    }
}

/// The machines in a cell such as `0 2`, `0;2` or `[0, 2]`. None stands for all.
pub fn machine_list(text: &str) -> Result<Vec<usize>> {
    if text == "*" || ["all", "any"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        return Ok(Vec::new());
    }
    let machine = |word: &str| {
        // A data frame writes 1.0 in a column of whole numbers that has an empty cell.
        let number = word.strip_suffix(".0").unwrap_or(word).parse().ok();
        number.filter(|&number| number < MAX_MACHINES).ok_or_else(|| {
            FormatError::new(
                format!("there is no machine {}", quoted(word)),
                "number the machines from 0 and list them as in \"0 2\"; an empty cell means all",
            )
        })
    };
    text.split(|c: char| c.is_whitespace() || ",;|[]".contains(c))
        .filter(|word| !word.is_empty())
        .map(machine)
        .collect()
}

/// Whether a cell of the `--required` column marks its job.
pub(super) fn is_marked(text: &str) -> Result<bool> {
    match text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "x" | "1" | "1.0" => Ok(true),
        "no" | "n" | "false" | "" | "-" | "0" | "0.0" => Ok(false),
        _ => refuse(
            format!("required {} is neither yes nor no", quoted(text)),
            "mark a required job with yes, true, x or 1, and the others with no, false, 0 or nothing",
        ),
    }
}

/// The value of each job, on which all its rows must agree, with the line of the first. `jobs` has the
/// job of each row, unless each row is one. Jobs are numbered as they first appear.
pub(super) fn agreed<T: Copy + PartialEq>(
    times: &Times,
    jobs: Option<&[u32]>,
    what: &str,
    value: impl Fn(usize) -> T,
) -> Result<Vec<(T, usize)>> {
    let mut values: Vec<(T, usize)> = Vec::new();
    for row in 0..times.len() {
        match values.get(jobs.map_or(row, |jobs| jobs[row] as usize)) {
            None => values.push((value(row), times.line(row))),
            Some(&(first, _)) if first == value(row) => {}
            Some((_, line)) => {
                let cause = format!("the rows of one job disagree on {what}: line {line} says otherwise");
                return Err(
                    FormatError::new(cause, "give every window of a job the same value").at(times.line(row))
                );
            }
        }
    }
    Ok(values)
}
