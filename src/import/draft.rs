//! The text of a model before it is formatted, with the place in the source of each line.

use std::borrow::Cow;

use super::context::{Context, Result, too_large};
use super::network::Network;
use super::notation::wrapped;
use crate::diagnostic::Code;
use crate::source::{MAX_SOURCE_BYTES, Span};

/// Prose is broken so that a line holds about this much of it.
const COMMENT_WIDTH: usize = 92;

#[derive(Default)]
pub struct Draft {
    pub text: String,
    /// For each overlap of the network, a rule that holds if no run comes to it.
    pub probes: Vec<String>,
    /// Where each line begins, and what in the imported files it stands for.
    origins: Vec<(usize, Span)>,
}

impl Draft {
    /// Opens with a comment that keeps the warnings for whoever reads the model later. `clock` is the
    /// old name of `tick`, and `start` stands for the model as a whole.
    pub fn opening(
        network: &Network,
        clock: Option<&str>,
        start: Span,
        context: &Context,
    ) -> Result<Self> {
        let sources = &context.sources;
        let files = sources.files().filter_map(|file| sources.path(file).file_name());
        let files: Vec<_> = files.map(|name| name.to_string_lossy()).collect();
        let mut remarks =
            vec![format!("Imported from {}.", files.join(", ")), network.comment.clone()];
        remarks.extend(
            clock.filter(|&name| name != "tick").map(|name| format!("`tick` was `{name}`.")),
        );
        let warnings =
            context.warnings.iter().filter(|it| it.code.is_some_and(Code::is_import_warning));
        remarks.extend(warnings.map(|warning| format!("Note: {}.", warning.message)));

        let mut draft = Self { origins: vec![(0, start)], ..Self::default() };
        for remark in remarks.iter().filter(|remark| !remark.trim().is_empty()) {
            if !draft.text.is_empty() {
                draft.text += "//\n";
            }
            draft.comment(remark);
        }
        if network.tick.is_none() {
            draft.gap();
            draft.line("untimed;", start)?;
        }
        draft.gap();
        Ok(draft)
    }

    pub fn origin(&self, offset: usize) -> Span {
        let after = self.origins.partition_point(|(start, _)| *start <= offset);
        self.origins[after.saturating_sub(1)].1
    }

    pub fn line(&mut self, line: &str, origin: Span) -> Result<()> {
        self.origins.push((self.text.len(), origin));
        self.text.extend([line, "\n"]);
        require_size(&self.text, origin)
    }

    pub fn comment(&mut self, text: &str) {
        for paragraph in text.trim().lines() {
            let words = paragraph.split(is_space).filter(|word| !word.is_empty());
            for line in wrapped(words.map(Cow::from), " ", COMMENT_WIDTH) {
                self.text.extend(["// ", &line, "\n"]);
            }
        }
    }

    pub fn gap(&mut self) {
        if !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// The event never happens under the condition, or without an event the condition never holds.
    pub fn add_probe(&mut self, event: Option<String>, condition: &str) {
        self.probes.push(match event {
            Some(event) => format!("{event} only when not ({condition})"),
            None => format!("never {condition}"),
        });
    }
}

/// Text from a file stays inside the comment, whatever it holds.
pub fn comment_line(text: &str) -> String {
    format!("//{}", text.replace(is_space, " ").trim_end())
}

fn is_space(letter: char) -> bool {
    letter.is_whitespace() || letter.is_control()
}

pub fn require_size(text: &str, origin: Span) -> Result<()> {
    if text.len() > MAX_SOURCE_BYTES {
        let limit = MAX_SOURCE_BYTES >> 20;
        return Err(too_large(origin, format!("the model would be larger than {limit} MiB")));
    }
    Ok(())
}
