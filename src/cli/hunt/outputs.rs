//! The two files that a hunt leaves.

use std::path::{Path, PathBuf};

use anyhow::bail;

use super::Args;
use formats::{check_output, write_atomically_with, write_instance};
use lab::hunt::Worst;
use report::{Labels, check_picture_path, gantt_of_several};

pub(super) struct Outputs {
    pub instance: PathBuf,
    pub picture: Option<PathBuf>,
}

impl Outputs {
    /// Checks that both can be written. A name that the user did not give never replaces a file of
    /// an earlier hunt's, unless it follows from one that they did.
    pub fn choose(args: &Args) -> anyhow::Result<Self> {
        let instance = args.output.clone().unwrap_or_else(|| unused_name(&args.algo));
        if instance.as_os_str() == "-" {
            bail!(
                "hunt saves its instance in a file\n  give -o a name, or use --json, which prints the jobs"
            );
        }
        // A device, such as /dev/null, has nothing beside it.
        let is_device = instance.exists() && !instance.is_file();
        let picture = args.gantt.clone().or_else(|| (!is_device).then(|| instance.with_extension("svg")));
        let mut taken: Vec<&Path> = args.programs.config.as_deref().into_iter().collect();
        check_output(&instance, &taken)?;
        taken.push(&instance);
        if let Some(picture) = &picture {
            check_picture_path(picture)?;
            check_output(picture, &taken)?;
        }
        Ok(Self { instance, picture })
    }

    /// Writes the instance, and a picture of whichever of the two schedules can be had.
    pub fn save(&self, algorithm: &str, worst: &Worst) -> anyhow::Result<()> {
        write_atomically_with(&self.instance, |out| write_instance(out, &worst.instance))?;
        if let Some(picture) = &self.picture {
            let runs = [(algorithm, worst.own.as_ref()), ("optimum", worst.best.as_ref())];
            let runs: Vec<_> = runs.into_iter().filter_map(|(name, solved)| Some((name, solved?))).collect();
            gantt_of_several(picture, &worst.instance, &runs, Labels::PLAIN)?;
        }
        Ok(())
    }
}

fn unused_name(algorithm: &str) -> PathBuf {
    let plain = algorithm.replace(|letter: char| !letter.is_alphanumeric(), "-");
    let name = |number: u64| match number {
        1 => PathBuf::from(format!("worst-{plain}.csv")),
        _ => PathBuf::from(format!("worst-{plain}-{number}.csv")),
    };
    let is_free = |path: &PathBuf| !path.exists() && !path.with_extension("svg").exists();
    (1..).map(name).find(is_free).expect("some number is free")
}
