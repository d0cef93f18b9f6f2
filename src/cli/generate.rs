use std::path::PathBuf;

use anyhow::bail;

use super::{Exit, terminal};
use crate::problem::{Generate, Generated, is_dash};
use formats::{ReadOptions, check_output, write_atomically, write_atomically_with, write_instance};
use lab::generate::{DEFAULT_LOAD, Family};

const EXAMPLES: &str = "Examples:
  throughput-lab generate --family tight --n 200 --c 3 -o jobs.csv
  throughput-lab generate --family mixed --n 50 --c 2 --m 2 --seed 7 --set tight_share=0.8
  throughput-lab generate --family dps --n 100 --set k1=20 --set k2=5
  throughput-lab generate --family mixed --show -o mine.toml";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    #[arg(long, value_name = "NAME|FILE", help = family_help())]
    family: PathBuf,
    /// The number of jobs
    #[arg(long, required_unless_present = "show")]
    n: Option<usize>,
    /// The number of distinct sizes; dps draws from all of its sizes unless this is given
    #[arg(long)]
    c: Option<usize>,
    /// The number of machines that the load is meant for; the file does not record it
    #[arg(long, default_value_t = 1)]
    m: usize,
    /// The jobs' total size over the machine time
    #[arg(long, value_name = "X", default_value_t = DEFAULT_LOAD)]
    load: f64,
    /// The same seed gives the same instance; a row's `seed` gives that row's
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Give one of the family's parameters another value; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, f64)>,
    /// Write the family's file, with its parameters and comments, instead of an instance
    #[arg(long, conflicts_with_all = ["n", "c", "m", "load", "seed", "set"])]
    show: bool,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn family_help() -> String {
    format!("A family file, or one of {}", Family::names().collect::<Vec<_>>().join(", "))
}

fn setting(text: &str) -> Result<(String, f64), String> {
    let parsed =
        text.split_once('=').and_then(|(key, value)| Some((key.trim().into(), value.trim().parse().ok()?)));
    parsed.ok_or_else(|| "give a parameter and one number, as in tight_share=0.8".into())
}

pub(super) fn run(args: Args) -> anyhow::Result<Exit> {
    let family = family(&args)?;
    let output = args.output.as_deref().filter(|path| !is_dash(path));
    if let Some(path) = output {
        check_output(path, &[&args.family])?;
        // Without --n, the output is the family's file and not a table.
        if args.n.is_some() || !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
            formats::check_table_name(path)?;
        }
    }
    let Args { n: Some(n), c, m, load, seed, .. } = args else {
        match output {
            // A family file is there to be edited, and the edits would be lost.
            Some(path) if path.is_file() => {
                bail!("{} exists already\n  give the output another name", path.display())
            }
            Some(path) => write_atomically(path, family.source().as_bytes())?,
            None => terminal::print(family.source().trim_end())?,
        }
        return Ok(Exit::Done);
    };

    let Generated { instance, optimum, warnings } = Generate { n, c, m, load, seed }.draw(&family)?;
    warnings.iter().for_each(terminal::warn);
    match output {
        Some(path) => write_atomically_with(path, |out| write_instance(out, &instance))?,
        None => terminal::print_with(|out| write_instance(out, &instance))?,
    }
    let flags = ReadOptions::for_written(&instance).arguments().join(" ");
    if !flags.is_empty() {
        terminal::note(format_args!("read this instance with {flags}"));
    }
    if let Some(optimum) = optimum {
        terminal::note(format_args!("planted optimum at m = {}: {optimum}", args.m));
    }
    Ok(Exit::Done)
}

fn family(args: &Args) -> anyhow::Result<Family> {
    let mut family = Family::load(&args.family)?;
    for (index, (key, value)) in args.set.iter().enumerate() {
        if args.set[..index].iter().any(|(earlier, _)| earlier == key) {
            bail!("--set gives {key:?} twice\n  an instance has one value for each parameter");
        }
        family = family.with_parameter(key, *value)?;
    }
    Ok(family)
}
