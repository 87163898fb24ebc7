//! Renaming. The edit is tried out first, and refused if any model would mean something else.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use lsp_types::{Range, RenameParams, TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit};

use super::navigation::{Place, Usage};
use super::snapshot::Snapshot;
use super::state::ServerState;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax;

const NO_NAME: &str = "there is no declared name here to rename";

pub fn prepare(state: &ServerState, at: TextDocumentPositionParams) -> Result<Range, String> {
    let (model, cursor) = state.workspace.cursor(&at).ok_or(NO_NAME)?;
    Ok(model.range(model.name_at(cursor).ok_or(NO_NAME)?.0))
}

pub fn rename(state: &ServerState, params: RenameParams) -> Result<WorkspaceEdit, String> {
    let workspace = &state.workspace;
    let (model, cursor) = workspace.cursor(&params.text_document_position).ok_or(NO_NAME)?;
    let (name, symbols) = model.name_at(cursor).ok_or(NO_NAME)?;
    let old = &model.symbol(symbols[0]).name;
    let new = syntax::unquote_name(params.new_name.trim());
    if new.is_empty() || new.contains(char::is_control) {
        return Err("a name cannot be empty, or hold a line break or a control character".into());
    }
    let written = syntax::quote_name(&new);
    let usage = Usage::of(workspace, model, name);
    for before in &usage.models {
        let spans = usage.places.iter().filter_map(|place| place.span_in(before)).collect();
        let edit = Edit::new(spans, &written);
        require_all_uses_known(before, old)?;
        let after = workspace.check_with(before.root(), &edit.drafts(before));
        require_same_meaning(before, &after, &edit)
            .map_err(|why| format!("cannot rename `{old}` to `{new}`: {why}"))?;
    }
    let mut changes = HashMap::<_, Vec<_>>::new();
    for place @ Place { uri, .. } in &usage.places {
        let edit = TextEdit::new(usage.range(place).ok_or(NO_NAME)?, written.to_string());
        changes.entry(uri.clone()).or_default().push(edit);
    }
    Ok(WorkspaceEdit::new(changes))
}

/// A use that checking could not follow would keep the old name.
fn require_all_uses_known(model: &Snapshot, name: &str) -> Result<(), String> {
    // A keyword is spelt like the name without being a use of it, so it proves nothing.
    let is_keyword = syntax::KEYWORDS.contains(&name);
    if is_keyword && model.checked.unvalidated.is_some() {
        return Ok(());
    }
    let known: BTreeSet<_> = model.occurrences().map(|(span, _)| span).collect();
    let sources = &model.checked.sources;
    for file in sources.files() {
        for token in syntax::tokens(sources.text(file)) {
            let span = Span { file, start: token.start, end: token.end };
            if token.is_name()
                && !known.contains(&span)
                && syntax::unquote_name(sources.slice(span)) == name
            {
                return Err(format!(
                    "cannot tell what `{name}` means at {}, so it might be missed: mend the \
                     errors there, or rename it by hand",
                    model.describe_place(span)
                ));
            }
        }
    }
    Ok(())
}

fn require_same_meaning(before: &Snapshot, after: &Snapshot, edit: &Edit) -> Result<(), String> {
    let place_of = |error: &Diagnostic| error.labels.first().map(|label| label.span);
    let errors = |model| errors_of(model).map(|error| (error.code, place_of(error), error));
    let start = |span: Span| (span.file, span.start);
    let old: BTreeSet<_> =
        errors(before).map(|(code, at, _)| (code, at.map(|at| start(edit.moved(at))))).collect();
    if let Some((.., error)) =
        errors(after).find(|(code, at, _)| !old.contains(&(*code, at.map(start))))
    {
        return Err(error.message.clone());
    }
    let bindings: BTreeSet<_> =
        after.occurrences().map(|(at, id)| (at, after.symbol(id).span)).collect();
    for (at, id) in before.occurrences() {
        if !bindings.contains(&(edit.moved(at), edit.moved(before.symbol(id).span))) {
            return Err(format!(
                "the name at {} would change its meaning",
                before.describe_place(at)
            ));
        }
    }
    Ok(())
}

fn errors_of(model: &Snapshot) -> impl Iterator<Item = &Diagnostic> {
    model.checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
}

/// One text in place of many spans of a model.
struct Edit<'a> {
    /// Sorted, each with the bytes that its file has gained by the end of it.
    spans: Vec<(Span, i64)>,
    text: &'a str,
}

impl<'a> Edit<'a> {
    fn new(replaced: BTreeSet<Span>, text: &'a str) -> Self {
        let mut gains = BTreeMap::new();
        let spans = replaced.into_iter().map(|span| {
            let gain = gains.entry(span.file).or_insert(0);
            *gain += text.len() as i64 - i64::from(span.end - span.start);
            (span, *gain)
        });
        Self { spans: spans.collect(), text }
    }

    fn drafts(&self, model: &Snapshot) -> BTreeMap<Uri, String> {
        let draft = |spans: &[(Span, i64)]| {
            let file = spans[0].0.file;
            let (old, mut new, mut copied) = (model.text(file), String::new(), 0);
            for (span, _) in spans {
                new.extend([&old[copied..span.start as usize], self.text]);
                copied = span.end as usize;
            }
            (model.uri(file).clone(), new + &old[copied..])
        };
        self.spans.chunk_by(|a, b| a.0.file == b.0.file).map(draft).collect()
    }

    /// Where a span of the old text lies in the new.
    fn moved(&self, Span { file, start, end }: Span) -> Span {
        let [start, end] = [start, end].map(|offset| {
            let passed =
                self.spans.partition_point(|(span, _)| (span.file, span.end) <= (file, offset));
            let last = self.spans[..passed].last().filter(|(span, _)| span.file == file);
            (i64::from(offset) + last.map_or(0, |&(_, gain)| gain)) as u32
        });
        Span { file, start, end }
    }
}
