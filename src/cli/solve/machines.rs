//! The values of `--m`.

use std::str::FromStr;

use lab::experiment::List;
use model::MAX_MACHINES;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Machines {
    One(usize),
    /// A range or a list, rising and not empty.
    Each(Vec<usize>),
    Fewest,
}

impl Machines {
    /// The files may name only machines below this number.
    pub fn to_read_for(&self) -> usize {
        match self {
            Self::One(machines) => *machines,
            Self::Each(list) => list[0],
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
