//! `sweep`, `merge`, `check` and the library, end to end.

mod certify;
mod check;
mod format_1;
mod format_2;
mod format_3;
mod general;
mod lab;
mod lemmas;
mod library;
#[cfg(unix)]
mod programs;
mod resume;
mod shards;
mod studies;
mod sweep;
