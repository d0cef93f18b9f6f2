//! Old rows against new ones, instance by instance.

use std::collections::BTreeMap;

use crate::settle::{Known, settle};
use crate::{Row, faults};
use solve::Status;

/// Allows for a spreadsheet's rounding of a stored ratio.
const RATIO_ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// It fails the check.
    Fault,
    Gain,
    /// A difference that says nothing of the solvers.
    Note,
}

#[derive(Debug)]
pub struct Finding<'a> {
    pub kind: Kind,
    /// A run that shows it.
    pub row: &'a Row,
    pub text: String,
}

/// Where the new rows come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pairing {
    /// The old rows' own plan, so each of them should have an old row.
    Rerun,
    /// Another folder, whose grid may be wider.
    Folders,
}

/// The old and the new rows of one instance.
#[derive(Default)]
struct Pair<'a> {
    old: Vec<&'a Row>,
    new: Vec<&'a Row>,
}

/// Every difference between `old` and `new`, and every fault within `new`; faults first.
pub fn compare<'a>(old: &'a [Row], new: &'a [Row], pairing: Pairing) -> Vec<Finding<'a>> {
    let mut pairs = BTreeMap::<_, Pair>::new();
    old.iter().for_each(|row| pairs.entry(row.instance_key()).or_default().old.push(row));
    new.iter().for_each(|row| pairs.entry(row.instance_key()).or_default().new.push(row));
    let own = faults(new).into_iter().map(|remark| fault(&new[remark.row], remark.text));
    let mut findings: Vec<_> = own.chain(pairs.values().flat_map(|pair| pair.findings(pairing))).collect();
    findings.sort_by_key(|finding| finding.kind);
    findings
}

fn fault(row: &Row, text: String) -> Finding<'_> {
    Finding { kind: Kind::Fault, row, text }
}

impl<'a> Pair<'a> {
    fn findings(&self, pairing: Pairing) -> Vec<Finding<'a>> {
        if let Some(changed) = self.changed_instance() {
            return vec![changed];
        }
        let mut findings = Vec::new();
        let mut unpaired = BTreeMap::new();
        for &old in &self.old {
            findings.extend(
                unpaired
                    .insert((old.label(), old.repeat), old)
                    .map(|_| fault(old, "the run has two rows".into())),
            );
        }
        for &new in &self.new {
            findings.extend(match (unpaired.remove(&(new.label(), new.repeat)), pairing) {
                (Some(old), _) => change(old, new),
                (None, Pairing::Rerun) => Some(fault(new, "row missing: the stored folder lacks it".into())),
                (None, Pairing::Folders) => {
                    Some(Finding { kind: Kind::Note, row: new, text: "a new run".into() })
                }
            });
        }
        findings
            .extend(unpaired.into_values().map(|old| fault(old, "row missing: the new rows lack it".into())));
        findings.extend(broken_across(&self.old, &self.new, "an old bound"));
        findings.extend(broken_across(&self.new, &self.old, "a new bound"));
        findings.extend(self.changed_optimum());
        if findings.is_empty() {
            findings.extend(unfounded_ratio(&self.old).or_else(|| unfounded_ratio(&self.new)));
        }
        findings
    }

    /// Rows of different instances prove nothing about each other, so they cannot pass.
    fn changed_instance(&self) -> Option<Finding<'a>> {
        let hashed = |row: &&&Row| !row.instance_hash.is_empty();
        let new = self.new.iter().find(hashed)?;
        let old = self.old.iter().filter(hashed).find(|old| old.instance_hash != new.instance_hash)?;
        let (was, is) = (&old.instance_hash, &new.instance_hash);
        Some(fault(
            new,
            format!("instance changed: its hash was {was} and is {is}, so its rows are not compared"),
        ))
    }

    fn changed_optimum(&self) -> Option<Finding<'a>> {
        let witness = self.new.iter().find(|row| row.proved_optimal()).or(self.new.last())?;
        let optimum = self.new.iter().find_map(|row| row.value_optimum());
        let mut olds = self.old.iter().filter_map(|row| row.value_optimum());
        let (kind, text) = match (olds.clone().next(), optimum) {
            (Some(_), Some(is)) => {
                (Kind::Fault, format!("proved optimum changed from {} to {is}", olds.find(|&was| was != is)?))
            }
            (Some(was), None) => {
                let by_clock = self.new.iter().any(|row| row.status == Status::Timeout);
                (
                    if by_clock { Kind::Note } else { Kind::Fault },
                    format!("the optimum {was} is no longer proved"),
                )
            }
            (None, Some(is)) if !self.old.is_empty() => {
                (Kind::Gain, format!("the optimum {is} is now proved"))
            }
            (None, _) => return None,
        };
        Some(Finding { kind, row: witness, text })
    }
}

/// How one run's own result moved.
fn change<'a>(old: &Row, new: &'a Row) -> Option<Finding<'a>> {
    let measure = new.measure();
    let (kind, text) = match (old.worth(), new.worth()) {
        // It is among the faults of the new rows.
        _ if new.status == Status::Error => return None,
        (Some(was), Some(is))
            if is < was && old.status == Status::Timeout && new.status == Status::Timeout =>
        {
            (Kind::Note, format!("{measure} went from {was} to {is}, cut by the clock both times"))
        }
        (Some(was), Some(is)) if is < was => (Kind::Fault, format!("{measure} fell from {was} to {is}")),
        (Some(was), None) => (Kind::Fault, format!("{measure} fell from {was} to none: {}", new.status)),
        _ if old.certified == Some(true) && new.certified != Some(true) => {
            let kind = if new.status == Status::Timeout { Kind::Note } else { Kind::Fault };
            (kind, "guarantee no longer certified".into())
        }
        // Only a run that was asked for a certificate can lose it.
        _ if old.proof_checked == Some(true) && new.proof_checked == Some(false) => {
            (Kind::Fault, "the optimum no longer has a checked certificate".into())
        }
        (Some(was), Some(is)) if is > was => (Kind::Gain, format!("{measure} rose from {was} to {is}")),
        (None, Some(is)) => (Kind::Gain, format!("{measure} rose from none to {is}")),
        _ => return None,
    };
    Some(Finding { kind, row: new, text })
}

/// A bound among `bounded` that a schedule among `scheduled` beats.
fn broken_across<'a>(bounded: &[&'a Row], scheduled: &[&Row], which: &str) -> Option<Finding<'a>> {
    let (best, witness) = Known::of(scheduled.iter().copied()).best?;
    let (row, bound) =
        bounded.iter().find_map(|row| Some((row, row.worth_bound().filter(|&bound| bound < best)?)))?;
    let witness = witness.label();
    Some(fault(
        row,
        format!("bound broken: {which} of {bound} is below the {best} of {witness} on the other side"),
    ))
}

/// A stored ratio that does not follow from the stored results and bounds.
fn unfounded_ratio<'a>(rows: &[&'a Row]) -> Option<Finding<'a>> {
    let mut settled: Vec<Row> = rows.iter().copied().cloned().collect();
    settle(&mut settled, None);
    rows.iter().zip(settled).find_map(|(row, settled)| {
        let stored =
            row.ratio.filter(|&is| settled.ratio.is_none_or(|due| (is - due).abs() > RATIO_ROUNDING))?;
        Some(fault(row, format!("the stored ratio {stored} does not follow from the results and bounds")))
    })
}
