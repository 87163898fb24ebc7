//! `tdes check`

use serde_json::{Value, json};

use super::error::{Answer, Error};
use super::options::ModelOptions;
use super::output;
use super::session::Session;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::source::Sources;

/// Report the mistakes in a model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes check examples/line.tdes
  tdes check examples/line.tdes --set N=30 --deny-warnings")]
pub struct Args {
    #[command(flatten)]
    model: ModelOptions,

    /// Print the diagnostics as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Answer, Error> {
    if args.json {
        Session::load_with(&args.model, |diagnostics, sources| {
            let rows: Vec<_> = diagnostics.iter().map(|found| row(found, sources)).collect();
            output::print_json(&json!({ "diagnostics": rows }))
        })?;
    } else {
        Session::load(&args.model)?;
    }
    Ok(Answer::Yes)
}

/// A diagnostic about the model as a whole points at its start.
fn row(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let span = diagnostic.labels.first().map(|label| label.span);
    let (line, column) = span.map_or((1, 1), |span| sources.line_column(span));
    let file = span.map(|span| span.file).or_else(|| sources.files().next());
    json!({
        "severity": match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        },
        "code": diagnostic.code.map(Code::as_str),
        "message": diagnostic.message,
        "file": file.map(|file| sources.path(file).to_string_lossy()),
        "line": line,
        "column": column,
        "help": diagnostic.help,
    })
}
