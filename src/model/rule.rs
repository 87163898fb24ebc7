//! What a rule reads, and which moves break it.

use super::{Atom, EventId, Expr, Model, RequirementId, Rule, Start};

/// The moves that break an `only when` or a `hold`: those on these events, from `before` to `after`.
pub struct Breach {
    pub events: Vec<EventId>,
    pub before: Expr,
    pub after: Expr,
}

impl Rule {
    /// Every expression in it.
    pub fn conditions(&self) -> Vec<&Expr> {
        match self {
            Self::Never(condition)
            | Self::OnlyWhen { condition, .. }
            | Self::Hold { condition, .. }
            | Self::Reach { condition, .. } => vec![condition],
            Self::Respond { unless, .. } => vec![unless],
            Self::Cover { condition, unless, .. } => vec![condition, unless],
        }
    }

    /// Every event that it names.
    pub fn events(&self) -> Vec<EventId> {
        match self {
            Self::OnlyWhen { events, .. } | Self::Reach { start: Start::After(events), .. } => {
                events.clone()
            }
            Self::Respond { responses, triggers, .. } => [&responses[..], triggers].concat(),
            Self::Never(_) | Self::Hold { .. } | Self::Reach { .. } | Self::Cover { .. } => {
                Vec::new()
            }
        }
    }

    /// Whether it forbids single moves, and asks for nothing later.
    pub fn refuses(&self) -> bool {
        matches!(self, Self::Never(_) | Self::OnlyWhen { .. } | Self::Hold { .. })
    }

    /// The condition that has to have held for some time, with that time in ticks.
    pub fn dwell(&self) -> Option<(&Expr, u32)> {
        match self {
            Self::OnlyWhen { condition, dwell, .. } | Self::Hold { condition, dwell } => {
                (*dwell > 0).then_some((condition, *dwell))
            }
            _ => None,
        }
    }
}

impl Model {
    /// None for a rule of any other kind.
    pub fn breach(&self, id: RequirementId) -> Option<Breach> {
        let rule = &self[id].rule;
        let dwelt = rule.dwell().map_or(Expr::TRUE, |_| Expr::Atom(Atom::Dwelt(id)));
        match rule {
            Rule::OnlyWhen { events, condition, .. } => Some(Breach {
                events: events.clone(),
                before: Expr::all([condition.clone(), dwelt]).negated(),
                after: Expr::TRUE,
            }),
            Rule::Hold { condition, .. } => Some(Breach {
                events: self.event_ids().collect(),
                before: Expr::all([condition.clone(), dwelt.negated()]),
                after: condition.clone().negated(),
            }),
            _ => None,
        }
    }
}
