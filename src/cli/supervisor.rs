//! `--supervisor FILE`, for the commands that take it.

use std::io;
use std::path::Path;

use super::error::Error;
use super::load::Loaded;
use super::options::ModelOptions;
use super::{input, terminal};
use crate::analysis::verify::{SYNTHESISE_AGAIN, Subject};
use crate::analysis::words::counted;
use crate::compiler::{BadAutomaton, Supervised};

/// To be asked before the model is read.
pub fn check_path(options: &ModelOptions, path: Option<&Path>) -> Result<(), Error> {
    if input::is_standard(&options.file) && path.is_some_and(input::is_standard) {
        let message = "the model and the supervisor cannot both come from standard input";
        return Err(Error::usage(message, "name a file for one of them"));
    }
    Ok(())
}

/// Reads the file and shows its diagnostics. The program then has it among its sources.
pub fn read(loaded: &mut Loaded, options: &ModelOptions, path: &Path) -> Result<Subject, Error> {
    let (name, most) = (input::name(path), loaded.program.budget.limits().memory);
    let bytes = input::read_up_to(path, most.unwrap_or(u64::MAX))?;
    let Supervised { program, diagnostics, subject } =
        loaded.program.under_file(name, &bytes)?.map_err(|bad| match bad {
            BadAutomaton::Damaged(cause) => Error::read(name, io::Error::other(cause)),
            BadAutomaton::ForAnotherModel(mismatch) => Error::usage(
                format!("`{}` is a supervisor for another model: {mismatch}", name.display()),
                SYNTHESISE_AGAIN,
            ),
        })?;
    terminal::report(&diagnostics, program.sources());
    let errors = diagnostics.iter().filter(|found| found.is_error()).count();
    let warnings = diagnostics.iter().filter(|found| found.code.is_some()).count() - errors;
    let is_denied = options.deny_warnings && errors == 0 && warnings > 0;
    if errors > 1 {
        terminal::tell(&format!("the rules have {}\n", counted(errors, "error")));
    } else if is_denied {
        let count = counted(warnings, "warning");
        terminal::tell(&format!("`--deny-warnings` is given, and the rules have {count}\n"));
    }
    loaded.program = program;
    subject.filter(|_| !is_denied).ok_or_else(|| Error::after(&diagnostics))
}
