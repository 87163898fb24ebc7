//! Formatting a document.

use lsp_types::{DocumentFormattingParams, TextEdit};

use super::positions::Positions;
use super::state::ServerState;
use crate::source::{FileId, Lines};
use crate::syntax;

/// Nothing for a document with syntax errors. The edit spares the lines at both ends that stay as
/// they are, so that cursors and marks on them stay too.
pub fn format(state: &ServerState, params: DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let old = &state.workspace.document(&params.text_document.uri)?.text;
    // It may stand for something else in the editor's buffer, which the edit would overwrite.
    if old.contains(char::REPLACEMENT_CHARACTER) {
        return None;
    }
    let new = syntax::format(FileId::default(), old).ok()?;
    if *old == new {
        return Some(vec![]);
    }
    let head = common_length(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let [old_lines, new_lines] = [old, &new].map(|text| text[head..].split_inclusive('\n').rev());
    let tail = common_length(old_lines, new_lines);
    let range = Positions::new(old, &Lines::new(old)).range(head as u32, (old.len() - tail) as u32);
    Some(vec![TextEdit::new(range, new[head..new.len() - tail].into())])
}

fn common_length<'a>(
    old: impl Iterator<Item = &'a str>,
    new: impl Iterator<Item = &'a str>,
) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}
