//! The checker on its own, for clean instance files.

use std::path::Path;
use std::process::ExitCode;

use throughput_lab_checker::{Bound, Result, check, csv, open};

const USAGE: &str =
    "usage: throughput-lab-checker JOBS.csv CERTIFICATE [--m MACHINES] [--blocked FILE] [--memory MiB]
Prints the bound that the certificate proves. Exits 1 if it proves none, and 2 if a file cannot be read.";

fn main() -> ExitCode {
    match run() {
        Ok(Ok(claim)) => println!("proved: no schedule has more than {claim} on time"),
        Ok(Err(cause)) => {
            println!("refused: {cause}");
            return ExitCode::from(1);
        }
        Err(cause) => {
            eprintln!("error: {cause}");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}

/// The checker's verdict, unless the command or a file cannot be read.
fn run() -> Result<Result<String>> {
    let (mut files, mut blocked, mut machines, mut mebibytes) = (Vec::new(), None, 1, 1024);
    let mut args = std::env::args_os().skip(1);
    while let Some(arg) = args.next() {
        let mut count = || args.next()?.to_str()?.parse::<usize>().ok().filter(|&count| count > 0);
        match arg.to_str() {
            Some("--m") => machines = count().ok_or("--m takes a positive whole number")?,
            Some("--memory") => mebibytes = count().ok_or("--memory takes a positive whole number of MiB")?,
            Some("--blocked") => blocked = Some(args.next().ok_or("--blocked takes a file")?),
            Some(flag) if flag.starts_with('-') => return Err(USAGE.into()),
            _ => files.push(arg),
        }
    }
    let [jobs, certificate] = &files[..] else { return Err(USAGE.into()) };
    let mut instance = with_text(jobs.as_ref(), |text| csv::read_jobs(text, machines))?;
    if let Some(path) = blocked {
        with_text(path.as_ref(), |text| csv::read_blocks(text, &mut instance))?;
    }
    let opened = open(certificate.as_ref()).map_err(|error| format!("{}: {error}", certificate.display()))?;
    let verdict = opened.and_then(|text| check(&instance, text, mebibytes.saturating_mul(1 << 20)));
    let unit = if instance.jobs.iter().all(|job| job.weight == 1) { "" } else { "weight " };
    Ok(match verdict {
        Ok(Bound { required: 0, weight }) => Ok(format!("{unit}{weight}")),
        Ok(Bound { required, weight }) => Ok(format!(
            "{required} required jobs on time, and none with as many has more than {unit}{weight}"
        )),
        Err(cause) => Err(format!("{}: {cause}", certificate.display())),
    })
}

fn with_text<T>(path: &Path, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let text = std::fs::read_to_string(path).map_err(|error| error.to_string());
    let advice = "this program reads only clean CSV; `throughput-lab verify --certificate` reads other files";
    let read = |text: String| read(&text).map_err(|cause| format!("{cause}\n  {advice}"));
    text.and_then(read).map_err(|cause| format!("{}: {cause}", path.display()))
}
