//! Hashes that are stored, and so must be the same on every system and in every release.

use sha2::{Digest, Sha256};

use crate::model::Instance;

fn leading(hasher: Sha256) -> u64 {
    hasher.finalize().iter().take(8).fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// 48 bits that depend on `text` alone: few enough digits to come through a spreadsheet unrounded.
pub(super) fn number_from(text: &str) -> u64 {
    leading(Sha256::new_with_prefix(text)) >> 16
}

/// Sixteen hexadecimal digits that depend on `bytes` alone.
pub(super) fn digest(bytes: impl AsRef<[u8]>) -> String {
    format!("{:016x}", leading(Sha256::new_with_prefix(bytes)))
}

/// A hash of the number of machines and the jobs, in their order.
pub(super) fn instance_hash(instance: &Instance) -> String {
    let mut hasher = Sha256::new_with_prefix((instance.machines() as u64).to_le_bytes());
    for job in instance.jobs() {
        for time in [job.release, job.deadline, job.processing] {
            hasher.update(time.to_le_bytes());
        }
    }
    // The letter keeps a spreadsheet from reading digits around an `e` as a number.
    format!("h{:016x}", leading(hasher))
}
