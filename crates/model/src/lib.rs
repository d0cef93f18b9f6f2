//! Jobs, instances, schedules, and the verifier that judges every schedule.

#![warn(missing_docs)]

mod instance;
mod job;
mod schedule;
mod score;
mod speed;
mod verify;
mod window;

pub use instance::{Block, Instance, InstanceError};
#[doc(hidden)]
pub use instance::{MAX_HORIZON, MAX_JOBS, MAX_MACHINES, MAX_WINDOWS};
pub use job::{Job, Time};
pub use schedule::{Placement, Schedule};
#[doc(hidden)]
pub use score::{MAX_WEIGHT, MAX_WEIGHT_DECIMALS};
pub use score::{Score, Weight};
pub use speed::Speed;
pub use verify::{Fault, verify, verify_at_speed};
pub use window::Window;

/// `with!(base; field: value, other)` is `Type { field: value, other, ..base }`, which Rust allows for a
/// `#[non_exhaustive]` struct only inside its own crate.
#[doc(hidden)]
#[macro_export]
macro_rules! with {
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
    ($base:expr; $($field:ident $(: $value:expr)?),+ $(,)?) => {{
        let values = ($($crate::with!(@value $field $($value)?),)+);
        let mut changed = $base;
        ($(changed.$field,)+) = values;
        changed
    }};
}
