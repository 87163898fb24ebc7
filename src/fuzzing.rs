//! Entry points for the fuzz targets. They exist only in a fuzzing build.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::budget::{Budget, Limits};
use crate::check::check_rules;
use crate::compiler::Compiler;
use crate::diagnostic::{Code, Diagnostic};
use crate::import::{self, Failure, Input, Options};
use crate::model::Role;
use crate::source::{FileId, Loader, Sources, decode};
use crate::syntax;

/// Every included file holds the input itself, and they all are one file.
struct Echo<'a>(&'a [u8]);

impl Loader for Echo<'_> {
    fn identity(&self, path: &Path) -> PathBuf {
        if path == Path::new("model.tdes") { path.into() } else { "included.tdes".into() }
    }

    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Ok(self.0.into())
    }
}

/// Decodes, parses, checks, renders and formats. Panics where one of their promises is broken.
pub fn front_end(bytes: &[u8]) {
    let budget = Budget::new(Limits { time: Some(Duration::from_millis(50)), ..Limits::default() });
    if let Ok(checked) =
        Compiler::new(&Echo(bytes), &budget).inspect(Path::new("model.tdes"), bytes)
    {
        let has_errors = checked.diagnostics.iter().any(|found| found.is_error());
        assert_eq!(checked.unvalidated.is_none(), has_errors);
        for diagnostic in &checked.diagnostics {
            assert_presentable(diagnostic, &checked.sources);
        }
    }
    rules(bytes, &budget);
    let Ok(source) = decode(bytes) else { return };
    if let Ok(once) = syntax::format(FileId(0), &source.text) {
        assert_eq!(syntax::format(FileId(0), &once).as_ref(), Ok(&once));
        assert_eq!(contents(&once), contents(&source.text));
    }
}

/// Reads the input as rules for a model that has one of each thing that they can read.
fn rules(bytes: &[u8], budget: &Budget) {
    let mut sources = Sources::default();
    sources.add("model.tdes".into(), include_str!("../tests/certificates/workshop.tdes").into());
    if let Ok(checked) = check_rules(&sources, &[], Path::new("sup.rules"), bytes, budget) {
        assert_eq!(
            checked.rulebook.is_none(),
            checked.diagnostics.iter().any(Diagnostic::is_error)
        );
        checked.diagnostics.iter().for_each(|found| assert_presentable(found, &checked.sources));
    }
}

/// Imports a whole model or a plant, and a spec after each form feed. The content tells the format.
pub fn importer(bytes: &[u8]) {
    let budget = Budget::new(Limits { time: Some(Duration::from_millis(50)), ..Limits::default() });
    let input = |(index, file): (usize, &[u8])| {
        let holds = |word: &&[u8]| file.windows(word.len()).any(|found| found == *word);
        let is_module = [&b"<Module"[..], b"<Automata", b"location"].iter().any(holds);
        let role = if index > 0 { Some(Role::Spec) } else { (!is_module).then_some(Role::Plant) };
        Input { path: "model.tdes".into(), bytes: file.into(), role }
    };
    let inputs: Vec<Input> = bytes.split(|&byte| byte == 0x0C).enumerate().map(input).collect();
    let imported = import::import(&inputs, &Options::default(), &Echo(bytes), &budget);
    for warning in &imported.warnings {
        assert!(!warning.render(&imported.sources, false).is_empty());
    }
    match imported.model {
        Ok(model) => {
            let (path, budget) = (Path::new("model.tdes"), Budget::unlimited());
            let checked = Compiler::new(&Echo(b""), &budget).inspect(path, model.as_bytes());
            assert!(checked.is_ok_and(|checked| checked.unvalidated.is_some()), "{model}");
        }
        Err(Failure::Refused(error)) => {
            // E0509 means that the importer wrote something wrong and only the checker noticed.
            assert!(
                error.code != Some(Code::ImportInvalid) && !error.labels.is_empty(),
                "{error:?}"
            );
            assert_presentable(&error, &imported.sources);
        }
        Err(Failure::Usage { .. } | Failure::Stopped(_)) => {}
    }
}

fn assert_presentable(diagnostic: &Diagnostic, sources: &Sources) {
    assert!(diagnostic.help.is_some(), "{diagnostic:?}");
    let labels = diagnostic.labels.iter().map(|label| label.span);
    for span in labels.chain(diagnostic.fix.iter().map(|fix| fix.span)) {
        assert!(sources.text(span.file).get(span.range()).is_some(), "{diagnostic:?}");
    }
    let shown = diagnostic.render(sources, false);
    assert!(shown.contains("help: "), "{shown}");
    assert!(!shown.contains(|c: char| c.is_control() && !"\n\t".contains(c)), "{shown:?}");
}

/// The tokens and comments, apart from what the formatter may change.
fn contents(text: &str) -> Vec<String> {
    let standard = |token: syntax::Token| match token.text(text) {
        "→" => "->".into(),
        "∞" => "inf".into(),
        "≤" => "<=".into(),
        "≥" => ">=".into(),
        "≠" => "!=".into(),
        other => other.trim_end().replace("\r\n", "\n").replace('\r', "\n"),
    };
    syntax::tokens(text).into_iter().map(standard).collect()
}
