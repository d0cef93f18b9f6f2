//! Finds each field's column, and refuses where a wrong guess would give a wrong answer.

use super::advice::{Advice, Guess, Unclear, guess, is_day};
use super::choice::{Choices, find_column, usage};
use super::layout::{Form, Layout, Request};
use super::name::{self, Name};
use super::schema::{Field, Role};
use crate::error::{FormatError, Result};
use crate::quoting::quoted;
use crate::value::{TimeUnit, date, number};

/// More warnings about columns than this would bury the others.
const MOST_WARNINGS: usize = 8;

struct Picker<'a> {
    request: Request<'a>,
    names: Vec<Name>,
    sample: &'a [String],
    guesses: Vec<Guess>,
    /// What the user chose.
    stated: Choices,
    choices: Choices,
}

/// `header` is empty if the file has none. `sample` has the first cell of each column that is not empty.
pub fn pick(request: Request, header: &[Name], sample: &[String]) -> Result<Layout> {
    let (width, mut names) = (sample.len(), header.to_vec());
    names.resize(width, Name::default());
    let mut layout =
        Layout { names: names.iter().map(|name| name.text.clone()).collect(), ..Layout::default() };
    let texts = &layout.names[..header.len()];
    let choices = request.columns.map(|columns| columns.choices(texts, width, &mut layout.warnings));
    let mut choices = choices.transpose()?.unwrap_or_default();
    if let Some(word) = request.required {
        choices[Role::Required] = Some(Some(find_column(word, texts, width)?));
    }
    let idle_weight = choices[Role::Weight].take_if(|_| !request.weighted).flatten();
    let mut guesses: Vec<Guess> = names.iter().zip(sample).map(|(name, first)| guess(name, first)).collect();
    idle_weight.into_iter().for_each(|column| guesses[column] = Guess::Field(Role::Weight));
    // pandas and R give their index column no name.
    if header.first().is_some_and(|name| name.text.is_empty()) {
        guesses[0] = Guess::Harmless;
    }

    let mut picker = Picker { request, names, sample, guesses, stated: choices, choices };
    if request.schema.is_instance {
        layout.form = picker.choose_for_slurm();
        picker.choose_stand_ins();
    }
    let mut unclear: Vec<Unclear> =
        request.schema.all_fields().filter_map(|field| picker.choose(field).err()).collect();
    layout.columns = picker.choices.map(Option::flatten);
    layout.units = layout.columns.map(|column| picker.names[column?].unit);
    layout.passed_over = picker
        .free()
        .filter(|&column| !layout.names[column].is_empty() || !sample[column].is_empty())
        .collect();
    if unclear.is_empty() {
        unclear.extend(picker.overlooked(&layout));
    }
    if !unclear.is_empty() {
        return Err(picker.refusal(&layout, &unclear));
    }
    check(&layout, request)?;
    picker.check_units(&layout)?;
    if request.schema.is_instance && layout.form == Form::Table {
        picker.watch_days(&mut layout);
        let warnings = picker.warnings(&layout, idle_weight);
        layout.warnings.extend(warnings);
    }
    Ok(layout)
}

fn check(layout: &Layout, request: Request) -> Result<()> {
    let columns: Vec<usize> = layout.columns.0.into_iter().flatten().collect();
    if let Some(twice) = (0..columns.len()).find(|&index| columns[..index].contains(&columns[index])) {
        return Err(usage(format!("--columns gives column {} to two fields", columns[twice] + 1)));
    }
    let has = |role| layout.columns[role].is_some();
    if request.schema.is_instance && !has(Role::Size) && !(has(Role::Start) && has(Role::End)) {
        let cause = "jobs with no processing time fill their windows, so they need a release and a deadline";
        return Err(FormatError::new(cause, "name the missing column with --columns"));
    }
    Ok(())
}

impl Picker<'_> {
    /// The columns that no field has yet.
    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(|&column| !self.choices.0.contains(&Some(Some(column))))
    }

    fn named(&self, list: &str) -> Vec<usize> {
        self.free().filter(|&column| self.names[column].is(list)).collect()
    }

    fn guessed(&self, guess: Guess) -> Vec<usize> {
        self.free().filter(|&column| self.guesses[column] == guess).collect()
    }

    /// Whether nothing is chosen for `role`, and no column is named as in `list`.
    fn lacks(&self, role: Role, list: &str) -> bool {
        self.choices[role].is_none() && self.named(list).is_empty()
    }

    fn is_clock(&self, column: usize) -> bool {
        date::time_of_day(&self.sample[column]).is_some()
    }

    /// A field that may be left out, unless a column that was passed over holds it: the machine of a
    /// blocked interval, or the id that joins a job's windows.
    fn overlooked(&self, layout: &Layout) -> Option<Unclear> {
        let role = self.request.schema.fields[0].role;
        let may_be_it = |&column: &usize| match (role, self.guesses[column]) {
            (Role::Machine, Guess::Unknown) => number::is_digits(&self.sample[column]),
            (Role::Machine, guess) => guess == Guess::Field(role),
            (_, guess) => self.request.windows && matches!(guess, Guess::Unknown | Guess::Harmless),
        };
        let columns: Vec<usize> = layout.passed_over.iter().copied().filter(may_be_it).collect();
        (layout.columns[role].is_none() && self.stated[role].is_none() && !columns.is_empty())
            .then_some(Unclear { role, is_ambiguous: false, is_likely: columns.len() == 1, columns })
    }

    fn is_bare_date(&self, column: usize) -> bool {
        let first = &self.sample[column];
        number::parse(first).is_none() && is_day(first)
    }

    /// A time may have its date in one column and its time of day in another.
    fn refusal(&self, layout: &Layout, unclear: &[Unclear]) -> FormatError {
        let parts = |field: &Unclear| {
            let columns = self.guessed(Guess::Field(field.role)).into_iter();
            let day = columns.clone().find(|&column| self.is_bare_date(column))?;
            Some((field.role, day, columns.clone().find(|&column| self.is_clock(column))?))
        };
        let parted: Vec<_> =
            unclear.iter().filter(|field| Role::INSTANTS.contains(&field.role)).filter_map(parts).collect();
        let advice = Advice { request: self.request, layout };
        if parted.is_empty() { advice.refusal(unclear) } else { advice.parted(&parted) }
    }

    /// Months and the like cannot be brought into another column's unit.
    fn check_units(&self, layout: &Layout) -> Result<()> {
        let columns = Role::INSTANTS.into_iter().chain([Role::Size]).filter_map(|role| layout.columns[role]);
        let is_uneven =
            |&column: &usize| self.names[column].is_uneven && number::parse(&self.sample[column]).is_some();
        let uneven = columns.clone().find(is_uneven);
        let Some(both) = uneven.zip(columns.clone().find(|&column| self.names[column].unit.is_some())) else {
            return Ok(());
        };
        let [uneven, even] = <[usize; 2]>::from(both).map(|column| quoted(&layout.label(column)));
        let cause =
            format!("the unit of {uneven} has no fixed length, so it cannot be turned into that of {even}");
        Err(FormatError::new(cause, "give both in one unit"))
    }

    /// Beside times of day, a column of days that nobody asked for must have one value. A column that only
    /// may hold the day, or the time of day of a date, draws a warning.
    fn watch_days(&self, layout: &mut Layout) {
        if self.stated[Role::Day].is_some() || self.stated[Role::EndDay].is_some() {
            return;
        }
        let times = || Role::INSTANTS.into_iter().filter_map(|role| Some((role, layout.columns[role]?)));
        let is_small = |column: usize| self.sample[column].parse().is_ok_and(|time: f64| time <= 2_400.0);
        let are_small = times().any(|(_, column)| is_small(column));
        let has_clocks =
            times().any(|(_, column)| self.is_clock(column)) || (are_small && self.request.has_coded_clocks);
        let parted = times().filter(|&(_, day)| self.is_bare_date(day)).filter_map(|(role, day)| {
            Some((
                role,
                day,
                self.guessed(Guess::Field(role)).into_iter().find(|&column| self.is_clock(column))?,
            ))
        });
        let (advice, parted) = (Advice { request: self.request, layout }, parted.collect::<Vec<_>>());
        let (named, dated) =
            (self.named(name::DAYS).first().copied(), self.free().find(|&column| self.is_bare_date(column)));
        let warning = match (named, dated) {
            _ if !parted.is_empty() => advice.idle_clocks(&parted),
            (Some(day), _) if has_clocks => {
                layout.several_days = Some(advice.several_days(day, &self.sample[day]));
                layout.columns[Role::Day] = Some(day);
                return;
            }
            (_, Some(day)) if has_clocks => advice.idle_days(day, true),
            (Some(day), _) if are_small => advice.idle_days(day, false),
            _ => return,
        };
        layout.warnings.push(warning);
    }

    /// `idle_weight` is the column that the user called the weight without asking for weights.
    fn warnings(&self, layout: &Layout, idle_weight: Option<usize>) -> Vec<String> {
        let (advice, weights) = (Advice { request: self.request, layout }, self.named(name::WEIGHTS));
        let warning = |&column: &usize| match self.guesses[column] {
            Guess::Field(role) if self.stated[role].is_some() => None,
            Guess::Field(Role::Weight) if idle_weight.is_some_and(|idle| idle != column) => None,
            guess => advice.warning(
                column,
                guess,
                &self.sample[column],
                idle_weight.is_some() || weights == [column],
            ),
        };
        let size = layout.columns[Role::Size].and_then(|column| {
            let (name, text) = (&self.names[column], quoted(&self.names[column].text));
            if name.may_be_metres && name.is("length size") && self.stated[Role::Size].is_none() {
                return Some(format!("the m of column {text} is read as minutes, not metres"));
            }
            (name.unit == Some(TimeUnit::Days) && name.mentions("working business")).then(|| {
                format!(
                    "column {text} is read as days of 24 hours, weekends included; --blocked keeps days free"
                )
            })
        });
        layout.passed_over.iter().filter_map(warning).take(MOST_WARNINGS).chain(size).collect()
    }

    /// The output of `sacct` is known by its exact names.
    fn choose_for_slurm(&mut self) -> Form {
        let find = |wanted: &[&str]| {
            wanted.iter().find_map(|text| self.names.iter().position(|name| name.text == *text))
        };
        let (elapsed, limit) = (find(&["Elapsed", "ElapsedRaw"]), find(&["Timelimit", "TimelimitRaw"]));
        let (Some(id), Some(_)) = (find(&["JobID", "JobIDRaw"]), elapsed.or(limit)) else {
            return Form::Table;
        };
        // The end tells the wait only of a job that is given the time that it really took.
        let (size, after_wait, time) = match self.request.requested {
            true => (limit, Role::Wait, find(&["Start"])),
            false => (elapsed, Role::End, find(&["End"])),
        };
        if !self.named(name::SIZES).is_empty() {
            return Form::Table;
        }
        for (role, column) in
            [(Role::Id, Some(id)), (Role::Size, size), (after_wait, time.filter(|_| self.request.wait))]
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
        Form::Slurm
    }

    /// A latest start may stand in for the deadline, and a start and an end for all three times.
    fn choose_stand_ins(&mut self) {
        let has_no_deadline = self.lacks(Role::End, name::DEADLINES) && !self.request.has_deadline_rule;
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
            && self.guessed(Guess::Unknown).iter().all(|&column| self.names[column].is(name::DAYS))
        {
            self.choices[Role::Start] = Some(Some(start));
            self.choices[Role::End] = Some(Some(end));
            self.choices[Role::Size] = Some(None);
        }
    }

    /// Chooses the column of `field` by its name, unless one is chosen already.
    fn choose(&mut self, field: &Field) -> Result<(), Unclear> {
        let (role, request) = (field.role, self.request);
        let is_weight = role == Role::Weight && request.weighted;
        let is_extra = request.schema.extras.iter().any(|extra| extra.role == role);
        if is_weight && self.choices[role] == Some(None) {
            self.choices[role] = None;
        }
        if self.choices[role].is_some() || (is_extra && !is_weight) {
            return Ok(());
        }
        let mut found = self.named(field.aliases);
        if role == Role::Id {
            found = found
                .into_iter()
                .min_by_key(|&column| self.names[column].rank(field.aliases))
                .into_iter()
                .collect();
        }
        // A length or a size may be that of a ship or of a file, and another column the time.
        if let [only] = found[..]
            && role == Role::Size
            && self.names[only].is("length size")
        {
            let name = &self.names[only];
            let unknown = self.guessed(Guess::Unknown).into_iter().filter(|_| name.may_be_metres);
            let rivals =
                self.guessed(Guess::Field(role)).into_iter().chain(unknown).filter(|&column| column != only);
            if name.unit.is_none() || name.may_be_metres {
                found = rivals.chain([only]).collect();
            }
        }
        if found.len() > 1 {
            return Err(Unclear { role, is_ambiguous: true, columns: found, is_likely: true });
        }
        let likely = self.guessed(Guess::Field(role));
        let mut unknown = self.guessed(Guess::Unknown);
        if role == Role::Start {
            // A release may be named with a unit, as a size is, or be the first of several.
            let others =
                [Guess::Field(Role::Size), Guess::SecondWindow].map(|guess| self.guessed(guess)).concat();
            unknown.extend(others.into_iter().filter(|&column| !self.names[column].is(name::SIZES)));
        }
        let may_lack = match role {
            Role::Start if request.schema.is_instance => {
                request.has_release || (likely.is_empty() && unknown.is_empty())
            }
            Role::End => !field.needed || request.has_deadline_rule,
            _ => !field.needed && !is_weight,
        };
        if found.is_empty() && !may_lack {
            return Err(Unclear {
                role,
                is_ambiguous: false,
                is_likely: !likely.is_empty(),
                columns: [likely, unknown].concat(),
            });
        }
        self.choices[role] = Some(found.pop());
        Ok(())
    }
}
