//! Files of blocked intervals: `machine,start,end`, where no machine means all.

use super::error::{Result, refuse};
use super::fields::{BLOCKED, Role};
use super::input::{Lines, Sheet, Source};
use super::instance::{JobFile, machine_list};
use super::options::ReadOptions;
use super::quoting::{Tallies, Tally, counted, listed, quoted};
use super::schedule::machine;
use super::table;
use super::times::{Notation, Spelling, Times, is_night, next_day};
use super::value::{Decimal, date};
use model::{Block, Time};

/// Blocked intervals, in the units of the file that they go with.
#[derive(Debug, Default)]
pub struct BlockedFile {
    /// The line, the machine, and the start and end of each.
    rows: Vec<(usize, Option<usize>, [Decimal; 2])>,
    /// Each names the file.
    pub warnings: Vec<String>,
}

impl BlockedFile {
    /// Reads the intervals, and scales `instance` if the file has finer decimals.
    pub fn read(source: &Source, instance: &mut JobFile, machines: usize) -> Result<Self> {
        let name = source.name();
        source
            .open(Sheet::Called("blocked"))
            .and_then(|input| Self::parse(input, &name, instance, machines))
            .map_err(|error| error.in_file(name))
    }

    pub(super) fn parse(input: Lines, name: &str, instance: &mut JobFile, machines: usize) -> Result<Self> {
        let habits = instance.units.habits;
        let (mut owners, mut times) = (Vec::new(), Times::new(&BLOCKED, Spelling::beside(habits)));
        let mut layout = table::read(input, name, &BLOCKED, &ReadOptions::default(), &mut |row| {
            owners.push(owner(row.get(Role::Machine).unwrap_or_default(), machines)?);
            times.push(row)
        })?;
        times.settle(&mut layout)?;
        let (mut rows, mut notes, mut reversed) = (Vec::new(), Tallies::default(), Tally::default());
        for (row, owner) in owners.into_iter().enumerate() {
            let line = times.line(row);
            let [start, end] = [Role::Start, Role::End].map(|role| times.get(role, row).unwrap_or_default());
            instance.refine(start.scale().max(end.scale())).map_err(|error| error.at(line))?;
            // Times of day name no day, so they hold on each one that the jobs reach.
            let is_daily = habits.notation == Some(Notation::Clock) && start < date::DAY.into();
            if start == end {
                notes.add(line, "interval", "with no length, in which no job is stopped");
            }
            let intervals = match start <= end {
                true if is_daily && habits.past_midnight => vec![[start, end], [start, end].map(next_day)],
                true => vec![[start, end]],
                false if is_daily && is_night(start, end) => {
                    notes.add(line, "interval", "read as running past midnight");
                    vec![[0.into(), end], [start, next_day(end)], [start, next_day(end)].map(next_day)]
                }
                false => {
                    reversed.add(line);
                    continue;
                }
            };
            rows.extend(intervals.into_iter().map(|interval| (line, owner, interval)));
        }
        reversed.refuse("the interval ends before it starts", "swap its start and its end")?;
        layout.warnings.extend(notes.warnings());
        instance.keep_open(rows.iter().map(|row| row.2).collect())?;
        let [first, last] = horizon(instance).map(|time| instance.units.value(time));
        if first < last
            && !rows.is_empty()
            && rows.iter().all(|(.., [start, end])| *end <= first || last <= *start)
        {
            let [first, last] = [first, last].map(|time| instance.units.text(time));
            layout.warnings.push(format!(
                "no interval lies among the jobs, which reach from {first} to {last}; do both files count time alike?"
            ));
        }
        if !layout.has(Role::Machine) && machines > 1 && !layout.passed_over.is_empty() {
            let labels: Vec<String> = layout.passed_over.iter().map(|&column| layout.label(column)).collect();
            layout.warnings.push(format!(
                "no column is named machine, so each interval holds for all; passed over: {}",
                listed(&labels)
            ));
        }
        if times.bare_deadline {
            layout.warnings.push("an end with no time of day is read as 00:00, the start of that day".into());
        }
        Ok(Self {
            rows,
            warnings: layout.warnings.iter().map(|warning| format!("{name}: {warning}")).collect(),
        })
    }

    /// The intervals in the units that `instance` has now, with their lines. Each is cut to the
    /// jobs' horizon, which keeps it within the limits and changes no schedule's worth.
    pub fn blocks(&self, instance: &JobFile) -> Vec<(usize, Block)> {
        let [first, last] = horizon(instance);
        let time = |value| instance.units.time(value).clamp(first, last);
        self.rows
            .iter()
            .map(|&(line, machine, [start, end])| (line, Block::new(machine, time(start), time(end))))
            .collect()
    }

    /// The intervals as the file gives them, not cut. A certificate may name any part of these.
    pub fn whole_blocks(&self, instance: &JobFile) -> Vec<Block> {
        let time = |value| instance.units.time(value);
        self.rows
            .iter()
            .map(|&(_, machine, [start, end])| Block::new(machine, time(start), time(end)))
            .collect()
    }
}

fn horizon(instance: &JobFile) -> [Time; 2] {
    let first = instance.rows.iter().map(|job| job.release).min().unwrap_or(0);
    [first, instance.rows.iter().map(|job| job.deadline).max().unwrap_or(0).max(first)]
}

fn owner(text: &str, machines: usize) -> Result<Option<usize>> {
    match machine(text) {
        Ok(machine) if machine < machines => Ok(Some(machine)),
        _ if machine_list(text).is_ok_and(|list| list.is_empty()) => Ok(None),
        _ => refuse(
            format!("there is no machine {} among {}", quoted(text), counted(machines, "machine")),
            "give one machine a row, counted from 0; --m sets their number, and an empty cell means all",
        ),
    }
}
