//! Chooses the children that go on to the next layer, and remembers the best bound among the rest.

/// A state of the next layer, not yet written out.
#[derive(Clone, Copy)]
pub struct Child<D> {
    /// A full layer keeps the children with the highest scores.
    pub score: i64,
    /// No solution that goes through it has more value.
    pub bound: i64,
    pub parent: u32,
    /// Its move, as a certificate numbers it.
    pub choice: u32,
    pub draft: D,
}

pub struct Beam<D> {
    pub children: Vec<Child<D>>,
    /// The best bound among the children left out for lack of width.
    pub cut: i64,
    /// This layer's width, and the width that every layer is granted.
    width: usize,
    mean_width: usize,
    /// Width that earlier layers did not need, and an advance that lapses at the first cut.
    saved: usize,
    advance: usize,
    /// One layer may take one in this many of both.
    borrow_one_in: usize,
    /// A child with a lower bound cannot beat the best schedule known.
    pub target: i64,
    /// A child with no higher score cannot be among this layer's best.
    bar: i64,
    scores: Vec<i64>,
}

impl<D> Beam<D> {
    pub fn new(width: usize, layers: usize, borrow_one_in: usize) -> Self {
        Self {
            children: Vec::new(),
            cut: 0,
            width,
            mean_width: width,
            saved: 0,
            advance: width.saturating_mul(layers),
            borrow_one_in,
            target: 0,
            bar: i64::MIN,
            scores: Vec::new(),
        }
    }

    /// A few crowded layers are enough to spoil a proof, and a longer instance has more crowded
    /// ones. So they may borrow width, up to `most`, and only the mean is limited.
    pub fn next_layer(&mut self, most: usize) {
        let credit = self.saved + self.mean_width;
        let taken = self.children.len();
        self.advance =
            if self.cut > 0 { 0 } else { self.advance.saturating_sub(taken.saturating_sub(credit)) };
        self.saved = credit.saturating_sub(taken);
        self.width = (self.mean_width + (self.saved + self.advance) / self.borrow_one_in)
            .min(most)
            .max(self.mean_width);
        self.children.clear();
        self.bar = i64::MIN;
    }

    /// Says whether the child is kept for now.
    #[inline]
    pub fn offer(&mut self, child: Child<D>) -> bool {
        if child.bound < self.target {
            return false;
        }
        if child.score <= self.bar {
            self.cut = self.cut.max(child.bound);
            return false;
        }
        self.children.push(child);
        if self.children.len() >= 3 * self.width {
            self.narrow();
        }
        true
    }

    /// Keeps the `width` children with the highest scores, and of equal ones the first.
    pub fn narrow(&mut self) {
        if self.children.len() <= self.width {
            return;
        }
        self.scores.clear();
        self.scores.extend(self.children.iter().map(|child| child.score));
        let (_, &mut bar, above) = self.scores.select_nth_unstable(self.children.len() - self.width);
        let mut ties = 1 + above.iter().filter(|&&score| score == bar).count();
        self.bar = bar;
        self.children.retain(|child| {
            let tie = child.score == bar && ties > 0;
            ties -= usize::from(tie);
            let keep = tie || child.score > bar;
            if !keep {
                self.cut = self.cut.max(child.bound);
            }
            keep
        });
    }

    pub fn bytes(&self) -> usize {
        (size_of::<Child<D>>() + 8) * self.children.capacity()
    }
}
