//! `tdes fmt`

use std::path::{Path, PathBuf};

use similar::{ChangeTag, TextDiff};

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

    /// Change nothing: show what would change as a diff, and exit with 3 if anything would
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
        let diff = diff(&name, &source.text, &formatted);
        output::print(&format!("{name}:{line}: not in the standard style\n{diff}"))?;
    } else if !check && (!tidy || input::is_standard(path)) {
        let bytes = source.encoding.encode(&formatted);
        Destination::new(Some(path), &[])?.write(|out| out.write_all(&bytes))?;
    }
    Ok(tidy)
}

/// A unified diff, in colour where standard output takes that.
fn diff(name: &str, old: &str, new: &str) -> String {
    let line_end = ["\r\n", "\r"].into_iter().find(|end| new.ends_with(end)).unwrap_or("\n");
    let colour = terminal::stdout_colour();
    let mut shown = format!("--- {name}\n+++ {name}\n");
    for hunk in TextDiff::from_lines(old, new).unified_diff().iter_hunks() {
        shown += &format!("{}\n", hunk.header());
        for change in hunk.iter_changes() {
            let text = change.value().trim_end_matches(['\r', '\n']);
            let between_tabs: Vec<_> = text.split('\t').map(printable).collect();
            let line = format!("{}{}", change.tag(), between_tabs.join("\t"));
            shown += &match change.tag() {
                ChangeTag::Delete if colour => format!("\x1b[31m{line}\x1b[0m\n"),
                ChangeTag::Insert if colour => format!("\x1b[32m{line}\x1b[0m\n"),
                _ => format!("{line}\n"),
            };
            // Without a remark, two lines that differ only in their ends would look the same.
            shown += match &change.value()[text.len()..] {
                "" => "\\ No newline at end of file\n",
                end if end != line_end => "\\ Line end unlike the file's first\n",
                _ => "",
            };
        }
    }
    shown
}
