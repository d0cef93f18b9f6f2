//! Intervals of time, indexed so that each of a million late jobs can ask about its window.

use model::Time;

/// The intervals `start..end` in order of start, each with a tag.
pub(super) struct Intervals {
    sorted: Vec<(Time, Time, usize)>,
    ends: MaxTree,
    lengths: MaxTree,
}

impl Intervals {
    pub fn new(mut sorted: Vec<(Time, Time, usize)>) -> Self {
        sorted.sort_unstable();
        let ends = MaxTree::new(sorted.iter().map(|&(_, end, _)| end));
        let lengths = MaxTree::new(sorted.iter().map(|&(start, end, _)| end.saturating_sub(start)));
        Self { sorted, ends, lengths }
    }

    /// The intervals that share some time with `from..to`, in order of start.
    pub fn meeting(&self, from: Time, to: Time) -> impl Iterator<Item = (Time, Time, usize)> {
        let next = move |index| self.ends.first_at_least(index, from.checked_add(1)?);
        let indices = std::iter::successors(next(0), move |&index| next(index + 1));
        indices.map(|index| self.sorted[index]).take_while(move |&(start, ..)| start < to)
    }

    /// The earliest start from which `size` units lie inside both `from..to` and one interval, and its tag.
    pub fn room(&self, from: Time, to: Time, size: Time) -> Option<(Time, usize)> {
        let earliest_end = from.checked_add(size).filter(|&end| end <= to)?;
        let later = self.sorted.partition_point(|&(start, ..)| start <= from);
        let begun = self.ends.first_at_least(0, earliest_end).filter(|&index| index < later);
        let (start, _, tag) = self.sorted[begun.or_else(|| self.lengths.first_at_least(later, size))?];
        (start <= to - size).then_some((start.max(from), tag))
    }
}

/// A segment tree: node k holds the greater of nodes 2k and 2k + 1, and the second half holds the values.
struct MaxTree(Vec<Time>);

impl MaxTree {
    fn new(values: impl ExactSizeIterator<Item = Time>) -> Self {
        let leaves = values.len().next_power_of_two();
        let mut nodes = vec![Time::MIN; 2 * leaves];
        nodes[leaves..].iter_mut().zip(values).for_each(|(leaf, value)| *leaf = value);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].max(nodes[2 * node + 1]);
        }
        Self(nodes)
    }

    /// The first index from `from` on whose value is at least `least`, which is above `Time::MIN`.
    fn first_at_least(&self, from: usize, least: Time) -> Option<usize> {
        let leaves = self.0.len() / 2;
        let mut node = leaves + from;
        while *self.0.get(node)? < least {
            // On to the largest subtree that begins where this one ends.
            node = (node + 1) >> (node + 1).trailing_zeros();
            if node == 1 {
                return None;
            }
        }
        while node < leaves {
            node = 2 * node + usize::from(self.0[2 * node] < least);
        }
        Some(node - leaves)
    }
}
