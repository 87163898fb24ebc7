//! The tightest bound, shown beside each deadline.

use lsp_types::{
    Diagnostic, DiagnosticSeverity, InlayHint, InlayHintLabel, InlayHintParams, InlayHintTooltip,
    Uri,
};

use super::findings::Hint;
use super::snapshot::Snapshot;
use super::state::ServerState;

pub fn of_model<'a>(state: &'a ServerState, model: &Snapshot) -> &'a [Hint] {
    state.background.findings(model).map_or(&[], |findings| &findings.hints)
}

pub fn inlay_hints(state: &ServerState, params: InlayHintParams) -> Option<Vec<InlayHint>> {
    let uri = &params.text_document.uri;
    let model = state.workspace.model_of(uri).filter(|_| state.client.refreshes_inlay_hints)?;
    let in_file = of_model(state, model).iter().filter(|hint| model.uri(hint.bound.file) == uri);
    let inlaid = in_file.map(|hint| InlayHint {
        position: model.range(hint.bound).end,
        label: InlayHintLabel::String(hint.label.clone()),
        tooltip: Some(InlayHintTooltip::String(hint.details.clone())),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    });
    Some(
        inlaid
            .filter(|hint| (params.range.start..=params.range.end).contains(&hint.position))
            .collect(),
    )
}

/// For clients that cannot show them as inlay hints.
pub fn as_diagnostics<'a>(state: &ServerState, model: &'a Snapshot) -> Vec<(&'a Uri, Diagnostic)> {
    let hints = if state.client.refreshes_inlay_hints { &[] } else { of_model(state, model) };
    let diagnostic = |hint: &Hint| Diagnostic {
        range: model.range(hint.bound),
        severity: Some(DiagnosticSeverity::HINT),
        source: Some("tdes".into()),
        message: hint.label.clone(),
        ..Default::default()
    };
    hints.iter().map(|hint| (model.uri(hint.bound.file), diagnostic(hint))).collect()
}
