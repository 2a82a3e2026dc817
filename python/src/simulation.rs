//! Stepping, steering and snapshots.

use crate::calls::{backend_named, crash, exception, unless_forked, watched};
use crate::scenario::Scenario;
use bytemuck::Pod;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use throng::unstable_bindings::advance_while;
use throng::{Person, PersonState};

const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

#[pyclass(frozen, module = "throng._native")]
pub struct Simulation(Mutex<throng::Simulation>);

impl Simulation {
    /// Without the GIL. Calls from several threads take turns.
    fn call<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut throng::Simulation) -> Result<T, throng::Error> + Send,
    ) -> PyResult<T> {
        unless_forked()?;
        let locked = || self.0.lock().ok().map(|mut simulation| work(&mut simulation));
        let result = py.detach(|| catch_unwind(AssertUnwindSafe(locked)).ok().flatten());
        result.ok_or_else(crash)?.map_err(exception)
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(scenario: &Scenario, backend: &str, report: &Bound<PyAny>) -> PyResult<Self> {
        let scenario = scenario.0.clone();
        let backend = backend_named(backend)?;
        watched(report, move |_| throng::Simulation::new(&scenario, backend).map(Mutex::new).map(Self))
    }

    fn time(&self, py: Python) -> PyResult<f64> {
        self.call(py, |simulation| Ok(simulation.time()))
    }

    fn warnings(&self, py: Python) -> PyResult<Vec<String>> {
        self.call(py, |simulation| Ok(simulation.warnings().to_vec()))
    }

    /// Ctrl-C ends it at a whole second, from which it can go on.
    fn advance(&self, seconds: f64, report: &Bound<PyAny>) -> PyResult<()> {
        let py = report.py();
        let start = self.time(py)?;
        let mut time = start;
        loop {
            let resumed = Instant::now();
            let mut is_paused = false;
            let left = if time == start { seconds } else { (start + seconds - time).max(0.0) };
            time = self.call(py, |simulation| {
                advance_while(simulation, left, &mut || {
                    is_paused = resumed.elapsed() > BETWEEN_REPORTS;
                    !is_paused
                })?;
                Ok(simulation.time())
            })?;
            if !is_paused {
                return Ok(());
            }
            py.check_signals()?;
            report.call1(((time - start) / seconds, format!("{time:.0} s"), Vec::<String>::new()))?;
        }
    }

    /// The counts, and each column as bytes that NumPy takes over without a copy.
    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let snapshot = self.call(py, throng::Simulation::snapshot)?;
        let people = &snapshot.people;
        let fields = PyDict::new(py);
        fields.set_item("time", snapshot.time)?;
        fields.set_item("evacuated", snapshot.evacuated)?;
        fields.set_item("not_entered", snapshot.not_entered)?;
        fields.set_item("left_by", &snapshot.left_by)?;
        macro_rules! columns {
            ($($name:ident),*) => { $(fields.set_item(stringify!($name), column(py, people, |person| person.$name)?)?;)* };
        }
        columns!(x, y, speed, panic, strength_used, heart_rate, pressure, force, fatigue, extinction, fed);
        columns!(cognitive, experience, hope, dose);
        fields.set_item("group", column(py, people, |person| person.group as i32)?)?;
        fields.set_item("leads", column(py, people, |person| u8::from(person.leads))?)?;
        fields.set_item("id", column(py, people, |person| i64::from(person.id))?)?;
        fields.set_item("floor", column(py, people, |person| person.floor as i32)?)?;
        fields.set_item("state", column(py, people, |person| code_of(person.state))?)?;
        Ok(fields)
    }

    fn close(&self, py: Python, name: &str) -> PyResult<()> {
        self.call(py, |simulation| simulation.close(name))
    }

    fn hold(&self, py: Python, name: &str) -> PyResult<()> {
        self.call(py, |simulation| simulation.hold(name))
    }

    fn open(&self, py: Python, name: &str) -> PyResult<()> {
        self.call(py, |simulation| simulation.open(name))
    }

    fn alarm(&self, py: Python, crowd: Option<&str>) -> PyResult<()> {
        self.call(py, |simulation| {
            match crowd {
                Some(name) => simulation.alarm_crowd(name)?,
                None => simulation.alarm(),
            }
            Ok(())
        })
    }

    fn add_hazard(&self, py: Python, keys: &str) -> PyResult<()> {
        self.call(py, |simulation| simulation.add_hazard(keys))
    }

    fn send(&self, py: Python, ids: Vec<u32>, name: &str) -> PyResult<()> {
        self.call(py, |simulation| simulation.send(&ids, name))
    }

    fn release(&self, py: Python, name: &str) -> PyResult<()> {
        self.call(py, |simulation| simulation.release(name))
    }

    /// The ids and the values are the bytes of NumPy's arrays.
    fn set(&self, py: Python, what: &str, ids: &[u8], values: &[u8]) -> PyResult<()> {
        let (ids, values) = (bytemuck::pod_collect_to_vec(ids), bytemuck::pod_collect_to_vec(values));
        self.call(py, |simulation| match what {
            "panic" => simulation.set_panic(&ids, &values),
            "speed" => simulation.set_speed(&ids, &values),
            _ => simulation.set_urgency(&ids, &values),
        })
    }

    fn add(
        &self,
        py: Python,
        positions: Vec<[f64; 2]>,
        crowd: Option<&str>,
        floor: Option<u32>,
    ) -> PyResult<(u32, u32)> {
        self.call(py, |simulation| simulation.add(&positions, crowd, floor).map(|ids| (ids.start, ids.end)))
    }
}

/// Its place in `STATES` of _snapshot.py.
fn code_of(state: PersonState) -> u8 {
    match state {
        PersonState::Infected => 1,
        PersonState::Expressive => 2,
        PersonState::Fallen => 3,
        _ => 0,
    }
}

fn column<'py, T: Pod>(
    py: Python<'py>,
    people: &[Person],
    value: impl Fn(&Person) -> T,
) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, people.len() * size_of::<T>(), |bytes| {
        for (cell, person) in bytes.chunks_exact_mut(size_of::<T>()).zip(people) {
            cell.copy_from_slice(bytemuck::bytes_of(&value(person)));
        }
        Ok(())
    })
}
