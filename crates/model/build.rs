//! Tells the build script of `throughput-lab-lab` what a result folder is to record of this crate.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::metadata=sources={}/src", std::env::var("CARGO_MANIFEST_DIR").unwrap_or_default());
}
