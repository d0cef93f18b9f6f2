//! The worst runs and the faulty ones, each with the commands that repeat it.

use super::html::{Html, note, pre, tag};
use crate::study::{Study, Variant};
use crate::summary::{lacks_required, ratio_text};
use formats::counted;
use lab::{Folder, Row};
use solve::Status;

const MOST_LISTED: usize = 40;
const WORST_OF_EACH: usize = 3;

pub(super) fn of(folder: &Folder, study: &Study) -> Html {
    let each = (MOST_LISTED / study.leaders().count().max(1)).clamp(1, WORST_OF_EACH);
    let worst = study.leaders().take(MOST_LISTED).map(|variant| (variant, below_one(variant)));
    let worst: Vec<_> = worst.filter(|(_, rows)| !rows.is_empty()).collect();
    let is_faulty = |row: &&&Row| row.status == Status::Error || row.claim_refuted == Some(true);
    let faulty: Vec<&&Row> = study.rows.iter().filter(is_faulty).collect();
    let mut parts = vec![match worst.is_empty() {
        true => tag("p", "No run has a ratio below 1."),
        false => note(
            "Under each are two commands, to be run inside the result folder: one gives the instance, the other \
             repeats the run. An algorithm written in Python or Rust has only the first.",
        ),
    }];
    for (variant, rows) in worst {
        parts.push(tag("h3", &variant.label));
        parts.extend(rows.into_iter().take(each).map(|row| run(folder, row, &shortfall(row))));
    }
    parts.extend((!faulty.is_empty()).then(|| tag("h3", "Failed runs and refuted bounds")));
    for row in faulty.iter().take(MOST_LISTED) {
        parts.push(run(folder, row, &format!("{}: {}", study.style.label(row, None), fault(row))));
    }
    if faulty.len() > MOST_LISTED {
        parts.push(note(format!("runs.csv has {}.", counted(faulty.len() - MOST_LISTED, "more such row"))));
    }
    Html::from_iter(parts)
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
    let late = if lacks_required(row) { ", and too few required jobs" } else { "" };
    format!("ratio {}, with {of}{value} on time against {optimum}{late}", ratio_text(row))
}

fn fault(row: &Row) -> String {
    match row.value_claimed().filter(|_| row.status != Status::Error) {
        Some(bound) => format!("a verified schedule beats its claimed bound of {bound}"),
        None => row.message.clone(),
    }
}

fn run(folder: &Folder, row: &Row, remark: &str) -> Html {
    let (instance, rerun) = (folder.instance_command(row), folder.rerun_command(row));
    let commands = pre(&instance) + Html::from_iter((rerun != instance).then(|| pre(&rerun)));
    tag("p", format!("{} (m = {}): {remark}", row.instance, row.m)) + commands
}
