//! Flags that `solve` and `hunt` share. Their structs have no doc comment, as clap would make it the
//! command's description.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::bail;
use formats::printable;
use lab::{Mebibytes, One, SettingValues};
use model::Speed;
use solve::{Options, Solver, Traits, algorithms};

#[derive(clap::Args)]
pub(super) struct Programs {
    /// An experiment file that names outside programs for --algo
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Run the program even if --config is part of a result folder, which may be someone else's
    #[arg(long, requires = "config")]
    pub allow_commands: bool,
}

#[derive(clap::Args)]
pub(super) struct Scheme {
    /// The share of the optimum that an approximation scheme may lose [default: 0.2]
    #[arg(long, value_name = "E")]
    pub eps: Option<f64>,
    /// Pin the paper's λ: one grid is drawn, and nothing is promised
    #[arg(long, value_name = "L")]
    pub lambda: Option<u64>,
    /// For bicriteria: the machines run X times faster
    #[arg(long, value_name = "X")]
    pub speed: Option<Speed>,
    /// For ptas-table: solve the table's leaves exactly
    #[arg(long)]
    pub exact_leaves: bool,
    /// A value for one of the algorithm's own settings, as in mine.tries=100. May be repeated
    #[arg(long = "setting", value_name = "ALGO.KEY=VALUE", value_parser = setting)]
    #[arg(long_help = settings_help("A value for one of the algorithm's own settings, as in mine.tries=100"))]
    pub settings: Vec<(String, String, SettingValues)>,
}

impl Scheme {
    /// The default options with these flags applied. Only the settings of `solver` are checked yet.
    pub fn options(&self, solver: &dyn Solver) -> anyhow::Result<Options> {
        let mut options = Options::default();
        (options.eps, options.speed) = (self.eps.unwrap_or(options.eps), self.speed.unwrap_or(options.speed));
        (options.lambda, options.exact_leaves) = (self.lambda, self.exact_leaves);
        for (algorithm, key, values) in &self.settings {
            let given = printable(&format!("{algorithm}.{key}")).into_owned();
            if algorithm != solver.name() {
                bail!(
                    "{given} is no setting of {}\n  name its algorithm with --algo",
                    printable(solver.name())
                );
            }
            let mut values = values.typed(solver, key)?;
            if values.len() > 1 || options.settings.insert(key.clone(), values.remove(0)).is_some() {
                bail!("{given} has several values, and one run takes one\n  `sweep` compares several");
            }
        }
        Ok(options)
    }
}

/// The algorithm, the key and the values in `ALGO.KEY=VALUES`. An algorithm's name may hold points.
pub(super) fn setting(text: &str) -> Result<(String, String, SettingValues), String> {
    // No algorithm has this key, and the refusal lists those that it has.
    let text = if text.ends_with(".help") && !text.contains('=') { &format!("{text}=true") } else { text };
    let parts = text.split_once('=').and_then(|(name, values)| Some((name.rsplit_once('.')?, values)));
    let ((algorithm, key), values) =
        parts.ok_or("write ALGO.KEY=VALUE, as in ptas-table.exact_leaves=true")?;
    Ok((algorithm.trim().into(), key.trim().into(), values.parse()?))
}

/// The long help of `--setting`, which names the built-in algorithms that have any.
pub(super) fn settings_help(purpose: &str) -> String {
    let names: Vec<_> =
        algorithms().filter(|solver| !solver.settings().is_empty()).map(|solver| solver.name()).collect();
    format!(
        "{purpose}. May be repeated. `--algo ALGO --setting ALGO.help` lists an algorithm's settings with their \
         defaults and meanings. These built-in algorithms have some: {}",
        names.join(", ")
    )
}

pub(super) fn budget(text: &str) -> Result<u64, &'static str> {
    let work = text.parse().ok().map(|One(work)| work);
    work.filter(|&work| work > 0).ok_or("a budget is a whole number from 1 up, such as 5e9")
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => text.parse::<jiff::SignedDuration>().ok().and_then(|limit| limit.try_into().ok()),
    };
    limit
        .filter(|limit| !limit.is_zero())
        .ok_or("a time limit is above 0, in seconds or as in 30s, 5min or 1h30m")
}

pub(super) fn bytes(text: &str) -> Result<usize, &'static str> {
    let bytes = Mebibytes::exactly(text.trim()).ok().map(|size| (size * f64::from(1 << 20)) as usize);
    bytes.filter(|&bytes| bytes > 0).ok_or("a size is a number above 0 with K, M or G, such as 512M")
}

/// Refuses a name that promises other bytes than a table's text, so that its program would not open the file.
pub(super) fn check_table_name(path: &Path) -> anyhow::Result<()> {
    const OTHERS: &str =
        "xlsx xlsm xlsb xls ods numbers gz bz2 xz zst zip parquet feather docx pdf png svg html htm";
    let is_ending = |ending: &&str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    match OTHERS.split(' ').find(is_ending) {
        Some(ending) => anyhow::bail!(
            "{}: a table is not written as .{ending}\n  end the name in .csv, which a spreadsheet opens",
            path.display()
        ),
        None => Ok(()),
    }
}

/// Advice that names the built-in algorithms with some trait.
pub(super) fn choose(has: fn(Traits) -> bool) -> String {
    let names: Vec<&str> =
        algorithms().filter(|solver| has(solver.traits())).map(|solver| solver.name()).collect();
    format!("it is for --algo {}", names.join(" or "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_are_read_in_their_usual_spellings() {
        assert_eq!(["5e9", "5_000_000_000"].map(budget), [Ok(5_000_000_000); 2]);
        assert_eq!(["512", "512M", "0.5GiB", "524288 kb"].map(bytes), [Ok(512 << 20); 4]);
        assert_eq!(bytes("1K"), Ok(1024));
        assert_eq!(["0.25", "0.25s", "250ms"].map(seconds), [Ok(Duration::from_millis(250)); 3]);
        let spellings = ["90min", "1h30m", "1.5h", "90 minutes", "01:30:00"];
        assert_eq!(spellings.map(seconds), [Ok(Duration::from_secs(5400)); 5]);
    }

    #[test]
    fn a_limit_that_allows_nothing_or_is_no_number_is_refused() {
        for text in ["0", "-1", "", "NaN", "inf", "1x", "0s", "-5s"] {
            assert!(budget(text).is_err() && bytes(text).is_err() && seconds(text).is_err(), "{text}");
        }
    }
}
