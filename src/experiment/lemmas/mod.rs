//! The loss at each of the paper's reductions, measured.
