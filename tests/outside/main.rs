//! The `generate` command and outside programs, through the binary.

mod generate;
#[cfg(unix)]
mod programs;

use std::path::Path;

use assert_cmd::Command;

/// Runs the program in `folder`, expects `status`, and gives standard output and standard error.
fn run(folder: &Path, line: &str, status: i32) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_throughput-lab"));
    let ended = command.current_dir(folder).args(line.split(' ')).assert().code(status);
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    (text(&ended.get_output().stdout), text(&ended.get_output().stderr))
}

/// The first block of this language in a page of the manual.
fn block(page: &str, language: &str) -> String {
    let page =
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(page)).unwrap();
    page.split("```").find_map(|block| block.strip_prefix(language)).unwrap().into()
}

/// The cells of `runs.csv` in `folder` under these headers.
fn cells<const N: usize>(folder: &Path, headers: [&str; N]) -> Vec<[String; N]> {
    let mut reader = csv::Reader::from_path(folder.join("runs.csv")).unwrap();
    let columns =
        headers.map(|name| reader.headers().unwrap().iter().position(|header| header == name).unwrap());
    reader.records().map(Result::unwrap).map(|row| columns.map(|column| row[column].into())).collect()
}
