//! Diagnostics as the protocol words them.

use std::collections::{BTreeMap, BTreeSet};

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString, Uri,
};

use super::client::Client;
use super::hints;
use super::snapshot::Snapshot;
use super::state::ServerState;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::source::Span;

/// More would only slow the editor down.
const MAX_PER_MODEL: usize = 1_000;

/// With an entry for each file of each model.
pub fn by_file(state: &ServerState) -> BTreeMap<Uri, Vec<lsp_types::Diagnostic>> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    // Two models that include one file may say the same about it.
    let mut said = BTreeSet::new();
    for model in state.workspace.models() {
        for file in model.checked.sources.files() {
            files.entry(model.uri(file).clone()).or_default();
        }
        let mut entries = vec![];
        for diagnostic in of_model(state, model) {
            entries.extend(underlines(&state.client, model, diagnostic));
        }
        entries.extend(hints::as_diagnostics(state, model));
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
pub fn of_model<'a>(
    state: &'a ServerState,
    model: &'a Snapshot,
) -> impl Iterator<Item = &'a Diagnostic> {
    let checked = &model.checked.diagnostics;
    let fragment = checked.iter().any(|diagnostic| diagnostic.code == Some(Code::NoPlant));
    let explored =
        state.background.findings(model).into_iter().flat_map(|found| &found.diagnostics);
    let is_shown = move |found: &&Diagnostic| {
        !fragment || !matches!(found.code, Some(Code::NoPlant | Code::UnusedEvent))
    };
    checked.iter().filter(is_shown).chain(explored).take(MAX_PER_MODEL)
}

/// A mistake is underlined where it is. A conflict, which has no code, has no one culprit, so each
/// of its members is underlined.
fn underlines<'a>(
    client: &Client,
    model: &'a Snapshot,
    diagnostic: &Diagnostic,
) -> Vec<(&'a Uri, lsp_types::Diagnostic)> {
    let count = if diagnostic.code.is_none() { diagnostic.labels.len().max(1) } else { 1 };
    (0..count).map(|primary| convert(client, model, diagnostic, primary)).collect()
}

pub fn convert<'a>(
    client: &Client,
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
    let mut related = vec![];
    for (_, other) in diagnostic.labels.iter().enumerate().filter(|&(at, _)| at != primary) {
        let message = if other.message.is_empty() { "see also" } else { &other.message }.to_owned();
        if client.shows_related_places {
            related.push(DiagnosticRelatedInformation {
                location: model.location(other.span),
                message,
            });
        } else {
            lines.push(format!("{}: {message}", model.describe_place(other.span)));
        }
    }
    let fades = matches!(diagnostic.code, Some(Code::UnusedEvent | Code::UnreachableState))
        && client.diagnostic_tags.contains(&DiagnosticTag::UNNECESSARY);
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
        tags: fades.then(|| vec![DiagnosticTag::UNNECESSARY]),
        related_information: (!related.is_empty()).then_some(related),
        ..Default::default()
    };
    (model.uri(span.file), converted)
}
