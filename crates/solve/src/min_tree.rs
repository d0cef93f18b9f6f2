//! A segment tree of least values. One of `Reverse` values finds the greatest.

use std::ops::Range;

/// A list of values, each of which may be `absent`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MinTree<T> {
    /// Node k is the least of nodes 2k and 2k + 1. The second half is the list.
    nodes: Vec<T>,
    absent: T,
}

impl<T: Copy + Ord> MinTree<T> {
    /// `absent` is above every value. An empty tree takes no memory.
    pub fn new(values: impl ExactSizeIterator<Item = T>, absent: T) -> Self {
        let leaves = if values.len() == 0 { 0 } else { values.len().next_power_of_two() };
        let mut nodes = vec![absent; 2 * leaves];
        nodes[leaves..].iter_mut().zip(values).for_each(|(leaf, value)| *leaf = value);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]);
        }
        Self { nodes, absent }
    }

    #[inline]
    pub fn set(&mut self, at: usize, mut value: T) {
        let mut node = self.leaves() + at;
        while node > 0 && self.nodes[node] != value {
            self.nodes[node] = value;
            value = value.min(self.nodes[node ^ 1]);
            node /= 2;
        }
    }

    pub fn remove(&mut self, at: usize) {
        self.set(at, self.absent);
    }

    pub fn least(&self) -> Option<T> {
        self.nodes.get(1).copied().filter(|&least| least != self.absent)
    }

    pub fn least_in(&self, places: Range<usize>) -> Option<T> {
        let mut least = self.absent;
        cover(self.leaves() + places.start..self.leaves() + places.end, |node| {
            least = least.min(self.nodes[node])
        });
        (least != self.absent).then_some(least)
    }

    /// The first place from `from` on with a value of at most `bound`.
    #[inline]
    pub fn first_at_most(&self, from: usize, bound: T) -> Option<usize> {
        let (leaves, mut node) = (self.leaves(), self.leaves() + from);
        if from >= leaves {
            return None;
        }
        loop {
            // Up to the largest subtree that begins here.
            node >>= node.trailing_zeros();
            if self.holds(node, bound) {
                break;
            }
            node = Some(node + 1).filter(|next| !next.is_power_of_two())?;
        }
        while node < leaves {
            node = 2 * node + usize::from(!self.holds(2 * node, bound));
        }
        Some(node - leaves)
    }

    /// The last place before `end` with a value of at most `bound`.
    pub fn last_at_most(&self, end: usize, bound: T) -> Option<usize> {
        let (leaves, mut node) = (self.leaves(), self.leaves() + end.checked_sub(1)?);
        loop {
            // Up to the largest subtree that ends here.
            node = (node >> node.trailing_ones()).max(1);
            if self.holds(node, bound) {
                break;
            }
            node = Some(node).filter(|node| !node.is_power_of_two())? - 1;
        }
        while node < leaves {
            node = 2 * node + usize::from(self.holds(2 * node + 1, bound));
        }
        Some(node - leaves)
    }

    fn holds(&self, node: usize, bound: T) -> bool {
        self.nodes[node] <= bound && self.nodes[node] != self.absent
    }

    fn leaves(&self) -> usize {
        self.nodes.len() / 2
    }
}

/// Visits the fewest nodes that together hold these leaves, which are given as nodes.
pub(crate) fn cover(Range { mut start, mut end }: Range<usize>, mut visit: impl FnMut(usize)) {
    while start < end {
        if start % 2 == 1 {
            visit(start);
        }
        if end % 2 == 1 {
            visit(end - 1);
        }
        (start, end) = (start.div_ceil(2), end / 2);
    }
}
