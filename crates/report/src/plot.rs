//! From a result folder to its report.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use formats::printable;
use lab::{Experiment, Folder, PlotOptions};

use super::report::{PAGE, Report};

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

    let out = out.unwrap_or(dir);
    let is_own = out.canonicalize().is_ok_and(|out| dir.canonicalize().is_ok_and(|dir| dir == out));
    if !is_own && !super::files::is_free(out) {
        bail!(
            "{} holds other files, which a report might replace\n  choose a new or empty folder",
            out.display()
        );
    }
    report.write(&folder, out)?;
    Ok(Plotted { summary: report.summary_table(), page: out.join(PAGE), warnings })
}

/// Writes the report of `dir` as its plan asks. Gives a sentence for each wish that could not be met.
pub fn write_report(dir: &Path) -> Result<Vec<String>> {
    let folder = open_folder(dir)?;
    let report = Report::new(&folder.rows, &folder.provenance, &folder.plan.plot)?;
    report.write(&folder, dir)?;
    Ok(report.unmet)
}

/// Rows of format 1 do not say whether an outside program timed itself, so its times are taken to
/// hold its start-up.
fn open_folder(dir: &Path) -> Result<Folder> {
    let mut folder = Folder::open(dir)?;
    for row in &mut folder.rows {
        if row.seconds.is_some() && folder.plan.program(&row.algorithm).is_some() {
            row.whole_process.get_or_insert(true);
        }
    }
    Ok(folder)
}
