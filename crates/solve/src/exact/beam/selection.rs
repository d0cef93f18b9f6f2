//! Chooses the children that go on to the next layer, and remembers the best bound among the rest.

use model::Time;

use super::layer::Head;

/// One layer may take this fraction of the width that is spare.
const INSTALMENTS: usize = 16;

/// A state of the next layer, not yet written out.
#[derive(Clone, Copy)]
pub struct Child {
    /// The bound less the guide's penalty and the earliness. A full layer keeps the highest.
    pub score: i64,
    pub bound: i64,
    pub start: Time,
    /// When the first machine falls free, and the sum of all free times, wrapped.
    pub first_free: Time,
    pub total_free: Time,
    pub head: Head,
    pub parent: u32,
    pub task: u32,
    /// How many tasks are released when the parent's first machine falls free, if the child excludes a job.
    pub exclusions: Option<std::num::NonZeroU32>,
}

pub struct Beam {
    pub children: Vec<Child>,
    /// The best bound among the children left out for lack of width.
    pub cut: i64,
    /// This layer's width, and the width that every layer is granted.
    width: usize,
    mean_width: usize,
    /// Width that earlier layers did not need, and an advance that lapses at the first cut.
    saved: usize,
    advance: usize,
    /// A child with a lower bound cannot beat the best schedule known.
    pub target: i64,
    /// A child with no higher score cannot be among this layer's best.
    bar: i64,
    scores: Vec<i64>,
}

impl Beam {
    pub fn new(width: usize, layers: usize) -> Self {
        Self {
            children: Vec::new(),
            cut: 0,
            width,
            mean_width: width,
            saved: 0,
            advance: width.saturating_mul(layers),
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
        self.width =
            (self.mean_width + (self.saved + self.advance) / INSTALMENTS).min(most).max(self.mean_width);
        self.children.clear();
        self.bar = i64::MIN;
    }

    #[inline]
    pub fn offer(&mut self, child: Child) {
        if child.bound < self.target {
            return;
        }
        if child.score <= self.bar {
            self.cut = self.cut.max(child.bound);
            return;
        }
        self.children.push(child);
        if self.children.len() >= 3 * self.width {
            self.narrow();
        }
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
        (size_of::<Child>() + 8) * self.children.capacity()
    }
}
