//! The user's instance files, and the names that rows know them by.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail};

use formats::printable;

#[derive(Clone, Debug, PartialEq)]
pub struct InstanceFile {
    /// The file's name, after as many of its folders as tell it from the plan's other files.
    pub name: String,
    pub path: PathBuf,
}

impl InstanceFile {
    /// Where a result folder keeps its copy of the file called `name`.
    pub fn copy_path(name: &str) -> String {
        format!("instances/{name}")
    }
}

/// The file of blocked intervals, under a name that sets its copy apart from the instances.
pub(super) fn blocked(path: &Path) -> Result<InstanceFile> {
    let name = parts(path)?.pop().unwrap_or_default();
    Ok(InstanceFile { name: format!("blocked-intervals/{name}"), path: path.into() })
}

/// The files that `paths` name or hold, each once, in order of name.
pub(super) fn list(paths: &[PathBuf], warnings: &mut Vec<String>) -> Result<Vec<InstanceFile>> {
    let mut files = BTreeMap::new();
    for path in paths {
        for file in if path.is_dir() { in_folder(path, warnings)? } else { vec![path.clone()] } {
            files.entry(parts(&file)?).or_insert(file);
        }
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
                named.push(InstanceFile { name, path: path.clone() });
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
