//! Hashes that are stored, and so must be the same on every system and in every release.

use sha2::{Digest, Sha256};

use model::Instance;

fn leading(hasher: Sha256) -> u64 {
    hasher.finalize().iter().take(8).fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// 48 bits that depend on `text` alone: few enough digits to come through a spreadsheet unrounded.
pub(crate) fn number_from(text: &str) -> u64 {
    leading(Sha256::new_with_prefix(text)) >> 16
}

/// Sixteen hexadecimal digits that depend on `bytes` alone.
pub(crate) fn digest(bytes: impl AsRef<[u8]>) -> String {
    format!("{:016x}", leading(Sha256::new_with_prefix(bytes)))
}

/// A hash of the number of machines and the jobs, in their order. What the paper's problem lacks
/// enters only where the instance has it, so that stored hashes stay valid.
pub(crate) fn instance_hash(instance: &Instance) -> String {
    let mut hasher = Sha256::new_with_prefix((instance.machines() as u64).to_le_bytes());
    for job in instance.jobs() {
        for time in [job.release, job.deadline, job.processing] {
            hasher.update(time.to_le_bytes());
        }
    }
    if !instance.is_plain() || instance.is_weighted() {
        let mut add = |numbers: &[i64]| {
            hasher.update((numbers.len() as u64).to_le_bytes());
            numbers.iter().for_each(|number| hasher.update(number.to_le_bytes()));
        };
        add(&[instance.is_weighted().into(), instance.weight_decimals().into()]);
        for (job, window) in instance.all_windows() {
            let (weight, required) = (instance.weight(job) as i64, instance.is_required(job).into());
            add(&[job as i64, weight, required, window.release, window.deadline, window.processing]);
            add(&window.machines().unwrap_or_default().iter().map(|&k| k as i64).collect::<Vec<_>>());
        }
        for block in instance.blocked() {
            add(&[block.machine.map_or(-1, |k| k as i64), block.start, block.end]);
        }
    }
    // The letter keeps a spreadsheet from reading digits around an `e` as a number.
    format!("h{:016x}", leading(hasher))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use model::{Block, Window};

    #[test]
    fn every_part_of_an_instance_enters_its_hash() {
        let window = Window::new(0, 9, 2);
        let of = |windows: &[Window]| Instance::from_windows([windows.to_vec()], 2);
        let plain = || of(std::slice::from_ref(&window)).unwrap();
        let instances = [
            Ok(plain()),
            plain().with_weights(vec![1]),
            plain().with_weights(vec![2]),
            plain().with_decimal_weights(vec![2], 1),
            plain().with_required(vec![true]),
            plain().with_blocked(vec![Block::new(None, 3, 4)]),
            plain().with_blocked(vec![Block::new(Some(0), 3, 4)]),
            of(&[window.clone().on([0])]),
            of(&[window.clone().on([1])]),
            of(&[window.clone(), Window::new(9, 12, 2)]),
        ];
        let hashes = instances.map(|instance| instance_hash(&instance.unwrap()));
        assert_eq!(BTreeSet::from_iter(&hashes).len(), hashes.len());
    }
}
