//! Rows for the tests of this module.

use super::study::Study;
use lab::{PlotOptions, Row};
use solve::Status;

/// A run of a millisecond that ended by itself, on an instance whose optimum is proved.
pub fn row(instance: &str, algorithm: &str, throughput: usize, optimum: usize) -> Row {
    model::with!(Row::blank(instance, algorithm, Status::Ok); instance_hash: instance.into(), family: "tight".into(), n: 100, c: 2, load: Some(1.5), throughput: Some(throughput), optimum: Some(optimum), ratio: Some(throughput as f64 / optimum as f64), seconds: Some(1e-3))
}

/// Rows with one objective, in the usual style.
pub fn study(rows: &[Row]) -> Study<'_> {
    Study::split(rows, &PlotOptions::default(), crate::tuning::choose).remove(0)
}

/// As [`row`], with `weight` on time in `jobs` jobs against an optimal weight.
pub fn weighted(instance: &str, algorithm: &str, jobs: usize, weight: f64, optimum: f64) -> Row {
    model::with!(row(instance, algorithm, jobs, jobs); weighted: true, weight: Some(weight), weight_optimum: Some(optimum), optimum: None, ratio: Some(weight / optimum))
}

/// The counters of a run on a grid at λ = 4, as they are stored; with a `depth`, of the table.
pub fn grid_details(trimmed: usize, depth: Option<usize>) -> String {
    let table = depth.map(|depth| {
        format!(r#","entries":{},"leaves":0,"depth":{depth},"entries_with_v":0,"entries_with_u":0,"depth_with_v_and_u":0"#, 1 + 9 * depth)
    });
    let tally = format!(r#""span_crossing":0,"trimmed":{trimmed},"trimmed_away":0,"confined":0"#);
    format!(r#"{{"lambda":4,"offset":0,"levels":2,{tally}{}}}"#, table.unwrap_or_default())
}
