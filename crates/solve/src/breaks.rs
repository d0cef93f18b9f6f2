use model::Time;

/// The stretches `start..end` in which a machine runs no job. They are sorted, and no two touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Breaks(Vec<(Time, Time)>);

impl Breaks {
    /// Takes stretches in any order. They may overlap or be empty.
    pub fn new(mut stretches: Vec<(Time, Time)>) -> Self {
        stretches.retain(|(start, end)| start < end);
        stretches.sort_unstable();
        stretches.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(stretches)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn all(&self) -> &[(Time, Time)] {
        &self.0
    }

    /// The breaks that meet `from..to`, cut to it.
    pub fn within(&self, from: Time, to: Time) -> impl Iterator<Item = (Time, Time)> {
        let later = self.0[self.0.partition_point(|&(_, end)| end <= from)..].iter();
        later
            .take_while(move |&&(start, _)| start < to)
            .map(move |&(start, end)| (start.max(from), end.min(to)))
    }

    /// The first start from `time` on at which a job of this size meets no break.
    pub fn earliest(&self, mut time: Time, size: Time) -> Time {
        for &(start, end) in &self.0[self.0.partition_point(|&(_, end)| end <= time)..] {
            if start - time >= size {
                break;
            }
            time = end;
        }
        time
    }

    /// The last start up to `time` at which a job of this size meets no break. It may be negative.
    pub fn latest(&self, mut time: Time, size: Time) -> Time {
        for &(start, end) in self.0[..self.0.partition_point(|&(start, _)| start - size < time)].iter().rev()
        {
            if end <= time {
                break;
            }
            time = start - size;
        }
        time
    }
}
