//! The user's instance files, and the names that rows know them by.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};

use formats::printable;
use model::MAX_MACHINES;

#[derive(Clone, Debug, PartialEq)]
pub struct InstanceFile {
    /// The file's name, after as many of its folders as tell it from the plan's other files.
    pub name: String,
    pub path: PathBuf,
    /// The name of the folder that it first came from, or empty if that is not known.
    pub group: String,
}

impl InstanceFile {
    /// Where a result folder keeps its copy of the file called `name`.
    pub fn copy_path(name: &str) -> String {
        format!("instances/{name}")
    }

    /// The name without its ending, as `a` for `a.csv` and `a.csv.gz`.
    pub(crate) fn stem(name: &str) -> &str {
        let name = name.strip_suffix(".gz").unwrap_or(name);
        let is_ending = |ending: &str| {
            ending.starts_with(char::is_alphabetic) && ending.chars().all(char::is_alphanumeric)
        };
        name.rsplit_once('.').filter(|(_, ending)| is_ending(ending)).map_or(name, |(stem, _)| stem)
    }

    /// The name without any folder.
    pub(crate) fn base_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    /// The number of machines that the name gives, as in `heavy-n50-m2.csv`, if it gives just one.
    pub(crate) fn named_machines(&self) -> Option<usize> {
        let name = Self::stem(self.base_name()).to_lowercase().replace('=', "");
        let number = |(at, _): (usize, &str)| {
            let digits = name[at + 1..].split(|c: char| !c.is_ascii_digit()).next()?;
            digits.parse().ok().filter(|_| !name[..at].ends_with(char::is_alphabetic))
        };
        let numbers: BTreeSet<usize> = name.match_indices('m').filter_map(number).collect();
        numbers.first().copied().filter(|m| numbers.len() == 1 && (1..=MAX_MACHINES).contains(m))
    }
}

/// A file that goes with the instances. Its copy lies in `folder`, which sets it apart from them.
pub(super) fn companion(folder: &str, path: &Path) -> Result<InstanceFile> {
    let name = parts(path)?.pop().unwrap_or_default();
    Ok(InstanceFile { name: format!("{folder}/{name}"), path: path.into(), group: String::new() })
}

/// The files that `paths` name or hold, each once, in order of name. A file that `groups` lists is in
/// that group, and any other in that of its folder.
pub(super) fn list(
    paths: &[PathBuf],
    groups: &BTreeMap<String, Vec<PathBuf>>,
    warnings: &mut Vec<String>,
) -> Result<Vec<InstanceFile>> {
    let listed =
        groups.iter().flat_map(|(group, paths)| paths.iter().map(move |path| Ok((parts(path)?, group))));
    let listed: BTreeMap<_, _> = listed.collect::<Result<_>>()?;
    let mut files = BTreeMap::new();
    for path in paths {
        for file in if path.is_dir() { in_folder(path, warnings)? } else { vec![path.clone()] } {
            files.entry(parts(&file)?).or_insert(file);
        }
    }
    // A misspelt name would leave its file in another group unseen.
    if let Some(path) = groups.values().flatten().find(|path| !path.is_file()) {
        warnings.push(printable(&format!("[groups] lists {}, which is not a file", path.display())).into());
    }
    let ending = |parts: &[String], count: usize| parts[parts.len().saturating_sub(count)..].join("/");
    let mut named = Vec::new();
    for count in 1.. {
        let mut seen = BTreeSet::new();
        let shared: BTreeSet<_> = files
            .keys()
            .map(|parts| ending(parts, count))
            .filter(|name| !seen.insert(name.clone()))
            .collect();
        files.retain(|parts, path| {
            let name = ending(parts, count);
            let clashes = shared.contains(&name);
            if !clashes {
                let group = listed.get(parts).copied().or(parts.iter().nth_back(1));
                let group = group.map(|group| printable(group).into_owned()).unwrap_or_default();
                named.push(InstanceFile { name, path: path.clone(), group });
            }
            clashes
        });
        if files.is_empty() {
            break;
        }
    }
    if let Some(file) = named.iter().find(|file| file.name.contains(char::is_control)) {
        bail!("the name of {:?} holds a control character\n  rename the file", file.path);
    }
    named.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(named)
}

/// The folders and the name of `file`, the same however its path is spelled.
fn parts(file: &Path) -> Result<Vec<String>> {
    let (Some(folder), Some(name)) = (file.parent(), file.file_name()) else {
        bail!("{file:?} names no file");
    };
    let folder = Path::new(".").join(folder);
    let whole = folder.canonicalize().unwrap_or(folder).join(name);
    let named = whole.components().filter(|part| matches!(part, Component::Normal(_) | Component::Prefix(_)));
    Ok(named.map(|part| part.as_os_str().to_string_lossy().replace([':', '\\'], "_")).collect())
}

/// The files directly in `folder`, without hidden ones and those that describe the rest.
fn in_folder(folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.with_context(|| format!("cannot list {}", folder.display()))?;
    paths.sort();
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    paths.retain(|path| !name(path).starts_with(['.', '~']));
    let (others, files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| {
        let name = name(path).to_lowercase();
        path.is_dir()
            || ["readme", "license", "licence", "thumbs.db", "desktop.ini"]
                .iter()
                .any(|w| name.starts_with(w))
            || [".md", ".toml"].iter().any(|extension| name.ends_with(extension))
    });
    if files.is_empty() {
        bail!("{} holds no instance file\n  folders inside it are not searched; name each", folder.display());
    }
    if !others.is_empty() {
        let names = others.iter().take(5).map(|path| name(path)).collect::<Vec<_>>().join(", ");
        let more = if others.len() > 5 { ", ..." } else { "" };
        warnings.push(format!("{}: not read as instances: {}{more}", folder.display(), printable(&names)));
    }
    Ok(files)
}
