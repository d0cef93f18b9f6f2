//! Finds each field's column, and refuses where a wrong guess would give a wrong answer.

use super::guess::{Guess, IdSign, RELATIVE, guess, id_sign};
use super::layout::{Form, Layout, Request};
use crate::error::{Result, refuse};
use crate::fields::{Choices, Field, Name, Role, Schema, find_column, name, usage};
use crate::options::ReadOptions;
use crate::quoting::quoted;
use crate::value::{TimeUnit, is_value, number};

pub(super) struct Picker<'a> {
    pub(super) schema: &'static Schema,
    pub(super) options: &'a ReadOptions,
    pub(super) names: Vec<Name>,
    pub(super) sample: &'a [String],
    pub(super) guesses: Vec<Guess>,
    /// What the user chose.
    pub(super) stated: Choices,
    choices: Choices,
    pub(super) layout: Layout,
}

/// A field that has no column, or several that may be it.
pub(super) struct Unclear {
    pub(super) role: Role,
    /// Whether some column is named as this field is.
    pub(super) is_ambiguous: bool,
    /// The columns that may be it, the likeliest first.
    pub(super) columns: Vec<usize>,
    /// Whether the first of them is likely enough to be suggested.
    pub(super) is_likely: bool,
}

/// `header` is empty if the file has none. `sample` has the first cell of each column that is not empty.
pub fn pick(request: Request, header: &[Name], sample: &[String]) -> Result<Layout> {
    let (Request { schema, options, is_keyed }, width, mut names) = (request, sample.len(), header.to_vec());
    names.resize(width, Name::default());
    let mut layout =
        Layout { names: names.iter().map(|name| name.text.clone()).collect(), ..Layout::default() };
    let texts = &layout.names[..header.len()];
    let choices = options.columns.as_ref().map(|columns| columns.choices(texts, width, &mut layout.warnings));
    let mut choices = choices.transpose()?.unwrap_or_default();
    if let Some(word) = &options.required {
        choices[Role::Required] = Some(Some(find_column(word, texts, width)?));
    }
    if is_keyed && !names.iter().any(Name::is_id) {
        choices[Role::Id].get_or_insert(None);
    }
    let idle_weight = choices[Role::Weight].take_if(|_| !options.weighted).flatten();
    let mut guesses: Vec<Guess> = names.iter().zip(sample).map(|(name, first)| guess(name, first)).collect();
    // pandas and R give their index column no name.
    if header.first().is_some_and(|name| name.text.is_empty()) {
        guesses[0] = Guess::Harmless;
    }
    idle_weight.into_iter().for_each(|column| guesses[column] = Guess::Field(Role::Weight));

    let mut picker = Picker { schema, options, names, sample, guesses, stated: choices, choices, layout };
    if schema.is_instance {
        picker.choose_for_slurm();
        picker.choose_stand_ins();
    }
    let mut unclear: Vec<Unclear> =
        schema.all_fields().filter_map(|field| picker.choose(field).err()).collect();
    picker.layout.columns = picker.choices.map(Option::flatten);
    picker.layout.units = picker.layout.columns.map(|column| picker.names[column?].unit);
    let is_filled = |&column: &usize| !picker.names[column].text.is_empty() || !sample[column].is_empty();
    picker.layout.passed_over = picker.free().filter(is_filled).collect();
    if unclear.is_empty() {
        unclear.extend(picker.overlooked());
    }
    if !unclear.is_empty() {
        return Err(picker.refusal(unclear));
    }
    picker.check()?;
    if schema.is_instance && picker.layout.form == Form::Table {
        picker.watch_days();
        picker.warn(idle_weight);
    }
    Ok(picker.layout)
}

impl Picker<'_> {
    /// The columns that no field has yet.
    pub(super) fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(|&column| !self.choices.0.contains(&Some(Some(column))))
    }

    /// The free columns that have a name in `list`. A column that the user made the weight is still what its
    /// name says, as in `weight=duration`.
    pub(super) fn named(&self, list: &str) -> Vec<usize> {
        let is_named = |&column: &usize| self.names[column].is(list);
        let named: Vec<usize> = self.free().filter(is_named).collect();
        if named.is_empty() {
            Vec::from_iter(self.stated[Role::Weight].flatten().filter(is_named))
        } else {
            named
        }
    }

    pub(super) fn guessed(&self, guess: Guess) -> Vec<usize> {
        self.free().filter(|&column| self.guesses[column] == guess).collect()
    }

    /// Whether nothing is chosen for `role`, and no column is named as in `list`.
    fn lacks(&self, role: Role, list: &str) -> bool {
        self.choices[role].is_none() && self.named(list).is_empty()
    }

    /// Of the free columns that seem to hold nothing else, the first of those most like an id.
    pub(super) fn likeliest_id(&self) -> Option<(usize, IdSign)> {
        let is_plain = |&column: &usize| matches!(self.guesses[column], Guess::Harmless | Guess::Unknown);
        let signs = self.free().filter(is_plain).map(|column| (column, id_sign(&self.names[column])));
        signs.min_by_key(|&(_, sign)| std::cmp::Reverse(sign))
    }

    /// A field that may be left out, unless a column that was passed over holds it: the machine of a
    /// blocked interval, or the id that joins a job's windows.
    fn overlooked(&self) -> Option<Unclear> {
        let role = self.schema.fields[0].role;
        let may_be_it = |&column: &usize| match (role, self.guesses[column]) {
            (Role::Machine, Guess::Unknown | Guess::Resource | Guess::Demand) => {
                number::is_digits(&self.sample[column])
            }
            (Role::Machine, guess) => guess == Guess::Field(role),
            (_, guess) => {
                self.options.windows && matches!(guess, Guess::Unknown | Guess::Harmless | Guess::Resource)
            }
        };
        let columns: Vec<usize> = self.layout.passed_over.iter().copied().filter(may_be_it).collect();
        (!self.layout.has(role) && self.stated[role].is_none() && !columns.is_empty()).then_some(Unclear {
            role,
            is_ambiguous: false,
            is_likely: columns.len() == 1,
            columns,
        })
    }

    /// Refuses a choice of columns that makes no job.
    fn check(&self) -> Result<()> {
        let layout = &self.layout;
        if let Some(role) = Role::INSTANTS.into_iter().find(|&role| layout.shares(role, Role::Size)) {
            let (column, name) = (layout.columns[role].unwrap_or(0) + 1, self.schema.name_of(role));
            return Err(usage(format!(
                "--columns gives column {column} to two fields: {name} and processing"
            )));
        }
        if self.schema.is_instance
            && !layout.has(Role::Size)
            && !(layout.has(Role::Start) && layout.has(Role::End))
        {
            let cause =
                "jobs with no processing time fill their windows, so they need a release and a deadline";
            return refuse(cause, "name the missing column with --columns");
        }
        // Months and the like cannot be brought into another column's unit.
        let is_uneven =
            |&column: &usize| self.names[column].is_uneven && number::parse(&self.sample[column]).is_some();
        let even = layout.time_columns().find(|&column| self.names[column].unit.is_some());
        let Some((uneven, even)) = layout.time_columns().find(is_uneven).zip(even) else { return Ok(()) };
        let [uneven, even] = [uneven, even].map(|column| quoted(&layout.label(column)));
        let cause =
            format!("the unit of {uneven} has no fixed length, so it cannot be turned into that of {even}");
        refuse(cause, "give both in one unit")
    }

    /// The output of `sacct` is known by its exact names.
    fn choose_for_slurm(&mut self) {
        let find = |wanted: &str| {
            let names = [wanted.to_string(), format!("{wanted}Raw")];
            names.iter().find_map(|wanted| self.names.iter().position(|name| name.text == *wanted))
        };
        let [id, elapsed, limit, start, end] = ["JobID", "Elapsed", "Timelimit", "Start", "End"].map(find);
        if id.is_none() || elapsed.or(limit).is_none() || !self.named(name::SIZES).is_empty() {
            return;
        }
        let size = if self.options.requested { limit } else { elapsed };
        // The end tells the wait only of a job that is given the time that it really took.
        let wait =
            if start.is_some() || self.options.requested { (Role::Wait, start) } else { (Role::End, end) };
        for (role, column) in
            [(Role::Id, id), (Role::Size, size), (wait.0, wait.1.filter(|_| self.options.waits()))]
        {
            self.choices[role] = self.choices[role].or(column.map(Some));
        }
        for name in &mut self.names {
            match name.text.as_str() {
                "ElapsedRaw" => name.unit = Some(TimeUnit::Seconds),
                "TimelimitRaw" => name.unit = Some(TimeUnit::Minutes),
                _ => {}
            }
        }
        self.layout.form = Form::Slurm;
    }

    /// A latest start may stand in for the deadline, and a start and an end for all three times.
    fn choose_stand_ins(&mut self) {
        let has_no_deadline = self.lacks(Role::End, name::DEADLINES) && !self.options.has_deadline_rule();
        if let [latest] = self.named(name::LATEST_STARTS)[..]
            && has_no_deadline
        {
            self.choices[Role::LatestStart].get_or_insert(Some(latest));
        }
        if self.choices[Role::LatestStart].flatten().is_some() {
            self.choices[Role::End] = Some(None);
        } else if let (&[start], &[end]) = (&self.named(name::STARTS)[..], &self.named(name::ENDS)[..])
            && has_no_deadline
            && self.lacks(Role::Start, name::RELEASES)
            && self.lacks(Role::Size, name::SIZES)
            && self.guessed(Guess::Field(Role::Size)).is_empty()
            && self.unknown().iter().all(|&column| self.names[column].is(name::DAYS))
        {
            self.choices[Role::Start] = Some(Some(start));
            self.choices[Role::End] = Some(Some(end));
            self.choices[Role::Size] = Some(None);
        }
    }

    /// The free columns whose values may be any time.
    fn unknown(&self) -> Vec<usize> {
        let may_be_time = |&column: &usize| match self.guesses[column] {
            Guess::Precedence => self.names[column].mentions(RELATIVE) && is_value(&self.sample[column]),
            guess => guess == Guess::Unknown && id_sign(&self.names[column]) < IdSign::Likely,
        };
        self.free().filter(may_be_time).collect()
    }

    /// The columns that are named as `field` is.
    fn candidates(&mut self, field: &Field) -> Vec<usize> {
        let found = self.named(field.aliases);
        match (field.role, &found[..]) {
            (Role::Id, []) => {
                // A wrong id would join the windows of different jobs.
                let least = if self.options.windows { IdSign::Clear } else { IdSign::Likely };
                let likely = self.likeliest_id().filter(|&(_, sign)| sign >= least);
                self.layout.id_is_guessed = likely.is_some();
                likely.into_iter().map(|(column, _)| column).collect()
            }
            (Role::Id, _) => found
                .into_iter()
                .min_by_key(|&column| self.names[column].rank(field.aliases))
                .into_iter()
                .collect(),
            // A length or a size may be that of a ship or of a file, and another column the time.
            (Role::Size, &[only]) if self.names[only].is("length size") => {
                let name = &self.names[only];
                let unknown = self.unknown().into_iter().filter(|_| name.may_be_metres);
                let rivals = self.guessed(Guess::Field(Role::Size)).into_iter().chain(unknown);
                let is_doubtful = name.unit.is_none() || name.may_be_metres;
                rivals.filter(|&column| is_doubtful && column != only).chain([only]).collect()
            }
            _ => found,
        }
    }

    /// Chooses the column of `field` by its name, unless one is chosen already.
    fn choose(&mut self, field: &Field) -> Result<(), Unclear> {
        let role = field.role;
        let is_weight = role == Role::Weight && self.options.weighted;
        let is_extra = self.schema.extras.iter().any(|extra| extra.role == role);
        self.choices[role].take_if(|column| is_weight && column.is_none());
        if self.choices[role].is_some() || (is_extra && !is_weight) {
            return Ok(());
        }
        let mut found = self.candidates(field);
        if found.len() > 1 {
            return Err(Unclear { role, is_ambiguous: true, columns: found, is_likely: true });
        }
        let mut columns = self.guessed(Guess::Field(role));
        let is_likely = !columns.is_empty();
        columns.extend(self.unknown());
        if role == Role::Start {
            // A release may be named with a unit, as a size is, or be the first of several.
            let others = [Guess::Field(Role::Size), Guess::SecondWindow].map(|guess| self.guessed(guess));
            columns.extend(others.concat().into_iter().filter(|&column| !self.names[column].is(name::SIZES)));
        }
        let may_lack = match role {
            Role::Start if self.schema.is_instance => self.options.release.is_some() || columns.is_empty(),
            Role::End => !field.needed || self.options.has_deadline_rule(),
            _ => !field.needed && !is_weight,
        };
        if found.is_empty() && !may_lack {
            return Err(Unclear { role, is_ambiguous: false, is_likely, columns });
        }
        self.choices[role] = Some(found.pop());
        Ok(())
    }
}
