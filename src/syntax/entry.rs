//! What the parser needs to know of the three kinds of entry that a block can hold.

use super::build::Builder;
use super::grammar::{Level, Pair};
use super::parser::{Halt, Opening, Parser};
use super::tree::{
    Broken, BrokenKind, Declaration, IndexedName, Item, Loop, Member, Name, Transition,
};

pub trait Entry: Sized {
    const LEVEL: Level;

    fn build(builder: &mut Builder, pair: Pair) -> Self;
    fn broken(broken: Broken) -> Self;
    /// Parses the block that this entry's head opens.
    fn fill(&mut self, parser: &mut Parser, opening: Opening) -> Result<(), Halt>;
    /// The names that it declares, for when it has to be dropped.
    fn into_names(self) -> Vec<Name>;
}

pub fn names_in<Kind: Entry>(items: Vec<Item<Kind>>) -> Vec<Name> {
    items.into_iter().flat_map(|item| item.kind.into_names()).collect()
}

fn bare(names: impl IntoIterator<Item = IndexedName>) -> Vec<Name> {
    names.into_iter().map(|indexed| indexed.name).collect()
}

impl Entry for Declaration {
    const LEVEL: Level = Level::File;

    fn build(builder: &mut Builder, pair: Pair) -> Self {
        builder.declaration(pair)
    }

    fn broken(broken: Broken) -> Self {
        Self::Broken(broken)
    }

    fn fill(&mut self, parser: &mut Parser, opening: Opening) -> Result<(), Halt> {
        match self {
            Self::Component(component) => component.members = parser.block(Some(opening))?,
            Self::Group(group) => group.declarations = parser.block(Some(opening))?,
            Self::Loop(Loop { body, .. }) => *body = parser.block(Some(opening))?,
            _ => {}
        }
        Ok(())
    }

    fn into_names(self) -> Vec<Name> {
        match self {
            Self::Constant(constant) => vec![constant.name],
            Self::Events(events) => bare(events.names),
            Self::Component(component) => bare([component.name]),
            Self::Definition(definition) => bare([definition.name]),
            Self::Enum(declared) => [vec![declared.name], declared.values].concat(),
            Self::Input(input) => bare([input.name]),
            Self::Group(group) => bare([group.name]),
            Self::Instance(instance) => bare([instance.name]),
            Self::Loop(repeated) => names_in(repeated.body),
            Self::Broken(broken) => broken.names,
            _ => Vec::new(),
        }
    }
}

impl Entry for Member {
    const LEVEL: Level = Level::Component;

    fn build(builder: &mut Builder, pair: Pair) -> Self {
        builder.member(pair)
    }

    fn broken(broken: Broken) -> Self {
        Self::Broken(broken)
    }

    fn fill(&mut self, parser: &mut Parser, opening: Opening) -> Result<(), Halt> {
        match self {
            Self::State(state) => state.transitions = parser.block(Some(opening))?,
            Self::Anywhere(transitions) => *transitions = parser.block(Some(opening))?,
            Self::Loop(Loop { body, .. }) => *body = parser.block(Some(opening))?,
            _ => {}
        }
        Ok(())
    }

    fn into_names(self) -> Vec<Name> {
        match self {
            Self::Events(events) => bare(events.names),
            Self::Variable(variable) => bare([variable.name]),
            Self::State(state) => bare([state.name]),
            Self::Loop(repeated) => names_in(repeated.body),
            Self::Broken(broken) => broken.names,
            Self::Definition(definition) => bare([definition.name]),
            _ => Vec::new(),
        }
    }
}

impl Entry for Transition {
    const LEVEL: Level = Level::State;

    fn build(builder: &mut Builder, pair: Pair) -> Self {
        builder.transition(pair)
    }

    fn broken(broken: Broken) -> Self {
        Self::Broken(broken)
    }

    fn fill(&mut self, parser: &mut Parser, opening: Opening) -> Result<(), Halt> {
        if let Self::Loop(Loop { body, .. }) = self {
            *body = parser.block(Some(opening))?;
        }
        Ok(())
    }

    fn into_names(self) -> Vec<Name> {
        match self {
            Self::Loop(repeated) => names_in(repeated.body),
            Self::Broken(broken) => broken.names,
            Self::Edge(_) => Vec::new(),
        }
    }
}

/// The words that start a statement, with what it is and the deepest level where it may stand.
pub const STARTERS: [(&str, BrokenKind, Level); 24] = [
    ("event", BrokenKind::Event, Level::Component),
    ("plant", BrokenKind::Component, Level::File),
    ("spec", BrokenKind::Component, Level::File),
    ("activity", BrokenKind::State, Level::Component),
    ("state", BrokenKind::State, Level::Component),
    ("require", BrokenKind::Requirement, Level::Component),
    ("cover", BrokenKind::Cover, Level::Component),
    ("const", BrokenKind::Constant, Level::File),
    ("var", BrokenKind::Variable, Level::Component),
    ("alphabet", BrokenKind::Alphabet, Level::Component),
    ("include", BrokenKind::Include, Level::File),
    ("tick", BrokenKind::Tick, Level::File),
    ("untimed", BrokenKind::Unknown, Level::File),
    ("marking", BrokenKind::Unknown, Level::File),
    ("for", BrokenKind::Unknown, Level::State),
    ("let", BrokenKind::Definition, Level::Component),
    ("output", BrokenKind::Definition, Level::Component),
    ("group", BrokenKind::Group, Level::File),
    ("enum", BrokenKind::Enum, Level::File),
    ("input", BrokenKind::Input, Level::File),
    ("initially", BrokenKind::Initially, Level::Component),
    ("observes", BrokenKind::Alphabet, Level::Component),
    ("anywhere", BrokenKind::State, Level::Component),
    ("rounding", BrokenKind::Unknown, Level::File),
];

pub fn starter(word: &str) -> Option<(BrokenKind, Level)> {
    STARTERS.iter().find(|known| known.0 == word).map(|&(_, kind, level)| (kind, level))
}
