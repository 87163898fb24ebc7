//! The public Rust items, as Python sees them. `tdes/_native.pyi` has their types.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::call::{Keywords, Report, diagnostics, report, short};
use crate::compiler::Format;
use crate::library::{self, Compiler, ErrorKind, Limits};

/// Gives the model, unless it has errors, and its diagnostics. With no `text` the file is read.
#[pyfunction]
pub fn compile(
    py: Python,
    path: PathBuf,
    text: Option<String>,
    settings: Vec<(String, String)>,
    limits: Keywords,
) -> PyResult<(Option<Model>, Vec<Report>)> {
    let compiler = Compiler::new().engine(limits.engine);
    let compiler = settings.iter().fold(compiler, |all, (name, value)| all.set(name, value));
    limits.long(py, |limits| {
        let compiler = compiler.limits(limits);
        match text.map_or_else(|| compiler.load(&path), |text| compiler.compile(&path, &text)) {
            Ok(model) => Ok((Some(Model(model.clone())), diagnostics(model.diagnostics()))),
            Err(error) if error.kind() == ErrorKind::Model => {
                Ok((None, diagnostics(error.diagnostics())))
            }
            Err(error) => Err(error),
        }
    })
}

#[pyclass(frozen, module = "tdes._native")]
pub struct Model(library::Model);

impl Model {
    fn ask<T: Send>(
        &self,
        py: Python,
        keywords: Keywords,
        question: impl FnOnce(library::Model) -> Result<T, library::Error> + Send,
    ) -> PyResult<T> {
        let model = self.0.with_engine(keywords.engine);
        keywords.long(py, |limits| question(model.with_limits(limits)))
    }
}

#[pymethods]
impl Model {
    fn synthesise(&self, py: Python, limits: Keywords) -> PyResult<Option<Supervisor>> {
        self.ask(py, limits, |model| Ok(model.synthesise()?.map(Supervisor)))
    }

    fn verify(&self, py: Python, supervisor: Option<&str>, limits: Keywords) -> PyResult<Report> {
        self.ask(py, limits, |model| match supervisor {
            Some(supervisor) => Ok(report(&model.verify_supervisor(supervisor)?)),
            None => Ok(report(&model.verify()?)),
        })
    }

    fn bounds(&self, py: Python, front: bool, limits: Keywords) -> PyResult<Report> {
        self.ask(py, limits, |model| {
            Ok(report(&if front { model.bounds_with_front() } else { model.bounds() }?))
        })
    }

    fn explain(&self, py: Python, limits: Keywords) -> PyResult<Report> {
        self.ask(py, limits, |model| Ok(report(&model.explain()?)))
    }

    fn activity_graph(&self, py: Python, limits: Keywords) -> PyResult<String> {
        self.ask(py, limits, |model| model.emit_activities(Format::Dot))
    }

    fn simulator(&self, py: Python, supervisor: Option<&str>) -> PyResult<Simulator> {
        short(py, || match supervisor {
            Some(supervisor) => self.0.simulator_under(supervisor).map(Simulator),
            None => Ok(Simulator(self.0.simulator())),
        })
    }
}

#[pyclass(frozen, module = "tdes._native")]
pub struct Supervisor(library::Supervisor);

#[pymethods]
impl Supervisor {
    fn count_states(&self, py: Python, limits: Keywords) -> PyResult<String> {
        limits.long(py, |limits| self.0.with_limits(limits).count_states())
    }

    fn states_if_cheap(&self, py: Python) -> PyResult<Option<String>> {
        short(py, || Ok(self.0.states_if_cheap()))
    }

    fn emit(
        &self,
        py: Python,
        format: &str,
        name: &str,
        minimize: bool,
        plc: (bool, bool),
        limits: Keywords,
    ) -> PyResult<String> {
        let (program, count_clock) = plc;
        let format: Format = format.parse().map_err(PyValueError::new_err)?;
        limits.long(py, |limits| {
            let supervisor = self.0.with_limits(limits).named(name)?;
            let supervisor = if program { supervisor.with_program() } else { supervisor };
            let supervisor = if count_clock { supervisor.with_count_clock() } else { supervisor };
            if minimize { supervisor.minimized() } else { supervisor }.emit(format)
        })
    }

    fn text(&self, py: Python) -> PyResult<String> {
        short(py, || Ok(self.0.to_string()))
    }

    fn simulator(&self, py: Python) -> PyResult<Simulator> {
        short(py, || Ok(Simulator(self.0.simulator())))
    }

    fn with_policy(&self, policy: &str) -> PyResult<Self> {
        Ok(Self(self.0.with_policy(policy.parse().map_err(PyValueError::new_err)?)))
    }
}

#[pyclass(module = "tdes._native")]
pub struct Simulator(library::Simulator);

impl Simulator {
    fn within(&self, limits: Limits) -> library::Simulator {
        self.0.clone().with_limits(limits)
    }
}

#[pymethods]
impl Simulator {
    fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    fn trace(&self) -> Vec<&str> {
        self.0.trace()
    }

    fn compact_trace(&self) -> Vec<(String, u64)> {
        self.0.compact_trace().into_iter().map(|stretch| (stretch.event, stretch.times)).collect()
    }

    fn run(&mut self, py: Python, events: &str) -> PyResult<()> {
        short(py, || self.0.run(events))
    }

    fn enabled(&self, py: Python) -> PyResult<Vec<&str>> {
        short(py, || Ok(self.0.enabled()))
    }

    fn forced(&self, py: Python) -> PyResult<Vec<&str>> {
        short(py, || Ok(self.0.forced()))
    }

    fn next_command(&self, py: Python, limits: Keywords) -> PyResult<Option<String>> {
        limits.long(py, |limits| Ok(self.within(limits).next_command()?.map(str::to_owned)))
    }

    fn step(&mut self, py: Python, event: &str) -> PyResult<()> {
        short(py, || self.0.step(event))
    }

    /// It works on a copy, so that Ctrl-C leaves the run as it was.
    fn random(&mut self, py: Python, count: u64, seed: u64) -> PyResult<()> {
        self.0 = Keywords::default().long(py, |limits| {
            let mut longer = self.within(limits);
            longer.random(count, seed).map(|()| longer)
        })?;
        Ok(())
    }

    fn restart(&mut self, py: Python, start: &str) -> PyResult<()> {
        short(py, || self.0.restart(start))
    }

    fn undo(&mut self, py: Python, count: usize) -> PyResult<()> {
        short(py, || {
            self.0.undo(count);
            Ok(())
        })
    }

    fn why(&self, py: Python, event: &str, limits: Keywords) -> PyResult<Report> {
        limits.long(py, |limits| Ok(report(&self.within(limits).why(event)?)))
    }

    fn text(&self, py: Python) -> PyResult<String> {
        short(py, || Ok(self.0.to_string()))
    }

    fn chart(&self, py: Python) -> PyResult<String> {
        short(py, || self.0.chart())
    }
}
