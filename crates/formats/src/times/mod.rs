//! The times of a whole file get one reading, and one scale on which all are whole numbers.

mod disguise;
mod habits;
mod midnight;
mod spelling;
mod store;
mod units;

pub(super) use disguise::{check_disguise, is_far_from_zero};
pub(super) use habits::Notation;
pub(super) use midnight::{is_night, next_day, roll_over};
pub(super) use spelling::Spelling;
pub(super) use store::Times;
pub use units::{Clock, Units};
