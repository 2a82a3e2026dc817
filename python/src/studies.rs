//! Whole runs and sweeps, which write folders.

use crate::calls::{backend_named, exception, watched};
use crate::scenario::Scenario;
use pyo3::prelude::*;
use std::path::PathBuf;
use throng::unstable_bindings as bindings;

#[pyclass(frozen, module = "throng._native")]
pub struct Output(bindings::Output);

#[pymethods]
impl Output {
    #[new]
    fn new(name: String, folder: PathBuf, backend: &str, checkpoint_every: Option<f64>, force: bool) -> PyResult<Self> {
        Ok(Self(bindings::Output { name, folder, backend: backend_named(backend)?, checkpoint_every, force }))
    }
}

#[pyfunction]
pub fn run(scenario: &Scenario, output: &Output, report: &Bound<PyAny>) -> PyResult<()> {
    let (scenario, output) = (scenario.0.clone(), output.0.clone());
    watched(report, move |watch| bindings::run(&scenario, output, watch))
}

#[pyfunction]
pub fn sweep(
    scenario: &Scenario,
    output: &Output,
    seeds: u64,
    varied: Vec<(String, Vec<String>)>,
    jobs: Option<usize>,
    report: &Bound<PyAny>,
) -> PyResult<()> {
    let (scenario, output) = (scenario.0.clone(), output.0.clone());
    watched(report, move |watch| bindings::sweep(&scenario, output, seeds, varied, jobs, watch))
}

#[pyfunction]
pub fn fresh_folder(name: &str) -> PathBuf {
    bindings::fresh_folder(name)
}

#[pyfunction]
pub fn check_folder(folder: PathBuf) -> PyResult<()> {
    bindings::check_folder(&folder).map_err(exception)
}
