//! Requirements and covers.

use super::{Builder, Parts};
use crate::syntax::grammar::{Pair, Rule};
use crate::syntax::tree::{Cover, Form, Requirement, Start, Within};

impl Builder<'_> {
    pub(super) fn requirement(&mut self, mut parts: Parts) -> Requirement {
        parts.take();
        let name = parts.take_if(Rule::indexed).map(|name| self.indexed(name));
        parts.take_if(Rule::colon);
        let form = parts.take();
        let (rule, mut parts) = (form.as_rule(), Parts::of(form));
        let form = self.form(rule, &mut parts);
        Requirement { name, form, unless: self.clause(&mut parts, Rule::kw_unless) }
    }

    pub(super) fn cover(&mut self, mut parts: Parts) -> Cover {
        Cover {
            name: self.indexed(parts.seek(Rule::indexed)),
            condition: self.expr(parts.seek(Rule::expr)),
            within: parts.take_if(Rule::within).map(|within| self.within(within)),
            unless: self.clause(&mut parts, Rule::kw_unless),
        }
    }

    fn form(&mut self, rule: Rule, parts: &mut Parts) -> Form {
        match rule {
            Rule::never => Form::Never(self.expr(parts.seek(Rule::expr))),
            Rule::always => Form::Always(self.expr(parts.seek(Rule::expr))),
            Rule::only_when => Form::OnlyWhen {
                events: self.event_list(parts),
                condition: self.expr(parts.seek(Rule::expr)),
                held: self.clause(parts, Rule::kw_for),
            },
            Rule::hold => Form::Hold {
                condition: self.expr(parts.seek(Rule::expr)),
                duration: self.expr(parts.seek(Rule::expr)),
            },
            Rule::leave => Form::Leave {
                condition: self.expr(parts.seek(Rule::expr)),
                within: self.within(parts.take()),
            },
            Rule::reach => Form::Reach {
                condition: self.expr(parts.seek(Rule::expr)),
                within: self.within(parts.take()),
                start: match parts.take_if(Rule::kw_after) {
                    Some(_) => Start::After(self.event_list(parts)),
                    None => parts.take_if(Rule::kw_once).map_or(Start::Always, |_| Start::Once),
                },
            },
            _ => {
                let (responses, within) = (self.event_list(parts), self.within(parts.take()));
                parts.seek(Rule::kw_after);
                Form::Response { responses, within, triggers: self.event_list(parts) }
            }
        }
    }

    fn within(&mut self, pair: Pair) -> Within {
        let mut parts = Parts::of(pair);
        let first = parts.take();
        let bound = self.expr(parts.seek(Rule::expr));
        let strictly = first.as_rule() == Rule::kw_strictly;
        Within { strictly, span: self.span(&first).to(bound.span), bound }
    }
}
