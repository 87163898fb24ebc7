//! Entry points for the fuzz targets. They exist only in a fuzzing build.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::budget::{Budget, Limits};
use crate::source::{FileId, Loader, decode};
use crate::{check, syntax};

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
    if let Ok(checked) = check::check(Path::new("model.tdes"), bytes, &[], &Echo(bytes), &budget) {
        let has_errors = checked.diagnostics.iter().any(|found| found.is_error());
        assert_eq!(checked.model.is_none(), has_errors);
        for diagnostic in &checked.diagnostics {
            assert!(diagnostic.help.is_some(), "{diagnostic:?}");
            let labels = diagnostic.labels.iter().map(|label| label.span);
            for span in labels.chain(diagnostic.fix.iter().map(|fix| fix.span)) {
                assert!(
                    checked.sources.text(span.file).get(span.range()).is_some(),
                    "{diagnostic:?}"
                );
            }
            let shown = diagnostic.render(&checked.sources, false);
            assert!(shown.contains("help: "), "{shown}");
            assert!(!shown.contains(|c: char| c.is_control() && !"\n\t".contains(c)), "{shown:?}");
        }
    }
    let Ok(source) = decode(bytes) else { return };
    if let Ok(once) = syntax::format(FileId(0), &source.text) {
        assert_eq!(syntax::format(FileId(0), &once).as_ref(), Ok(&once));
        assert_eq!(contents(&once), contents(&source.text));
    }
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
