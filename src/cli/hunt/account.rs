//! What a hunt found, in words or as JSON.

use serde_json::{Value, json};

use super::{Args, Outputs};
use formats::{ReadOptions, counted, printable, shell_quote};
use lab::hunt::{Hunt, Verdict, Worst};
use model::{Instance, Window};

pub(super) struct Account<'a> {
    pub args: &'a Args,
    pub hunt: &'a Hunt<'a>,
    pub worst: &'a Worst,
    pub outputs: Outputs,
}

impl Account<'_> {
    pub fn text(&self) -> String {
        let worst = self.worst;
        let words = |verdict| words(verdict, self.args.weighted);
        let among = |verdict, instance: &Instance| {
            format!("{}, among {}", words(verdict), counted(instance.jobs().len(), "job"))
        };
        let fresh = match &worst.fresh {
            Some((verdict @ Verdict::Rated { .. }, seeds)) => {
                format!("{}, as a mean over {seeds}", words(verdict))
            }
            Some((failed, _)) => words(failed),
            None => "not rated, as a run was cut short; the ratio above may be one seed's bad luck".into(),
        };
        let path = |path: &std::path::Path| printable(&path.to_string_lossy()).into_owned();
        let lines = [
            ("tried", Some(worst.tried.clone())),
            ("worst found", Some(among(&worst.found_verdict, &worst.found_instance))),
            (
                "shrunk",
                (worst.instance != worst.found_instance).then(|| among(&worst.verdict, &worst.instance)),
            ),
            ("other seeds", (worst.random && worst.verdict.rating().is_some()).then_some(fresh)),
            ("guarantee", worst.guarantee().map(|guarantee| format!("{guarantee:.3}"))),
            ("instance", Some(path(&self.outputs.instance))),
            ("picture", self.outputs.picture.as_deref().map(path)),
            ("run it", Some(self.command())),
        ];
        let lines = lines.into_iter().filter_map(|(name, value)| Some(format!("{name:<12} {}", value?)));
        lines.collect::<Vec<_>>().join("\n")
    }

    pub fn json(&self) -> String {
        let (worst, saved) = (self.worst, &self.worst.instance);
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
        let describe = |verdict: &Verdict, instance: &Instance| match verdict {
            Verdict::Failed(cause) => json!({"n": instance.jobs().len(), "failure": cause}),
            rated @ Verdict::Rated { value, optimum, .. } => {
                json!({"n": instance.jobs().len(), own: value, best: optimum, "ratio": rated.rating()})
            }
        };
        let account = json!({
            "algorithm": self.args.algo,
            "machines": self.args.m,
            "weighted": self.args.weighted,
            "found": describe(&worst.found_verdict, &worst.found_instance),
            "saved": describe(&worst.verdict, saved),
            "ratio_on_other_seeds": worst.ratio().filter(|_| worst.random),
            "guarantee": worst.guarantee(),
            "interrupted": worst.interrupted,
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
        let flags = [
            Some(format!("--algo={}", args.algo)),
            Some(format!("--m={}", args.m)),
            self.worst.random.then(|| format!("--seed={}", args.seed)),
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
        let read = ReadOptions::for_written(&self.worst.instance).arguments();
        let own = self
            .hunt
            .options
            .settings
            .iter()
            .map(|(key, value)| format!("--setting={}.{key}={value}", args.algo));
        let words = [file]
            .into_iter()
            .chain(read)
            .chain(flags.into_iter().flatten())
            .chain(own)
            .map(|word| shell_quote(&word));
        format!("throughput-lab solve {}", words.collect::<Vec<_>>().join(" "))
    }
}

fn words(verdict: &Verdict, weighted: bool) -> String {
    match verdict {
        Verdict::Failed(_) => "a failure".into(),
        Verdict::Rated { value, optimum, .. } => {
            format!(
                "ratio {:.3}: {}{} on time against an optimum of {optimum}",
                value / *optimum as f64,
                if weighted { "a weight of " } else { "" },
                (value * 100.0).round() / 100.0
            )
        }
    }
}
