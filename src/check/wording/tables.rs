//! Tables, and indices that read the state.

use super::Quote;
use super::types::a_type;
use crate::check::value::Type;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Interval, TableIndex};
use crate::source::Span;
use crate::syntax::tree::IndexedName;

pub fn ragged(first: Span, other: Span) -> Diagnostic {
    Diagnostic::error(Code::BadTable, "the rows of a table must be equally long")
        .label(other, "this has another length")
        .label(first, "than the first")
        .help("fill the shorter row up")
}

pub fn too_many_indices(name: &IndexedName, index: Span, entry: Type) -> Diagnostic {
    Diagnostic::error(
        Code::BadTable,
        format!("`{}` has more indices than its table", name.name.text),
    )
    .label(index, format!("what comes before this is {} already", a_type(entry)))
    .help("remove this index")
}

/// `kinds` are the types of the entries that an index could pick.
pub fn bad_entries(written: &Quote, kinds: &[Type]) -> Diagnostic {
    let label = match kinds {
        [first, second, ..] => {
            format!("this can be {} or {}", a_type(first.clone()), a_type(second.clone()))
        }
        _ => format!("this is {}", kinds.iter().cloned().map(a_type).collect::<String>()),
    };
    Diagnostic::error(
        Code::NotConstant,
        format!("`{written}` cannot have an index that changes as the model runs"),
    )
    .label(written.span, label)
    .note("such an index picks among values of one type: `int`, `bool` or an enum")
    .help("write one case for each value, in a `for` loop")
}

pub fn no_entry(name: &IndexedName, index: Span, value: i64, allowed: Interval) -> Diagnostic {
    Diagnostic::error(
        Code::NoSuchEntry,
        format!("the table `{}` has no entry {value}", name.name.text),
    )
    .label(index, format!("this is {value}"))
    .help(format!("its entries are numbered from {} to {}", allowed.min, allowed.max))
}

/// `example` says where it does.
pub fn may_stray(written: &Quote, indices: &[TableIndex], example: Option<String>) -> Diagnostic {
    let tests = indices.iter().map(TableIndex::within_bounds).collect::<Vec<_>>().join(" and ");
    let found = Diagnostic::error(Code::NoSuchEntry, format!("`{written}` could find no entry"))
        .label(written.span, "an index here can leave its table");
    (example
        .into_iter()
        .fold(found, |found, example| found.note(format!("it does where {example}"))))
    .help(format!("narrow the range of the index, or test it first, as in `{tests} and …`"))
}
