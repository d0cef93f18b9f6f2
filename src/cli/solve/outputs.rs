//! Where the answer goes: the terminal, files and pictures.

use std::path::{Path, PathBuf};

use anyhow::bail;

use super::summary;
use crate::cli::flags::{check_table_name, choose};
use crate::cli::terminal;
use formats::{check_output, printable, write_atomically_with};
use lab::answer::Answer;
use report::{self, Labels};
use solve::Solver;

// No doc comment: clap would make it the command's description.
#[derive(clap::Args)]
pub(super) struct Outputs {
    /// Print the answer, its schedule and its late jobs as JSON
    #[arg(long)]
    pub json: bool,
    /// Write the schedule to this file, as CSV, or as JSON if it ends in .json; - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the late jobs and their reasons to this file, in the same way
    #[arg(long, value_name = "FILE")]
    late: Option<PathBuf>,
    /// Draw the schedule over its jobs' windows, as .svg or .png, or as .html to zoom and search
    #[arg(long, value_name = "FILE")]
    gantt: Option<PathBuf>,
    /// Draw the paper's grid, what each reduction did, and the schedule, as .svg or .png
    #[arg(long, value_name = "FILE")]
    grid_picture: Option<PathBuf>,
}

fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn file(path: &Option<PathBuf>) -> Option<&Path> {
    path.as_deref().filter(|path| !is_dash(path))
}

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(ending))
}

impl Outputs {
    /// Refuses what holds one schedule only.
    pub fn check_for_several(&self) -> anyhow::Result<()> {
        let flags = [
            ("-o", &self.output),
            ("--late", &self.late),
            ("--gantt", &self.gantt),
            ("--grid-picture", &self.grid_picture),
        ];
        match flags.iter().find(|(_, path)| path.is_some()) {
            Some((flag, _)) => bail!(
                "{flag} is for one schedule, and --m asks for several\n  give --m one number or min, or print them all with --json"
            ),
            None => Ok(()),
        }
    }

    /// Fails now if an output would fail after the run, or would replace one of the `inputs`.
    pub fn check<'a>(
        &'a self,
        solver: &dyn Solver,
        inputs: impl Iterator<Item = &'a Path>,
        certificate: Option<&'a Path>,
    ) -> anyhow::Result<()> {
        if self.grid_picture.is_some() && !solver.traits().lambda {
            bail!(
                "{} has no grid for --grid-picture\n  {}",
                printable(solver.name()),
                choose(|traits| traits.lambda)
            );
        }
        if self.late.as_deref().is_some_and(is_dash)
            && (self.json || self.output.as_deref().is_some_and(is_dash))
        {
            bail!(
                "standard output cannot take both the late jobs and the schedule\n  give --late a file's name"
            );
        }
        let tables = [file(&self.output), file(&self.late)].into_iter().flatten();
        tables.clone().try_for_each(check_table_name)?;
        let pictures = [self.gantt.as_deref(), self.grid_picture.as_deref()];
        self.gantt.as_deref().map(report::check_gantt_path).transpose()?;
        self.grid_picture.as_deref().map(report::check_picture_path).transpose()?;
        // With `< jobs.csv`, standard input leads to a file that must not be replaced either.
        let mut taken: Vec<&Path> =
            inputs.map(|path| if is_dash(path) { Path::new("/dev/stdin") } else { path }).collect();
        for path in pictures.into_iter().flatten().chain(tables).chain(certificate) {
            check_output(path, &taken)?;
            taken.push(path);
        }
        Ok(())
    }

    pub fn write(&self, answer: &Answer) -> anyhow::Result<()> {
        // A full disk must not cost the answer, nor a closed terminal the file.
        self.save_schedule(answer).and(self.save_late(answer)).and(self.print(answer)).and(self.draw(answer))
    }

    fn save_schedule(&self, answer: &Answer) -> anyhow::Result<()> {
        let Some(path) = file(&self.output) else { return Ok(()) };
        Ok(write_atomically_with(path, |out| match ends_in(path, "json") {
            true => answer.write_json(out).and_then(|()| writeln!(out)),
            false => answer.timetable().write_csv(out),
        })?)
    }

    fn save_late(&self, answer: &Answer) -> anyhow::Result<()> {
        let Some(path) = file(&self.late) else { return Ok(()) };
        Ok(write_atomically_with(path, |out| match ends_in(path, "json") {
            true => answer.write_late_json(out).and_then(|()| writeln!(out)),
            false => answer.problem.write_late(out, &answer.late()),
        })?)
    }

    fn print(&self, answer: &Answer) -> anyhow::Result<()> {
        if self.json {
            return terminal::print_with(|out| answer.write_json(out).and_then(|()| writeln!(out)));
        }
        let mut text = summary::facts(answer);
        if self.output.is_none() {
            text += &summary::first_rows(answer);
        }
        if self.late.is_none() {
            text += &summary::first_late(answer);
        }
        if self.output.as_deref().is_some_and(is_dash) {
            terminal::note(text);
            terminal::print_with(|out| answer.timetable().write_csv(out))
        } else if self.late.as_deref().is_some_and(is_dash) {
            terminal::note(text);
            terminal::print_with(|out| answer.problem.write_late(out, &answer.late()))
        } else {
            terminal::print(text)
        }
    }

    fn draw(&self, answer: &Answer) -> anyhow::Result<()> {
        if let Some(path) = &self.gantt {
            report::gantt(path, answer)?.into_iter().for_each(terminal::warn);
        }
        if let Some(path) = &self.grid_picture {
            let (instance, labels) = (&answer.problem.instance, Labels::of(answer.problem));
            report::grid_picture::draw(path, instance, answer.solver.name(), answer.solved, labels)?;
        }
        Ok(())
    }
}
