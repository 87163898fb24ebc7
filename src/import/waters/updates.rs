//! The guards and actions of an edge.

use std::collections::BTreeMap;

use super::Reader;
use super::environment::{Environment, is_identifier};
use super::expression::{Value, arithmetic};
use crate::import::context::{Result, mistaken};
use crate::import::term::Term;
use crate::import::xml::Element;
use crate::model::Comparison;

/// One way to take an edge.
#[derive(Clone)]
pub struct Effect {
    pub guard: Term,
    pub updates: BTreeMap<usize, Term>,
}

/// Conditions of which at most one holds, each with the variable that is assigned there and its value.
type Assignment = Vec<(Term, usize, Term)>;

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
        // Each guard is assumed in what follows it.
        let mut assignments = Vec::new();
        for list in blocks.iter().flat_map(|block| &block.children) {
            for item in &list.children {
                match &*list.tag {
                    "Guards" => self.guard(item, env, &mut assignments)?,
                    "Actions" => assignments.push(self.action(item, env)?),
                    _ => return Err(list.unknown()),
                }
            }
        }
        let guard = Term::all(std::mem::take(&mut self.assumed));
        let mut effects = vec![Effect { guard, updates: BTreeMap::new() }];
        for cases in assignments {
            let mut extended = Vec::new();
            for effect in &effects {
                for &(ref condition, variable, ref value) in &cases {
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
        assignments: &mut Vec<Assignment>,
    ) -> Result<()> {
        let is_next = |side: &Element| side.attribute("Operator") == Some("'");
        let assigns = |next: &Element, value: &Element| is_next(next) && !reads_next(value);
        match (guard.attribute("Operator"), &guard.children[..]) {
            _ if self.assumed.last() == Some(&Term::FALSE) => {}
            (Some("&"), [left, right]) => {
                self.guard(left, env, assignments)?;
                self.guard(right, env, assignments)?;
            }
            (Some("=="), [left, right]) if assigns(left, right) || assigns(right, left) => {
                let (next, value) = if is_next(left) { (left, right) } else { (right, left) };
                let value = self.value(value, env)?;
                assignments.push(self.assignment(&next.exactly::<1>()?[0], value, env)?);
            }
            _ => {
                self.in_guard = true;
                let condition = self.predicate(guard, env)?;
                self.in_guard = false;
                self.assumed.push(condition);
            }
        }
        Ok(())
    }

    fn action(&mut self, action: &Element, env: &Environment) -> Result<Assignment> {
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
    ) -> Result<Assignment> {
        let mut assignment = Assignment::new();
        for (chosen, id) in self.variables_named(target, env)? {
            let enumerated = !self.network.variables[id].is_integer();
            for (when, value) in value.clone().cases(enumerated, target.span)? {
                self.context
                    .spend(chosen.size().saturating_mul(when.size()) + value.size(), target.span)?;
                // In `x[i] += 1` both sides have a case for each `i`, and only equal ones go together.
                let when = when.replacing(&|part| known_value(&chosen, part));
                assignment.push((Term::all([chosen.clone(), when]), id, value));
            }
        }
        Ok(assignment)
    }

    /// Each variable that the expression may name, with the condition under which it does.
    pub(super) fn variables_named(
        &mut self,
        target: &Element,
        env: &Environment,
    ) -> Result<Vec<(Term, usize)>> {
        let variable =
            |(when, read)| if let Term::Variable(id) = read { Some((when, id)) } else { None };
        let variables = match self.value(target, env)? {
            Value::Number(read) | Value::Enumerated(read) if is_identifier(target) => {
                read.into_iter().map(variable).collect()
            }
            _ => None,
        };
        variables.ok_or_else(|| mistaken(target.span, "only a variable can be assigned"))
    }
}

fn reads_next(expression: &Element) -> bool {
    expression.attribute("Operator") == Some("'")
        || expression.children.iter().any(|part| reads_next(part))
}

/// The value that a condition such as `i == 2` gives to a part.
fn known_value(condition: &Term, part: &Term) -> Option<Term> {
    match condition {
        Term::All(conditions) => {
            conditions.iter().find_map(|condition| known_value(condition, part))
        }
        Term::Compare(left, Comparison::Equal, value) if **left == *part => Some((**value).clone()),
        _ => None,
    }
}
