//! Puts a report's files in place of an earlier report's.

use std::fs;
use std::path::{Component, Path};

use sha2::{Digest, Sha256};

use super::ReportError;
use formats::{DRAFT_PREFIX, write_atomically};

/// Lists the figures and tables last written, with their digests, as `sha256sum` does.
const LIST: &str = ".report-files";
const FOLDERS: [&str; 3] = ["figures", "captions", "tables"];

/// Writes `files`, named from `dir`. Removes what the last report wrote and this one does not,
/// unless someone has changed it since.
pub(super) fn replace(dir: &Path, files: &[(String, Vec<u8>)]) -> Result<(), ReportError> {
    let unwritable = |cause| ReportError::Folder { path: dir.into(), cause };
    fs::create_dir_all(dir).map_err(unwritable)?;
    // The list comes first, so that an interrupted report is known for one.
    fs::File::options().append(true).create(true).open(dir.join(LIST)).map_err(unwritable)?;
    FOLDERS.iter().try_for_each(|name| fs::create_dir_all(dir.join(name))).map_err(unwritable)?;
    let earlier = fs::read_to_string(dir.join(LIST)).unwrap_or_default();
    for (written, name) in earlier.lines().filter_map(|line| line.split_once("  ")) {
        let path = dir.join(name);
        let stale = is_figure_or_table(name) && files.iter().all(|file| file.0 != name);
        if stale && path.is_file() && fs::read(&path).is_ok_and(|bytes| digest(&bytes) == written) {
            fs::remove_file(&path).map_err(|cause| ReportError::Folder { path, cause })?;
        }
    }
    let listed = files.iter().filter(|(name, _)| is_figure_or_table(name));
    let list: String = listed.map(|(name, bytes)| format!("{}  {name}\n", digest(bytes))).collect();
    write_atomically(&dir.join(LIST), list.as_bytes())?;
    files.iter().try_for_each(|(name, bytes)| Ok(write_atomically(&dir.join(name), bytes)?))
}

/// Whether `dir` holds an earlier report and no results, or nothing of anyone's.
pub(super) fn is_free(dir: &Path) -> bool {
    let is_ours = |entry: fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_empty = || entry.path().read_dir().is_ok_and(|mut inside| inside.next().is_none());
        name.starts_with(DRAFT_PREFIX) || FOLDERS.contains(&name.as_str()) && is_empty()
    };
    let holds_report = dir.join(LIST).is_file() && !dir.join("runs.csv").exists();
    holds_report || dir.read_dir().into_iter().flatten().flatten().all(is_ours)
}

/// The list may come with someone else's folder, so it is not trusted to point anywhere else.
fn is_figure_or_table(name: &str) -> bool {
    let parts: Vec<Component> = Path::new(name).components().collect();
    matches!(parts[..], [Component::Normal(folder), Component::Normal(_)] if FOLDERS.iter().any(|ours| folder == *ours))
}

fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_an_interrupted_report_left_is_no_one_elses() {
        let dir = tempfile::tempdir().unwrap();
        fs::create_dir(dir.path().join("figures")).unwrap();
        fs::write(dir.path().join(format!("{DRAFT_PREFIX}x")), "").unwrap();
        assert!(is_free(dir.path()));
        fs::write(dir.path().join("figures/mine.svg"), "").unwrap();
        assert!(!is_free(dir.path()));

        // A file in the place of a folder stops this report at its first step.
        let stopped = tempfile::tempdir().unwrap();
        fs::write(stopped.path().join("figures"), "").unwrap();
        assert!(replace(stopped.path(), &[]).is_err() && is_free(stopped.path()));
    }

    #[test]
    fn only_an_untouched_file_of_the_last_report_is_removed() {
        let dir = tempfile::tempdir().unwrap();
        let at = |name: &str| dir.path().join(name);
        replace(
            dir.path(),
            &["figures/stale.svg", "figures/edited.svg"].map(|name| (name.into(), b"x".to_vec())),
        )
        .unwrap();
        for name in ["figures/mine.svg", "runs.csv"] {
            fs::write(at(name), "x").unwrap();
        }
        fs::write(at("figures/edited.svg"), "y").unwrap();
        let list = fs::read_to_string(at(LIST)).unwrap();
        fs::write(at(LIST), format!("{list}{}  figures/../runs.csv\n", digest(b"x"))).unwrap();

        replace(dir.path(), &[]).unwrap();
        let left = ["figures/stale.svg", "figures/edited.svg", "figures/mine.svg", "runs.csv"]
            .map(|name| at(name).exists());
        assert_eq!(left, [false, true, true, true]);
    }
}
