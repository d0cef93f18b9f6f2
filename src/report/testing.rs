//! Rows for the tests of this module.

use crate::experiment::Row;
use crate::solve::Status;

/// A run of a millisecond that ended by itself, on an instance whose optimum is proved.
pub fn row(instance: &str, algorithm: &str, throughput: usize, optimum: usize) -> Row {
    Row {
        family: "tight".into(),
        n: 100,
        c: 2,
        load: Some(1.5),
        throughput: Some(throughput),
        optimum: Some(optimum),
        ratio: Some(throughput as f64 / optimum as f64),
        seconds: Some(1e-3),
        ..Row::blank(instance, algorithm, Status::Ok)
    }
}
