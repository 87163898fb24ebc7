//! The declared names that fit a context.

use rustc_hash::FxHashSet;

use super::context::{Block, Context, Part};
use super::words::is_predicate;
use crate::check::{Symbol, SymbolId, SymbolKind};
use crate::lsp::snapshot::Snapshot;
use crate::source::FileId;
use crate::syntax::{Token, unquote_name};

/// A model, seen from a cursor in one of its files.
pub struct CursorView<'a> {
    pub model: &'a Snapshot,
    pub file: FileId,
    pub context: &'a Context,
}

impl<'a> CursorView<'a> {
    /// The context's part. For an argument, the part that takes what its parameter takes.
    pub fn part(&self) -> Part {
        let Part::Argument(template, index) = self.context.part else { return self.context.part };
        match self.parameters(template).get(index).map(|parameter| self.type_of(parameter)) {
            Some("event") => Part::Trigger,
            Some("int" | "duration") => Part::Number,
            _ => Part::Value,
        }
    }

    /// Those of the component around the cursor come first.
    pub fn names(&self) -> Vec<&'a Symbol> {
        let part = self.part();
        let wants_event = match part {
            Part::Start => self.context.block == Block::State,
            _ => matches!(part, Part::Alphabet | Part::EdgeEvent | Part::Rule | Part::Trigger),
        };
        let wants_number = wants_number(part);
        let is_wanted_member = |symbol: &Symbol| match symbol.kind {
            SymbolKind::Event => wants_event,
            SymbolKind::Activity | SymbolKind::State | SymbolKind::Variable => is_predicate(part),
            _ => false,
        };
        let symbols = || self.model.symbols();
        if let Some(qualifier) = self.context.qualifier {
            let bodies = self.bodies(qualifier);
            let members =
                symbols().map(|(_, symbol)| symbol).filter(|symbol| is_wanted_member(symbol));
            return members
                .filter(|symbol| symbol.owner.is_some_and(|owner| bodies.contains(&owner)))
                .collect();
        }

        let here = self.context.component.and_then(|name| {
            symbols().find(|(_, symbol)| {
                (symbol.span.file, symbol.span.start) == (self.file, name.start)
            })
        });
        let reads_only_plants = here.is_some_and(|(_, symbol)| is_plant(symbol.kind));
        let useful_bodies: FxHashSet<_> = symbols()
            .filter(|(_, symbol)| is_wanted_member(symbol))
            .filter_map(|(_, symbol)| symbol.owner)
            .collect();
        let fits = |id, symbol: &Symbol| match symbol.kind {
            SymbolKind::Event => wants_event,
            SymbolKind::Constant => wants_number,
            SymbolKind::Activity | SymbolKind::State => part == Part::Target,
            SymbolKind::Variable => part == Part::Updated || is_predicate(part),
            SymbolKind::Parameter => match self.type_of(symbol) {
                "event" => wants_event,
                "bool" => is_predicate(part),
                _ => wants_number,
            },
            SymbolKind::Spec if reads_only_plants => false,
            SymbolKind::Plant | SymbolKind::Spec => {
                useful_bodies.contains(&symbol.template.unwrap_or(id))
            }
            SymbolKind::PlantTemplate | SymbolKind::SpecTemplate => {
                let declares_plant =
                    self.context.statement.first().map(|&first| self.text(first)) == Some("plant");
                part == Part::Template && is_plant(symbol.kind) == declares_plant
            }
            SymbolKind::Counter | SymbolKind::Requirement | SymbolKind::Cover => false,
        };
        let own = symbols()
            .filter(|(_, symbol)| symbol.owner.is_some() && symbol.owner == here.map(|(id, _)| id));
        let global = symbols().filter(|(_, symbol)| symbol.owner.is_none());
        own.chain(global)
            .filter(|&(id, symbol)| fits(id, symbol))
            .map(|(_, symbol)| symbol)
            .collect()
    }

    /// In order.
    pub fn parameters(&self, template: Token) -> Vec<&'a Symbol> {
        let bodies = self.bodies(template);
        let is_parameter = |symbol: &&Symbol| {
            symbol.kind == SymbolKind::Parameter
                && symbol.owner.is_some_and(|owner| bodies.contains(&owner))
        };
        let mut found: Vec<_> =
            self.model.symbols().map(|(_, symbol)| symbol).filter(is_parameter).collect();
        found.sort_by_key(|symbol| symbol.span);
        found
    }

    /// The last word of `name: type`.
    pub fn type_of(&self, parameter: &Symbol) -> &'a str {
        let declaration = self.model.checked.sources.slice(parameter.extent);
        declaration.rsplit(|character: char| !character.is_ascii_alphabetic()).next().unwrap_or("")
    }

    /// The declarations that hold the members of the components with this name.
    fn bodies(&self, name: Token) -> Vec<SymbolId> {
        let name = unquote_name(self.text(name));
        let named = self
            .model
            .symbols()
            .filter(|(_, symbol)| symbol.owner.is_none() && symbol.name == name);
        named.map(|(id, symbol)| symbol.template.unwrap_or(id)).collect()
    }

    fn text(&self, token: Token) -> &'a str {
        token.text(self.model.text(self.file))
    }
}

/// A predicate may compare numbers.
pub fn wants_number(part: Part) -> bool {
    is_predicate(part)
        || matches!(part, Part::Number | Part::Range | Part::Bound | Part::VariableType)
}

fn is_plant(kind: SymbolKind) -> bool {
    matches!(kind, SymbolKind::Plant | SymbolKind::PlantTemplate)
}
