//! Refusals and warnings about a file's columns, each with the options that would read them.

use super::guess::{Guess, IdSign, id_sign, is_day};
use super::pick::{Picker, Unclear};
use crate::error::FormatError;
use crate::fields::{Role, find_column, is_none, name};
use crate::quoting::{listed, quoted, shell_quote};
use crate::value::{TimeFormat, TimeUnit, date, is_instant, number};

/// More warnings about columns than this would bury the others.
const MOST_WARNINGS: usize = 8;

impl Picker<'_> {
    /// The name of `column`, or its position if `--columns` would not find it by its name.
    fn word(&self, column: usize) -> String {
        let (names, name) = (&self.layout.names, &self.layout.names[column]);
        let is_plain = !is_none(name)
            && !name.starts_with('-')
            && !name.contains(|c: char| c.is_control() || ",\"".contains(c))
            && find_column(name, names, names.len()) == Ok(column);
        if is_plain { name.clone() } else { (column + 1).to_string() }
    }

    /// The user's `--columns` with these pairs added, so that it can replace theirs.
    fn flag(&self, pairs: impl IntoIterator<Item = (Role, String)>) -> String {
        let pairs = pairs.into_iter().map(|(role, word)| format!("{}={word}", self.schema.name_of(role)));
        let items: Vec<String> = self.options.columns.iter().map(ToString::to_string).chain(pairs).collect();
        format!("--columns {}", shell_quote(&items.join(",")))
    }

    fn labels(&self, columns: impl IntoIterator<Item = usize>) -> String {
        listed(&columns.into_iter().take(100).map(|column| self.layout.label(column)).collect::<Vec<_>>())
    }

    fn is_clock(&self, column: usize) -> bool {
        date::time_of_day(&self.sample[column]).is_some()
    }

    fn is_bare_date(&self, column: usize) -> bool {
        number::parse(&self.sample[column]).is_none() && is_day(&self.sample[column])
    }

    /// A time may have its date in one column and its time of day in another. For those of `roles` that do,
    /// this gives the columns of the times of day, and the option that joins each with its date.
    fn joining(&self, roles: impl Iterator<Item = Role>) -> Option<(String, String)> {
        let (mut clocks, mut pairs) = (Vec::new(), Vec::new());
        for role in roles.filter(|role| Role::INSTANTS.contains(role)) {
            let free = self.guessed(Guess::Field(role));
            let day = self.layout.columns[role]
                .or_else(|| free.iter().copied().find(|&column| self.is_bare_date(column)));
            let clock = free.iter().copied().find(|&column| self.is_clock(column));
            if let Some((day, clock)) = day.filter(|&day| self.is_bare_date(day)).zip(clock) {
                clocks.push(clock);
                pairs.push((if role == Role::Start { Role::Day } else { Role::EndDay }, self.word(day)));
                pairs.push((role, self.word(clock)));
            }
        }
        (!clocks.is_empty()).then(|| (self.labels(clocks), self.flag(pairs)))
    }

    /// Refuses a table in which the columns of some fields are `unclear`.
    pub(super) fn refusal(&self, mut unclear: Vec<Unclear>) -> FormatError {
        if let Some((clocks, flag)) = self.joining(unclear.iter().map(|field| field.role)) {
            let cause = format!("the times of day in {clocks} have their dates in other columns");
            let remedy = match self.schema.is_instance {
                true => format!("pass {flag} to join them"),
                false => "put each date and its time in one cell, as in 2024-03-01 08:30".into(),
            };
            return FormatError::new(cause, remedy);
        }
        let cause = |field: &Unclear| {
            let name =
                if field.role == Role::Size { "processing time" } else { self.schema.name_of(field.role) };
            match self.labels(field.columns.iter().copied()) {
                labels if field.is_ambiguous => format!("the {name} is ambiguous: it may be any of {labels}"),
                labels if labels.is_empty() => format!("no column gives the {name}"),
                labels => format!("no column gives the {name} by its name; it may be among {labels}"),
            }
        };
        let causes = unclear.iter().map(cause).collect::<Vec<_>>().join("\n  ");
        let cause = format!("{causes}\n  the columns are {}", self.labels(0..self.names.len()));
        if !self.schema.is_instance {
            let remedy =
                format!("name the columns {}, and remove any that is none of them", self.schema.header());
            return FormatError::new(cause, remedy);
        }
        // Two columns of dates or times of day are most likely the two ends of the window.
        let instants: Vec<usize> = self.free().filter(|&column| is_instant(&self.sample[column])).collect();
        if instants.len() == 2 && unclear.iter().take(2).map(|field| field.role).eq([Role::Start, Role::End])
        {
            for (field, column) in unclear.iter_mut().zip(instants) {
                if !field.is_likely && self.guesses[column] == Guess::Unknown {
                    (field.columns, field.is_likely) = (vec![column], true);
                }
            }
        }
        FormatError::new(cause, self.remedies(&unclear).join("\n  "))
    }

    /// The likeliest choice of columns, and then the other ways out for each field.
    fn remedies(&self, unclear: &[Unclear]) -> Vec<String> {
        let likeliest = |field: &Unclear| {
            let column = field.columns.first().filter(|_| field.is_likely);
            (field.role, column.map_or("NAME".into(), |&column| self.word(column)))
        };
        let pairs: Vec<(Role, String)> = unclear.iter().map(likeliest).collect();
        // The same pairs, with that of `role` replaced or left out.
        let with = |role: Role, pair: Option<(Role, String)>| {
            self.flag(
                pairs.iter().filter_map(|own| if own.0 == role { pair.clone() } else { Some(own.clone()) }),
            )
        };
        let mut remedies =
            vec![format!("pick by name or by position from 1, as in {}", self.flag(pairs.clone()))];
        for (field, (role, word)) in unclear.iter().zip(pairs.clone()) {
            let without = with(role, Some((role, "none".into())));
            remedies.push(match role {
                _ if field.is_ambiguous => {
                    format!("or {}", with(role, Some((role, self.word(field.columns[1])))))
                }
                Role::Start => format!("or, if every job can start at once, {without}"),
                Role::End if unclear.len() == 1 => "or state a rule for deadlines, as in --stretch 3".into(),
                Role::End => format!("or state a rule for deadlines, as in {} --stretch 3", with(role, None)),
                Role::Id => format!("or, if every row is a job of its own, {without}"),
                Role::Size => format!("or, if every job fills its window, {without}"),
                _ => continue,
            });
            // Beside "earliest", this word often speaks of the start too.
            if role == Role::End && word.eq_ignore_ascii_case("latest") {
                let flag = with(role, Some((Role::LatestStart, word)));
                remedies.push(format!("or, if it is the latest start, {flag}"));
            }
        }
        let has = |name: &str| self.layout.names.iter().any(|own| own == name);
        if has("JobID") && (has("ExitCode") || has("Submit")) {
            remedies.push(
                "from Slurm, export with sacct -P -o JobID,Submit,Start,End,Elapsed,Timelimit,State".into(),
            );
        } else if pairs.iter().filter(|pair| pair.1 == "NAME").count() > 1 {
            remedies.push(
                "a job needs one row with all its times; if each row is an event, join them first".into(),
            );
        }
        remedies
    }

    /// Beside times of day, a column of days that nobody asked for must have one value. A column that only
    /// may hold the day, or the time of day of a date, draws a warning.
    pub(super) fn watch_days(&mut self) {
        if self.stated[Role::Day].is_some() || self.stated[Role::EndDay].is_some() {
            return;
        }
        let times = || Role::INSTANTS.into_iter().filter_map(|role| self.layout.columns[role]);
        let are_small =
            times().any(|column| self.sample[column].parse().is_ok_and(|time: f64| time <= 2_400.0));
        let are_coded = matches!(self.options.times, Some(TimeFormat::Hhmm | TimeFormat::Serial));
        let has_clocks = times().any(|column| self.is_clock(column)) || (are_small && are_coded);
        let named = self.named(name::DAYS).first().copied();
        let dated = self.free().find(|&column| self.is_bare_date(column));
        let joining = self.joining(Role::INSTANTS.into_iter().filter(|&role| self.layout.has(role)));
        let warning = match (joining, named, dated) {
            (Some((clocks, flag)), ..) => {
                format!("the times of day in {clocks} are not read\n  if they go with the dates, pass {flag}")
            }
            (_, Some(day), _) if has_clocks => {
                self.layout.several_days = Some(self.several_days(day));
                self.layout.columns[Role::Day] = Some(day);
                return;
            }
            (_, _, Some(day)) if has_clocks => {
                let flag = self.flag([(Role::Day, self.word(day))]);
                self.not_read(day, &format!("all times are on one day\n  if they are on its dates, pass {flag}"))
            }
            (_, Some(day), _) if are_small => self.not_read(
                day,
                "all times count from one start\n  if each counts from the start of its day, add the days to them",
            ),
            _ => return,
        };
        self.layout.warnings.push(warning);
    }

    /// Refuses times of day that are not all on one day, by what `column` says.
    fn several_days(&self, column: usize) -> FormatError {
        let cause =
            format!("the times are times of day, and column {} has more than one day", self.labels([column]));
        let mend = if is_day(&self.sample[column]) { "" } else { "write its days as dates and " };
        let [read, ignore] = [self.word(column), "none".into()].map(|word| self.flag([(Role::Day, word)]));
        let remedy =
            format!("{mend}pass {read} if the times are on those days,\n  or {ignore} if all are on one");
        FormatError::new(cause, remedy)
    }

    fn not_read(&self, column: usize, consequence: &str) -> String {
        let name = &self.layout.names[column];
        let name = if name.is_empty() { (column + 1).to_string() } else { quoted(name) };
        format!("column {name} is not read: {consequence}")
    }

    /// Warns of the columns that would change the answer. `idle_weight` is the one that the user called the
    /// weight without asking for weights.
    pub(super) fn warn(&mut self, idle_weight: Option<usize>) {
        let passed_over = self.layout.passed_over.iter().copied();
        let effects = passed_over.filter_map(|column| Some((column, self.effect(column, idle_weight)?)));
        let mut warnings: Vec<String> = effects
            .take(MOST_WARNINGS)
            .chain(self.idle_id())
            .map(|(column, effect)| self.not_read(column, &effect))
            .collect();
        if let Some(name) = self.layout.columns[Role::Size].map(|column| &self.names[column]) {
            let text = quoted(&name.text);
            if name.may_be_metres && name.is("length size") && self.stated[Role::Size].is_none() {
                warnings.push(format!("the m of column {text} is read as minutes, not metres"));
            } else if name.unit == Some(TimeUnit::Days) && name.mentions("working business") {
                warnings.push(format!("column {text} is read as days of 24 hours, weekends included\n  to keep days free, pass --blocked"));
            }
        }
        self.layout.warnings.extend(warnings);
    }

    /// Row numbers must not stand in silently for a column that may name the jobs: by its name, or as the first.
    fn idle_id(&self) -> Option<(usize, String)> {
        if self.layout.has(Role::Id) || self.stated[Role::Id].is_some() {
            return None;
        }
        let may_name_jobs = |&column: &usize| {
            let (name, first) = (&self.names[column], self.sample[column].as_str());
            let is_count = (name.text.is_empty() || name.is("index unnamed0")) && ["0", "1"].contains(&first);
            let leads = column == 0 && !is_count && !first.is_empty() && !name.is(name::DAYS);
            match self.guesses[column] {
                _ if is_instant(first) || name.is(name::MACHINES) => false,
                Guess::Harmless | Guess::Unknown => leads || id_sign(name) > IdSign::None,
                // A truck or a load may be the job itself.
                Guess::Field(Role::Machine) | Guess::Resource | Guess::Demand => {
                    leads || id_sign(name) == IdSign::Clear
                }
                _ => id_sign(name) == IdSign::Clear || (leads && id_sign(name) == IdSign::Likely),
            }
        };
        let column =
            self.likeliest_id().map(|found| found.0).into_iter().chain(self.free()).find(may_name_jobs)?;
        let flag = self.flag([(Role::Id, self.word(column))]);
        Some((
            column,
            format!("the jobs are numbered from 1 in their order\n  if it names the jobs, pass {flag}"),
        ))
    }

    /// What follows from passing over `column`, and how to read it. `None` if nothing does.
    fn effect(&self, column: usize, idle_weight: Option<usize>) -> Option<String> {
        let (flag, first) = (|role| self.flag([(role, self.word(column))]), &self.sample[column]);
        let as_machines = || {
            let mend = if first.contains(char::is_alphabetic) { "number them from 0 and " } else { "" };
            format!("if it lists the machines that a job allows, {mend}pass {}", flag(Role::Machine))
        };
        Some(match self.guesses[column] {
            Guess::Field(role) if self.stated[role].is_some() => return None,
            Guess::Field(Role::Weight)
                if !self.options.weighted && idle_weight.is_none_or(|idle| idle == column) =>
            {
                let is_number = first.is_empty() || first.contains(|c: char| c.is_ascii_digit());
                let mend = if is_number {
                    ""
                } else {
                    "replace its words with numbers, as in High = 3 and Low = 1, and "
                };
                let pick = match idle_weight.is_some() || self.named(name::WEIGHTS) == [column] {
                    true => String::new(),
                    false => format!(" {}; a higher number counts for more", flag(Role::Weight)),
                };
                format!("jobs are counted, not weighed\n  to weigh them, {mend}pass --weighted{pick}")
            }
            Guess::Field(Role::Required) => {
                let word = shell_quote(&self.word(column));
                format!("any job may be left out\n  to put the marked jobs first, pass --required {word}")
            }
            Guess::Field(Role::Machine) => {
                format!("it is not honoured, so any job may run on any machine\n  {}", as_machines())
            }
            Guess::Resource => format!(
                "it is not honoured, so jobs that need the same person or tool may run at once, on any machine\n  {}",
                as_machines()
            ),
            Guess::Demand => "it is not honoured, so every job takes one whole machine".into(),
            Guess::Precedence => "it is not honoured, so jobs may run in any order".into(),
            Guess::Field(Role::LatestStart) => {
                format!(
                    "only deadlines limit a start\n  to use it in their place, pass {}",
                    flag(Role::LatestStart)
                )
            }
            Guess::Field(Role::Size) => {
                format!("it adds nothing to a job's size\n  if it is the size, pass {}", flag(Role::Size))
            }
            Guess::SetUp => {
                "there are no set-up times\n  if each is the same after any job, add it to the size".into()
            }
            Guess::Unit => "one unit holds for a whole column\n  \
                if it gives the unit of a size, put that in the size's cell, as in 90 min"
                .into(),
            Guess::SecondWindow => "each row gives one window\n  \
                give a second window a row of its own with the job's id, and pass --windows"
                .into(),
            _ => return None,
        })
    }
}
