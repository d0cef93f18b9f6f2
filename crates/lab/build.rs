//! Records what a stored row must say of the program that made it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let variable = |name| env::var(name).unwrap_or_default();
    let here = PathBuf::from(variable("CARGO_MANIFEST_DIR"));
    // A package holds a copy of the folder. A checkout has a link to it, which Windows may not follow.
    let generators =
        here.join(if here.join("generators").is_dir() { "generators" } else { "../../generators" });
    println!("cargo::rustc-env=GENERATORS={}", generators.display());

    // The sources that decide what a run gives. The other crates' build scripts say where theirs are.
    let [model, solve] =
        ["DEP_THROUGHPUT_LAB_MODEL_SOURCES", "DEP_THROUGHPUT_LAB_SOLVE_SOURCES"].map(variable);
    let mut files = Vec::new();
    for dir in [model.into(), solve.into(), here.join("src/generate"), generators] {
        println!("cargo::rerun-if-changed={}", dir.display());
        collect(&dir, &mut files)?;
    }
    println!("cargo::rustc-env=SOLVER_VERSION={:016x}", fingerprint(&files)?);

    let profile = if variable("PROFILE") == "release" { "release" } else { "dev" };
    for (name, level) in [("SOLVER", "DEP_THROUGHPUT_LAB_SOLVE_OPT_LEVEL"), ("HARNESS", "OPT_LEVEL")] {
        println!("cargo::rustc-env={name}_PROFILE={profile}, opt-level {}", variable(level));
    }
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
