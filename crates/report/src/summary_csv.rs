//! `summary.csv`: one line for each cell of the grid and each variant of an algorithm.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::caveats::PaperUse;
use super::study::Study;
use super::summary::{STATUSES, Summary};
use super::words::{csv, field};
use lab::experiment::Row;

#[rustfmt::skip]
const HEADER: [&str; 35] = [
    "family", "parameters", "n", "c", "m", "load", "algorithm", "eps", "lambda", "speed",
    "runs", "rated", "against_bound", "mean_ratio", "ratio_low", "ratio_high", "worst_ratio", "worst_instance",
    "mean_throughput", "median_seconds", "proved_optimal", "certified", "claims_refuted",
    "ok", "budget", "timeout", "memory", "skipped", "error",
    "weighted", "mean_weight", "unreduced", "left_root", "certificates_passed", "whole_process_times",
];

/// Runs that differ only in their repetition or, for files, in the file.
pub(super) struct Cell<'a> {
    pub summary: Summary<'a>,
    pub interval: Option<(f64, f64)>,
}

/// In the order of the rows' instances, and within each, of the variants.
pub(super) fn cells<'a>(study: &Study<'a>) -> Vec<Cell<'a>> {
    let mut places = BTreeMap::new();
    let mut place = |row: &&'a Row| {
        let next = places.len();
        *places
            .entry((&row.family, &row.parameters, row.n, row.c, row.m, row.load.map(f64::to_bits)))
            .or_insert(next)
    };
    let places: Vec<usize> = study.instances.iter().map(&mut place).collect();
    let mut groups: BTreeMap<(usize, usize), Vec<&Row>> = BTreeMap::new();
    for (index, variant) in study.variants.iter().enumerate() {
        for (&instance, row) in variant.instances.iter().zip(&variant.rows) {
            groups.entry((places[instance], index)).or_default().push(row);
        }
    }
    let summaries: Vec<Summary> = groups.into_values().map(Summary::of).collect();
    summaries.into_par_iter().map(|summary| Cell { interval: summary.interval(), summary }).collect()
}

pub(super) fn write(studies: &[Study]) -> Vec<u8> {
    csv(&HEADER, studies.iter().flat_map(cells).map(|cell| record(&cell)))
}

fn record(Cell { summary, interval }: &Cell) -> Vec<String> {
    let (row, worst) = (summary.rows[0], summary.worst());
    let setting = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
    let mut record = vec![row.family.clone(), row.parameters.clone()];
    record.extend([row.n, row.c, row.m].map(|count| count.to_string()));
    record.extend([setting(row.load), row.algorithm.clone()]);
    record.extend([row.eps, row.lambda.map(|lambda| lambda as f64), row.speed].map(setting));
    record.extend([summary.runs(), summary.rated(), summary.against_bound()].map(|count| count.to_string()));
    record.extend(
        [summary.mean_ratio(), interval.map(|i| i.0), interval.map(|i| i.1), summary.ratio_quantile(0.0)]
            .map(field),
    );
    record.push(worst.map(|row| row.instance.clone()).unwrap_or_default());
    record
        .extend([summary.mean(|row| Some(row.throughput? as f64)), summary.seconds_quantile(0.5)].map(field));
    let counts = [
        summary.count(Row::proved_optimal),
        summary.count(|row| row.certified == Some(true)),
        summary.count(|row| row.claim_refuted == Some(true)),
    ];
    let by_status = STATUSES.map(|status| summary.count(|row| row.status == status));
    record.extend(counts.iter().chain(&by_status).map(usize::to_string));
    let used = PaperUse::of(summary.rows.iter().copied());
    let of_some = |count: usize, among: usize| if among > 0 { count.to_string() } else { String::new() };
    record.extend([
        row.weighted.to_string(),
        field(summary.mean(Row::value).filter(|_| row.weighted)),
        of_some(used.unreduced, used.grids),
        of_some(used.left_root, used.tables),
        summary.count(|row| row.proof_checked == Some(true)).to_string(),
        summary.count(|row| row.whole_process == Some(true)).to_string(),
    ]);
    record
}
