//! A program under a supervisor from a file: an automaton in JSON, or rules.

use std::path::Path;

use super::Program;
use crate::analysis::verify::{Mismatch, Subject, no_kept_start, unlisted_events};
use crate::budget::Stop;
use crate::check::{self, CheckedRules};
use crate::diagnostic::Diagnostic;
use crate::emit::json;
use crate::model::Expr;

pub struct Supervised {
    /// The same program. Its sources have the rules too, so it renders the diagnostics and the reports.
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
    /// Present exactly when no diagnostic is an error.
    pub subject: Option<Subject>,
}

/// Why an automaton is no supervisor of the model.
pub enum BadAutomaton {
    Damaged(String),
    ForAnotherModel(Mismatch),
}

impl Program {
    /// The file is JSON if it is named so, or if its first character that is not blank is `{`, and else
    /// rules. Messages call it `path`.
    pub fn under_file(
        &self,
        path: &Path,
        bytes: &[u8],
    ) -> Result<Result<Supervised, BadAutomaton>, Stop> {
        // In UTF-16 and UTF-32 a byte order mark comes first, and zeros surround each character.
        let is_filler =
            |byte: &&u8| byte.is_ascii_whitespace() || b"\0\xef\xbb\xbf\xfe\xff".contains(byte);
        let is_json = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"))
            || bytes.iter().find(|byte| !is_filler(byte)) == Some(&b'{');
        match is_json {
            true => Ok(self.under_automaton(path, bytes)),
            false => self.under_rules(path, bytes).map(Ok),
        }
    }

    /// Checks a rules file against the model. Messages call it `path`.
    pub fn under_rules(&self, path: &Path, bytes: &[u8]) -> Result<Supervised, Stop> {
        self.budget.enter("checking");
        let CheckedRules { sources, mut diagnostics, rulebook } =
            check::check_rules(self.sources(), &self.settings, path, bytes, &self.budget)?;
        let initially = rulebook.as_ref().and_then(|book| book.initially_span);
        let mut subject = rulebook.map(|book| Subject::ruled(self.model().clone(), book));
        if let Some((Subject { system, .. }, span)) = subject.as_ref().zip(initially)
            && system.least_first_values(&Expr::TRUE, &self.budget)?.is_none()
        {
            diagnostics.push(no_kept_start(span));
            subject = None;
        }
        Ok(Supervised { program: self.with_sources(sources), diagnostics, subject })
    }

    fn under_automaton(&self, path: &Path, bytes: &[u8]) -> Result<Supervised, BadAutomaton> {
        let automaton =
            json::read(bytes).map_err(|error| BadAutomaton::Damaged(error.to_string()))?;
        let subject = Subject::supervised(self.model().clone(), &automaton)
            .map_err(BadAutomaton::ForAnotherModel)?;
        let name = format!("`{}`", path.display());
        let diagnostics = unlisted_events(&subject, &name).into_iter().collect();
        Ok(Supervised { program: self.clone(), diagnostics, subject: Some(subject) })
    }
}
