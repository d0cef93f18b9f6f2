//! Records what a stored row must say of the program that made it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// The sources that decide what a run gives.
const SOURCES: [&str; 4] = ["src/model", "src/solve", "src/generate", "generators"];

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    for dir in SOURCES.map(Path::new).into_iter().filter(|dir| dir.is_dir()) {
        println!("cargo::rerun-if-changed={}", dir.display());
        collect(dir, &mut files)?;
    }
    println!("cargo::rustc-env=SOLVER_VERSION={:016x}", fingerprint(&files)?);

    let variable = |name| env::var(name).unwrap_or_default();
    let profile = if variable("PROFILE") == "release" { "release" } else { "dev" };
    println!("cargo::rustc-env=BUILD_PROFILE={profile}, opt-level {}", variable("OPT_LEVEL"));
    let compiler = Command::new(variable("RUSTC")).arg("--version").output()?.stdout;
    println!("cargo::rustc-env=BUILD_COMPILER={}", String::from_utf8_lossy(&compiler).trim());
    Ok(())
}

/// Adds the source files under `dir`, without test files, in an order that every system shares.
fn collect(dir: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut paths = fs::read_dir(dir)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        if stem.starts_with('.') || stem == "tests" || stem == "testing" {
            continue;
        }
        if path.is_dir() {
            collect(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension == "rs" || extension == "toml") {
            files.push(path);
        }
    }
    Ok(())
}

/// FNV-1a of the files' text. Carriage returns are left out, as a checkout may add them.
fn fingerprint(files: &[PathBuf]) -> io::Result<u64> {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for file in files {
        for byte in fs::read(file)?.into_iter().filter(|&byte| byte != b'\r') {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    Ok(hash)
}
