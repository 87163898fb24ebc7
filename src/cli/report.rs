//! What the commands that analyse a model share: reports and charts.

use std::path::{Path, PathBuf};

use super::error::Error;
use super::output::{self, Destination};
use super::terminal;
use crate::analysis::words::Wording;
use crate::compiler::Program;

pub fn print(program: &Program, wording: &Wording) -> Result<(), Error> {
    output::print(&wording.render(program.sources(), terminal::stdout_colour()))
}

/// Where `--chart` leads. Standard output is taken by the report.
pub fn chart_file(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Option<Destination>, Error> {
    let Some(path) = path else { return Ok(None) };
    let destination = Destination::new(Some(path), inputs)?;
    let foreign = path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg"));
    if foreign || matches!(destination, Destination::Stdout) {
        let message = format!("a chart is an SVG file, and `{}` does not name one", path.display());
        return Err(Error::usage(message, "write `--chart run.svg`"));
    }
    Ok(Some(destination))
}

pub fn write_chart(destination: &Destination, svg: &str) -> Result<(), Error> {
    destination.write(|out| out.write_all(svg.as_bytes()))
}
