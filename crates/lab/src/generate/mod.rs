//! A family and a seed become an instance.
//!
//! A family is a TOML file (`file`), whose numbers are checked and become a `recipe`. A draw picks
//! the `sizes`, a `layout` gives each job its windows, and `weights` its weight.

mod draw;
mod family;
mod file;
mod law;
mod layout;
mod recipe;
mod shape;
mod sizes;
mod stream;
#[cfg(test)]
mod tests;
mod weights;

pub use family::{Family, FamilyError};
pub use shape::DEFAULT_LOAD;
pub use shape::Shape;
