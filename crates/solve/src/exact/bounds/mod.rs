//! Dual bounds: relaxations whose optimum no schedule can pass.

pub mod fractional;
pub mod intervals;
pub mod lagrangian;
pub mod slices;
