//! Tables as data for a program, with their numbers unrounded.

use lab::Row;
use serde_json::{Map, Value, json};

use super::table::{Entry, Table};
use crate::ranking::{Place, Ranking};

/// One table of a report.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableData {
    /// Such as `ranking` or `instances`.
    pub name: String,
    /// A JSON object for each row, keyed by the headings. A time is in seconds. Where a column has numbers
    /// marked ≥, the key `HEADING is lower bound` says which.
    pub records: Vec<Value>,
    pub markdown: String,
    pub latex: String,
}

impl Table {
    pub fn data(&self, tag: &str) -> TableData {
        let (numeric, is_marked) = (self.numeric(), |entry: &Entry| entry.text.starts_with('≥'));
        let mut records = vec![Map::new(); self.rows().count()];
        for (at, column) in self.columns.iter().enumerate() {
            let (title, has_marks) = (column.full_title(), self.rows().any(|row| is_marked(&row[at])));
            for (record, entry) in records.iter_mut().zip(self.rows().map(|row| &row[at])) {
                let value = match entry.number {
                    _ if !numeric[at] || column.title.ends_with("interval") => json!(entry.text),
                    Some(number) if !entry.text.contains('.') && number.fract() == 0.0 => {
                        json!(number as i64)
                    }
                    number => json!(number),
                };
                record.insert(title.clone(), value);
                record
                    .extend(has_marks.then(|| (format!("{title} is lower bound"), json!(is_marked(entry)))));
            }
        }
        let records = records.into_iter().map(Value::Object).collect();
        TableData { name: self.name.clone(), records, markdown: self.markdown(), latex: self.latex(tag) }
    }
}

/// A JSON object for each place, with the same keys whatever the study.
pub fn standings(ranking: &Ranking) -> Vec<Value> {
    let standing = |place: &Place| {
        let (variant, summary) = (place.variant, place.variant.summary());
        let beaten = ranking.places.iter().filter(|other| ranking.beats(place, other));
        json!({
            "label": variant.label,
            "algorithm": variant.algorithm(),
            "settings": variant.rows[0].settings,
            "weighted": ranking.study.weighted,
            "runs": summary.runs(),
            "against_bound": summary.against_bound(),
            "stopped": summary.stopped(),
            "mean_ratio": summary.mean_ratio(),
            "worst_ratio": summary.worst().and_then(|row| row.ratio),
            "score": place.score,
            "spread": variant.spread,
            "mean_rank": place.rank,
            "median_seconds": summary.seconds_quantile(0.5),
            "primal_integral": summary.primal_integral(),
            "proofs": summary.count(Row::proved_optimal),
            "p_against_first": ranking.compare(&ranking.places[0], place).map(|found| found.adjusted),
            "beats": Vec::from_iter(beaten.map(|other| &other.variant.label)),
        })
    };
    ranking.places.iter().map(standing).collect()
}
