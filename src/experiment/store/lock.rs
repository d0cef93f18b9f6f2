use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

/// The sole right to write a folder. The system frees it when the process ends, however it ends.
pub(super) struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Creates `dir` if need be, and locks it.
    pub fn take(dir: &Path) -> Result<Self> {
        let path = dir.join(".lock");
        let file = fs::create_dir_all(dir)
            .and_then(|()| File::options().create(true).append(true).open(&path))
            .map_err(|error| anyhow::anyhow!("{error}\n  choose a folder that you can write to"))
            .with_context(|| format!("cannot write to {}", dir.display()))?;
        // Some cluster file systems have no locks at all; a sweep must still run there.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) || !still_named(&file, &path) {
            bail!(
                "{} is in use by another process\n  wait for it to end, or choose another folder",
                dir.display()
            );
        }
        Ok(Self { path, _file: file })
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
