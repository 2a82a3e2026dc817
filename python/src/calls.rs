//! Long calls: they run on a thread of their own, while Python's shows progress and listens for Ctrl-C.

use pyo3::prelude::*;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use throng::unstable_bindings::Watch;
use throng::{Backend, ErrorKind};

pyo3::import_exception!(throng._errors, InputError);
pyo3::import_exception!(throng._errors, RunError);

const BETWEEN_LOOKS: Duration = Duration::from_millis(100);
/// That of a program's main thread, on which the command does the same work.
const STACK_BYTES: usize = 8 << 20;

pub fn exception(error: throng::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Input => InputError::new_err(error.to_string()),
        _ => RunError::new_err(error.to_string()),
    }
}

pub fn backend_named(name: &str) -> PyResult<Backend> {
    match name {
        "auto" => Ok(Backend::Auto),
        "gpu" => Ok(Backend::Gpu),
        "cpu" => Ok(Backend::Cpu),
        _ => Err(InputError::new_err(format!("backend: unknown value `{name}`; use one of: auto, gpu, cpu"))),
    }
}

/// A forked process has none of the threads that the engines have started, and would wait for them for ever.
pub fn unless_forked() -> PyResult<()> {
    static FIRST_USER: OnceLock<u32> = OnceLock::new();
    if *FIRST_USER.get_or_init(std::process::id) == std::process::id() {
        return Ok(());
    }
    Err(RunError::new_err(
        "this process was forked from one that had used Throng; use throng.sweep, or multiprocessing.get_context(\"spawn\")",
    ))
}

/// `report` is called with the share that is done, a message and new warnings. After Ctrl-C, work that is writing a folder is
/// waited for until it has a checkpoint, or until Ctrl-C comes again. Other work is left to end by itself.
pub fn watched<T: Send + 'static>(
    report: &Bound<PyAny>,
    work: impl FnOnce(&Watch) -> Result<T, throng::Error> + Send + 'static,
) -> PyResult<T> {
    unless_forked()?;
    let py = report.py();
    let watch = Arc::new(Watch::default());
    let (sender, mut receiver) = channel();
    let shared = watch.clone();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || sender.send(work(&shared)).ok())?;
    let mut interruption: Option<PyErr> = None;
    loop {
        let waiting = &mut receiver;
        let received = py.detach(move || waiting.recv_timeout(BETWEEN_LOOKS));
        let news = watch.take_news();
        if let Err(raised) = py.check_signals().and_then(|()| report.call1((news.share, news.message, news.warnings))) {
            watch.stop.store(true, Relaxed);
            if interruption.is_some() || !watch.is_writing.load(Relaxed) {
                return Err(raised);
            }
            interruption = Some(raised);
        }
        let result = match received {
            Ok(result) => result.map_err(exception),
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => Err(crash()),
        };
        let Some(raised) = interruption else { return result };
        // It says how to go on.
        if let Err(stopped) = result {
            raised.value(py).call_method1("add_note", (stopped.value(py).str()?,))?;
        }
        return Err(raised);
    }
}

pub fn crash() -> PyErr {
    RunError::new_err("Throng crashed; please report this with the scenario")
}
