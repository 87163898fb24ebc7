//! Runs as text.

use std::borrow::Cow;

use super::{EventId, Model};

impl Model {
    /// The events as `--events` reads them: between spaces, and in backticks where a name has one.
    pub fn format_run(&self, run: &[EventId]) -> String {
        let word = |&event: &EventId| match self[event].name.as_str() {
            name if name.contains(|c: char| c.is_whitespace() || c == '`') => {
                format!("`{}`", name.replace('`', "``")).into()
            }
            name => Cow::from(name),
        };
        run.iter().map(word).collect::<Vec<_>>().join(" ")
    }
}
