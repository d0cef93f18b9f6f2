//! The paper's algorithms and the lemma experiment, through the binary.

mod algorithms;
mod lemmas;

use std::path::Path;
use std::process::Output;

/// Runs the binary in `dir`. No argument may hold a space.
fn run(dir: &Path, arguments: &str) -> Output {
    assert_cmd::cargo::cargo_bin_cmd!("throughput-lab")
        .current_dir(dir)
        .args(arguments.split(' '))
        .output()
        .unwrap()
}

/// The standard output of a run that must succeed.
fn succeed(dir: &Path, arguments: &str) -> String {
    let output = run(dir, arguments);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn solve(dir: &Path, arguments: &str) -> serde_json::Value {
    serde_json::from_str(&succeed(dir, &format!("solve {arguments} --json"))).unwrap()
}
