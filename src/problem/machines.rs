//! The numbers of machines to solve for.

use std::str::FromStr;

use lab::List;
use model::MAX_MACHINES;

use super::{Error, refuse};

/// The machines of a [`Solve`](super::Solve). It parses from the values of `--m`: `2`, `3..8` or `min`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machines {
    /// This many.
    One(usize),
    /// A run for each of these numbers.
    Each(Vec<usize>),
    /// The fewest that hold every job that can fit.
    Fewest,
}

impl Default for Machines {
    fn default() -> Self {
        Self::One(1)
    }
}

impl Machines {
    pub(super) fn check(&self) -> Result<(), Error> {
        let most = if let Self::Each(list) = self { list.iter().copied().max() } else { None };
        if self.to_read_for() == 0 || most.unwrap_or(self.to_read_for()) > MAX_MACHINES {
            refuse!("--m must be from 1 to {MAX_MACHINES}");
        }
        Ok(())
    }

    /// The files may name only machines below this number.
    pub(super) fn to_read_for(&self) -> usize {
        match self {
            Self::One(machines) => *machines,
            Self::Each(list) => list.iter().copied().min().unwrap_or(0),
            Self::Fewest => MAX_MACHINES,
        }
    }
}

impl FromStr for Machines {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("min") {
            return Ok(Self::Fewest);
        }
        let remedy = format!("give a number from 1 to {MAX_MACHINES}, a range such as 3..8, or min");
        let is_several = text.contains("..") || text.contains(',');
        let list =
            text.parse::<List<u64>>().map_err(|cause| if is_several { cause } else { remedy.clone() })?;
        let within = |m| usize::try_from(m).ok().filter(|m| (1..=MAX_MACHINES).contains(m));
        let list: Vec<usize> =
            list.into_vec().into_iter().map(within).collect::<Option<_>>().ok_or(remedy)?;
        Ok(if is_several { Self::Each(list) } else { Self::One(list[0]) })
    }
}
