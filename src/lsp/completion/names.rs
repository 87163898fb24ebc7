//! The declared names that fit a context.

use rustc_hash::FxHashSet;

use super::context::{Block, Context, Part};
use super::words::is_predicate;
use crate::check::{Symbol, SymbolId, SymbolKind};
use crate::lsp::snapshot::Snapshot;
use crate::source::FileId;
use crate::syntax::{Token, tokens, unquote_name};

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
            SymbolKind::Constant | SymbolKind::EnumValue => wants_number,
            SymbolKind::Input => wants_event || is_predicate(part),
            SymbolKind::Activity
            | SymbolKind::State
            | SymbolKind::Variable
            | SymbolKind::Definition
            | SymbolKind::Output => is_predicate(part),
            SymbolKind::Enum => matches!(part, Part::VariableType | Part::ParameterType),
            SymbolKind::PlantTemplate => self.wants_template("plant", part),
            SymbolKind::SpecTemplate => self.wants_template("spec", part),
            SymbolKind::GroupTemplate => self.wants_template("group", part),
            _ => false,
        };
        let symbols = || self.model.symbols();
        let useful_bodies = self.leading_to(is_wanted_member);
        let leads_on = |id, symbol: &Symbol| {
            let is_template = matches!(
                symbol.kind,
                SymbolKind::PlantTemplate | SymbolKind::SpecTemplate | SymbolKind::GroupTemplate
            );
            !is_template && useful_bodies.contains(&symbol.template.unwrap_or(id))
        };
        if let Some(qualifier) = self.context.qualifier {
            let bodies = self.bodies(qualifier);
            let members = symbols().filter(|(_, symbol)| {
                symbol.kind != SymbolKind::Parameter
                    && symbol.owner.is_some_and(|owner| bodies.contains(&owner))
            });
            let wanted =
                members.filter(|&(id, symbol)| is_wanted_member(symbol) || leads_on(id, symbol));
            return wanted.map(|(_, symbol)| symbol).collect();
        }

        let declared_at = |name: &Token| {
            symbols().find(|(_, symbol)| {
                (symbol.span.file, symbol.span.start) == (self.file, name.start)
            })
        };
        let around: Vec<_> = self.context.owners.iter().filter_map(declared_at).collect();
        let is_rule = matches!(part, Part::Condition | Part::Goal);
        let reads_only_plants =
            !is_rule && around.first().is_some_and(|(_, symbol)| is_plant(symbol.kind));
        let fits = |id, symbol: &Symbol| match symbol.kind {
            SymbolKind::Activity | SymbolKind::State => part == Part::Target || is_predicate(part),
            SymbolKind::Variable => part == Part::Updated || is_predicate(part),
            SymbolKind::Parameter if symbol.template.is_none() => match self.type_of(symbol) {
                "event" => wants_event,
                "int" | "duration" => wants_number,
                _ => is_predicate(part),
            },
            SymbolKind::Spec if reads_only_plants => false,
            _ => is_wanted_member(symbol) || leads_on(id, symbol),
        };
        let owners = around.iter().map(|&(id, _)| Some(id)).chain([None]);
        let visible =
            owners.flat_map(|owner| symbols().filter(move |(_, symbol)| symbol.owner == owner));
        visible.filter(|&(id, symbol)| fits(id, symbol)).map(|(_, symbol)| symbol).collect()
    }

    /// The events of the input before the dot, which no text declares.
    pub fn changes_of_an_input(&self) -> &'static [&'static str] {
        let bodies = self.context.qualifier.map_or(vec![], |name| self.bodies(name));
        let input = bodies
            .into_iter()
            .map(|id| self.model.symbol(id))
            .find(|symbol| symbol.kind == SymbolKind::Input);
        match input.map(|input| self.model.checked.sources.slice(input.extent)) {
            Some(text) if tokens(text).iter().any(|token| token.text(text) == "bool") => {
                &["rise", "fall"]
            }
            Some(_) => &["becomes"],
            None => &[],
        }
    }

    fn wants_template(&self, keyword: &str, part: Part) -> bool {
        let first = self.context.statement.first().map(|&first| self.text(first));
        part == Part::ParameterType || part == Part::Template && first == Some(keyword)
    }

    /// The declarations with a wanted member, or with a member that leads to one.
    fn leading_to(&self, is_wanted: impl Fn(&Symbol) -> bool) -> FxHashSet<SymbolId> {
        let mut found = FxHashSet::default();
        loop {
            let before = found.len();
            for (id, symbol) in
                self.model.symbols().filter(|(_, it)| it.kind != SymbolKind::Parameter)
            {
                if is_wanted(symbol) || found.contains(&symbol.template.unwrap_or(id)) {
                    found.extend(symbol.owner);
                }
            }
            if found.len() == before {
                return found;
            }
        }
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
        tokens(declaration).last().map_or("", |last| last.text(declaration))
    }

    /// The declarations that hold the members of what has this name.
    fn bodies(&self, name: Token) -> Vec<SymbolId> {
        let name = unquote_name(self.text(name));
        let named = self.model.symbols().filter(|(_, symbol)| symbol.name == name);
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
