//! The corrections that diagnostics suggest, in the form that the client takes.

use std::collections::HashMap;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command,
    ExecuteCommandParams, TextEdit, WorkspaceEdit,
};
use serde_json::{Value, from_value, json};

use super::client::{Client, FixForm};
use super::diagnostics;
use super::state::ServerState;

/// Its one argument is the edit.
pub const COMMAND: &str = "tdes.applyFix";

pub fn offer(state: &ServerState, params: CodeActionParams) -> Vec<CodeActionOrCommand> {
    let Some(form) = state.client.fix_form else { return vec![] };
    let in_form = |action: CodeAction| match form {
        FixForm::Literal => action.into(),
        FixForm::Command => {
            Command::new(action.title, COMMAND.into(), Some(vec![json!(action.edit)])).into()
        }
    };
    actions(state, params).into_iter().map(in_form).collect()
}

/// The edit in a command that the client was offered and has sent back.
pub fn edit_of(client: &Client, params: Value) -> Option<WorkspaceEdit> {
    let mut params: ExecuteCommandParams = from_value(params).ok()?;
    let was_offered = client.fix_form == Some(FixForm::Command) && params.command == COMMAND;
    from_value(params.arguments.pop().filter(|_| was_offered)?).ok()
}

/// The fixes for the diagnostics on the lines of the range. Some clients send only the cursor.
fn actions(state: &ServerState, params: CodeActionParams) -> Vec<CodeAction> {
    let (uri, range) = (&params.text_document.uri, params.range);
    let mut actions: Vec<CodeAction> = vec![];
    if params.context.only.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
        return actions;
    }
    for model in state.workspace.models() {
        for diagnostic in diagnostics::of_model(state, model) {
            let Some(fix) = &diagnostic.fix else { continue };
            let (file, shown) = diagnostics::convert(&state.client, model, diagnostic, 0);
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
                    is_preferred: state.client.reads_preferred_fixes.then_some(true),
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
