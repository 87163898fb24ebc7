//! One call from Python: without the GIL, within limits, and ending in a value or an exception.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use serde::Serialize;

use crate::compiler::report::{Diagnostic, json};
use crate::library::{self, ErrorKind, Limits};
use crate::synth::Engine;

/// Looking for signals takes the GIL from other threads, so it is done no more often than this.
const SIGNALS_EVERY: Duration = Duration::from_millis(50);

mod package {
    pyo3::import_exception!(tdes._errors, Error);
    pyo3::import_exception!(tdes._errors, LimitError);
}

/// A report's JSON and its text.
pub type Report = (String, String);

pub fn report(report: &(impl Serialize + Display)) -> Report {
    (json(report), report.to_string())
}

pub fn diagnostics(found: &[Diagnostic]) -> Vec<Report> {
    found.iter().map(report).collect()
}

/// The keywords of a long call, which `_arguments.py` has checked.
#[derive(Default, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Keywords {
    #[pyo3(from_py_with = engine)]
    pub engine: Engine,
    timeout: Option<f64>,
    max_states: Option<u64>,
    max_memory: Option<u64>,
    threads: Option<usize>,
}

fn engine(name: &Bound<PyAny>) -> PyResult<Engine> {
    name.extract::<&str>()?.parse().map_err(PyValueError::new_err)
}

impl Keywords {
    /// Does a job that the limits or a signal can stop.
    pub fn long<T: Send>(
        &self,
        py: Python,
        job: impl FnOnce(Limits) -> Result<T, library::Error> + Send,
    ) -> PyResult<T> {
        let raised = Arc::new(OnceLock::new());
        let outcome = short(py, || job(self.limits().cancel_when(signalled(raised.clone()))));
        // The job may have ended well just as a handler raised, and the exception must not be lost.
        raised.get().map_or(outcome, |exception| Err(exception.clone_ref(py)))
    }

    fn limits(&self) -> Limits {
        let mut limits = Limits::new().threads(self.threads.unwrap_or(0));
        if let Some(seconds) = self.timeout {
            limits = limits.time(Duration::from_secs_f64(seconds));
        }
        if let Some(states) = self.max_states {
            limits = limits.states(states);
        }
        // With no limit, the system would kill the interpreter, and a notebook's work with it.
        match self.max_memory.or_else(crate::cli::default_memory_limit) {
            Some(bytes) => limits.memory(bytes),
            None => limits,
        }
    }
}

/// Runs Python's signal handlers, and keeps what one raises: `KeyboardInterrupt`, for Ctrl-C.
fn signalled(raised: Arc<OnceLock<PyErr>>) -> impl Fn() -> bool + Send + Sync {
    let looked = Mutex::new(Instant::now());
    move || {
        if let Ok(mut looked) = looked.lock()
            && looked.elapsed() > SIGNALS_EVERY
        {
            if let Some(Err(exception)) = Python::try_attach(|py| py.check_signals()) {
                raised.get_or_init(|| exception);
            }
            *looked = Instant::now();
        }
        raised.get().is_some()
    }
}

/// Does a job without the GIL. PyO3's own exception for a panic would pass `except Exception`.
pub fn short<T: Send>(
    py: Python,
    job: impl FnOnce() -> Result<T, library::Error> + Send,
) -> PyResult<T> {
    match py.detach(|| catch_unwind(AssertUnwindSafe(job))) {
        Ok(outcome) => outcome.map_err(exception),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let cause = text.or(panic.downcast_ref().copied()).unwrap_or("unknown");
            Err(package::Error::new_err(format!("a fault in tdes itself: {cause}")))
        }
    }
}

fn exception(error: library::Error) -> PyErr {
    let mut message = error.to_string().trim_end().to_owned();
    if let Some(help) = error.help() {
        message += &format!("\n  help: {help}");
    }
    match error.kind() {
        ErrorKind::Limit => package::LimitError::new_err(message),
        // `compile` returns a model's mistakes, so these are those of a supervisor's rules.
        ErrorKind::Usage | ErrorKind::Refused | ErrorKind::Model => PyValueError::new_err(message),
        ErrorKind::Read => PyOSError::new_err(message),
        // `long` raises what cancelled it.
        ErrorKind::Cancelled => package::Error::new_err(message),
    }
}
