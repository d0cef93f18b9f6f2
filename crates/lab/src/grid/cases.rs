//! The instances of a plan: first the drawn ones, by size, then the files.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};

use crate::digest::{digest, instance_hash, number_from};
use crate::generate::{Family, Shape};
use crate::plan::{self, InstanceFile, Published};
use crate::row::FILE_FAMILY;
use crate::{Plan, Row};
use formats::{self, BlockedFile, JobFile};
use model::Instance;
use solve::Status;

/// Each combination of a family's parameters is checked and held, so there is a limit of its own.
const MAX_COMBINATIONS: f64 = 10_000.0;

/// A family with the parameters that the grid sets, which `assigned` spells out.
#[derive(Clone)]
struct Source {
    family: Family,
    assigned: Vec<String>,
}

/// What was found in an instance file.
pub(super) struct Facts {
    n: usize,
    c: usize,
    pub hash: String,
}

pub(super) struct Cases {
    sources: Vec<Source>,
    /// One for each of the plan's files.
    pub files: Vec<Facts>,
    /// Each file, by its place in the plan, with each of its numbers of machines.
    file_cases: Vec<(usize, usize)>,
    drawn: usize,
    /// By the numbers of the cases.
    pub known: BTreeMap<usize, Published>,
}

/// One instance, not yet drawn or read.
pub struct Case<'a> {
    pub name: String,
    pub m: usize,
    seed: u64,
    known: Option<&'a Published>,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Drawn(&'a Source, Shape),
    File(&'a InstanceFile, &'a Plan, &'a Facts),
}

fn parameter_axes<'a>(plan: &'a Plan, family: &Family) -> impl Iterator<Item = (&'a String, &'a Vec<f64>)> {
    plan.parameters.iter().filter(|(key, _)| family.parameters().contains_key(*key))
}

fn combinations(plan: &Plan) -> f64 {
    let of = |family| parameter_axes(plan, family).map(|(_, values)| values.len() as f64).product::<f64>();
    plan.families.iter().map(of).sum()
}

impl Cases {
    /// A float, as the product may pass every integer type.
    pub fn count(plan: &Plan) -> f64 {
        let axes = [plan.n.len(), plan.c.len(), plan.load.len(), plan.seeds];
        let drawn = combinations(plan) * axes.iter().map(|&length| length as f64).product::<f64>();
        (drawn + plan.files.len() as f64) * plan.m.len().max(1) as f64
    }

    /// Adds what the reader says of the files to the plan's warnings.
    pub fn new(plan: &mut Plan) -> Result<Self> {
        let mut files = Vec::new();
        for file in plan.inputs() {
            // A pipe could be read only once, and a sweep reads a file for each m.
            if file.path.exists() && !file.path.is_file() || file.path == Path::new("-") {
                bail!("{} is not a plain file\n  save it as one", file.path.display());
            }
        }
        let mut file_cases = Vec::new();
        for (index, file) in plan.files.iter().enumerate() {
            let machines = machines(plan, file)?;
            file_cases.extend(machines.iter().map(|&m| (index, m)));
            // What the fewest machines can take, more can.
            let (instance, read) = read(plan, &file.path, machines[0])?;
            // The hash must not depend on the plan's m, as a grid may be widened.
            let mut hash = instance_hash(&read.instance(read.fewest_machines())?);
            if plan.blocked.is_some() {
                let blocks = instance.blocked().iter().map(|block| (block.machine, block.start, block.end));
                hash += &digest(serde_json::to_string(&blocks.collect::<Vec<_>>())?);
            }
            files.push(Facts { n: instance.jobs().len(), c: instance.sizes().len(), hash });
            let new: Vec<_> =
                read.warnings.into_iter().filter(|text| !plan.warnings.contains(text)).collect();
            plan.warnings.extend(new);
        }
        plan.warnings.extend(misnamed(plan));
        let drawn = Self::count(plan) as usize - file_cases.len();
        let cases = Self { sources: sources(plan)?, files, file_cases, drawn, known: BTreeMap::new() };
        for first_repetition in (0..cases.drawn).step_by(plan.seeds) {
            let (source, shape, _) = cases.point(plan, first_repetition);
            source.family.check(&shape)?;
        }
        Ok(cases)
    }

    pub fn len(&self) -> usize {
        self.drawn + self.file_cases.len()
    }

    /// Reads `number` as digits, the last of them the repetition and the first n.
    fn point(&self, plan: &Plan, mut number: usize) -> (&Source, Shape, usize) {
        let mut digit = |base: usize| {
            let digit = number % base;
            number /= base;
            digit
        };
        let repetition = digit(plan.seeds) + 1;
        let load = plan.load[digit(plan.load.len())];
        let c = plan.c[digit(plan.c.len())];
        let source = &self.sources[digit(self.sources.len())];
        let m = plan.m[digit(plan.m.len())];
        (source, Shape { n: plan.n[digit(plan.n.len())], c, m, load }, repetition)
    }

    pub fn get<'a>(&'a self, plan: &'a Plan, number: usize) -> Case<'a> {
        let known = self.known.get(&number);
        if let Some(number) = number.checked_sub(self.drawn) {
            let (index, m) = self.file_cases[number];
            let file = &plan.files[index];
            let origin = Origin::File(file, plan, &self.files[index]);
            return Case { name: file.name.clone(), m, seed: plan.seed, known, origin };
        }
        let (source, shape, repetition) = self.point(plan, number);
        let Shape { n, c, m, load } = shape;
        let assigned: String = source.assigned.iter().map(|pair| format!("-{pair}")).collect();
        let name = format!("{}{assigned}-n{n}-c{c}-m{m}-load{load}-r{repetition}", source.family.name());
        // The name holds all of the instance's own parameters, and nothing of the rest of the grid.
        let seed = number_from(&format!("{} {name}", plan.seed));
        Case { name, m, seed, known, origin: Origin::Drawn(source, shape) }
    }
}

/// The numbers of machines that `file` is run with, the least first.
fn machines(plan: &Plan, file: &InstanceFile) -> Result<Vec<usize>> {
    match (&plan.m[..], file.named_machines()) {
        ([], Some(m)) => Ok(vec![m]),
        ([], None) => bail!(
            "the name of {} does not give one number of machines\n  \
             rename it, as in heavy-n50-m2.csv, or give --m a number",
            file.path.display()
        ),
        (all, _) => Ok(all.into()),
    }
}

/// A warning, if some files are run with other numbers of machines than their names give.
fn misnamed(plan: &Plan) -> Option<String> {
    let mut files = plan.files.iter().filter_map(|file| Some((&file.name, file.named_machines()?)));
    let differs = |&(_, named): &(&String, usize)| plan.m.iter().any(|&m| m != named);
    let (name, named) = files.find(differs)?;
    let others = match files.filter(differs).count() {
        0 => String::new(),
        count => format!("; the same goes for {}", formats::counted(count, "other file")),
    };
    let run = plan.m.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    Some(format!(
        "the name of {name} says m = {named}, but it is run with m = {run}{others}\n  \
         --m name takes m from each file's name"
    ))
}

/// The instance in the file at `path`, with the plan's blocked intervals, and the file as it was read.
fn read(plan: &Plan, path: &Path, machines: usize) -> Result<(Instance, JobFile)> {
    let mut jobs = JobFile::read(&formats::Source::Path(path.into()), &plan.read)?;
    let blocked = plan
        .blocked
        .as_ref()
        .map(|file| BlockedFile::read(&formats::Source::Path(file.path.clone()), &mut jobs, machines));
    let blocked = blocked.transpose()?.unwrap_or_default();
    let blocks = blocked.blocks(&jobs).into_iter().map(|(_, block)| block).collect();
    jobs.warnings.extend(blocked.warnings);
    Ok((jobs.instance(machines)?.with_blocked(blocks)?, jobs))
}

fn sources(plan: &Plan) -> Result<Vec<Source>> {
    if combinations(plan) > MAX_COMBINATIONS {
        bail!("the families' parameters have more than {MAX_COMBINATIONS} combinations\n  use fewer values");
    }
    let mut all = Vec::new();
    for family in &plan.families {
        for chosen in plan::combinations(parameter_axes(plan, family)) {
            let set = |family: Family, (key, &value): (&String, &f64)| family.with_parameter(key, value);
            let assigned = chosen.iter().map(|(key, value)| format!("{key}={value}")).collect();
            all.push(Source { family: chosen.iter().try_fold(family.clone(), set)?, assigned });
        }
    }
    Ok(all)
}

impl Case<'_> {
    pub fn instance(&self) -> Result<Instance> {
        match &self.origin {
            Origin::Drawn(source, shape) => Ok(source.family.draw(shape, self.seed)?),
            Origin::File(file, plan, _) => Ok(read(plan, &file.path, self.m)?.0),
        }
    }

    pub fn file(&self) -> Option<&InstanceFile> {
        if let Origin::File(file, ..) = self.origin { Some(file) } else { None }
    }

    /// The first repeat has the instance's own seed. The others have seeds below 2³¹, which any program can take.
    fn seed_of(&self, repeat: usize) -> u64 {
        match repeat {
            1 => self.seed,
            _ => (number_from(&format!("{} {} repeats", self.seed, self.name)) + repeat as u64) % (1 << 31),
        }
    }

    /// `row` with what the plan says of this instance, and no run depends on.
    pub fn annotate(&self, row: Row) -> Row {
        let Published { value, bound, source } = self.known.cloned().unwrap_or_default();
        let group = self.file().map(|file| file.group.clone()).unwrap_or_default();
        let instance_seed = self.file().is_none().then_some(self.seed);
        Row { group, instance_seed, best_known: value, known_bound: bound, known_source: source, ..row }
    }

    /// The row of a run that has not succeeded yet.
    pub fn row(&self, algorithm: &str, repeat: usize) -> Row {
        let row = self.annotate(Row::blank(&self.name, algorithm, Status::Error));
        let row = Row { m: self.m, seed: self.seed_of(repeat), repeat, ..row };
        match &self.origin {
            Origin::Drawn(source, shape) => Row {
                family: source.family.name().into(),
                parameters: source.assigned.join(";"),
                n: shape.n,
                c: shape.c,
                load: Some(shape.load),
                ..row
            },
            Origin::File(_, _, facts) => Row { family: FILE_FAMILY.into(), n: facts.n, c: facts.c, ..row },
        }
    }
}
