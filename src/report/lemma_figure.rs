//! The losses of the reductions, beside their proven bounds.
