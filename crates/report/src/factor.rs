use lab::Row;

/// Something that an experiment can vary: an axis of its grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Factor<'a> {
    N,
    C,
    M,
    Load,
    /// One of a family's parameters.
    Parameter(&'a str),
    Eps,
    Lambda,
    Speed,
    /// One of an algorithm's own settings.
    Setting(&'a str),
}

impl<'a> Factor<'a> {
    /// All but the families' parameters and the algorithms' own settings.
    pub const FIXED: &'static [Factor<'static>] =
        &[Factor::N, Factor::C, Factor::M, Factor::Load, Factor::Eps, Factor::Lambda, Factor::Speed];
    /// The settings of an algorithm, as against the properties of an instance.
    pub const SETTINGS: [Self; 3] = [Self::Eps, Self::Lambda, Self::Speed];

    /// The factors that `key` may name in files and flags: a property of instances, and a setting.
    pub fn named(key: &'a str) -> [Self; 2] {
        match Self::FIXED.iter().copied().find(|factor| factor.key() == key) {
            Some(setting) if setting.is_setting() => [Self::Parameter(key), setting],
            property => [property.unwrap_or(Self::Parameter(key)), Self::Setting(key)],
        }
    }

    pub fn of(self, row: &Row) -> Option<f64> {
        match self {
            Self::N => Some(row.n as f64),
            Self::C => Some(row.c as f64),
            Self::M => Some(row.m as f64),
            Self::Load => row.load,
            Self::Parameter(key) => row.parameter_values().find(|pair| pair.0 == key).map(|pair| pair.1),
            Self::Eps => row.eps,
            Self::Lambda => row.lambda.map(|lambda| lambda as f64),
            Self::Speed => row.speed,
            Self::Setting(key) => row
                .setting_values()
                .find(|pair| pair.0 == key)?
                .1
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite()),
        }
    }

    /// Its distinct values among `rows`, in order.
    pub fn values<'r>(self, rows: impl IntoIterator<Item = &'r Row>) -> Vec<f64> {
        let mut values: Vec<f64> = rows.into_iter().filter_map(|row| self.of(row)).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    pub fn is_setting(self) -> bool {
        Self::SETTINGS.contains(&self) || matches!(self, Self::Setting(_))
    }

    /// Its name in files and flags.
    pub fn key(self) -> &'a str {
        self.names()[0]
    }

    /// Its name in a sentence.
    pub fn symbol(self) -> &'a str {
        self.names()[1]
    }

    /// Its key, its symbol, and its title on an axis.
    pub fn names(self) -> [&'a str; 3] {
        match self {
            Self::N => ["n", "n", "number of jobs, n"],
            Self::C => ["c", "c", "number of distinct sizes, c"],
            Self::M => ["m", "m", "number of machines, m"],
            Self::Load => ["load", "load", "load (total size / machine time)"],
            Self::Parameter(key @ "tight_share") => [key, key, "share of tight jobs"],
            Self::Parameter(key @ "tail_exponent") => [key, key, "tail exponent of the spans"],
            Self::Parameter(key) | Self::Setting(key) => [key; 3],
            Self::Eps => ["eps", "ε", "accuracy asked for, ε"],
            Self::Lambda => ["lambda", "λ", "pinned grid parameter, λ"],
            Self::Speed => ["speed", "speed", "speed of the machines"],
        }
    }
}
