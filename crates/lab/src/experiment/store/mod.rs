//! A result folder on disk: read as a [`Folder`], written under a [`Claim`].

mod claim;
mod folder;
mod lock;
mod provenance;
mod runs;
mod stored;

pub(super) use claim::Claim;
pub use folder::Folder;
pub(super) use lock::{LOCK_FILE, Lock};
pub use provenance::Provenance;
pub(super) use provenance::Sitting;
