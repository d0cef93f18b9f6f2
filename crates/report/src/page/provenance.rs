//! What made the rows, and how to make them again.

use super::html::{Html, pre, tag};
use crate::words::listed;
use formats::counted;
use lab::Folder;
use solve::algorithm;

const MOST_SITTINGS: usize = 40;

pub(super) fn of(folder: &Folder) -> Html {
    let made = &folder.provenance;
    let mut facts = vec![
        ("program", format!("throughput-lab {}", made.program_version)),
        ("solver version", made.solver_version.clone()),
        ("result format", made.format.to_string()),
        ("date", made.date.clone()),
        ("processor", made.processor.clone()),
        ("profile", made.profile.clone()),
    ];
    facts.extend(made.conditions.iter().map(|(name, value)| (name.as_str(), value.clone())));
    facts.extend(made.sittings.iter().take(MOST_SITTINGS).map(|sitting| {
        let shard = sitting.shard.as_ref().map(|shard| format!(", shard {shard}")).unwrap_or_default();
        let machine = listed([&sitting.processor, &sitting.system, &sitting.compiler]);
        ("sweep", format!("{}: {} on {machine}{shard}", sitting.date, counted(sitting.threads, "thread")))
    }));
    let is_hosted = |name: &&String| algorithm(name).is_none() && folder.plan.program(name).is_none();
    let hosted: Vec<&String> = folder.plan.algorithms.iter().filter(is_hosted).collect();
    let again = if hosted.is_empty() {
        tag("p", "To run the experiment again, from inside the result folder:")
            + pre("throughput-lab sweep --config experiment.toml --out ../again")
    } else {
        tag(
            "p",
            format!(
                "To run the experiment again, run the Python or Rust program that defines {}.",
                listed(hosted)
            ),
        )
    };
    let facts = Html::from_iter(facts.into_iter().map(|(name, value)| tag("dt", name) + tag("dd", value)));
    tag("dl", facts) + again + tag("details", tag("summary", "experiment.toml") + pre(&folder.plan_text))
}
