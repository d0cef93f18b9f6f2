use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::sweep::progress::{Progress, Workers};
use super::{Exit, terminal};
use formats::{counted, printable};
use lab::check::{BASELINE_DIR, Finding, Kind, Pairing, Rerun, baseline, compare};
use lab::lemmas::Losses;
use lab::{Claim, Commands, Event, Folder, faults};
use report::write_report;

/// The most findings of one kind that are listed without `--all`.
const LISTED: usize = 20;

const EXAMPLES: &str = "Examples:
  throughput-lab check
  throughput-lab check results/mine --update
  throughput-lab check after --against before

Exits with 1 if a throughput or a weight fell, a proved optimum or an instance changed, a guarantee or a bound
was broken, a run failed, or a row is missing. A gain is reported, and passes.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A result folder of `sweep`, `merge` or `lemmas` [default: a quick baseline inside the program]
    dir: Option<PathBuf>,
    /// Run nothing: compare the rows of DIR with the older rows of this folder
    #[arg(long, value_name = "OLD", requires = "dir", conflicts_with = "update")]
    against: Option<PathBuf>,
    /// Accept the new rows, and store them in DIR; refused if they fail or contradict each other
    #[arg(long)]
    update: bool,
    /// List every finding, not only the first 20 of each kind
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    workers: Workers,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let open = |dir: &Option<PathBuf>| dir.as_deref().map_or(Ok(None), Losses::open);
    match (args.dir.as_deref().zip(open(&args.dir)?), open(&args.against)?) {
        (Some((_, new)), Some(old)) => {
            let (old, new) = (old.rows(), new.rows());
            let findings = compare(&old, &new, Pairing::Folders);
            return list(&findings, None, args.all).and_then(|()| verdict(&findings, old.len()));
        }
        (Some((dir, old)), None) if args.against.is_none() => return measure_again(&args, &old, dir),
        (None, None) => {}
        _ => bail!("only one of the two is a folder of `lemmas`\n  compare two folders of one command"),
    }
    match (&args.dir, &args.against) {
        (Some(new), Some(old)) => two_folders(&args, new, old),
        (Some(dir), None) => run_again(&args, &Folder::open(dir)?, dir),
        (None, _) if args.update => bail!(
            "the baseline inside the program cannot be updated in place\n  \
             name a result folder; in the sources, the baseline's is {BASELINE_DIR}"
        ),
        (None, _) => run_again(&args, &baseline()?, Path::new(BASELINE_DIR)),
    }
}

fn two_folders(args: &Args, new_dir: &Path, old_dir: &Path) -> Result<Exit> {
    let (new, old) = (Folder::open(new_dir)?, Folder::open(old_dir)?);
    if old.rows.is_empty() {
        bail!("{} has no rows to compare with\n  finish its sweep first", old_dir.display());
    }
    if let Some(difference) = old.provenance.other_condition(&new.provenance) {
        terminal::warn(format_args!("{} ran under other conditions: {difference}", old_dir.display()));
    }
    for (folder, dir) in [(&new, new_dir), (&old, old_dir)] {
        if !folder.provenance.complete {
            terminal::warn(format_args!("the sweep in {} did not finish", dir.display()));
        }
    }
    let findings = compare(&old.rows, &new.rows, Pairing::Folders);
    list(&findings, Some(&Commands::new(&new.plan, new_dir)), args.all)?;
    verdict(&findings, old.rows.len())
}

fn run_again(args: &Args, old: &Folder, dir: &Path) -> Result<Exit> {
    let rerun = Rerun::new(old, dir, args.workers.allow_commands)?;
    let progress = Progress::new("runs", false);
    let observer = |event: Event| progress.show(event);
    let crew = args.workers.threads.crew(&observer);
    let claim = args.update.then(|| rerun.claim(dir)).transpose()?;
    let rows = rerun.run(&crew)?;
    progress.finish();
    let Some(rows) = rows else {
        terminal::note("interrupted; nothing was checked or changed");
        return Ok(Exit::Interrupted);
    };
    let findings = compare(&old.rows, &rows, Pairing::Rerun);
    list(&findings, Some(&Commands::new(&old.plan, dir)), args.all)?;
    let Some(claim) = claim else { return verdict(&findings, rows.len()) };

    let Some(written) = rerun.accept(claim, rows, &crew)? else {
        terminal::error("not updated: some new runs failed or contradict each other\n  mend those first");
        return Ok(Exit::Fault);
    };
    if dir.join("report.html").exists() {
        write_report(dir)?;
    }
    terminal::print(format_args!("updated: {} in {}", counted(written.rows.len(), "row"), dir.display()))?;
    Ok(Exit::Done)
}

fn measure_again(args: &Args, old: &Losses, dir: &Path) -> Result<Exit> {
    let claim = args.update.then(|| Claim::lock(dir)).transpose()?;
    let losses = match super::lemmas::measure(&old.plan, &args.workers.threads) {
        Ok(losses) => losses,
        Err(exit) => return Ok(exit),
    };
    let (old, new) = (old.rows(), losses.rows());
    let findings = compare(&old, &new, Pairing::Rerun);
    list(&findings, None, args.all)?;
    match claim.filter(|_| faults(&new).is_empty()) {
        Some(claim) => losses.write_draws(&claim).and_then(|()| super::lemmas::show(&losses, &claim)),
        None => verdict(&findings, new.len()),
    }
}

fn list(findings: &[Finding], commands: Option<&Commands>, all: bool) -> Result<()> {
    terminal::print_with(|out| {
        for same_kind in findings.chunk_by(|a, b| a.kind == b.kind) {
            let (listed, rest) =
                same_kind.split_at(same_kind.len().min(if all { usize::MAX } else { LISTED }));
            let word = format!("{:?}", listed[0].kind).to_lowercase();
            for Finding { kind, row, text } in listed {
                writeln!(out, "{word}: {}: {}", row.key(), printable(text))?;
                if let (Kind::Fault, Some(commands)) = (kind, commands) {
                    writeln!(out, "  {}", commands.rerun(row))?;
                }
            }
            if !rest.is_empty() {
                writeln!(out, "{word}: and {} more, which --all lists", rest.len())?;
            }
        }
        Ok(())
    })
}

fn verdict(findings: &[Finding], runs: usize) -> Result<Exit> {
    let count = |kind| findings.iter().filter(|finding| finding.kind == kind).count();
    let (word, exit) = if count(Kind::Fault) == 0 { ("passed", Exit::Done) } else { ("failed", Exit::Fault) };
    let (faults, gains) = (counted(count(Kind::Fault), "fault"), counted(count(Kind::Gain), "gain"));
    terminal::print(format_args!("check {word}: {}, {faults}, {gains}", counted(runs, "run")))?;
    Ok(exit)
}
