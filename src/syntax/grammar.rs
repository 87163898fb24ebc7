//! The pest parser, and the places where a statement can stand.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/tdes.pest"]
struct Grammar;

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    File,
    Component,
    State,
    /// In a rules file.
    Rules,
}

impl Level {
    /// Those of a model.
    pub const ALL: [Self; 3] = [Self::File, Self::Component, Self::State];

    pub fn rule(self) -> Rule {
        match self {
            Self::File => Rule::in_file,
            Self::Component => Rule::in_component,
            Self::State => Rule::in_state,
            Self::Rules => Rule::in_rules,
        }
    }
}

/// The furthest that a match got, and what would have taken it further.
#[derive(Clone, Debug, Default)]
pub struct Failure {
    pub offset: usize,
    pub expected: Vec<Rule>,
}

/// Matches the rule at the start of the text.
pub fn match_rule(rule: Rule, text: &str) -> Result<Pair<'_>, Failure> {
    match Grammar::parse(rule, text) {
        Ok(mut pairs) => pairs.next().ok_or_else(Failure::default),
        Err(error) => {
            let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
            let expected = match error.variant {
                ErrorVariant::ParsingError { positives, .. } => positives,
                ErrorVariant::CustomError { .. } => Vec::new(),
            };
            Err(Failure { offset, expected })
        }
    }
}

pub fn opens_block(rule: Rule) -> bool {
    use Rule::{anywhere_head, component_head, group_head, loop_head, state_head};
    matches!(rule, component_head | group_head | state_head | anywhere_head | loop_head)
}
