//! Whole files in, jobs or refusals out.

mod companions;
mod containers;
mod forms;
mod fuzz;
mod general;
mod limits;
mod naming;
mod open_ends;
mod refusals;
mod remedies;
mod round_trip;
mod workbooks;
mod writer;

use super::input::Lines;
use super::{FormatError, JobFile, ReadOptions};

fn options(flags: &[&str]) -> ReadOptions {
    ReadOptions::from_flags(flags).unwrap()
}

fn try_read(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Result<JobFile, FormatError> {
    JobFile::from_bytes("jobs", bytes.as_ref(), flags)
}

#[track_caller]
fn read(text: &str, flags: &[&str]) -> JobFile {
    try_read(text, flags).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// The jobs in the user's terms, as `id release deadline size` of their first windows, with `|` between them.
fn shown(file: &JobFile) -> String {
    let show = |index| {
        let [release, deadline, size] = file.units.values(&file.windows(index).next().unwrap().as_job());
        format!("{} {} {} {size}", file.ids.get(index), file.units.text(release), file.units.text(deadline))
    };
    (0..file.instance(file.fewest_machines()).unwrap().jobs().len()).map(show).collect::<Vec<_>>().join("|")
}

#[track_caller]
fn assert_mentions(message: impl ToString, part: &str) {
    let message = message.to_string();
    assert!(message.contains(part), "expected {part:?} in {message:?}");
}

#[track_caller]
fn assert_refused(flags: &[&str], cases: &[(&str, &str)]) {
    for (text, part) in cases {
        match try_read(text, flags) {
            Ok(file) => panic!("{text:?} was read as {}", shown(&file)),
            Err(error) => assert_mentions(error, part),
        }
    }
}

#[test]
fn options_survive_an_experiment_file_and_a_command_line() {
    let flags = "--columns=-,r,p --unit=min --stretch=1.25 --slack=wait --requested --decimal-mark=comma --date-order=dmy --round=3 \
        --weighted --windows --required=must --times=epoch-ms --release=-5 --day-starts=18:30 --sheet=2 --transpose";
    let all = options(&flags.split(' ').collect::<Vec<_>>());
    assert_eq!(toml::from_str::<ReadOptions>(&toml::to_string(&all).unwrap()).unwrap(), all);
    assert_eq!(options(&all.arguments().iter().map(String::as_str).collect::<Vec<_>>()), all);
    assert_eq!(
        toml::from_str::<ReadOptions>("stretch = 1.1\nslack = 5").unwrap(),
        options(&["--stretch=1.1", "--slack=5"])
    );
}
