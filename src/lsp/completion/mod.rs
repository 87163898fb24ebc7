//! Completion, and help with a template's arguments.

mod context;
mod names;
mod words;

use std::fs;
use std::path::Path;

use lsp_types::{
    CompletionItem, CompletionItemKind as Icon, CompletionParams, CompletionTextEdit,
    ParameterInformation, ParameterLabel, SignatureHelp, SignatureHelpParams, SignatureInformation,
    TextEdit,
};
use rustc_hash::FxHashSet;

use super::kinds::{completion_icon, known_completion_icon, noun};
use super::snapshot::Snapshot;
use super::state::ServerState;
use crate::check::Symbol;
use crate::source::Span;
use crate::syntax::{self, Token, TokenKind, has_line_end};
use context::{Context, Part};
use names::{CursorView, wants_number};

pub fn complete(state: &ServerState, params: CompletionParams) -> Option<Vec<CompletionItem>> {
    let (model, cursor) = state.workspace.cursor(&params.text_document_position)?;
    let (context, mut typed) = read_up_to(model, cursor)?;
    let text = model.text(cursor.file);
    let trigger = params.context.and_then(|context| context.trigger_character);
    let mut items = if context.part == Part::Include {
        let (folder, name) = include_so_far(text, context.statement[0], cursor)?;
        typed = Span { start: cursor.start - name.len() as u32, ..cursor };
        files(model.checked.sources.path(cursor.file), folder)
    } else if trigger.is_some() && context.qualifier.is_none() && context.part != Part::Target {
        // The `.` of a range, a `>` that compares, or the `/` of a comment.
        return None;
    } else {
        names_and_words(&CursorView { model, file: cursor.file, context: &context })
    };
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.label.clone()));
    let (range, typed) = (model.range(typed), model.checked.sources.slice(typed));
    let space = if text[..cursor.start as usize].ends_with("->") { " " } else { "" };
    for (rank, item) in items.iter_mut().enumerate() {
        item.kind =
            item.kind.map(|icon| known_completion_icon(icon, &state.client.completion_icons));
        item.sort_text = Some(format!("{rank:06}"));
        item.filter_text = (item.label.starts_with('`') && !typed.starts_with('`'))
            .then(|| item.label.trim_matches('`').into());
        let edit = TextEdit::new(range, format!("{space}{}", item.label));
        item.text_edit = Some(CompletionTextEdit::Edit(edit));
    }
    Some(items)
}

/// The context, and the word that a completion replaces. Nothing inside a comment.
fn read_up_to(model: &Snapshot, cursor: Span) -> Option<(Context, Span)> {
    let text = model.text(cursor.file);
    let mut tokens = syntax::tokens(text);
    tokens.truncate(tokens.partition_point(|token| token.start < cursor.start));
    let mut typed = cursor;
    if let Some(&last) = tokens.last().filter(|last| last.end >= cursor.start) {
        if last.is_comment() && (last.kind != TokenKind::BlockComment || last.end > cursor.start) {
            return None;
        }
        if last.is_name() {
            tokens.pop();
            typed.start = last.start;
            typed.end = if last.kind == TokenKind::QuotedName { last.end } else { cursor.end };
        }
    }
    tokens.retain(|token| !token.is_comment());
    // A backtick that is still open belongs to the word.
    if let Some(open) = tokens.pop_if(|last| last.text(text) == "`" && last.end == typed.start) {
        typed.start = open.start;
    }
    Some((Context::new(text, &tokens), typed))
}

fn names_and_words(view: &CursorView) -> Vec<CompletionItem> {
    let (context, text, part) = (view.context, view.model.text(view.file), view.part());
    let mut items = vec![];
    if !context.after_operand {
        if wants_number(part) && context.qualifier.is_none() {
            let counters = context.counters.iter().rev();
            items.extend(
                counters.map(|counter| item(counter.text(text), Icon::VARIABLE, "counter")),
            );
        }
        items.extend(view.names().into_iter().map(symbol_item));
        items
            .extend(view.changes_of_an_input().iter().map(|name| item(name, Icon::EVENT, "event")));
    }
    let keywords = words::keywords(context, part, text).into_iter();
    items.extend(keywords.map(|word| item(word, Icon::KEYWORD, "keyword")));
    items
}

fn symbol_item(symbol: &Symbol) -> CompletionItem {
    let detail = match &symbol.facts[..] {
        [only] => only,
        _ => noun(symbol.kind),
    };
    item(&syntax::quote_name(&symbol.name), completion_icon(symbol.kind), detail)
}

fn item(label: &str, icon: Icon, detail: &str) -> CompletionItem {
    CompletionItem { kind: Some(icon), ..CompletionItem::new_simple(label.into(), detail.into()) }
}

/// The folder and the start of a file's name, where the cursor is inside the quotes.
fn include_so_far(text: &str, keyword: Token, cursor: Span) -> Option<(&str, &str)> {
    let (_, path) = text[keyword.end as usize..cursor.start as usize].split_once('"')?;
    let inside = !path.contains('"') && !has_line_end(path);
    inside.then(|| path.split_at(path.rfind('/').map_or(0, |slash| slash + 1)))
}

fn files(including: &Path, folder: &str) -> Vec<CompletionItem> {
    let entries = fs::read_dir(including.parent().unwrap_or(including).join(folder));
    let offer = |entry: fs::DirEntry| {
        let (path, name) = (entry.path(), entry.file_name().into_string().ok()?);
        if path.is_dir() {
            (!name.starts_with('.')).then(|| item(&format!("{name}/"), Icon::FOLDER, "folder"))
        } else {
            (name.ends_with(".tdes") && path != including).then(|| item(&name, Icon::FILE, "model"))
        }
    };
    let mut items: Vec<_> = entries.into_iter().flatten().flatten().filter_map(offer).collect();
    items.sort_by(|a, b| a.label.cmp(&b.label));
    items
}

pub fn signature(state: &ServerState, params: SignatureHelpParams) -> Option<SignatureHelp> {
    let (model, cursor) = state.workspace.cursor(&params.text_document_position_params)?;
    let (context, _) = read_up_to(model, cursor)?;
    let (template, index) = context.call?;
    let view = CursorView { model, file: cursor.file, context: &context };
    let written = |parameter: &Symbol| {
        format!("{}: {}", syntax::quote_name(&parameter.name), view.type_of(parameter))
    };
    let labels: Vec<_> = view.parameters(template).into_iter().map(written).collect();
    labels.first()?;
    let label = format!("{}({})", template.text(model.text(cursor.file)), labels.join(", "));
    let parameter =
        |label| ParameterInformation { label: ParameterLabel::Simple(label), documentation: None };
    let parameters = Some(labels.into_iter().map(parameter).collect());
    Some(SignatureHelp {
        signatures: vec![SignatureInformation {
            label,
            documentation: None,
            parameters,
            active_parameter: None,
        }],
        active_signature: Some(0),
        active_parameter: Some(index as u32),
    })
}
