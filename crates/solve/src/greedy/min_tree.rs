/// A segment tree over a list of values, each of which may be `absent`.
pub(super) struct MinTree<T> {
    /// Node k is the least of nodes 2k and 2k + 1. The second half is the list.
    nodes: Vec<T>,
    absent: T,
}

impl<T: Copy + Ord> MinTree<T> {
    /// `absent` is above every value.
    pub fn new(values: impl ExactSizeIterator<Item = T>, absent: T) -> Self {
        let leaves = values.len().next_power_of_two();
        let mut nodes = vec![absent; leaves];
        nodes.extend(values);
        nodes.resize(2 * leaves, absent);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]);
        }
        Self { nodes, absent }
    }

    pub fn set(&mut self, at: usize, mut value: T) {
        let mut node = self.nodes.len() / 2 + at;
        while node > 0 && self.nodes[node] != value {
            self.nodes[node] = value;
            value = value.min(self.nodes[node ^ 1]);
            node /= 2;
        }
    }

    pub fn remove(&mut self, at: usize) {
        self.set(at, self.absent);
    }

    /// The least value from place `at` on.
    pub fn least_from(&self, at: usize) -> Option<T> {
        let mut node = self.nodes.len() / 2 + at;
        let mut least = *self.nodes.get(node)?;
        while node > 1 {
            if node.is_multiple_of(2) {
                least = least.min(self.nodes[node + 1]);
            }
            node /= 2;
        }
        (least != self.absent).then_some(least)
    }

    /// The first place with a value of at most `bound`.
    pub fn first_at_most(&self, bound: T) -> Option<usize> {
        let holds = |node: usize| self.nodes[node] <= bound && self.nodes[node] != self.absent;
        let (mut node, leaves) = (holds(1).then_some(1)?, self.nodes.len() / 2);
        while node < leaves {
            node = 2 * node + usize::from(!holds(2 * node));
        }
        Some(node - leaves)
    }
}
