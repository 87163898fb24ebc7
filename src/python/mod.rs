//! `tdes._native`, the extension module under the Python package in `tdes/`. The package checks
//! arguments and builds the reports; this only passes plain values to the public Rust items.

mod call;
mod classes;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::classes::{Model, Simulator, Supervisor, compile};

    #[pymodule_export]
    #[expect(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    /// Gives the exit status. The command takes over the process, which must end with it.
    #[pyfunction]
    fn run_command_line(py: Python, arguments: Vec<OsString>) -> u8 {
        /// As a Rust executable ends.
        const PANICKED: u8 = 101;
        let status = py.detach(|| std::panic::catch_unwind(|| crate::cli::run_with(arguments)));
        drop(std::io::stdout().flush());
        status.unwrap_or(PANICKED)
    }
}
