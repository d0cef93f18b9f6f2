//! An empty folder to run the program in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_throughput-lab");

/// A sweep of 16 small instances and 80 runs.
pub const SMALL: &str = "sweep --n 8,12 --c 2 --seeds 2 --no-report";

/// A row of `runs.csv`, by column.
pub type Cells = BTreeMap<String, String>;

pub struct Lab(tempfile::TempDir);

/// What a command printed.
pub struct Said {
    pub out: String,
    pub err: String,
}

impl Lab {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The program with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Runs the program, which must end with `exit`.
    #[track_caller]
    pub fn run(&self, exit: i32, line: &str) -> Said {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(exit), "{line}\n{out}\n{err}");
        Said { out, err }
    }

    /// The program must refuse `line` with a message that holds `cause`.
    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        let said = self.run(2, line).err;
        assert!(said.contains(cause), "{line}\n{said}");
    }

    /// Runs a line for a shell, in which the program goes by its name.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> std::process::Output {
        let path =
            format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
        Command::new("sh").args(["-c", line]).env("PATH", path).current_dir(self.0.path()).output().unwrap()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Copies the files of the folder `from` into the folder `to`.
    pub fn copy(&self, from: impl AsRef<Path>, to: &str) {
        for entry in fs::read_dir(self.0.path().join(from)).unwrap() {
            let path = entry.unwrap().path();
            let name = format!("{to}/{}", path.file_name().unwrap().display());
            if path.is_dir() {
                self.copy(&path, &name)
            } else {
                self.write(&name, &fs::read_to_string(path).unwrap())
            }
        }
    }

    /// The names in a folder, in order.
    pub fn files(&self, dir: &str) -> Vec<std::ffi::OsString> {
        let mut names: Vec<_> =
            fs::read_dir(self.path(dir)).unwrap().map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        names
    }

    pub fn rows(&self, dir: &str) -> Vec<Cells> {
        csv::Reader::from_path(self.path(dir).join("runs.csv"))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// The rows without the columns that are measured, and so differ from run to run.
    pub fn steady_rows(&self, dir: &str) -> Vec<Cells> {
        let mut rows = self.rows(dir);
        for column in ["seconds", "primal_integral", "cpu_seconds", "peak_memory"] {
            rows.iter_mut().for_each(|row| drop(row.remove(column).unwrap()));
        }
        rows
    }

    /// Rewrites the rows, as a person with a spreadsheet might.
    pub fn edit_rows(&self, dir: &str, edit: impl FnOnce(&mut Vec<Cells>)) {
        let mut rows = self.rows(dir);
        edit(&mut rows);
        let mut writer = csv::Writer::from_path(self.path(dir).join("runs.csv")).unwrap();
        writer.write_record(rows[0].keys()).unwrap();
        rows.iter().for_each(|row| writer.write_record(row.values()).unwrap());
    }

    pub fn provenance(&self, dir: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(&format!("{dir}/provenance.json"))).unwrap()
    }

    pub fn edit_provenance(&self, dir: &str, edit: impl FnOnce(&mut serde_json::Value)) {
        let mut provenance = self.provenance(dir);
        edit(&mut provenance);
        self.write(&format!("{dir}/provenance.json"), &provenance.to_string());
    }
}

/// Adds `step` to a row's throughput.
pub fn shift_throughput(row: &mut Cells, step: i64) {
    row.insert("throughput".into(), (row["throughput"].parse::<i64>().unwrap() + step).to_string());
}
