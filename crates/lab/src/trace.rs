//! How a run improved over time, and the primal integral that sums this up.
//!
//! The integral is that of T. Berthold, "Measuring the impact of primal heuristics" (2013), divided by its span.

use rustc_hash::FxHashMap;

use serde::{Deserialize, Serialize};

use crate::Row;
use crate::row::{RunKey, label, weight};
use crate::worth::Worth;

/// The most improvements that a run keeps.
const LONGEST: usize = 500;

/// A moment at which a run had a better schedule or a better bound than before.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Improvement {
    /// The solving time so far.
    pub seconds: f64,
    /// The work spent so far.
    pub work: u64,
    /// The throughput of the best verified schedule so far or, with weights, its weight.
    pub value: f64,
    /// The run's own proven bound on the optimum's value, if it had one.
    pub bound: Option<f64>,
    /// If the instance has required jobs, the number of them in that schedule.
    pub required: Option<usize>,
}

impl Improvement {
    #[doc(hidden)]
    pub fn new(seconds: f64, value: f64) -> Self {
        Self { seconds, value, ..Self::default() }
    }

    /// Adds this to the end of `trace`. A full trace loses the step that changes the area under its curve
    /// least. That can only delay a gain, so it never flatters the run. The area is over the root of time,
    /// which keeps enough early steps for a logarithmic axis.
    pub(crate) fn add_to(mut self, trace: &mut Vec<Self>) {
        self.seconds = self.seconds.max(trace.last().map_or(0.0, |last| last.seconds));
        trace.push(self);
        if trace.len() > LONGEST {
            let area = |three: &[Self]| {
                let (before, step, after) = (three[0], three[1], three[2]);
                let tightened = before.bound.zip(step.bound).map_or(0.0, |(was, is)| was - is);
                ((step.value - before.value).abs() + tightened) * (after.seconds.sqrt() - step.seconds.sqrt())
            };
            let least = trace.windows(3).map(area).zip(1..).min_by(|a, b| a.0.total_cmp(&b.0));
            trace.remove(least.map_or(1, |(_, index)| index));
        }
    }

    pub(crate) fn worth(&self) -> Worth {
        Worth { required: self.required, value: self.value }
    }
}

/// A line of `traces.csv`: an [`Improvement`], and the columns of its [`Row`] that name the run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceRow {
    pub instance: String,
    pub instance_hash: String,
    pub algorithm: String,
    pub eps: Option<f64>,
    pub lambda: Option<u64>,
    pub speed: Option<f64>,
    pub settings: String,
    pub repeat: usize,
    pub seconds: f64,
    pub work: u64,
    #[serde(serialize_with = "value")]
    pub value: f64,
    #[serde(serialize_with = "weight")]
    pub bound: Option<f64>,
    pub m: usize,
    pub required: Option<usize>,
}

impl TraceRow {
    fn improvement(&self) -> Improvement {
        let Self { seconds, work, value, bound, required, .. } = *self;
        Improvement { seconds, work, value, bound, required }
    }
}

fn value<S: serde::Serializer>(value: &f64, to: S) -> Result<S::Ok, S::Error> {
    weight(&Some(*value), to)
}

impl Row {
    /// The trace as `traces.csv` has it.
    #[doc(hidden)]
    pub fn trace_rows(&self) -> impl Iterator<Item = TraceRow> {
        let Self { eps, lambda, speed, repeat, m, .. } = *self;
        self.trace.iter().map(move |&Improvement { seconds, work, value, bound, required }| TraceRow {
            instance: self.instance.clone(),
            instance_hash: self.instance_hash.clone(),
            algorithm: self.algorithm.clone(),
            settings: self.settings.clone(),
            eps,
            lambda,
            speed,
            repeat,
            seconds,
            work,
            value,
            bound,
            m,
            required,
        })
    }
}

/// Gives each row its `lines`. A killed sweep may leave lines that have no row, or that end in another
/// value than their row's, and those are dropped.
pub(crate) fn attach(rows: &mut [Row], lines: Vec<TraceRow>) {
    fn run(line: &TraceRow) -> impl PartialEq {
        (
            line.repeat,
            line.m,
            line.eps,
            line.lambda,
            line.speed,
            &line.algorithm,
            &line.settings,
            &line.instance,
        )
    }
    let mut traces = FxHashMap::<RunKey, Vec<Improvement>>::default();
    for lines in lines.chunk_by(|a, b| run(a) == run(b)) {
        let TraceRow { ref instance, ref algorithm, ref settings, eps, lambda, speed, repeat, m, .. } =
            lines[0];
        let key = RunKey {
            instance: instance.clone(),
            m,
            label: label(algorithm, eps, lambda, speed, settings),
            repeat,
        };
        traces.entry(key).or_default().extend(lines.iter().map(TraceRow::improvement));
    }
    for row in rows {
        let trace =
            traces.remove(&row.key()).filter(|trace| trace.last().map(Improvement::worth) == row.worth());
        row.trace = trace.unwrap_or_default();
    }
}

/// The mean over `span` seconds of the row's gap to the `best` verified schedule, or to a better published value.
pub(crate) fn primal_integral(row: &Row, best: Worth, span: f64) -> Option<f64> {
    // Faster machines solve another problem.
    if row.trace.is_empty() || !row.at_normal_speed() {
        return None;
    }
    let best = Worth { value: best.value.max(row.best_known.unwrap_or(0.0)), ..best };
    let gap = |worth: Worth| 1.0 - worth.share_of(best).unwrap_or(1.0).min(1.0);
    let (mut sum, mut since, mut open) =
        (0.0, 0.0, gap(Worth { required: best.required.map(|_| 0), value: 0.0 }));
    for step in &row.trace {
        let now = if span > 0.0 { (step.seconds / span).min(1.0) } else { 0.0 };
        (sum, since, open) = (sum + open * (now - since), now, gap(step.worth()));
    }
    Some(((sum + open * (1.0 - since)) * 1e12).round() / 1e12)
}

#[cfg(test)]
mod tests {
    use super::*;
    use solve::Status;

    fn run(steps: &[(f64, usize)], seconds: f64) -> Row {
        let trace = steps.iter().map(|&(seconds, value)| Improvement::new(seconds, value as f64)).collect();
        let throughput = steps.last().map(|step| step.1);
        Row { trace, throughput, seconds: Some(seconds), ..Row::blank("x", "a", Status::Ok) }
    }

    fn integrals<const N: usize>(mut rows: [Row; N], limit: Option<f64>) -> [Option<f64>; N] {
        crate::settle::settle(&mut rows, limit);
        rows.map(|row| row.primal_integral)
    }

    #[test]
    fn the_integral_is_the_mean_gap_over_the_limit_or_else_the_longest_run() {
        let rows = || [run(&[(1.0, 5), (3.0, 10)], 4.0), run(&[(0.0, 8)], 0.0), run(&[], 1.0)];
        assert_eq!(integrals(rows(), Some(10.0)), [Some(0.2), Some(0.2), None]);
        assert_eq!(integrals(rows(), None), [Some(0.5), Some(0.2), None]);
        assert_eq!(integrals(rows(), Some(2.0))[0], Some(0.75));
    }

    #[test]
    fn a_published_value_is_the_best_only_while_no_run_beats_it() {
        let known = |value| [Row { best_known: Some(value), ..run(&[(0.0, 8)], 1.0) }];
        assert_eq!([10.0, 4.0].map(|value| integrals(known(value), None)[0]), [Some(0.2), Some(0.0)]);
    }

    #[test]
    fn lines_that_end_in_another_value_than_their_row_are_not_its_trace() {
        let (old, new) = (run(&[(1.0, 5), (2.0, 9)], 2.0), run(&[(1.0, 5), (3.0, 7)], 3.0));
        let mut rows = [old.clone(), Row { m: 2, ..new }].map(|row| Row { trace: Vec::new(), ..row });
        attach(&mut rows, old.trace_rows().chain(Row { m: 2, ..old.clone() }.trace_rows()).collect());
        assert_eq!(rows.map(|row| row.trace), [old.trace, Vec::new()]);
    }

    #[test]
    fn a_long_trace_keeps_its_ends_and_nearly_its_integral_which_never_falls() {
        let all: Vec<_> =
            (1..=5000).map(|step| Improvement::new(f64::from(step * step) / 25e6, step.into())).collect();
        let mut kept = Vec::new();
        all.iter().for_each(|step| step.add_to(&mut kept));
        assert_eq!((kept.len(), kept.first(), kept.last()), (LONGEST, all.first(), all.last()));
        let [exact, thinned] = [&all, &kept].map(|trace| {
            primal_integral(&Row { trace: trace.clone(), ..Row::default() }, all[4999].worth(), 1.0).unwrap()
        });
        assert!((exact..exact + 0.003).contains(&thinned), "{exact} {thinned}");
    }
}
