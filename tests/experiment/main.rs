//! `sweep`, `merge`, `check` and the library, end to end.

mod check;
mod format_1;
mod lab;
mod library;
#[cfg(unix)]
mod programs;
mod resume;
mod shards;
mod sweep;
