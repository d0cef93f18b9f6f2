//! What the runs on one instance say about each other: the optimum, the ratios, and contradictions.

use std::collections::BTreeMap;

use super::Row;
use super::trace::primal_integral;
use super::worth::Worth;
use solve::Status;

/// Allows for the rounding of a guarantee such as 1 − 0.1, and for nothing else.
pub(crate) const ROUNDING: f64 = 1e-12;

/// Something to be said about one row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    /// The row's position.
    pub row: usize,
    pub text: String,
}

/// What is known of an instance's optimum.
#[derive(Clone, Copy, Default)]
pub(crate) struct Known<'a> {
    /// The best verified schedule at normal speed, and the run that reached it.
    pub best: Option<(Worth, &'a Row)>,
    /// The least proven bound.
    bound: Option<Worth>,
    /// The first hash that a row gives the instance.
    hash: &'a str,
}

impl<'a> Known<'a> {
    /// What the rows of one instance show.
    pub fn of(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let mut known = Self::default();
        rows.into_iter().for_each(|row| known.learn(row));
        known
    }

    fn by_instance(rows: &'a [Row]) -> BTreeMap<(&'a str, usize), Self> {
        let mut known = BTreeMap::<_, Self>::new();
        rows.iter().for_each(|row| known.entry(row.instance_key()).or_default().learn(row));
        known
    }

    fn learn(&mut self, row: &'a Row) {
        if row.at_normal_speed() && row.worth() > self.best.map(|(best, _)| best) {
            self.best = row.worth().map(|worth| (worth, row));
        }
        self.bound = self.bound.into_iter().chain(row.worth_bound()).reduce(Worth::tightened);
        if self.hash.is_empty() {
            self.hash = &row.instance_hash;
        }
    }

    /// How another run shows `row` to be wrong.
    fn contradiction(&self, row: &Row) -> Option<String> {
        if row.instance_hash != self.hash {
            return Some("instance changed: other runs under its name had other jobs".into());
        }
        let (best, witness) = self.best?;
        let witness = witness.label();
        if let Some(bound) = row.worth_bound().filter(|&bound| bound < best) {
            return Some(format!("bound broken: it proved at most {bound}, but {witness} has {best}"));
        }
        let certified = row.eps.filter(|_| row.certified == Some(true)).map(|eps| 1.0 - eps);
        let share = row.guarantee.filter(|_| row.status == Status::Ok).or(certified)?;
        let worth = row.worth()?;
        // A promise of the optimum itself is held to the last digit of a large weight.
        let short =
            if share == 1.0 { worth < best } else { worth.against(best) < (share - ROUNDING) * best.value };
        short.then(|| {
            format!("guarantee broken: {worth} is below {share:.4} of the {best} that {witness} has")
        })
    }

    /// The optimum, the ratio, and whether the row's claim is refuted.
    fn verdict(&self, row: &Row) -> (Option<f64>, Option<f64>, Option<bool>) {
        let best = self.best.map(|(best, _)| best);
        // A bound that a schedule beats is no ground for any ratio.
        let bound = self.bound.filter(|&bound| Some(bound) >= best);
        let ratio = row.worth().zip(bound).and_then(|(worth, bound)| worth.share_of(bound));
        // An outside program's claim is also that no schedule has more required jobs than its own.
        let beats =
            |best: Worth, claim| claim < best.value || row.is_outside() && row.required < best.required;
        let refuted = row.value_claimed().map(|claim| best.is_some_and(|best| beats(best, claim)));
        (bound.filter(|_| bound == best).map(|optimum| optimum.value), ratio, refuted)
    }
}

/// Fills the columns that rest on other runs: `optimum` or `weight_optimum`, `ratio`, `claim_refuted`, and
/// `primal_integral`, which is over the sweep's `time_limit`.
pub(crate) fn settle(rows: &mut [Row], time_limit: Option<f64>) {
    let mut rows: Vec<&mut Row> = rows.iter_mut().collect();
    rows.sort_by(|a, b| a.instance_key().cmp(&b.instance_key()));
    for rows in rows.chunk_by_mut(|a, b| a.instance_key() == b.instance_key()) {
        let known = Known::of(rows.iter().map(|row| &**row));
        let verdicts: Vec<_> = rows.iter().map(|row| known.verdict(row)).collect();
        let best = known.best.map(|(best, _)| best);
        let span =
            time_limit.unwrap_or_else(|| rows.iter().filter_map(|row| row.seconds).fold(0.0, f64::max));
        for (row, (optimum, ratio, refuted)) in rows.iter_mut().zip(verdicts) {
            row.optimum = optimum.filter(|_| !row.weighted).map(|jobs| jobs as usize);
            row.weight_optimum = optimum.filter(|_| row.weighted);
            (row.ratio, row.claim_refuted) = (ratio, refuted);
            row.primal_integral = best.and_then(|best| primal_integral(row, best, span));
        }
    }
}

/// What `text` has to say of each row.
fn remarks(rows: &[Row], text: impl Fn(&Row) -> Option<String>) -> Vec<Remark> {
    rows.iter().enumerate().filter_map(|(index, row)| Some(Remark { row: index, text: text(row)? })).collect()
}

/// The runs that failed, and those whose bound or guarantee another run disproves.
pub fn faults(rows: &[Row]) -> Vec<Remark> {
    let known = Known::by_instance(rows);
    remarks(rows, |row| match row.status {
        Status::Error => Some(format!("run failed: {}", row.message)),
        _ => known[&row.instance_key()].contradiction(row),
    })
}

/// The settled rows whose claimed bound a verified schedule beats.
pub fn refuted_claims(rows: &[Row]) -> Vec<Remark> {
    remarks(rows, |row| {
        let claim = row.value_claimed().filter(|_| row.claim_refuted == Some(true))?;
        Some(format!("it claims at most {claim}, but a verified schedule has more"))
    })
}

/// For each instance whose published bound or value is disproved, the run that shows it best.
pub fn known_conflicts(rows: &[Row]) -> Vec<Remark> {
    const CAUSE: &str = "either the published result is wrong, or it is for other jobs or another m";
    if rows.iter().all(|row| row.best_known.or(row.known_bound).is_none()) {
        return Vec::new();
    }
    let known = Known::by_instance(rows);
    remarks(rows, |row| {
        let known = &known[&row.instance_key()];
        let (best, _) = known.best.filter(|(_, witness)| std::ptr::eq(*witness, row))?;
        if let Some(bound) = row.known_bound.filter(|&bound| best.value > bound) {
            return Some(format!(
                "a verified schedule of {best} is ABOVE THE LISTED BOUND of {bound}; {CAUSE}"
            ));
        }
        let (value, bound) = row.best_known.zip(known.bound).filter(|(value, bound)| *value > bound.value)?;
        Some(format!("the listed value {value} is above the proven bound of {bound}; {CAUSE}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(throughput: usize, upper_bound: Option<usize>) -> Row {
        Row { throughput: Some(throughput), upper_bound, ..Row::blank("x", "a", Status::Ok) }
    }

    fn settled<const N: usize>(mut rows: [Row; N]) -> [(Option<usize>, Option<f64>); N] {
        settle(&mut rows, None);
        rows.map(|row| (row.optimum, row.ratio))
    }

    #[test]
    fn one_runs_schedule_and_anothers_bound_prove_an_optimum_together() {
        let rows = [run(8, None), run(6, Some(8)), run(4, Some(9))];
        assert_eq!(settled(rows), [1.0, 0.75, 0.5].map(|ratio| (Some(8), Some(ratio))));
    }

    #[test]
    fn without_a_proof_the_ratio_is_over_the_least_bound_or_empty() {
        assert_eq!(settled([run(6, Some(8)), run(4, Some(9))]), [(None, Some(0.75)), (None, Some(0.5))]);
        assert_eq!(settled([run(6, None)]), [(None, None)]);
        assert_eq!(settled([run(0, Some(0))]), [(Some(0), Some(1.0))]);
    }

    fn weighing(weight: f64, weight_bound: Option<f64>) -> Row {
        Row { weighted: true, weight: Some(weight), weight_bound, ..run(3, None) }
    }

    #[test]
    fn a_weighted_row_is_settled_by_weight_alone() {
        let mut rows = [weighing(2.5, Some(2.5)), Row { throughput: Some(9), ..weighing(1.0, None) }];
        settle(&mut rows, None);
        assert_eq!(faults(&rows), []);
        let settled = rows.map(|row| (row.optimum, row.weight_optimum, row.ratio));
        assert_eq!(settled, [1.0, 0.4].map(|ratio| (None, Some(2.5), Some(ratio))));
        assert_eq!(faults(&[weighing(2.5, Some(2.5)), weighing(2.51, None)]).len(), 1);
        let nearly = Row { guarantee: Some(1.0), ..weighing(1e15 - 1.0, None) };
        assert_eq!(faults(&[nearly, weighing(1e15, None)]).len(), 1);
    }

    #[test]
    fn dropping_a_required_job_for_weight_breaks_no_bound_and_earns_nothing() {
        let best = Row { required: Some(2), required_bound: Some(2), ..weighing(4.0, Some(4.0)) };
        let other = |required, weight| Row { required: Some(required), ..weighing(weight, None) };
        let mut rows = [best, other(1, 9.0), other(2, 3.0)];
        settle(&mut rows, None);
        assert_eq!(faults(&rows), []);
        assert_eq!(rows.clone().map(|row| row.ratio), [1.0, 0.0, 0.75].map(Some));
        rows[0].required_bound = Some(3);
        settle(&mut rows, None);
        assert!(rows.iter().all(|row| row.weight_optimum.is_none()) && !rows[0].proved_optimal());
    }

    #[test]
    fn a_file_on_more_machines_is_another_instance() {
        assert_eq!(settled([run(4, Some(4)), Row { m: 2, ..run(8, None) }])[1], (None, None));
    }

    #[test]
    fn faster_machines_neither_prove_an_optimum_nor_break_a_bound() {
        let fast = |throughput| Row { speed: Some(1.5), ..run(throughput, None) };
        assert_eq!(settled([run(6, Some(8)), fast(8)])[1], (None, Some(1.0)));
        assert_eq!(settled([run(8, Some(8)), fast(10)])[1], (Some(8), Some(1.25)));
        assert_eq!(faults(&[run(8, Some(8)), fast(10)]), []);
    }

    #[test]
    fn a_claim_enters_no_ratio_and_is_flagged_when_beaten() {
        let claim = |bound| Row { claimed_bound: Some(bound), ..run(5, None) };
        let mut rows = [claim(5), claim(6), run(6, None)];
        settle(&mut rows, None);
        assert!(rows.iter().all(|row| row.optimum.is_none() && row.ratio.is_none()));
        assert_eq!(refuted_claims(&rows).iter().map(|remark| remark.row).collect::<Vec<_>>(), [0]);
    }

    #[test]
    fn a_programs_claim_falls_to_a_lighter_schedule_with_more_required_jobs() {
        let claim =
            Row { claimed_weight_bound: Some(9.0), whole_process: Some(false), ..weighing(9.0, None) };
        let mut rows = [Row { required: Some(0), ..claim }, Row { required: Some(1), ..weighing(3.0, None) }];
        settle(&mut rows, None);
        assert_eq!(rows[0].claim_refuted, Some(true));
    }

    #[test]
    fn a_beaten_bound_is_a_fault_and_gives_no_ratio() {
        let rows = [run(5, Some(5)), run(6, None)];
        assert!(matches!(&faults(&rows)[..], [Remark { row: 0, text }] if text.starts_with("bound broken")));
        assert_eq!(settled(rows), [(None, None); 2]);
    }

    #[test]
    fn a_guarantee_binds_only_a_run_that_ended_by_itself() {
        let promised =
            |throughput, status| Row { guarantee: Some(1.0 - 0.3), status, ..run(throughput, None) };
        let broken = |row| !faults(&[row, run(10, None)]).is_empty();
        assert!(broken(promised(6, Status::Ok)));
        assert!(!broken(promised(7, Status::Ok)) && !broken(promised(6, Status::Budget)));
        assert!(broken(Row { certified: Some(true), eps: Some(0.3), ..run(6, None) }));
    }
}
