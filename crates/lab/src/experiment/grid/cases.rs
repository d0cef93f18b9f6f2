//! The instances of a plan: first the drawn ones, by size, then the files.

use std::path::Path;

use anyhow::{Result, bail};

use crate::experiment::digest::{digest, instance_hash, number_from};
use crate::experiment::row::FILE_FAMILY;
use crate::experiment::{Plan, Row};
use crate::generate::{Family, Shape};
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
    drawn: usize,
    total: usize,
}

/// One instance, not yet drawn or read.
pub struct Case<'a> {
    pub name: String,
    pub m: usize,
    pub seed: u64,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Drawn(&'a Source, Shape),
    File(&'a Path, &'a Plan, &'a Facts),
}

fn combinations(plan: &Plan) -> f64 {
    let of = |family: &Family| {
        let axes = plan.parameters.iter().filter(|(key, _)| family.parameters().contains_key(*key));
        axes.map(|(_, values)| values.len() as f64).product::<f64>()
    };
    plan.families.iter().map(of).sum()
}

impl Cases {
    /// A float, as the product may pass every integer type.
    pub fn count(plan: &Plan) -> f64 {
        let axes = [plan.n.len(), plan.c.len(), plan.load.len(), plan.seeds];
        let drawn = combinations(plan) * axes.iter().map(|&length| length as f64).product::<f64>();
        (drawn + plan.files.len() as f64) * plan.m.len() as f64
    }

    /// Adds what the reader says of the files to the plan's warnings.
    pub fn new(plan: &mut Plan) -> Result<Self> {
        let mut files = Vec::new();
        for file in plan.files.iter().chain(&plan.blocked) {
            // A pipe could be read only once, and a sweep reads a file for each m.
            if file.path.exists() && !file.path.is_file() || file.path == Path::new("-") {
                bail!("{} is not a plain file\n  save it as one", file.path.display());
            }
        }
        for file in &plan.files {
            // What the fewest machines can take, more can.
            let (instance, read) = read(plan, &file.path, plan.m[0])?;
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
        let total = Self::count(plan) as usize;
        let cases = Self { sources: sources(plan)?, drawn: total - files.len() * plan.m.len(), files, total };
        for first_repetition in (0..cases.drawn).step_by(plan.seeds) {
            let (source, shape, _) = cases.point(plan, first_repetition);
            source.family.check(&shape)?;
        }
        Ok(cases)
    }

    pub fn len(&self) -> usize {
        self.total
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
        if let Some(number) = number.checked_sub(self.drawn) {
            let (index, m) = (number / plan.m.len(), plan.m[number % plan.m.len()]);
            let file = &plan.files[index];
            let origin = Origin::File(&file.path, plan, &self.files[index]);
            return Case { name: file.name.clone(), m, seed: plan.seed, origin };
        }
        let (source, shape, repetition) = self.point(plan, number);
        let Shape { n, c, m, load } = shape;
        let assigned: String = source.assigned.iter().map(|pair| format!("-{pair}")).collect();
        let name = format!("{}{assigned}-n{n}-c{c}-m{m}-load{load}-r{repetition}", source.family.name());
        // The name holds all of the instance's own parameters, and nothing of the rest of the grid.
        let seed = number_from(&format!("{} {name}", plan.seed));
        Case { name, m, seed, origin: Origin::Drawn(source, shape) }
    }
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
        let mut sources = vec![Source { family: family.clone(), assigned: Vec::new() }];
        for (key, values) in plan.parameters.iter().filter(|(key, _)| family.parameters().contains_key(*key))
        {
            let set = |source: &Source, value: f64| {
                let assigned = [&source.assigned[..], &[format!("{key}={value}")]].concat();
                Ok(Source { family: source.family.with_parameter(key, value)?, assigned })
            };
            let pairs = sources.iter().flat_map(|source| values.iter().map(move |&value| (source, value)));
            sources = pairs.map(|(source, value)| set(source, value)).collect::<Result<_>>()?;
        }
        all.extend(sources);
    }
    Ok(all)
}

impl Case<'_> {
    pub fn instance(&self) -> Result<Instance> {
        match &self.origin {
            Origin::Drawn(source, shape) => Ok(source.family.draw(shape, self.seed)?),
            Origin::File(path, plan, _) => Ok(read(plan, path, self.m)?.0),
        }
    }

    /// A row that describes this instance, for a run to fill in.
    pub fn row(&self, algorithm: &str, status: Status) -> Row {
        let row = Row { m: self.m, seed: self.seed, ..Row::blank(&self.name, algorithm, status) };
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
