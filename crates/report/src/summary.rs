//! The statistics of a group of runs.

use super::interval;
use super::words;
use lab::Row;
use solve::Status;

/// Where a rule is nearly always optimal, its rare loss is often of several jobs at once, and of more
/// on a large instance. With one job and 0.02, intervals held 83% of the time on `loose` at load 0.8.
const STEP_JOBS: f64 = 2.0;
const LEAST_STEP: f64 = 0.05;

pub(super) const STATUSES: [Status; 6] =
    [Status::Ok, Status::Budget, Status::Timeout, Status::Memory, Status::Skipped, Status::Error];

/// Each statistic is of the instances, and an instance has the mean of its repeats. Only the counts and
/// the worst are of single runs. A run that a limit stopped counts with the schedule and the time that it had by then. A run with
/// no schedule has neither ratio nor time, and counts only in `runs` and by its status.
pub(super) struct Summary<'a> {
    pub rows: Vec<&'a Row>,
    /// One for each instance, ascending, as are `seconds`.
    ratios: Vec<f64>,
    seconds: Vec<f64>,
}

impl<'a> Summary<'a> {
    /// The repeats of an instance follow each other in `rows`.
    pub fn of(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let mut summary = Self { rows: rows.into_iter().collect(), ratios: Vec::new(), seconds: Vec::new() };
        (summary.ratios, summary.seconds) = (summary.pooled(|row| row.ratio), summary.pooled(seconds));
        summary
    }

    /// For each instance, the mean of `value` over the repeats that have one; ascending.
    pub fn pooled(&self, value: impl Fn(&Row) -> Option<f64>) -> Vec<f64> {
        let means = by_instance(&self.rows).filter_map(|runs| mean(runs.iter().filter_map(|row| value(row))));
        let mut means = Vec::from_iter(means.filter(|mean| mean.is_finite()));
        means.sort_by(f64::total_cmp);
        means
    }

    pub fn runs(&self) -> usize {
        self.rows.len()
    }

    pub fn count(&self, test: impl Fn(&Row) -> bool) -> usize {
        self.rows.iter().filter(|row| test(row)).count()
    }

    /// The runs that have a ratio.
    pub fn rated(&self) -> usize {
        self.count(|row| row.ratio.is_some())
    }

    /// The runs whose ratio is against a bound.
    pub fn against_bound(&self) -> usize {
        self.count(Row::ratio_is_lower_bound)
    }

    /// The runs that a limit stopped.
    pub fn stopped(&self) -> usize {
        self.count(is_stopped)
    }

    pub fn mean_ratio(&self) -> Option<f64> {
        mean(self.ratios.iter().copied())
    }

    pub fn mean(&self, value: impl Fn(&Row) -> Option<f64>) -> Option<f64> {
        mean(self.pooled(value))
    }

    /// A run with no schedule never closes any of its gap.
    pub fn primal_integral(&self) -> Option<f64> {
        let is_recorded = self.count(|row| row.primal_integral.is_some()) > 0;
        self.mean(|row| row.primal_integral.or((is_recorded && row.throughput.is_none()).then_some(1.0)))
    }

    pub fn median_cpu_seconds(&self) -> Option<f64> {
        quantile(&self.pooled(|row| row.cpu_seconds), 0.5)
    }

    /// In bytes: the most of any run.
    pub fn peak_memory(&self) -> Option<u64> {
        self.rows.iter().filter_map(|row| row.peak_memory).max()
    }

    /// The 95% interval for the mean ratio. Too few instances have none.
    pub fn interval(&self) -> Option<(f64, f64)> {
        let (&least, &most) = self.ratios.first().zip(self.ratios.last())?;
        let proven = self.guarantee().filter(|_| self.stopped() == 0).unwrap_or(0.0);
        let highest = if self.rows[0].at_normal_speed() { 1.0 } else { f64::INFINITY };
        let ratio = |runs: &[&'a Row]| {
            Some((runs[0].instance.as_str(), mean(runs.iter().filter_map(|row| row.ratio))?))
        };
        let ratios = by_instance(&self.rows).filter_map(ratio);
        // How far past the ratios seen another may well lie.
        let step =
            self.mean(|row| Some(STEP_JOBS / row.throughput?.max(1) as f64)).unwrap_or(1.0).max(LEAST_STEP);
        interval::of(ratios, step, (proven.min(least), highest.max(most)))
    }

    /// Whether the median time could be longer, had no limit stopped a run.
    pub fn median_time_is_cut(&self) -> bool {
        let middle = self.seconds.get(self.seconds.len() / 2).copied();
        let is_early = |runs: &[&Row]| mean(runs.iter().filter_map(|row| seconds(row))) <= middle;
        by_instance(&self.rows).any(|runs| runs.iter().any(|row| is_stopped(row)) && is_early(runs))
    }

    /// Whether an interval that starts at `low` may be printed as reaching below the worst run.
    pub fn is_below_worst(&self, low: f64) -> bool {
        low < 1.0 && self.worst().is_some_and(|row| row.ratio > Some(low - 1e-3))
    }

    pub fn ratio_quantile(&self, share: f64) -> Option<f64> {
        quantile(&self.ratios, share)
    }

    pub fn seconds_quantile(&self, share: f64) -> Option<f64> {
        quantile(&self.seconds, share)
    }

    /// The first run with the least ratio.
    pub fn worst(&self) -> Option<&'a Row> {
        let rated = self.rows.iter().copied().filter(|row| row.ratio.is_some());
        rated.reduce(|worst, row| if row.ratio < worst.ratio { row } else { worst })
    }

    /// What is proven of every one of these runs that ends by itself.
    pub fn guarantee(&self) -> Option<f64> {
        let scheduled = self.rows.iter().filter(|row| row.throughput.is_some());
        scheduled.map(|row| row.guarantee).reduce(|a, b| Some(a?.min(b?)))?
    }

    /// The runs that did not end by themselves, such as "2 budget, 1 error".
    pub fn not_ok(&self) -> Option<String> {
        let counts = STATUSES[1..].iter().map(|&status| (self.count(|row| row.status == status), status));
        let counts = counts.filter(|pair| pair.0 > 0).map(|(count, status)| format!("{count} {status}"));
        counts.reduce(|text, more| format!("{text}, {more}"))
    }
}

/// The repeats of each instance, which follow each other in `rows`.
pub(super) fn by_instance<'r, 'a>(rows: &'r [&'a Row]) -> impl Iterator<Item = &'r [&'a Row]> {
    // The seeds tell most instances apart, and are far cheaper to compare than the names.
    rows.chunk_by(|a, b| a.instance_seed == b.instance_seed && a.instance_key() == b.instance_key())
}

/// The mean of equal values is exactly that value, so that they still tie with it.
pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values = values.into_iter();
    let first = values.next()?;
    let (count, beyond) =
        values.fold((1.0, 0.0), |(count, beyond), value| (count + 1.0, beyond + (value - first)));
    Some(first + beyond / count)
}

/// The standard deviation between repeats: the root of the mean of the instances' variances. `None`
/// if no instance has two values.
pub(super) fn deviation(instances: impl Iterator<Item = Vec<f64>>) -> Option<f64> {
    let variance = |values: Vec<f64>| {
        let middle = mean(values.iter().copied()).filter(|_| values.len() > 1)?;
        Some(values.iter().map(|value| (value - middle).powi(2)).sum::<f64>() / (values.len() - 1) as f64)
    };
    mean(instances.filter_map(variance)).map(f64::sqrt)
}

/// The time of a run that gave a schedule.
fn seconds(row: &Row) -> Option<f64> {
    row.throughput.and(row.seconds)
}

pub(super) fn is_stopped(row: &Row) -> bool {
    matches!(row.status, Status::Budget | Status::Timeout | Status::Memory)
}

pub(super) fn is_above_known_bound(row: &Row) -> bool {
    row.at_normal_speed() && row.known_bound.is_some() && row.value() > row.known_bound
}

pub(super) fn lacks_required(row: &Row) -> bool {
    row.required.is_some() && row.ratio == Some(0.0)
}

pub(super) fn is_whole_process(row: &Row) -> bool {
    row.whole_process == Some(true)
}

pub(super) fn ratio_text(row: &Row) -> String {
    row.ratio.map_or(words::NONE.into(), |ratio| words::marked_ratio(ratio, row.ratio_is_lower_bound()))
}

/// An outside program says that its schedule is optimal, and no verified schedule says otherwise.
pub(super) fn claims_optimal(row: &Row) -> bool {
    let is_beaten = row.claim_refuted == Some(true) || lacks_required(row) && row.value_optimum().is_some();
    row.value().is_some() && row.value_claimed() == row.value() && !is_beaten
}

/// By linear interpolation between the two nearest of the ascending `values`.
pub(super) fn quantile(values: &[f64], share: f64) -> Option<f64> {
    let position = share * values.len().checked_sub(1)? as f64;
    let (below, above) = (values[position.floor() as usize], values[position.ceil() as usize]);
    Some(below + (above - below) * position.fract())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::row;

    #[test]
    fn a_run_with_no_schedule_is_counted_but_not_averaged() {
        let failed = model::with!(Row::blank("d", "x", Status::Error); seconds: Some(100.0));
        let stopped = model::with!(row("b", "x", 5, 10); status: Status::Budget, seconds: Some(4.0));
        let rows = [row("a", "x", 10, 10), stopped, row("c", "x", 9, 10), failed];
        let summary = Summary::of(&rows);
        assert_eq!(
            (summary.runs(), summary.rated(), words::ratio(summary.mean_ratio().unwrap())),
            (4, 3, "0.800".into())
        );
        assert_eq!(summary.worst().unwrap().instance, "b");
        assert_eq!(summary.seconds_quantile(1.0), Some(4.0));
        assert_eq!(summary.not_ok().unwrap(), "1 budget, 1 error");
    }

    #[test]
    fn an_instance_counts_once_however_many_repeats_it_has() {
        let rows = [row("a", "x", 4, 10), row("a", "x", 6, 10), row("a", "x", 8, 10), row("b", "x", 10, 10)];
        let summary = Summary::of(&rows);
        assert_eq!(summary.mean_ratio().map(words::ratio).unwrap(), "0.800");
        assert_eq!((summary.ratio_quantile(0.0), summary.worst().unwrap().ratio), (Some(0.6), Some(0.4)));
        assert_eq!(deviation([vec![1.0, 3.0, 5.0], vec![9.0]].into_iter()), Some(2.0));
    }

    #[test]
    fn a_failed_run_has_the_worst_primal_integral() {
        let rows = [
            model::with!(row("a", "x", 4, 10); primal_integral: Some(0.5)),
            Row::blank("b", "x", Status::Error),
        ];
        assert_eq!(
            [&rows[..], &rows[1..]].map(|rows| Summary::of(rows).primal_integral()),
            [Some(0.75), None]
        );
    }

    #[test]
    fn a_schedule_that_lacks_a_required_job_is_not_optimal_by_any_claim() {
        let claim = model::with!(row("a", "x", 9, 9); claimed_bound: Some(9), required: Some(1));
        assert!(claims_optimal(&claim) && !claims_optimal(&model::with!(claim; ratio: Some(0.0))));
    }

    #[test]
    fn a_median_of_an_even_number_lies_halfway() {
        assert_eq!(
            [0.0, 0.5, 1.0].map(|share| quantile(&[1.0, 2.0, 4.0, 9.0], share)),
            [1.0, 3.0, 9.0].map(Some)
        );
    }
}
