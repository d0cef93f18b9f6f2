use formats::Units;
use lab::answer::Problem;
use model::Time;

/// The user's own words for jobs and times.
#[derive(Clone, Copy)]
pub struct Labels<'a>(Option<&'a Problem>);

impl<'a> Labels<'a> {
    /// Jobs counted from 1, and times as they are.
    pub const PLAIN: Self = Self(None);

    pub fn of(problem: &'a Problem) -> Self {
        Self(Some(problem))
    }

    /// The id of the job at an index.
    pub(super) fn job(&self, index: usize) -> String {
        self.0.map_or_else(|| (index + 1).to_string(), |problem| problem.ids.get(index).into())
    }

    pub(super) fn time(&self, time: Time) -> String {
        self.0.map_or_else(|| time.to_string(), |problem| problem.time(time))
    }

    pub(super) fn units(&self) -> Units {
        self.0.map(|problem| problem.units).unwrap_or_default()
    }
}
