//! `tdes fmt`

use std::path::{Path, PathBuf};

use super::error::{Answer, Error};
use super::output::{self, Destination};
use super::{input, terminal};
use crate::analysis::words::printable;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::decoding;
use crate::source::{FileId, Lines, Sources, decode};
use crate::syntax;

/// Lay out models in the one standard style
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tdes fmt examples/line.tdes
  tdes fmt --check examples/*.tdes
  tdes fmt - < examples/line.tdes")]
pub struct Args {
    /// The models to rewrite in place; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Change nothing: name the files that would change, and exit with 3 if there are any
    #[arg(long)]
    check: bool,
}

/// A file that fails does not hold up the others. The first failure gives the exit status.
pub fn run(args: Args) -> Result<Answer, Error> {
    let (mut tidy, mut failures) = (true, Vec::new());
    for path in &args.files {
        match format_file(path, args.check) {
            Ok(was_tidy) => tidy &= was_tidy,
            Err(failure) => failures.push(failure),
        }
    }
    let mut failures = failures.into_iter();
    let first = failures.next();
    failures.for_each(|failure| failure.show());
    first.map_or(Ok((tidy || !args.check).into()), Err)
}

/// Says whether the file was in the standard style already.
fn format_file(path: &Path, check: bool) -> Result<bool, Error> {
    let (name, file) = (input::name(path), FileId::default());
    let report = |text: &str, diagnostics: &[Diagnostic]| {
        let mut sources = Sources::default();
        sources.add(name.into(), text.into());
        terminal::report(diagnostics, &sources);
    };
    let fail = |text: &str, errors: &[Diagnostic]| {
        report(text, errors);
        Error::after(errors)
    };
    let source =
        decode(&input::read(path)?).map_err(|why| fail("", &[decoding::undecodable(why, file)]))?;
    if let Some(warning) = decoding::guessed_encoding(&source, file) {
        report(&source.text, &[warning]);
    }
    let formatted =
        syntax::format(file, &source.text).map_err(|errors| fail(&source.text, &errors))?;
    let tidy = formatted == source.text;
    if check && !tidy {
        let same = source.text.bytes().zip(formatted.bytes()).take_while(|(old, new)| old == new);
        let line = Lines::new(&source.text).line_of(same.count()) + 1;
        let name = printable(&name.to_string_lossy());
        output::print(&format!("{name}:{line}: not in the standard style\n"))?;
    } else if !check && (!tidy || input::is_standard(path)) {
        let bytes = source.encoding.encode(&formatted);
        Destination::new(Some(path), &[])?.write(|out| out.write_all(&bytes))?;
    }
    Ok(tidy)
}
