//! The worst runs and the faulty ones, each with the commands that repeat it.

use maud::{Markup, html};

use crate::study::{Study, Variant};
use crate::summary::ratio_text;
use formats::counted;
use lab::experiment::{Folder, Row};
use solve::Status;

const MOST_LISTED: usize = 40;
const WORST_OF_EACH: usize = 3;

pub(super) fn of(folder: &Folder, study: &Study) -> Markup {
    let each = (MOST_LISTED / study.variants.len().max(1)).clamp(1, WORST_OF_EACH);
    let worst = study.variants.iter().take(MOST_LISTED).map(|variant| (variant, below_one(variant)));
    let worst: Vec<_> = worst.filter(|(_, rows)| !rows.is_empty()).collect();
    let is_faulty = |row: &&&Row| row.status == Status::Error || row.claim_refuted == Some(true);
    let faulty: Vec<&&Row> = study.rows.iter().filter(is_faulty).collect();
    html! {
        @if worst.is_empty() {
            p { "No run has a ratio below 1." }
        } @else {
            p.note {
                "Under each are two commands, to be run inside the result folder: one gives the instance, the other "
                "repeats the run. An algorithm written in Python or Rust has only the first."
            }
        }
        @for (variant, rows) in worst {
            h3 { (variant.label) }
            @for row in rows.into_iter().take(each) { (run(folder, row, &shortfall(row))) }
        }
        @if !faulty.is_empty() { h3 { "Failed runs and refuted bounds" } }
        @for row in faulty.iter().take(MOST_LISTED) {
            (run(folder, row, &format!("{}: {}", study.style.label(row, None), fault(row))))
        }
        @if faulty.len() > MOST_LISTED {
            p.note { "runs.csv has " (counted(faulty.len() - MOST_LISTED, "more such row")) "." }
        }
    }
}

/// The worst first.
fn below_one<'a>(variant: &Variant<'a>) -> Vec<&'a Row> {
    let ratio = |row: &Row| row.ratio.unwrap_or(1.0);
    let mut rows: Vec<&Row> = variant.rows.iter().copied().filter(|row| ratio(row) < 1.0).collect();
    rows.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    rows
}

fn shortfall(row: &Row) -> String {
    let optimum =
        row.value_optimum().map_or("an unproved optimum".into(), |value| format!("an optimum of {value}"));
    let (of, value) = (if row.weighted { "a weight of " } else { "" }, row.value().unwrap_or(0.0));
    let late =
        if row.required.is_some() && row.ratio == Some(0.0) { ", and too few required jobs" } else { "" };
    format!("ratio {}, with {of}{value} on time against {optimum}{late}", ratio_text(row))
}

fn fault(row: &Row) -> String {
    match row.value_claimed().filter(|_| row.status != Status::Error) {
        Some(bound) => format!("a verified schedule beats its claimed bound of {bound}"),
        None => row.message.clone(),
    }
}

fn run(folder: &Folder, row: &Row, remark: &str) -> Markup {
    let (instance, rerun) = (folder.instance_command(row), folder.rerun_command(row));
    html! {
        p { (row.instance) " (m = " (row.m) "): " (remark) } "\n"
        pre { (instance) } "\n"
        @if rerun != instance { pre { (rerun) } "\n" }
    }
}
