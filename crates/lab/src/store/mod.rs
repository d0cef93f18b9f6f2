//! A result folder on disk: read as a [`Folder`], written under a [`Claim`].

mod claim;
mod folder;
pub(crate) mod layout;
mod lock;
mod provenance;
mod stored;
pub(crate) mod table;

pub use claim::Claim;
pub use folder::Folder;
pub(crate) use lock::LOCK_FILE;
pub use provenance::Provenance;
pub(crate) use provenance::Sitting;
