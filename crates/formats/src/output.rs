//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::{FormatError, Result};

/// How the names of our temporary files begin, so that those of a killed run can be told and cleared.
pub const DRAFT_PREFIX: &str = ".throughput-lab-draft-";

/// Replaces the file at `path` with `bytes`. A reader sees the old file or the new one, never a part.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    write_atomically_with(path, |out| out.write_all(bytes))
}

/// Like [`write_atomically`], for content too large to hold twice.
pub fn write_atomically_with(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out).and_then(|()| out.flush())
    };
    let written = if is_stream(path) {
        File::options().append(true).open(path).and_then(|file| fill(&file))
    } else {
        draft(path).and_then(|draft| {
            fill(draft.as_file())?;
            draft.as_file().sync_all()?;
            draft.persist(resolved(path)).map(drop).map_err(|failure| failure.error)
        })
    };
    written.map_err(|error| unwritable(path, &error))
}

/// Fails now if writing `path` would fail later, or would replace one of `others`.
pub fn check_output(path: &Path, others: &[&Path]) -> Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    if others.iter().any(|other| resolved(other) == resolved(path)) {
        let cause = "this command reads or writes the file already, and would overwrite it";
        return Err(FormatError::new(cause, "give the output another name").in_file(path.display()));
    }
    draft(path).map(drop).map_err(|error| unwritable(path, &error))
}

/// Refuses a name that promises another format than CSV or JSON, as its program would not open the file.
pub fn check_table_name(path: &Path) -> Result<()> {
    const OTHERS: &str = "xlsx xlsm xlsb xls xltx ods fods numbers tsv tab ics ical icalendar ifb vcs mpp gan xml \
        yaml yml toml jsonl ndjson md tex rtf doc docx odt ppt pptx odp pdf ps eps png svg jpg jpeg gif bmp tif \
        tiff webp html htm gz tgz bz2 xz zst zip tar 7z rar parquet feather arrow avro orc db sqlite sqlite3 sql \
        pkl pickle npy npz h5 hdf5 mat rds rdata dta sav swf lp mps vcf";
    let is_ending = |ending: &&str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    let Some(ending) = OTHERS.split_whitespace().find(is_ending) else { return Ok(()) };
    let remedy = "end the name in .csv, which a spreadsheet opens";
    Err(FormatError::new(format!("a table is not written as .{ending}"), remedy).in_file(path.display()))
}

/// A device, a pipe or an open descriptor is written to, not replaced.
fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|descriptor| path.starts_with(descriptor))
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where `path` leads, through any links, whether or not a file is there yet.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| path.into())
}

/// An empty file beside `path`, with the permissions that `path` has or would get.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        found => Some(found?),
    };
    let names_folder =
        path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator);
    if names_folder || existing.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if existing.as_ref().is_some_and(|found| found.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let create = |name: &Path| File::options().write(true).create_new(true).open(name);
    let draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(folder_of(&resolved(path)), create)?;
    if let Some(found) = existing {
        draft.as_file().set_permissions(found.permissions())?;
    }
    Ok(draft)
}

fn unwritable(path: &Path, error: &io::Error) -> FormatError {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => "create its folder first",
        io::ErrorKind::IsADirectory => "name a file, not a folder",
        _ => "choose a place that you can write to",
    };
    FormatError::new(format!("cannot write the file: {error}"), remedy).in_file(path.display())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        write_atomically(&path, b"old").unwrap();
        let failing = |out: &mut dyn Write| out.write_all(b"new").and(Err(io::Error::other("disk full")));
        assert!(write_atomically_with(&path, failing).unwrap_err().to_string().contains("disk full"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_table_is_not_written_under_the_name_of_another_format() {
        let is_taken = |name| check_table_name(Path::new(name)).is_ok();
        assert_eq!(["plan.ics", "plan.XML", "plan.csv.gz", "plan.tsv"].map(is_taken), [false; 4]);
        assert_eq!(["plan.csv", "plan.json", "plan.txt", "plan.v2", "plan", "-"].map(is_taken), [true; 6]);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed_both_to_write_and_to_refuse() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        assert!(check_output(&link, &[&file]).is_err());
        write_atomically(&link, b"new").unwrap();
        assert_eq!(fs::read(&file).unwrap(), b"new");
    }
}
