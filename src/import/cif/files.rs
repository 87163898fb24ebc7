//! A file and all that it imports, as the statements of one specification.

use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::statements;
use super::tree::{Comments, Component, Name, Shape, Statement, StatementKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::import::context::{Context, MAX_DEPTH, Result, damaged, too_deep};
use crate::import::decoding;
use crate::import::names::DistinctNames;
use crate::import::text::Piece;
use crate::source::Span;

struct Importer<'i, 'a> {
    context: &'i mut Context<'a>,
    names: &'i mut DistinctNames,
    /// Imports may form cycles, and each file is read once.
    seen: FxHashSet<PathBuf>,
    statements: Vec<Statement>,
}

/// The specification, as a group without a name.
pub fn read(file: Piece, names: &mut DistinctNames, context: &mut Context) -> Result<Component> {
    let seen =
        [context.loader.identity(context.sources.path(file.span.file))].into_iter().collect();
    let mut importer = Importer { context, names, seen, statements: vec![] };
    importer.add(file, 0)?;
    let name = Name { text: String::new(), span: file.slice(0, 0).span };
    Ok(Component::group(name, merged(importer.statements)))
}

impl Importer<'_, '_> {
    /// An imported file takes the place of its import, outside the namespace of the importer.
    fn add(&mut self, file: Piece, depth: usize) -> Result<()> {
        let own = statements::read(file, self.names, self.context)?;
        let mut namespaces = own.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Namespace(path) => Some(path),
            _ => None,
        });
        let namespace = namespaces.next().cloned();
        if let Some(second) = namespaces.next() {
            return Err(damaged(second.span, "a file has only one namespace"));
        }
        let mut inside = Vec::new();
        for mut statement in own {
            let imports = match &mut statement.kind {
                StatementKind::Imports(files) => std::mem::take(files),
                _ => vec![],
            };
            if namespace.is_some() { &mut inside } else { &mut self.statements }.push(statement);
            imports.iter().try_for_each(|import| self.import(import, depth + 1))?;
        }
        if let Some(path) = namespace {
            let span = path.span;
            if path.names.len() > MAX_DEPTH {
                return Err(too_deep(span, MAX_DEPTH));
            }
            for (place, text) in path.names.into_iter().enumerate().rev() {
                // A declaration is known by its place, so each group gets its own.
                let span = Span { start: span.start + place as u32, ..span };
                self.names.reserve(&text, span)?;
                let kind = StatementKind::Component(Component::group(Name { text, span }, inside));
                let comments = Comments { gap: true, ..Comments::default() };
                inside = vec![Statement { kind, comments, span }];
            }
            self.statements.append(&mut inside);
        }
        Ok(())
    }

    fn import(&mut self, import: &Name, depth: usize) -> Result<()> {
        let importer = self.context.sources.path(import.span.file);
        let path = importer.with_file_name("").join(import.text.replace('\\', "/"));
        if !self.seen.insert(self.context.loader.identity(&path)) {
            return Ok(());
        } else if depth > MAX_DEPTH {
            return Err(too_deep(import.span, MAX_DEPTH));
        }
        let bytes = self.context.loader.read(&path).map_err(|error| {
            let message = format!("cannot read `{}`: {error}", path.display());
            Diagnostic::error(Code::ImportUnreadableModule, message)
                .label(import.span, "")
                .help("an import is found relative to the file that asks for it")
        })?;
        self.context.spend(bytes.len() / 8, import.span)?;
        let (file, text) = decoding::load(&path, &bytes, self.context)?;
        let first = self.statements.len();
        self.add(Piece::whole(file, &text), depth)?;
        self.statements.iter_mut().skip(first).take(1).for_each(|it| it.comments.gap = true);
        Ok(())
    }
}

/// Files may each add to one group.
fn merged(statements: Vec<Statement>) -> Vec<Statement> {
    let (mut kept, mut places) = (Vec::<Statement>::new(), FxHashMap::default());
    for mut statement in statements {
        let file = statement.span.file;
        if let Some(group) = plain_group(&mut statement) {
            let place = *places.entry(group.name.text.clone()).or_insert(kept.len());
            let earlier = kept.get_mut(place).filter(|earlier| earlier.span.file != file);
            if let Some(earlier) = earlier.and_then(plain_group) {
                let mut body = std::mem::take(&mut group.body);
                earlier.body.push(Statement { kind: StatementKind::Nothing, ..statement });
                earlier.body.append(&mut body);
                continue;
            }
        }
        kept.push(statement);
    }
    for group in kept.iter_mut().filter_map(plain_group) {
        group.body = merged(std::mem::take(&mut group.body));
    }
    kept
}

fn plain_group(statement: &mut Statement) -> Option<&mut Component> {
    match &mut statement.kind {
        StatementKind::Component(it) if it.shape == Shape::Group && it.parameters.is_none() => {
            Some(it)
        }
        _ => None,
    }
}
