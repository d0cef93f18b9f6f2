//! The instance as an outside program gets it: with what it asked for, and nothing else.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use model::Instance;

/// What a program's table may say that it handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Feature {
    Weights,
    Windows,
    Machines,
}

/// One row a window. A column that was asked for is always there, so that a program needs no second case.
pub(super) fn write_jobs(out: &mut dyn Write, instance: &Instance, handles: &[Feature]) -> io::Result<()> {
    let [weights, machines] = [Feature::Weights, Feature::Machines].map(|feature| handles.contains(&feature));
    let column = |asked, name| if asked { name } else { "" };
    writeln!(
        out,
        "id,release,deadline,processing{}{}",
        column(weights, ",weight"),
        column(machines, ",machines")
    )?;
    for (job, window) in instance.all_windows() {
        write!(out, "{},{},{},{}", job + 1, window.release, window.deadline, window.processing)?;
        if weights {
            write!(out, ",{}", instance.value(job))?;
        }
        if machines {
            let allowed: Vec<_> =
                window.machines().unwrap_or_default().iter().map(usize::to_string).collect();
            write!(out, ",{}", allowed.join(" "))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
