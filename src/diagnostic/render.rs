//! A diagnostic as a terminal shows it.

use codespan_reporting::diagnostic::{self as report, LabelStyle};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{Config, Styles, StylesWriter, emit_to_write_style};

use super::excerpt::{Excerpts, printable};
use super::{Diagnostic, Severity};
use crate::source::Sources;

fn safe(text: &str) -> String {
    text.chars().map(|found| if found == '\n' { found } else { printable(found) }).collect()
}

impl Diagnostic {
    /// The source lines with their spans underlined, for a terminal. It ends with an empty line.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let excerpts = Excerpts::new(sources, self.labels.iter().map(|label| label.span));
        let mut report = report::Diagnostic::new(match self.severity {
            Severity::Error => report::Severity::Error,
            Severity::Warning => report::Severity::Warning,
            Severity::Note => report::Severity::Note,
        });
        report.message = safe(&self.message);
        report.code = self.code.map(|code| code.to_string());
        for (index, label) in self.labels.iter().enumerate() {
            let style = if index == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
            let underline = report::Label::new(style, label.span.file, excerpts.range(label.span));
            report.labels.push(underline.with_message(safe(&label.message)));
        }
        report.notes.extend(self.notes.iter().map(|note| format!("note: {}", safe(note))));
        report.notes.extend(self.help.iter().map(|help| format!("help: {}", safe(help))));

        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        let styles = Styles::default();
        let mut writer = StylesWriter::new(&mut buffer, &styles);
        match emit_to_write_style(&mut writer, &Config::default(), &excerpts, &report) {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
            Err(_) => format!("{}\n\n", report.message),
        }
    }
}
