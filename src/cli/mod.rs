//! The command line.

/// Runs the `tdes` command.
pub fn run() -> std::process::ExitCode {
    todo!()
}
