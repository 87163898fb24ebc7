//! What the commands that analyse a model share: reports, runs on the command line, and charts.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::error::Error;
use super::output::{self, Destination};
use super::session::Session;
use super::terminal;
use crate::analysis::words::{self, Part, Report};
use crate::emit::chart::Chart;
use crate::model::{EventId, Model};
use crate::source::Span;

pub fn print(session: &Session, report: &Report) -> Result<(), Error> {
    let render = |part: &Part| match part {
        Part::Finding(finding) => finding.render(&session.sources, terminal::stdout_colour()),
        Part::Text(text) => terminal::printable(text),
    };
    let text: String = report.parts.iter().map(render).collect();
    output::print(&format!("{}\n", text.trim_end()))
}

/// A JSON object with a name and, where there is a declaration, its file and line.
pub fn named(session: &Session, name: &str, span: Option<Span>) -> Value {
    json!({
        "name": name,
        "file": span.map(|span| session.sources.path(span.file).to_string_lossy()),
        "line": span.map(|span| session.sources.line_column(span).0),
    })
}

pub fn names(model: &Model, events: &[EventId]) -> Value {
    events.iter().map(|&event| model[event].name.as_str()).collect()
}

pub fn parse_run(model: &Model, text: &str) -> Result<Vec<EventId>, Error> {
    words::parse_events(model, text).map_err(|bad| Error::usage(bad.message, bad.help))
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

pub fn write_chart(destination: &Destination, chart: &Chart) -> Result<(), Error> {
    let svg = chart.svg()?;
    destination.write(|out| out.write_all(svg.as_bytes()))
}
