//! The guards and actions of an edge.

use std::collections::BTreeMap;

use super::Reader;
use super::environment::Environment;
use super::expression::{Cases, Value, arithmetic};
use super::xml::Element;
use crate::import::context::{Result, mistaken};
use crate::import::term::Term;
use crate::model::Comparison;

/// One way to take an edge.
#[derive(Clone)]
pub struct Effect {
    pub guard: Term,
    pub updates: BTreeMap<usize, Term>,
}

impl Effect {
    pub fn size(&self) -> usize {
        self.guard.size() + self.updates.values().map(Term::size).sum::<usize>()
    }
}

impl Reader<'_, '_> {
    /// One effect for each case of the values assigned. Actions all read the old values.
    pub(super) fn effects(
        &mut self,
        blocks: &[&Element],
        env: &Environment,
    ) -> Result<Vec<Effect>> {
        let (mut guards, mut assignments) = (Vec::new(), Vec::new());
        for list in blocks.iter().flat_map(|block| &block.children) {
            for item in &list.children {
                match &*list.tag {
                    "Guards" => self.guard(item, env, &mut guards, &mut assignments)?,
                    "Actions" => assignments.push(self.action(item, env)?),
                    _ => return Err(list.unknown()),
                }
            }
        }
        let mut effects = vec![Effect { guard: Term::all(guards), updates: BTreeMap::new() }];
        for (variable, cases) in assignments {
            let mut extended = Vec::new();
            for effect in &effects {
                for (condition, value) in &cases {
                    let variables = &self.network.variables;
                    let size =
                        effect.size() + condition.size() + variables[variable].literals.len();
                    self.context.spend(size.saturating_mul(value.size()), blocks[0].span)?;
                    let guard = Term::all([effect.guard.clone(), condition.clone()]);
                    let mut updates = effect.updates.clone();
                    // A value out of range disables the edge, and so do two values that differ.
                    let possible = match updates.insert(variable, value.clone()) {
                        Some(earlier) => earlier.compare(Comparison::Equal, value.clone()),
                        None => value.fits(variable, &guard, variables),
                    };
                    extended.push(Effect { guard: Term::all([guard, possible]), updates });
                }
            }
            extended.retain(|effect| effect.guard != Term::FALSE);
            effects = extended;
        }
        Ok(effects)
    }

    /// A conjunct `x' == value` is an assignment.
    fn guard(
        &mut self,
        guard: &Element,
        env: &Environment,
        guards: &mut Vec<Term>,
        assignments: &mut Vec<(usize, Cases)>,
    ) -> Result<()> {
        let primed = |side: &Element| side.attribute("Operator") == Some("'");
        match (guard.attribute("Operator"), &guard.children[..]) {
            _ if guards.last() == Some(&Term::FALSE) => {}
            (Some("&"), [left, right]) => {
                self.guard(left, env, guards, assignments)?;
                self.guard(right, env, guards, assignments)?;
            }
            (Some("=="), [left, right]) if primed(left) || primed(right) => {
                let (next, value) = if primed(left) { (left, right) } else { (right, left) };
                let value = self.value(value, env)?;
                assignments.push(self.assignment(&next.exactly::<1>()?[0], value, env)?);
            }
            _ => guards.push(self.predicate(guard, env)?),
        }
        Ok(())
    }

    fn action(&mut self, action: &Element, env: &Environment) -> Result<(usize, Cases)> {
        let ([target, value], operator) = (action.exactly()?, action.required("Operator")?);
        let mut value = self.value(value, env)?;
        if operator != "=" {
            let how = operator.strip_suffix('=').and_then(arithmetic);
            let how =
                how.ok_or_else(|| mistaken(action.span, "an action must assign a variable"))?;
            let old = self.value(target, env)?;
            value = self.arithmetic(old, how, value, action.span)?;
        }
        self.assignment(target, value, env)
    }

    fn assignment(
        &mut self,
        target: &Element,
        value: Value,
        env: &Environment,
    ) -> Result<(usize, Cases)> {
        if let Value::Number(read) | Value::Enumerated(read) = self.value(target, env)?
            && let [(Term::Truth(true), Term::Variable(id))] = read[..]
        {
            let enumerated = !self.network.variables[id].literals.is_empty();
            return Ok((id, value.cases(enumerated, target.span)?));
        }
        Err(mistaken(target.span, "only a variable can be assigned"))
    }
}
