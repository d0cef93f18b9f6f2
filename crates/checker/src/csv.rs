//! Clean instance files: a header, commas, whole numbers and no quotes. Anything else is refused.

use std::collections::HashMap;
use std::str::FromStr;

use crate::{Instance, Job, Result, Window};

type Row<'a> = HashMap<&'a str, &'a str>;

/// Reads the columns `release`, `deadline` and `processing`, and `id`, `weight`, `machines` and `required`
/// where they are present. Rows with one id are the windows of one job, whose place is that of its first row.
pub fn read_jobs(text: &str, machines: usize) -> Result<Instance> {
    let (mut jobs, mut places) = (Vec::new(), HashMap::new());
    each_row(text, "id release deadline processing weight machines required", |row| {
        let listed = row.get("machines").unwrap_or(&"").split_whitespace();
        let window = Window {
            release: cell(row, "release", None)?,
            deadline: cell(row, "deadline", None)?,
            size: cell(row, "processing", None)?,
            machines: listed.map(|name| machine(name, machines)).collect::<Result<_>>()?,
        };
        let (weight, mark) = (cell(row, "weight", Some(1))?, cell(row, "required", Some(0_u8))?);
        require!(mark <= 1, "required must be 0 or 1");
        // Rows without an id would become one job, and a bound would count only one of them.
        require!(row.get("id") != Some(&""), "the id is empty");
        let required = mark == 1;
        let place = row.get("id").map_or(jobs.len(), |&id| *places.entry(id).or_insert(jobs.len()));
        if place == jobs.len() {
            jobs.push(Job { weight, required, windows: Vec::new() });
        }
        let job = &mut jobs[place];
        require!((job.weight, job.required) == (weight, required), "the rows of one job disagree");
        job.windows.push(window);
        Ok(())
    })?;
    Ok(Instance { jobs, machines, blocks: Vec::new() })
}

/// Adds the blocks in the columns `machine`, `start` and `end`. An empty machine means all.
pub fn read_blocks(text: &str, instance: &mut Instance) -> Result<()> {
    each_row(text, "machine start end", |row| {
        let named = row.get("machine").filter(|name| !name.is_empty());
        let machine = named.map(|name| machine(name, instance.machines)).transpose()?;
        instance.blocks.push((machine, cell(row, "start", None)?, cell(row, "end", None)?));
        Ok(())
    })
}

fn each_row<'a>(text: &'a str, known: &str, mut read: impl FnMut(&Row<'a>) -> Result<()>) -> Result<()> {
    require!(!text.contains('"'), "a clean file has no quotes");
    let mut lines = text.trim_start_matches('\u{feff}').lines();
    let header: Vec<&str> = lines.next().unwrap_or("").split(',').map(str::trim).collect();
    for (at, name) in header.iter().enumerate() {
        let is_new = known.split(' ').any(|known| known == *name) && !header[..at].contains(name);
        require!(is_new, "line 1: column {} is repeated, or is not one of: {known}", at + 1);
    }
    for (line, number) in lines.zip(2_u64..).filter(|(line, _)| !line.trim().is_empty()) {
        require!(line.split(',').count() == header.len(), "line {number}: expected {} cells", header.len());
        let row = header.iter().copied().zip(line.split(',').map(str::trim)).collect();
        read(&row).map_err(|cause| format!("line {number}: {cause}"))?;
    }
    Ok(())
}

fn cell<T: FromStr>(row: &Row, name: &str, absent: Option<T>) -> Result<T> {
    match row.get(name) {
        Some(text) => text.parse().map_err(|_| format!("{name} is not a whole number in its range")),
        None => absent.ok_or_else(|| format!("there is no column {name}")),
    }
}

fn machine(name: &str, machines: usize) -> Result<usize> {
    let number = name.parse().ok().filter(|&number| number < machines);
    number.ok_or_else(|| format!("a machine must be a whole number below --m, which is {machines}"))
}
