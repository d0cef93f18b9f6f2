//! What `verify` found, for a host that wants more than the text.

use serde::Serialize;
use serde_json::Number;

use model::{Instance, Schedule, Score, Weight};

/// The default is that of an invalid schedule.
#[derive(Debug, Default, Serialize)]
pub struct Verdict {
    /// Whether the command exits with 0.
    pub(super) holds: bool,
    valid: bool,
    optimal: bool,
    throughput: Option<usize>,
    weight: Option<Number>,
    bound: Option<Number>,
}

impl Verdict {
    /// For a valid `schedule`. `proved` is the bound of a certificate that the checker accepted.
    pub(super) fn valid(
        instance: &Instance,
        schedule: &Schedule,
        holds: bool,
        proved: Option<Score>,
    ) -> Self {
        let score = instance.score(schedule);
        let number = |weight: Weight| instance.weight_text(weight).parse().ok();
        Self {
            holds,
            valid: true,
            optimal: proved == Some(score),
            throughput: Some(schedule.throughput()),
            weight: number(score.weight).filter(|_| instance.is_weighted()),
            bound: proved
                .and_then(|bound| number(instance.weight_bound(instance.value_of(bound), score.required))),
        }
    }
}
