//! Where the answer goes: the terminal, files and pictures.

use std::path::PathBuf;

use anyhow::{Result, bail};
use formats::printable;
use lab::answer::{Answer, Late, one_line};
use solve::Solver;

use crate::cli::terminal;
use crate::problem::is_dash;
use crate::{Input, Machines, Outputs, SolveOptions};

const MOST_ROWS: usize = 25;
const MOST_LATE: usize = 10;

// No doc comment: clap would make it the command's description.
#[derive(clap::Args)]
pub(super) struct OutputArgs {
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

fn is_printed(path: &Option<PathBuf>) -> bool {
    path.as_deref().is_some_and(is_dash)
}

impl OutputArgs {
    fn files(&self) -> Outputs {
        let [schedule, late] =
            [&self.output, &self.late].map(|path| path.clone().filter(|path| !is_dash(path)));
        Outputs { schedule, late, gantt: self.gantt.clone(), grid_picture: self.grid_picture.clone() }
    }

    /// Fails now if an output would fail after the run.
    pub fn check(&self, solver: &dyn Solver, input: &Input, options: &SolveOptions) -> Result<()> {
        let paths = [&self.output, &self.late, &self.gantt, &self.grid_picture];
        let given = ["-o", "--late", "--gantt", "--grid-picture"]
            .into_iter()
            .zip(paths)
            .find(|(_, path)| path.is_some());
        if let (Machines::Each(_), Some((flag, _))) = (&options.machines, given) {
            bail!(
                "{flag} is for one schedule, and --m asks for several\n  give --m one number or min, or print them all with --json"
            );
        }
        if is_printed(&self.late) && (self.json || is_printed(&self.output)) {
            bail!(
                "standard output cannot take both the late jobs and the schedule\n  give --late a file's name"
            );
        }
        let (inputs, certificate) = (input.paths(options.start.as_ref()), options.certificate.as_deref());
        let certificate = certificate.filter(|path| !is_dash(path));
        Ok(self.files().check(solver.name(), solver.traits(), inputs, certificate)?)
    }

    pub fn write(&self, answer: &Answer) -> Result<()> {
        // A full disk must not cost the answer, nor a closed terminal the file.
        let (saved, printed, drawn) =
            (self.files().write_tables(answer), self.print(answer), self.files().draw(answer));
        drawn.iter().flatten().for_each(terminal::warn);
        saved?;
        printed.and(drawn.map(drop).map_err(Into::into))
    }

    /// Prints an answer after `earlier` ones, among several with at `most` this many machines.
    pub fn print_among_several(&self, answer: &Answer, earlier: usize, most: usize) -> Result<()> {
        if !self.json {
            return terminal::print(one_line(answer, most));
        }
        let before = if earlier == 0 { "[" } else { "," };
        terminal::print_with(|out| write!(out, "{before}").and_then(|()| answer.write_json(out)))
    }

    fn print(&self, answer: &Answer) -> Result<()> {
        if self.json {
            return terminal::print_with(|out| answer.write_json(out));
        }
        let mut text = answer.to_string();
        if self.output.is_none() {
            text += &first_rows(answer);
        }
        if self.late.is_none() {
            text += &first_late(answer);
        }
        if is_printed(&self.output) {
            terminal::note(text);
            terminal::print_with(|out| answer.timetable().write_csv(out))
        } else if is_printed(&self.late) {
            terminal::note(text);
            terminal::print_with(|out| answer.write_late_csv(out))
        } else {
            terminal::print(text)
        }
    }
}

/// The start of the schedule as a table, to follow the summary.
fn first_rows(answer: &Answer) -> String {
    if answer.solved.throughput() == 0 {
        return String::new();
    }
    let timetable = answer.timetable();
    let rows = timetable.rows().take(MOST_ROWS);
    let rows = rows.map(|row| [printable(&row.id).into(), row.machine.to_string(), row.start, row.end]);
    let rows: Vec<[String; 4]> =
        [["id", "machine", "start", "end"].map(String::from)].into_iter().chain(rows).collect();
    let [a, b, c, d] =
        [0, 1, 2, 3].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let lines = rows
        .iter()
        .map(|[id, machine, start, end]| format!("\n{id:a$}  {machine:>b$}  {start:>c$}  {end:>d$}"));
    let rest = match answer.solved.throughput().saturating_sub(MOST_ROWS) {
        0 => String::new(),
        more => format!("\n… and {more} more; -o FILE writes them all"),
    };
    format!("\n{}{rest}", lines.collect::<String>())
}

/// The first late jobs with their reasons, to follow the summary.
fn first_late(answer: &Answer) -> String {
    let Answer { problem, solved, .. } = answer;
    let count = problem.instance.jobs().len() - solved.throughput();
    if count == 0 {
        return String::new();
    }
    let id = |job| printable(&problem.ids.get(job)).into_owned();
    let row = |Late { job, reason }| {
        let required = if problem.instance.is_required(job) { "required, but " } else { "" };
        (id(job), format!("{required}{}{}", reason.name(), reason.detail(id, |time| problem.time(time))))
    };
    let late = answer.late();
    let rows: Vec<_> =
        [("late".into(), "why".into())].into_iter().chain(late.iter().take(MOST_LATE).map(row)).collect();
    let width = rows.iter().map(|(id, _)| id.chars().count()).max().unwrap_or(0);
    let lines: String = rows.iter().map(|(id, why)| format!("\n{id:width$}  {why}")).collect();
    match count.saturating_sub(MOST_LATE) {
        0 => format!("\n{lines}"),
        more => format!("\n{lines}\n… and {more} more; --late FILE writes them all"),
    }
}
