//! Nothing is printed that `tdes check` would reject.

use std::path::Path;

use super::context::{Context, Failure, Result};
use super::network::Network;
use super::print::{Draft, require_size};
use crate::compiler::Compiler;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Span};
use crate::syntax::format;

/// The formatted text of a draft that passes every check.
pub fn finish(draft: &Draft, network: &Network, context: &Context) -> Result<String> {
    let (bytes, budget) = (draft.text.as_bytes(), context.budget);
    require_size(&draft.text, draft.origin(0))?;
    let compiled =
        Compiler::new(context.loader, budget).compile(Path::new("imported.tdes"), bytes)?;
    let clock = network.tick.map(|tick| network.events[tick].span);
    if let Some(error) = compiled.diagnostics.into_iter().find(Diagnostic::is_error) {
        return Err(in_source_terms(error, draft, clock));
    }
    let text = format(FileId::default(), &draft.text)
        .map_err(|mut errors| in_source_terms(errors.swap_remove(0), draft, clock))?;
    require_size(&text, draft.origin(0))?;
    Ok(text)
}

/// Points an error about the translation at the imported files.
fn in_source_terms(mut error: Diagnostic, draft: &Draft, clock: Option<Span>) -> Failure {
    for label in &mut error.labels {
        label.span = draft.origin(label.span.start as usize);
    }
    if error.labels.is_empty() {
        error = error.label(clock.unwrap_or(draft.origin(0)), "");
    }
    // The fix and the help were for someone who edits the translation.
    error.fix = None;
    let (code, preface, help) = match error.code {
        _ if error.is_limit() => return error.help("import fewer or smaller automata").into(),
        Some(Code::CycleWithoutTick) => (
            Code::ImportNotTickAutomaton,
            "this is no tick automaton",
            "if the clock is an ordinary event here, give `--untimed`",
        ),
        Some(Code::TimeStops) => (
            Code::ImportNotTickAutomaton,
            "this is no tick automaton",
            "give a supervisor with `--spec`, beside its plant; if the clock is an ordinary event \
             here, give `--untimed`",
        ),
        Some(Code::Nondeterminism) => (
            Code::ImportNondeterminism,
            "this is nondeterministic",
            "make the guards exclude each other",
        ),
        _ => (Code::ImportInvalid, "tdes cannot say this", "simplify this part in its own tool"),
    };
    Diagnostic { code: Some(code), message: format!("{preface}: {}", error.message), ..error }
        .help(help)
        .into()
}
