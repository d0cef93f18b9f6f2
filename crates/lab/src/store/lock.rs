use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use formats::DRAFT_PREFIX;

pub(crate) const LOCK_FILE: &str = ".lock";

/// The sole right to write a folder. The system frees it when the process ends, however it ends.
pub(crate) struct Lock {
    path: PathBuf,
    _file: File,
    /// Why the system gave no lock. Some cluster file systems have none, and a sweep must still run there.
    pub missing: Option<String>,
}

impl Lock {
    /// Creates `dir` if need be, and locks it.
    pub fn take(dir: &Path) -> Result<Self> {
        let path = dir.join(LOCK_FILE);
        // Windows locks no file that is open only to append.
        let file = fs::create_dir_all(dir)
            .and_then(|()| File::options().read(true).write(true).create(true).truncate(false).open(&path))
            .map_err(|error| anyhow::anyhow!("{error}\n  choose a folder that you can write to"))
            .with_context(|| format!("cannot write to {}", dir.display()))?;
        let missing = match file.try_lock() {
            Ok(()) if still_named(&file, &path) => None,
            Err(TryLockError::Error(error)) => {
                Some(format!("{} cannot be locked ({error}); let nothing else write to it", dir.display()))
            }
            _ => bail!(
                "{} is in use by another process\n  wait for it to end, or choose another folder",
                dir.display()
            ),
        };
        if missing.is_none() {
            clear_drafts(dir, &["instances", "families", "figures", "tables"]);
        }
        Ok(Self { path, _file: file, missing })
    }
}

/// Removes the temporary files of a killed run from `dir`, and from all that lies in the folders `within`.
fn clear_drafts(dir: &Path, within: &[&str]) {
    for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
        let (name, is_dir) = (entry.file_name(), entry.file_type().is_ok_and(|kind| kind.is_dir()));
        if name.to_string_lossy().starts_with(DRAFT_PREFIX) {
            // One that stays is only in the way.
            let _ = if is_dir { fs::remove_dir_all(entry.path()) } else { fs::remove_file(entry.path()) };
        } else if is_dir && (within.is_empty() || within.iter().any(|folder| name == *folder)) {
            clear_drafts(&entry.path(), &[]);
        }
    }
}

/// False if the last holder removed the file between our opening and our locking it.
#[cfg(unix)]
fn still_named(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), fs::metadata(path)), (Ok(held), Ok(named)) if held.ino() == named.ino())
}

#[cfg(not(unix))]
fn still_named(_file: &File, path: &Path) -> bool {
    path.exists()
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A file that stays behind locks nothing.
        let _ = fs::remove_file(&self.path);
    }
}
