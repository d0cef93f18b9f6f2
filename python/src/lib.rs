//! `throughput_lab._native`: the library's calls, for the Python package. `_native.pyi` has their types.

mod call;
mod convert;
mod function;
mod messages;
mod problem;
mod study;

use pyo3::prelude::*;

/// The console script.
#[pyfunction]
fn main(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| throughput_lab::run_command(arguments))
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::problem::{Answer, generate, holds_jobs, solve, verify};
    #[pymodule_export]
    use super::study::{Folder, hunt, plot, save, sweep};

    #[pymodule_init]
    fn add_constants(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add(
            "ALGORITHMS",
            throughput_lab::algorithms().map(|solver| solver.name()).collect::<Vec<_>>(),
        )?;
        module.add("FAMILIES", throughput_lab::Family::names().collect::<Vec<_>>())
    }
}
