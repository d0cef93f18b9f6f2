//! Outside programs run as algorithms.
