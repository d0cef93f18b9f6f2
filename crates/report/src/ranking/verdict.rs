//! The ranking in words.

use formats::counted;
use lab::Row;

use super::{LEVEL, MOST_TESTED, Place, Ranking, pair_count};
use crate::summary::is_above_known_bound;
use crate::words::{listed, marked_ratio, p_value};

/// No sentence names more algorithms than this with their p-values.
const MOST_NAMED: usize = 3;

impl Ranking<'_, '_> {
    /// At most three sentences: who is first, who is first among the others, and who set a record.
    pub fn verdict(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        if self.places.len() > 1 && self.draws > 0 {
            let opening = if self.places.len() < self.entrants { "Of those shown, " } else { "" };
            let (sentence, others) = self.lead(&Vec::from_iter(&self.places));
            sentences.push(format!("{opening}{sentence}."));
            if others.len() > 1 && !self.has_too_few() {
                sentences.push(format!("Of the others, {}.", self.lead(&others).0));
            }
        }
        sentences.extend(self.records());
        sentences
    }

    /// How surely the first of `places` leads, and the places that do not tie with it everywhere.
    fn lead<'p, 's, 'a>(&self, places: &[&'p Place<'s, 'a>]) -> (String, Vec<&'p Place<'s, 'a>>) {
        let first = places[0];
        let ties = |place: &&Place<'s, 'a>| first.differences(place).all(|difference| difference == 0.0);
        let (leaders, others): (Vec<&Place>, Vec<&Place>) = places.iter().copied().partition(ties);
        let (beaten, close): (Vec<&Place>, Vec<&Place>) =
            others.iter().copied().partition(|other| self.beats(first, other));
        let p = |other: &&Place| self.compare(first, other).map_or(1.0, |found| found.adjusted);
        // The test weighs how often one wins, and so can favour the one with the lower mean.
        let with_p = |other: &&Place| {
            let side = if self.beats(other, first) { ", in that one's favour" } else { "" };
            format!("{} (p {}{side})", other.variant.label, p_value(p(other), "= "))
        };
        let named = |places: &[&Place], rest: &str| match places.len() > MOST_NAMED {
            true => format!("{} {rest}", places.len()),
            false => listed(places.iter().map(with_p)),
        };

        let (names, is) = (
            listed(leaders.iter().map(|place| &place.variant.label)),
            if leaders.len() > 1 { "are" } else { "is" },
        );
        let measure = if self.needs_scores() { "score" } else { "mean ratio" };
        let score = marked_ratio(first.score.unwrap_or(0.0), first.variant.summary().against_bound() > 0);
        let on = if leaders.len() > 1 { ", tied on every instance," } else { "" };
        let standing = format!("{names} {is} first{on} with a {measure} of {score}");
        let highest = p_value(beaten.iter().map(p).fold(0.0, f64::max), "≤ ");
        let sentence = match (&beaten[..], &close[..]) {
            ([], []) => standing,
            _ if self.has_too_few() => {
                format!(
                    "{standing}, but no difference can be significant on only {}",
                    counted(self.draws, "instance")
                )
            }
            ([_], []) => format!("{standing}, and {is} significantly better than {}", named(&beaten, "")),
            (_, []) => format!("{standing}, and {is} significantly better than all the rest (p {highest})"),
            ([], _) => {
                format!("{standing}, but {is} not significantly better than {}", named(&close, "others"))
            }
            _ => format!(
                "{standing}, and {is} significantly better than all the rest (p {highest}) except {}",
                named(&close, "of them")
            ),
        };
        (sentence, others)
    }

    /// Whether even a win on every instance would not be significant.
    fn has_too_few(&self) -> bool {
        2.0 * 0.5_f64.powf(self.draws as f64) * pair_count(self.entrants) as f64 > LEVEL
    }

    fn records(&self) -> Option<String> {
        let known = self.study.instances.iter().filter(|row| row.best_known.is_some()).count();
        let records = |place: &Place| {
            // A value above the known bound casts doubt on the known value too.
            let is_record = |row: &&Row| row.is_record() && !is_above_known_bound(row);
            let count = place.variant.trials.iter().filter(|trial| trial.runs.iter().any(is_record)).count();
            (count > 0).then(|| format!("{} on {count}", place.variant.label))
        };
        let setters = listed(self.places.iter().filter_map(records));
        let instances = counted(known, "instance");
        (!setters.is_empty())
            .then(|| format!("New records were set by {setters} of the {instances} with a known value."))
    }

    /// What the ranks and the tests rest on.
    pub fn method(&self) -> Vec<String> {
        let (all, hidden) = (self.study.instances.len(), self.entrants - self.places.len());
        let test = format!(
            "An algorithm beats another if Wilcoxon's signed-rank test on {}, with Holm's correction for {}, gives p ≤ {LEVEL}.",
            counted(self.draws, "instance"),
            counted(pair_count(self.entrants), "pair"),
        );
        let notes = [
            (self.entrants > 1, test),
            (
                self.draws < self.instances,
                "In the test a file counts once, however many values of m it ran at.".into(),
            ),
            (
                self.instances < all,
                format!(
                    "The order, ranks and tests use the {} of {all} instances that all have run.",
                    self.instances
                ),
            ),
            (hidden > 0, format!("Ranks and tests include {hidden} more, not shown.")),
            (
                self.entrants > MOST_TESTED + 1,
                format!("Only pairs with one of the first {MOST_TESTED} are tested."),
            ),
        ];
        notes.into_iter().filter(|note| note.0).map(|note| note.1).collect()
    }
}
