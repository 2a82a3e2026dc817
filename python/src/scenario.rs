//! A checked scenario.

use crate::calls::{exception, watched};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use throng::unstable_bindings as bindings;

#[pyclass(frozen, module = "throng._native")]
pub struct Scenario(pub Arc<throng::Scenario>);

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn load(path: PathBuf, report: &Bound<PyAny>) -> PyResult<Self> {
        watched(report, move |_| throng::Scenario::load(path).map(Arc::new).map(Self))
    }

    #[staticmethod]
    fn from_toml(text: String, report: &Bound<PyAny>) -> PyResult<Self> {
        watched(report, move |_| throng::Scenario::from_toml(&text).map(Arc::new).map(Self))
    }

    fn with_overrides(&self, overrides: Vec<String>, report: &Bound<PyAny>) -> PyResult<Self> {
        let scenario = self.0.clone();
        watched(report, move |_| bindings::with_overrides(&scenario, &overrides).map(Arc::new).map(Self))
    }

    fn to_toml(&self, py: Python) -> String {
        py.detach(|| self.0.to_toml())
    }

    fn check(&self, name: String, report: &Bound<PyAny>) -> PyResult<(String, Vec<u8>)> {
        let scenario = self.0.clone();
        watched(report, move |watch| bindings::check(&scenario, &name, watch))
    }

    fn frame_rate(&self) -> f64 {
        bindings::frame_rate(&self.0)
    }

    fn floor_names(&self) -> Vec<String> {
        bindings::floor_names(&self.0)
    }

    fn floor_number(&self, name: Option<String>, number: usize) -> PyResult<usize> {
        bindings::floor_number(&self.0, name, number).map_err(exception)
    }

    fn floor_as_wkt(&self, floor: usize, report: &Bound<PyAny>) -> PyResult<String> {
        let scenario = self.0.clone();
        watched(report, move |_| bindings::floor_as_wkt(&scenario, floor))
    }
}
