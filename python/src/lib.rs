//! `throng._native`, on which the Python package is built. Values are checked and made convenient on the Python side.

mod calls;
mod scenario;
mod simulation;
mod studies;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;
    use std::ffi::OsString;
    use std::path::PathBuf;

    #[pymodule_export]
    use crate::scenario::Scenario;
    #[pymodule_export]
    use crate::simulation::Simulation;
    #[pymodule_export]
    use crate::studies::{Output, check_folder, fresh_folder, run, sweep};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The `throng` program. Returns its exit status.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>, launcher: Vec<PathBuf>) -> u8 {
        py.detach(|| throng::unstable_bindings::status_of(arguments, launcher))
    }
}
