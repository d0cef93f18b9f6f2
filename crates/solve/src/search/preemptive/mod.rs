//! For one machine: the relaxation in which jobs may be preempted, but each is done whole or not at all.
//!
//! With many sizes and long windows a pass drowns in orders of the same jobs, while what decides the
//! optimum is only which jobs run. A set can run with preemption if it overfills no interval of time.
//! Few intervals matter, so the [`knapsack`] starts with those of the linear program, and gains one
//! whenever its set overfills another. A set that passes is also tried without preemption.

mod carlier;
mod intervals;
mod knapsack;

pub(super) use carlier::in_order;
pub(super) use intervals::{Interval, Intervals};
pub(super) use knapsack::Knapsack;
