//! The statements of a rules file, and what only its conditions can hold.

use super::{Builder, Parts};
use crate::syntax::grammar::{Pair, Rule};
use crate::syntax::tree::{ExprKind, Probe, Statement};

impl Builder<'_> {
    pub fn statement(&mut self, pair: Pair) -> Statement {
        let (rule, mut parts) = (pair.as_rule(), Parts::of(pair));
        parts.take();
        match rule {
            Rule::version => Statement::Version,
            Rule::serve => {
                let deadlines = self.event_list(&mut parts);
                Statement::Serve { deadlines, share: self.expr(parts.seek(Rule::expr)) }
            }
            Rule::named => {
                let name = self.name(parts.take());
                Statement::Let { name, value: self.expr(parts.seek(Rule::expr)) }
            }
            Rule::allow => {
                let events = self.event_list(&mut parts);
                Statement::Allow { events, condition: self.expr(parts.seek(Rule::expr)) }
            }
            Rule::force => Statement::Force(self.expr(parts.seek(Rule::expr))),
            _ => Statement::Initially(self.expr(parts.seek(Rule::expr))),
        }
    }

    pub(super) fn probe(&mut self, mut parts: Parts) -> ExprKind {
        let probe = match parts.take().as_str() {
            "elapsed" => Probe::Elapsed,
            "waited" => Probe::Waited,
            "held" => Probe::Held,
            "served" => Probe::Served,
            "waiting" => Probe::Waiting,
            "settled" => Probe::Settled,
            _ => Probe::Turn,
        };
        ExprKind::Probe(probe, self.path(parts.seek(Rule::path)))
    }
}
