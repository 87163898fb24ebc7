//! Included files.

use std::io;
use std::path::Path;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{MAX_SOURCE_BYTES, Span};
use crate::syntax::tree::Include;

pub fn include_cycle(span: Span, files: &[&Path], links: &[Span]) -> Diagnostic {
    let names: Vec<_> = files.iter().map(|file| format!("`{}`", file.display())).collect();
    let message = match &names[..] {
        [only] => format!("{only} includes itself"),
        _ => format!("files include each other in a cycle: {}", super::cycle(names)),
    };
    let found = Diagnostic::error(Code::IncludeCycle, message).label(span, "this closes the cycle");
    let links = links.iter().take(super::LONGEST_LIST);
    links.fold(found, |found, link| found.label(*link, "by way of this")).help(
        "remove this `include`: all the files of a model see each other's declarations anyway",
    )
}

pub fn unreadable(include: &Include, path: &Path, cause: &io::Error) -> Diagnostic {
    let reason = match cause.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a directory".to_owned(),
        io::ErrorKind::PermissionDenied => "it may not be read".to_owned(),
        _ => cause.to_string(),
    };
    let help = match include.path.contains('\\') {
        true => "write `/` between folders, which works on every system",
        false => "give the path of a model file, relative to the file that includes it",
    };
    Diagnostic::error(
        Code::UnreadableInclude,
        format!("cannot include `{}`: {reason}", include.path),
    )
    .label(include.span, format!("looked for `{}`", path.display()))
    .help(help)
}

pub fn too_much_source(span: Span) -> Diagnostic {
    let limit = MAX_SOURCE_BYTES >> 20;
    Diagnostic::error(
        Code::TooMuchSource,
        format!("the model's files exceed the limit of {limit} MiB of source"),
    )
    .label(span, "this file passes the limit")
    .help("describe what repeats with templates and `for`")
}

pub fn includes_too_deep(span: Span, limit: usize) -> Diagnostic {
    Diagnostic::error(
        Code::TooDeep,
        format!("includes are nested deeper than the limit of {limit}"),
    )
    .label(span, "one level too many")
    .help("include the files one after another from the main file")
}
