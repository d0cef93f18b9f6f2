//! `plot`, `hunt` and `solve --gantt`, run as a user runs them.

mod hunt;
mod notebook;
mod options;
mod pictures;
mod plot;
mod study;
mod weights;

use std::path::Path;

use assert_cmd::assert::Assert;
use assert_cmd::cargo::cargo_bin_cmd;

/// Runs the program in `dir` with arguments that are parted by spaces.
fn run(dir: &Path, arguments: &str) -> Assert {
    cargo_bin_cmd!("throughput-lab").current_dir(dir).args(arguments.split(' ')).assert()
}

fn stdout(run: Assert) -> String {
    String::from_utf8_lossy(&run.get_output().stdout).into()
}

fn stderr(run: Assert) -> String {
    String::from_utf8_lossy(&run.get_output().stderr).into()
}

fn read(dir: &Path, name: &str) -> String {
    std::fs::read_to_string(dir.join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}
