//! The fields of each kind of file.

use std::ops::{Index, IndexMut};

use super::name::{self, Name};

/// What a column holds. A job's release and deadline are its `Start` and `End`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Id,
    Start,
    End,
    LatestStart,
    /// How long a logged job waited or, in the output of `sacct`, until when.
    Wait,
    Size,
    /// The date that goes with times of day.
    Day,
    /// The date that goes with the deadline's time of day, if that has one of its own.
    EndDay,
    Weight,
    Machine,
    Required,
}

impl Role {
    /// Those that are points in time.
    pub const INSTANTS: [Self; 3] = [Self::Start, Self::End, Self::LatestStart];
    /// Those whose cells are read as exact numbers. A size is read in the unit of the times, so after them.
    pub const NUMBERS: [Self; 6] =
        [Self::Start, Self::End, Self::LatestStart, Self::Wait, Self::Size, Self::Weight];
}

/// One value for each [`Role`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByRole<T>(pub [T; Role::Required as usize + 1]);

impl<T> ByRole<T> {
    pub fn map<U>(self, change: impl FnMut(T) -> U) -> ByRole<U> {
        ByRole(self.0.map(change))
    }
}

impl<T> Index<Role> for ByRole<T> {
    type Output = T;

    fn index(&self, role: Role) -> &T {
        &self.0[role as usize]
    }
}

impl<T> IndexMut<Role> for ByRole<T> {
    fn index_mut(&mut self, role: Role) -> &mut T {
        &mut self.0[role as usize]
    }
}

/// One thing that a row says.
#[derive(Debug)]
pub struct Field {
    pub name: &'static str,
    pub role: Role,
    /// Whether a clean file must have it.
    pub needed: bool,
    /// The column names that stand for it.
    pub aliases: &'static str,
}

/// A kind of file.
#[derive(Debug)]
pub struct Schema {
    /// The fields of a clean file, which are found by their names.
    pub fields: &'static [Field],
    /// Fields that are read only when they are asked for, or in the place of another.
    pub extras: &'static [Field],
    /// The keys under which a JSON object may list the rows.
    pub lists: &'static [&'static str],
    /// Whether `--columns` speaks of this kind.
    pub is_instance: bool,
}

const fn field(name: &'static str, role: Role, needed: bool, aliases: &'static str) -> Field {
    Field { name, role, needed, aliases }
}

const MACHINE: Field = field("machine", Role::Machine, false, name::MACHINES);
const START: Field = field("start", Role::Start, true, name::STARTS);

pub const JOBS: Schema = Schema {
    fields: &[
        field("id", Role::Id, false, name::IDS),
        field("release", Role::Start, true, name::RELEASES),
        field("deadline", Role::End, true, name::DEADLINES),
        field("processing", Role::Size, true, name::SIZES),
    ],
    extras: &[
        field("latest-start", Role::LatestStart, false, name::LATEST_STARTS),
        field("date", Role::Day, false, name::DAYS),
        field("end-date", Role::EndDay, false, "enddate"),
        field("weight", Role::Weight, false, name::WEIGHTS),
        field("machines", Role::Machine, false, "machine"),
        field("required", Role::Required, false, "required"),
    ],
    lists: &["jobs", "tasks", "data"],
    is_instance: true,
};
pub const SCHEDULE: Schema = Schema {
    fields: &[
        field("id", Role::Id, true, name::IDS),
        MACHINE,
        START,
        field("end", Role::End, false, name::ENDS),
    ],
    extras: &[],
    lists: &["schedule", "data"],
    is_instance: false,
};
pub const BLOCKED: Schema = Schema {
    fields: &[MACHINE, START, field("end", Role::End, true, name::ENDS)],
    extras: &[],
    lists: &["blocked", "data"],
    is_instance: false,
};

impl Schema {
    pub fn all_fields(&self) -> impl Iterator<Item = &'static Field> + use<> {
        self.fields.iter().chain(self.extras)
    }

    /// What messages call the field.
    pub fn name_of(&self, role: Role) -> &'static str {
        self.all_fields().find(|field| field.role == role).map_or("wait", |field| field.name)
    }

    /// The field of a clean file that a column of this name holds.
    pub fn field_named(&self, name: &str) -> Option<Role> {
        let name = Name::new(name);
        self.fields.iter().find(|field| name.is(field.aliases)).map(|field| field.role)
    }

    /// Whether `header` names every field that a clean file must have.
    pub fn is_named_in(&self, header: &[String], but: Option<Role>) -> bool {
        let names: Vec<Name> = header.iter().map(|name| Name::new(name)).collect();
        let mut needed = self.fields.iter().filter(|field| field.needed && Some(field.role) != but);
        needed.all(|field| names.iter().any(|name| name.is(field.aliases)))
    }

    /// The header of a clean file.
    pub fn header(&self) -> String {
        self.fields.iter().map(|field| field.name).collect::<Vec<_>>().join(",")
    }
}
