//! From a result folder to its report.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use formats::printable;
use lab::{Experiment, Folder, Plan, PlotOptions, Provenance, Row};

use super::report::{PAGE, Report, plain};
use super::study::Study;
use super::{ReportError, TableData, files, page, tables, tuning};
use crate::ranking::Ranking;

/// What [`plot`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plotted {
    /// The text for a terminal, without a final line end.
    pub summary: String,
    /// Where `report.html` is.
    pub page: PathBuf,
    pub warnings: Vec<String>,
}

/// Writes the report of the result folder `dir`, into `out` or over its own. `options` take the place
/// of the keys in the `[plot]` table of the file `config`, or else of the folder's plan.
pub fn plot(dir: &Path, out: Option<&Path>, config: Option<&Path>, options: PlotOptions) -> Result<Plotted> {
    options.check()?;
    let folder = open_folder(dir)?;
    let (mut warnings, mut planned) = (folder.provenance.caveats(), folder.plan.plot.clone());
    if let Some(settings) = config.map(Experiment::load).transpose()? {
        warnings.extend(settings.warnings.iter().cloned());
        planned = settings.checked_plot()?;
    }
    let options = planned.overridden_by(options);
    let report = Report::new(&folder.rows, &folder.provenance, &options)?;
    // The folder's plan may name more than a shard, or an unfinished sweep, has rows for. What is
    // asked for now must be there, so that a slip of the hand does not replace a report.
    if options != folder.plan.plot && !report.unmet.is_empty() {
        let own = Report::new(&folder.rows, &folder.provenance, &folder.plan.plot);
        let excused = own.map(|report| report.unmet).unwrap_or_default();
        if let Some(wish) = report.unmet.iter().find(|wish| !excused.contains(wish)) {
            bail!("{}: {}", dir.display(), printable(wish));
        }
    }
    warnings.extend(report.unmet.iter().map(|wish| printable(wish).into()));
    for conflict in lab::known_conflicts(&folder.rows) {
        warnings.push(format!("{}: {}", folder.rows[conflict.row].key(), conflict.text));
    }

    let out = out.unwrap_or(dir);
    let is_own = out.canonicalize().is_ok_and(|out| dir.canonicalize().is_ok_and(|dir| dir == out));
    if !is_own && !files::is_free(out) {
        bail!(
            "{} holds other files, which a report might replace\n  choose a new or empty folder",
            out.display()
        );
    }
    let summary = || plain(report.parts.iter().map(|part| &part.study), folder.plan.time_limit.is_some());
    let (written, summary) = rayon::join(|| report.write(&folder, out), summary);
    written?;
    Ok(Plotted { summary, page: out.join(PAGE), warnings })
}

/// Writes the report of `dir` as its plan asks. Gives a sentence for each wish that could not be met.
pub fn write_report(dir: &Path) -> Result<Vec<String>> {
    let folder = open_folder(dir)?;
    let report = Report::new(&folder.rows, &folder.provenance, &folder.plan.plot)?;
    report.write(&folder, dir)?;
    Ok(report.unmet)
}

/// The ranking that a sweep prints, without a final line end. Of the plan's `[plot]` it follows only `tune_on`.
pub fn summary(rows: &[Row], plan: &Plan) -> String {
    let (rows, tune_on) = (as_reported(rows, plan), plan.plot.tune_on.clone());
    let studies = Study::split(&rows, &PlotOptions { tune_on, ..PlotOptions::default() }, tuning::choose);
    plain(studies.iter(), plan.time_limit.is_some())
}

/// The ranking, the warnings and the main figures, as HTML to set inside another page, such as a notebook.
pub fn overview(rows: &[Row], provenance: &Provenance, plan: &Plan) -> Result<String, ReportError> {
    Ok(page::overview(&Report::new(&as_reported(rows, plan), provenance, &plan.plot)?))
}

/// The name and the SVG of each figure on the page.
pub fn svg_figures(
    rows: &[Row],
    provenance: &Provenance,
    plan: &Plan,
) -> Result<Vec<(String, String)>, ReportError> {
    let rows = as_reported(rows, plan);
    let report = Report::new(&rows, provenance, &plan.plot)?;
    let shown = report.parts.iter().flat_map(|part| report.shown_figures(part));
    Ok(shown.map(|figure| (figure.name.clone(), figure.draw().svg())).collect())
}

/// Each table of the report of the folder `dir`, whose rows these are.
pub fn table_data(
    rows: &[Row],
    provenance: &Provenance,
    plan: &Plan,
    dir: &Path,
) -> Result<Vec<TableData>, ReportError> {
    let rows = as_reported(rows, plan);
    let report = Report::new(&rows, provenance, &plan.plot)?;
    let tag = report.tag(dir);
    Ok(report.parts.iter().flat_map(|part| &part.tables).map(|table| table.data(&tag)).collect())
}

/// The ranking as a JSON object for each place, the best first. The instances with weights come last.
pub fn standings(rows: &[Row], plan: &Plan) -> Vec<serde_json::Value> {
    let rows = as_reported(rows, plan);
    let studies = Study::split(&rows, &plan.plot, tuning::choose);
    studies.iter().flat_map(|study| tables::standings(&Ranking::of(study))).collect()
}

fn open_folder(dir: &Path) -> Result<Folder> {
    let mut folder = Folder::open(dir)?;
    if let Cow::Owned(rows) = as_reported(&folder.rows, &folder.plan) {
        folder.rows = rows;
    }
    Ok(folder)
}

/// The rows, with no outside program looking faster than it was. Rows of format 1 do not say whether a
/// program timed itself, so its times are taken to hold its start-up.
fn as_reported<'a>(rows: &'a [Row], plan: &Plan) -> Cow<'a, [Row]> {
    let mut reported = Cow::Borrowed(rows);
    for (index, row) in rows.iter().enumerate() {
        let Some(program) = plan.program(&row.algorithm).filter(|_| row.seconds.is_some()) else { continue };
        let seconds = program.seconds_taken(row, plan.time_limit);
        if seconds != row.seconds {
            reported.to_mut()[index].seconds = seconds;
        }
        if row.whole_process.is_none() {
            reported.to_mut()[index].whole_process = Some(true);
        }
    }
    reported
}
