//! A supervisor as conditions on the model's own state: what a checked rules file means.

use super::{Circuit, EventId, Literal, Model, RequirementId, VariableId};
use crate::source::Span;

#[derive(Debug)]
pub struct Rulebook {
    pub circuit: Circuit,
    /// For each event, where the rules let it happen. For `tick`, that is where no `force` holds.
    pub permits: Vec<Literal>,
    /// Each `allow` and `force`, in source order.
    pub lines: Vec<RuleLine>,
    /// Every `initially`.
    pub initially: Literal,
    /// The first `initially`, if there is one.
    pub initially_span: Option<Span>,
    pub serving: Option<Serving>,
}

/// What one rule says of one event. A `force` speaks of `tick`.
#[derive(Clone, Copy, Debug)]
pub struct RuleLine {
    pub event: EventId,
    pub permits: Literal,
    /// The whole rule.
    pub span: Span,
}

/// `serve a, b in turn within 20 s;` The conditions then read the model with its turns, which has
/// one more variable, and one more requirement for each turn.
#[derive(Clone, Debug)]
pub struct Serving {
    /// In source order.
    pub deadlines: Vec<RequirementId>,
    pub share: u32,
}

impl Serving {
    /// It holds the place of the deadline whose turn it is, from 1.
    pub fn turn_variable(written: &Model) -> VariableId {
        VariableId(written.variables.len() as u32)
    }

    /// The deadline of the turn at this index of the round.
    pub fn turn_deadline(written: &Model, index: usize) -> RequirementId {
        RequirementId((written.requirements.len() + index) as u32)
    }
}
