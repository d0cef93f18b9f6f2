//! Signals, pipes and devices.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use super::solve::crowded;
use super::{Folder, JOBS};

fn command(folder: &Folder, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_throughput-lab"));
    command.current_dir(folder.0.path()).args(line.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_the_best_schedule_so_far_and_exits_130() {
    let folder = Folder::with_jobs("");
    folder.run("generate --family heavy --n 20000 --c 40 --m 4 -o jobs.csv").prints("");
    let child = command(&folder, "solve jobs.csv --m 4 --time-limit 60 -o plan.json").spawn().unwrap();
    // Waits for processor time, not for the clock, so that a busy machine changes nothing.
    let ticks = || {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        let fields: Vec<&str> = stat.rsplit_once(") ").unwrap().1.split(' ').collect();
        assert_ne!(fields[0], "Z", "the run ended before it was interrupted");
        fields[11].parse::<u64>().unwrap()
    };
    while ticks() < 50 {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert!(
        Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap().success()
    );
    let output = child.wait_with_output().unwrap();
    let answer: serde_json::Value = serde_json::from_str(&folder.read("plan.json")).unwrap();
    assert_eq!((output.status.code(), &answer["interrupted"]), (Some(130), &true.into()));
    assert!(String::from_utf8_lossy(&output.stdout).contains("the best schedule so far"));
    assert!(answer["throughput"].as_u64() > Some(0));
    folder.run("verify jobs.csv plan.json --m 4").prints(&format!("throughput {} ", answer["throughput"]));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with_jobs(&crowded(20_000));
    let mut child = command(&folder, "solve jobs.csv --algo jackson --json").spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "{");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_device_is_written_to_and_an_endless_one_is_refused() {
    let folder = Folder::with_jobs(JOBS);
    folder.run("solve jobs.csv -o /dev/stdout").prints("a,0,0,4\n");
    folder.run("solve /dev/zero").refuses("binary");
}

#[cfg(target_os = "linux")]
#[test]
fn the_file_behind_standard_input_is_not_overwritten() {
    let folder = Folder::with_jobs(JOBS);
    let input = File::open(folder.0.path().join("jobs.csv")).unwrap();
    let output = command(&folder, "solve - -o jobs.csv").stdin(input).output().unwrap();
    assert_eq!((output.status.code(), folder.read("jobs.csv").as_str()), (Some(2), JOBS));
}
