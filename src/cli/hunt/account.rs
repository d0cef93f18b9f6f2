//! What a hunt found, in words or as JSON.

use std::sync::atomic::Ordering;

use serde_json::{Value, json};

use super::{Args, Outputs};
use crate::experiment::hunt::{Catch, Judge, Tally, Verdict};
use crate::formats::{counted, printable, shell_quote};
use crate::solve::SolveError;

/// The seeds on which an algorithm with a random grid is run again.
const FRESH_DRAWS: u64 = 200;

pub(super) struct Account<'a> {
    args: &'a Args,
    searched: String,
    found: &'a Catch,
    saved: &'a Catch,
    outputs: Outputs,
    guarantee: Option<f64>,
    /// The search picks the seeds' bad luck too; this is the saved instance without it.
    fresh: Option<Verdict>,
}

pub(super) fn tally(tally: &Tally) -> String {
    let [tried, unproved, unfinished] =
        [&tally.tried, &tally.unproved, &tally.unfinished].map(|n| n.load(Ordering::Relaxed));
    let unrated =
        [(unproved, "with no proved optimum"), (unfinished, "that the algorithm skipped or did not finish")];
    let unrated =
        unrated.into_iter().filter(|pair| pair.0 > 0).map(|(count, why)| format!(", {count} {why}"));
    counted(tried, "instance") + &unrated.collect::<String>()
}

impl<'a> Account<'a> {
    pub fn new(
        args: &'a Args,
        judge: &Judge,
        searched: String,
        found: &'a Catch,
        saved: &'a Catch,
        outputs: Outputs,
    ) -> Result<Self, SolveError> {
        let fresh =
            if judge.solver.traits().lambda { judge.fresh_verdict(&saved.jobs, FRESH_DRAWS)? } else { None };
        let guarantee = judge.solver.guarantee(args.m, &judge.options);
        Ok(Self { args, searched, found, saved, outputs, guarantee, fresh })
    }

    pub fn fault(&self) -> Option<String> {
        let name = printable(&self.args.algo);
        match &self.saved.verdict {
            Verdict::Failed(cause) => Some(format!("{name} fails on the saved instance: {cause}")),
            rated => {
                let broken = self.guarantee.filter(|guarantee| rated.ratio() < guarantee - 1e-6)?;
                Some(format!("{name} falls below its guarantee of {broken:.3} on the saved instance"))
            }
        }
    }

    pub fn text(&self) -> String {
        let describe =
            |catch: &Catch| format!("{}, among {}", words(&catch.verdict), counted(catch.jobs.len(), "job"));
        let path = |path: &std::path::Path| printable(&path.to_string_lossy()).into_owned();
        let lines = [
            ("tried", Some(self.searched.clone())),
            ("worst found", Some(describe(self.found))),
            ("shrunk", (self.saved != self.found).then(|| describe(self.saved))),
            (
                "other seeds",
                self.fresh.as_ref().map(|fresh| format!("{}, as a mean over {FRESH_DRAWS}", words(fresh))),
            ),
            ("guarantee", self.guarantee.map(|guarantee| format!("{guarantee:.3}"))),
            ("instance", Some(path(&self.outputs.instance))),
            ("picture", self.outputs.picture.as_deref().map(path)),
            ("run it", Some(self.command())),
        ];
        let lines = lines.into_iter().filter_map(|(name, value)| Some(format!("{name:<12} {}", value?)));
        lines.collect::<Vec<_>>().join("\n")
    }

    pub fn json(&self) -> String {
        let jobs = self.saved.jobs.iter().map(
            |job| json!({"release": job.release, "deadline": job.deadline, "processing": job.processing}),
        );
        let describe = |catch: &Catch| match &catch.verdict {
            Verdict::Failed(cause) => json!({"n": catch.jobs.len(), "failure": cause}),
            rated @ Verdict::Rated { throughput, optimum } => {
                json!({"n": catch.jobs.len(), "throughput": throughput, "optimum": optimum, "ratio": rated.ratio()})
            }
        };
        let account = json!({
            "algorithm": self.args.algo,
            "machines": self.args.m,
            "found": describe(self.found),
            "saved": describe(self.saved),
            "ratio_on_other_seeds": self.fresh.as_ref().filter(|fresh| fresh.optimum().is_some()).map(Verdict::ratio),
            "guarantee": self.guarantee,
            "instance": self.outputs.instance.to_string_lossy(),
            "picture": self.outputs.picture.as_ref().map(|path| path.to_string_lossy()),
            "command": self.command(),
            "jobs": jobs.collect::<Value>(),
        });
        format!("{account:#}")
    }

    /// The command that repeats the run in the picture.
    fn command(&self) -> String {
        let args = self.args;
        let is_random = self.fresh.is_some() || args.programs.config.is_some();
        let flags = [
            Some(format!("--algo={}", args.algo)),
            Some(format!("--m={}", args.m)),
            is_random.then(|| format!("--seed={}", args.seed)),
            args.scheme.eps.map(|eps| format!("--eps={eps}")),
            args.scheme.lambda.map(|lambda| format!("--lambda={lambda}")),
            args.scheme.speed.map(|speed| format!("--speed={speed}")),
            args.scheme.exact_leaves.then(|| "--exact-leaves".into()),
            args.budget.map(|budget| format!("--budget={budget}")),
            args.time_limit.map(|limit| format!("--time-limit={}", limit.as_secs_f64())),
            args.programs.config.as_ref().map(|path| format!("--config={}", path.display())),
            args.programs.allow_commands.then(|| "--allow-commands".into()),
        ];
        let file = self.outputs.instance.to_string_lossy();
        let file = format!("{}{file}", if file.starts_with('-') { "./" } else { "" });
        let words = [file].into_iter().chain(flags.into_iter().flatten()).map(|word| shell_quote(&word));
        format!("throughput-lab solve {}", words.collect::<Vec<_>>().join(" "))
    }
}

fn words(verdict: &Verdict) -> String {
    match verdict {
        Verdict::Failed(_) => "a failure".into(),
        Verdict::Rated { throughput, optimum } => {
            format!(
                "ratio {:.3}: {} on time against an optimum of {optimum}",
                verdict.ratio(),
                (throughput * 100.0).round() / 100.0
            )
        }
    }
}
