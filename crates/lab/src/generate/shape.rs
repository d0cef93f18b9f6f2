pub const DEFAULT_LOAD: f64 = 1.5;

/// What is asked of an instance, whatever its family.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// The number of jobs.
    pub n: usize,
    /// The number of distinct sizes. With fewer jobs than this, every job has its own size.
    pub c: usize,
    /// The number of machines.
    pub m: usize,
    /// The total size over the machine time: m times the horizon.
    pub load: f64,
}

impl Shape {
    /// `n` jobs of `c` sizes for `m` machines, at load 1.5.
    pub const fn new(n: usize, c: usize, m: usize) -> Self {
        Self { n, c, m, load: DEFAULT_LOAD }
    }
}
