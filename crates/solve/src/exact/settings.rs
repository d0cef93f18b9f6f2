use model::Weight;

/// Thresholds that change the speed of the search and never its answer. Tests set them so that
/// small instances reach the code meant for large ones.
pub struct Settings {
    pub first_width: usize,
    /// L never has many more steps than this.
    pub most_steps: usize,
    /// A layer with this many children is indexed.
    pub index_from: usize,
    /// The trail is first swept at this many nodes.
    pub first_sweep: usize,
    /// Beam searches change direction once they cost this much work a job.
    pub turn_from: u64,
    /// A beam search may pause after this many states.
    pub pause_every: usize,
    /// No turn is granted more work than this.
    pub longest_turn: u64,
    /// A part gets its further workers after this much work, and as much again for each 5,000 tasks beyond.
    pub portfolio_from: u64,
    /// The same for the preemptive relaxation, which needs only a first bound.
    pub preemptive_from: u64,
    /// The first slices of time have this many tasks each.
    pub slice_tasks: usize,
    /// From this many tasks on the search begins in blocks, and leaves out this share of the value.
    pub blocks_from: usize,
    pub left_out_one_in: Weight,
}

impl Settings {
    pub const DEFAULT: Self = Self {
        first_width: 4,
        most_steps: usize::MAX,
        index_from: 64,
        first_sweep: 1 << 20,
        turn_from: 8000,
        pause_every: 512,
        longest_turn: u64::MAX,
        portfolio_from: 20_000_000,
        preemptive_from: 50_000,
        slice_tasks: 48,
        blocks_from: 100_000,
        left_out_one_in: 600,
    };
}
