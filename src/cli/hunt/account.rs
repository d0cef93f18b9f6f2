//! What a hunt found, in words or as JSON.

use std::sync::atomic::Ordering;

use serde_json::{Value, json};

use super::{Args, Outputs};
use formats::{ReadOptions, counted, printable, shell_quote};
use lab::experiment::hunt::{Catch, Judge, Tally, Verdict};
use model::{Instance, Window};
use solve::SolveError;

/// The seeds on which an algorithm with a random grid is run again.
const FRESH_DRAWS: u64 = 200;

pub(super) struct Account<'a> {
    args: &'a Args,
    searched: String,
    found: &'a Catch,
    saved: &'a Catch,
    outputs: Outputs,
    /// The instances of `found` and `saved`.
    instances: [Instance; 2],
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
            if judge.solver.traits().lambda { judge.fresh_verdict(&saved.lines, FRESH_DRAWS)? } else { None };
        let instances = [judge.instance(&found.lines)?, judge.instance(&saved.lines)?];
        Ok(Self { args, searched, found, saved, outputs, instances, fresh })
    }

    pub fn fault(&self) -> Option<String> {
        let name = printable(&self.args.algo);
        match &self.saved.verdict {
            Verdict::Failed(cause) => Some(format!("{name} fails on the saved instance: {cause}")),
            rated => {
                let broken = rated.guarantee().filter(|_| rated.breaks_guarantee())?;
                Some(format!("{name} falls below its guarantee of {broken:.3} on the saved instance"))
            }
        }
    }

    pub fn text(&self) -> String {
        let words = |verdict| words(verdict, self.args.weighted);
        let [found, saved] = self.instances.each_ref().map(|instance| counted(instance.jobs().len(), "job"));
        let path = |path: &std::path::Path| printable(&path.to_string_lossy()).into_owned();
        let lines = [
            ("tried", Some(self.searched.clone())),
            ("worst found", Some(format!("{}, among {found}", words(&self.found.verdict)))),
            (
                "shrunk",
                (self.saved != self.found).then(|| format!("{}, among {saved}", words(&self.saved.verdict))),
            ),
            (
                "other seeds",
                self.fresh.as_ref().map(|fresh| format!("{}, as a mean over {FRESH_DRAWS}", words(fresh))),
            ),
            ("guarantee", self.saved.verdict.guarantee().map(|guarantee| format!("{guarantee:.3}"))),
            ("instance", Some(path(&self.outputs.instance))),
            ("picture", self.outputs.picture.as_deref().map(path)),
            ("run it", Some(self.command())),
        ];
        let lines = lines.into_iter().filter_map(|(name, value)| Some(format!("{name:<12} {}", value?)));
        lines.collect::<Vec<_>>().join("\n")
    }

    pub fn json(&self) -> String {
        let [found, saved] = &self.instances;
        let jobs = saved.all_windows().map(|(job, Window { release, deadline, processing, .. })| {
            let mut line = json!({"release": release, "deadline": deadline, "processing": processing});
            if saved.is_weighted() {
                line["weight"] = saved.weight(job).into();
            }
            if saved.has_windows() {
                line["id"] = (job + 1).into();
            }
            line
        });
        let [own, best] =
            if self.args.weighted { ["weight", "weight_optimum"] } else { ["throughput", "optimum"] };
        let describe = |catch: &Catch, instance: &Instance| match &catch.verdict {
            Verdict::Failed(cause) => json!({"n": instance.jobs().len(), "failure": cause}),
            rated @ Verdict::Rated { value, optimum, .. } => {
                json!({"n": instance.jobs().len(), own: value, best: optimum, "ratio": rated.ratio()})
            }
        };
        let account = json!({
            "algorithm": self.args.algo,
            "machines": self.args.m,
            "weighted": self.args.weighted,
            "found": describe(self.found, found),
            "saved": describe(self.saved, saved),
            "ratio_on_other_seeds": self.fresh.as_ref().filter(|fresh| matches!(fresh, Verdict::Rated { .. })).map(Verdict::ratio),
            "guarantee": self.saved.verdict.guarantee(),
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
        let read = ReadOptions::for_written(&self.instances[1]).arguments();
        let words =
            [file].into_iter().chain(read).chain(flags.into_iter().flatten()).map(|word| shell_quote(&word));
        format!("throughput-lab solve {}", words.collect::<Vec<_>>().join(" "))
    }
}

fn words(verdict: &Verdict, weighted: bool) -> String {
    match verdict {
        Verdict::Failed(_) => "a failure".into(),
        Verdict::Rated { value, optimum, .. } => {
            format!(
                "ratio {:.3}: {}{} on time against an optimum of {optimum}",
                verdict.ratio(),
                if weighted { "a weight of " } else { "" },
                (value * 100.0).round() / 100.0
            )
        }
    }
}
