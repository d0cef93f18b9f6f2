//! `summary.csv`: one line for each cell of the grid and each variant of an algorithm.

use lab::Row;
use rayon::prelude::*;

use super::caveats::PaperUse;
use super::study::Study;
use super::summary::{STATUSES, Summary, by_instance, deviation, is_whole_process};
use super::words::{csv, field};

#[rustfmt::skip]
const HEADER: &[&str] = &[
    "family", "parameters", "n", "c", "m", "load", "algorithm", "eps", "lambda", "speed",
    "runs", "rated", "against_bound", "mean_ratio", "ratio_low", "ratio_high", "worst_ratio", "worst_instance",
    "mean_throughput", "median_seconds", "proved_optimal", "certified", "claims_refuted",
    "ok", "budget", "timeout", "memory", "skipped", "error",
    "weighted", "mean_weight", "unreduced", "left_root", "certificates_passed", "whole_process_times",
    "settings", "group", "instances", "worst_mean_ratio", "ratio_spread", "mean_primal_integral",
    "median_cpu_seconds", "peak_memory",
];

pub(super) fn write(studies: &[Study]) -> Vec<u8> {
    let records: Vec<_> = studies.par_iter().flat_map(Study::cells).map(record).collect();
    csv(HEADER, records)
}

fn record(summary: Summary) -> Vec<String> {
    let (row, worst, (low, high)) = (summary.rows[0], summary.worst(), summary.interval().unzip());
    let setting = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
    let count = |test: fn(&Row) -> bool| summary.count(test).to_string();
    let mut record = vec![row.family.clone(), row.parameters.clone()];
    record.extend([row.n, row.c, row.m].map(|count| count.to_string()));
    record.extend([setting(row.load), row.algorithm.clone()]);
    record.extend([row.eps, row.lambda.map(|lambda| lambda as f64), row.speed].map(setting));
    record.extend([summary.runs(), summary.rated(), summary.against_bound()].map(|count| count.to_string()));
    record.extend([summary.mean_ratio(), low, high, worst.and_then(|row| row.ratio)].map(field));
    record.push(worst.map(|row| row.instance.clone()).unwrap_or_default());
    record
        .extend([summary.mean(|row| Some(row.throughput? as f64)), summary.seconds_quantile(0.5)].map(field));
    record.extend([count(Row::proved_optimal), count(|row| row.certified == Some(true))]);
    record.push(count(|row| row.claim_refuted == Some(true)));
    record.extend(STATUSES.map(|status| summary.count(|row| row.status == status).to_string()));
    record.extend([row.weighted.to_string(), field(summary.mean(Row::value).filter(|_| row.weighted))]);
    let used = PaperUse::of(summary.rows.iter().copied());
    let of_some = |count: usize, among: usize| if among > 0 { count.to_string() } else { String::new() };
    record.extend([of_some(used.unreduced, used.grids), of_some(used.left_root, used.tables)]);
    record.extend([count(|row| row.proof_checked == Some(true)), count(is_whole_process)]);
    record.extend([row.settings.clone(), row.group.clone(), by_instance(&summary.rows).count().to_string()]);
    let spread =
        deviation(by_instance(&summary.rows).map(|runs| runs.iter().filter_map(|row| row.ratio).collect()));
    record.extend(
        [summary.ratio_quantile(0.0), spread, summary.primal_integral(), summary.median_cpu_seconds()]
            .map(field),
    );
    record.push(summary.peak_memory().map(|bytes| bytes.to_string()).unwrap_or_default());
    record
}
