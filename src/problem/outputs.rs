//! The files that an answer is written to.

use std::path::{Path, PathBuf};

use formats::{check_output, printable, write_atomically_with};
use lab::answer::Answer;
use report::Labels;
use solve::Traits;

use super::{Error, Result, refuse};
use lab::choose;

/// The files to write an [`Answer`] to. The ending of each name gives its format.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outputs {
    /// The schedule as CSV, or the whole answer if the name ends in `.json`.
    pub schedule: Option<PathBuf>,
    /// The late jobs and their reasons, as CSV or `.json`.
    pub late: Option<PathBuf>,
    /// A Gantt chart, as a picture or as `.html` to zoom and search.
    pub gantt: Option<PathBuf>,
    /// A picture of the paper's grid, for an algorithm that has one.
    pub grid_picture: Option<PathBuf>,
}

pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(ending))
}

impl Outputs {
    /// Writes the files, and gives any warning. It never replaces a file that the answer was read from.
    pub fn write(&self, answer: &Answer) -> Result<Vec<String>> {
        self.check(
            &answer.algorithm,
            answer.traits,
            answer.problem.files.iter().map(PathBuf::as_path),
            None,
        )?;
        self.write_tables(answer).and(self.draw(answer))
    }

    /// Fails now if an output would fail after the run, or would replace one of the `inputs`.
    pub(crate) fn check<'a>(
        &self,
        algorithm: &str,
        traits: Traits,
        inputs: impl Iterator<Item = &'a Path>,
        certificate: Option<&'a Path>,
    ) -> Result<()> {
        if self.grid_picture.is_some() && !traits.lambda {
            refuse!(
                "{} has no grid for --grid-picture\n  {}",
                printable(algorithm),
                choose(|traits| traits.lambda)
            );
        }
        self.schedule.iter().chain(&self.late).try_for_each(|path| formats::check_table_name(path))?;
        self.gantt.as_deref().map(report::check_gantt_path).transpose().map_err(Error::usage)?;
        self.grid_picture.as_deref().map(report::check_picture_path).transpose().map_err(Error::usage)?;
        // With `< jobs.csv`, standard input leads to a file that must not be replaced either.
        let mut taken: Vec<&Path> =
            inputs.map(|path| if is_dash(path) { Path::new("/dev/stdin") } else { path }).collect();
        let files = [&self.gantt, &self.grid_picture, &self.schedule, &self.late].map(Option::as_deref);
        for path in files.into_iter().flatten().chain(certificate) {
            check_output(path, &taken)?;
            taken.push(path);
        }
        Ok(())
    }

    pub(crate) fn write_tables(&self, answer: &Answer) -> Result<()> {
        let schedule = self.schedule.as_deref().map(|path| {
            write_atomically_with(path, |out| match ends_in(path, "json") {
                true => answer.write_json(out),
                false => answer.timetable().write_csv(out),
            })
        });
        let late = self.late.as_deref().map(|path| {
            write_atomically_with(path, |out| match ends_in(path, "json") {
                true => answer.write_late_json(out),
                false => answer.write_late_csv(out),
            })
        });
        Ok(schedule.into_iter().chain(late).collect::<Result<(), _>>()?)
    }

    pub(crate) fn draw(&self, answer: &Answer) -> Result<Vec<String>> {
        let warning = self
            .gantt
            .as_deref()
            .map(|path| report::gantt(path, answer))
            .transpose()
            .map_err(Error::usage)?;
        if let Some(path) = &self.grid_picture {
            let Answer { algorithm, problem, solved, .. } = answer;
            report::grid_picture::draw(path, &problem.instance, algorithm, solved, Labels::of(problem))
                .map_err(Error::usage)?;
        }
        Ok(warning.flatten().into_iter().collect())
    }
}
