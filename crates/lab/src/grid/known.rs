//! Which line of the table of published results is about which instance.

use std::collections::BTreeMap;

use anyhow::{Result, bail};

use super::cases::{Case, Cases};
use crate::Plan;
use crate::plan::{InstanceFile, KnownValues, Published, read_known};
use formats::{counted, quoted};

/// The published results by the numbers of their cases. Cases that have none draw a warning.
pub(super) fn of_cases(plan: &mut Plan, cases: &Cases) -> Result<BTreeMap<usize, Published>> {
    let Some(path) = plan.known.as_ref().map(|file| file.path.clone()) else { return Ok(BTreeMap::new()) };
    let (table, name) = (read_known(&path)?, path.display());
    let (mut found, mut taken, mut first_without) = (BTreeMap::new(), BTreeMap::new(), None);
    for number in 0..cases.len() {
        let case = cases.get(plan, number);
        let Some((key, published)) = find(&table, &case) else {
            first_without.get_or_insert(format!("{} with m = {}", quoted(&case.name), case.m));
            continue;
        };
        match taken.insert(key, case.name.clone()) {
            Some(other) if other == case.name => bail!(
                "{name} gives no m for {}, which this sweep runs with several\n  fill in a column m",
                quoted(&key.0)
            ),
            Some(other) => bail!(
                "{name}: {} could be {} or {}\n  write the name that tells them apart",
                quoted(&key.0),
                quoted(&other),
                quoted(&case.name)
            ),
            None => found.insert(number, published.clone()),
        };
    }
    plan.warnings.extend(first_without.map(|first| {
        let (without, all) = (cases.len() - found.len(), counted(cases.len(), "instance"));
        format!("{name} has no line for {without} of {all}, such as {first}")
    }));
    Ok(found)
}

/// A file may be listed with or without its folder and its ending. The fullest name wins.
fn find<'a>(table: &'a KnownValues, case: &Case) -> Option<(&'a (String, Option<usize>), &'a Published)> {
    let names = match case.file() {
        Some(file) => {
            let names =
                [format!("{}/{}", file.group, file.base_name()), file.name.clone(), file.base_name().into()];
            names.iter().flat_map(|name| [name.clone(), InstanceFile::stem(name).into()]).collect()
        }
        None => vec![case.name.clone()],
    };
    let mut keys = names.into_iter().flat_map(|name| [(name.clone(), Some(case.m)), (name, None)]);
    keys.find_map(|key| table.get_key_value(&key))
}
