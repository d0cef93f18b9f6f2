//! A result folder on disk.

mod folder;
mod provenance;

pub(crate) use folder::Folder;
pub(crate) use provenance::Provenance;
