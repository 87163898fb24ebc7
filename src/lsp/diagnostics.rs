//! Diagnostics as the protocol words them, and their quick fixes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DiagnosticRelatedInformation, DiagnosticSeverity,
    DiagnosticTag, NumberOrString, TextEdit, Uri, WorkspaceEdit,
};

use super::hints;
use super::requests::Session;
use super::snapshot::Snapshot;
use crate::diagnostic::{Code, Diagnostic, Label, Severity};
use crate::source::Span;

/// More would only slow the editor down.
const MAX_PER_MODEL: usize = 1_000;

/// With an entry for each file of each model.
pub fn by_file(session: &Session) -> BTreeMap<Uri, Vec<lsp_types::Diagnostic>> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    // Two models that include one file may say the same about it.
    let mut said = BTreeSet::new();
    for model in session.workspace.models() {
        for file in model.checked.sources.files() {
            files.entry(model.uri(file).clone()).or_default();
        }
        let mut entries = vec![];
        for diagnostic in of_model(session, model).take(MAX_PER_MODEL) {
            entries.extend(underlines(model, diagnostic));
        }
        entries.extend(hints::as_diagnostics(session, model));
        for (uri, entry) in entries {
            if said.insert((uri, entry.range.start, entry.message.clone())) {
                files.entry(uri.clone()).or_default().push(entry);
            }
        }
    }
    files
}

/// A file without a plant is a fragment for some model to include, or a model only just begun.
/// Either way it is no mistake that it has none, or that nothing uses its events yet.
fn of_model<'a>(session: &'a Session, model: &'a Snapshot) -> impl Iterator<Item = &'a Diagnostic> {
    let checked = &model.checked.diagnostics;
    let fragment = checked.iter().any(|diagnostic| diagnostic.code == Some(Code::NoPlant));
    let explored =
        session.background.findings(model).into_iter().flat_map(|found| &found.diagnostics);
    let is_shown = move |found: &&Diagnostic| {
        !fragment || !matches!(found.code, Some(Code::NoPlant | Code::UnusedEvent))
    };
    checked.iter().filter(is_shown).chain(explored)
}

/// A mistake is underlined where it is. A conflict, which has no code, has no one culprit, so each
/// of its members is underlined.
fn underlines<'a>(
    model: &'a Snapshot,
    diagnostic: &Diagnostic,
) -> Vec<(&'a Uri, lsp_types::Diagnostic)> {
    let count = if diagnostic.code.is_none() { diagnostic.labels.len().max(1) } else { 1 };
    (0..count).map(|primary| convert(model, diagnostic, primary)).collect()
}

fn convert<'a>(
    model: &'a Snapshot,
    diagnostic: &Diagnostic,
    primary: usize,
) -> (&'a Uri, lsp_types::Diagnostic) {
    let label = diagnostic.labels.get(primary);
    let span = label.map_or(Span::default(), |label| label.span);
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(label.map(|label| label.message.clone()).filter(|text| !text.is_empty()));
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    let relate = |(_, label): (_, &Label)| DiagnosticRelatedInformation {
        location: model.location(label.span),
        message: if label.message.is_empty() { "see also".into() } else { label.message.clone() },
    };
    let others = diagnostic.labels.iter().enumerate().filter(|&(at, _)| at != primary);
    let related: Vec<_> = others.map(relate).collect();
    let converted = lsp_types::Diagnostic {
        range: model.range(span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: diagnostic.code.map(|code| NumberOrString::String(code.to_string())),
        source: Some("tdes".into()),
        message: lines.join("\n"),
        tags: matches!(diagnostic.code, Some(Code::UnusedEvent | Code::UnreachableState))
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        related_information: (!related.is_empty()).then_some(related),
        ..Default::default()
    };
    (model.uri(span.file), converted)
}

/// The fixes for the diagnostics on the lines of the range. Some clients send only the cursor.
pub fn quick_fixes(session: &Session, params: CodeActionParams) -> Vec<CodeAction> {
    let (uri, range) = (&params.text_document.uri, params.range);
    let mut actions: Vec<CodeAction> = vec![];
    if params.context.only.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
        return actions;
    }
    for model in session.workspace.models() {
        for diagnostic in of_model(session, model).take(MAX_PER_MODEL) {
            let Some(fix) = &diagnostic.fix else { continue };
            let (file, shown) = convert(model, diagnostic, 0);
            let (first, last) = (shown.range.start.line, shown.range.end.line);
            if file != uri || first > range.end.line || last < range.start.line {
                continue;
            }
            let edit = TextEdit::new(model.range(fix.span), fix.replacement.clone());
            let changes = HashMap::from([(model.uri(fix.span.file).clone(), vec![edit])]);
            let edit = Some(WorkspaceEdit::new(changes));
            if actions.iter().all(|action| action.edit != edit) {
                actions.push(CodeAction {
                    title: title(model.checked.sources.slice(fix.span), &fix.replacement),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![shown]),
                    is_preferred: Some(true),
                    edit,
                    ..Default::default()
                });
            }
        }
    }
    actions
}

fn title(old: &str, new: &str) -> String {
    let [old, new] = [old, new].map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "));
    match (old.is_empty(), new.is_empty()) {
        (true, false) => format!("Insert `{new}`"),
        (false, true) => format!("Remove `{old}`"),
        (false, false) => format!("Change `{old}` to `{new}`"),
        (true, true) => "Mend the spacing".into(),
    }
}
