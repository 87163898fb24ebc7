//! The declaration of a variable: its range, its initial value and its marking.

use std::collections::BTreeSet;

use super::Reader;
use super::environment::Environment;
use super::expression::Value;
use super::xml::Element;
use crate::diagnostic::{Code, Diagnostic};
use crate::import::context::{Result, damaged, mistaken};
use crate::import::network::{Requirement, Variable};
use crate::import::term::Term;
use crate::model::Comparison;

impl Reader<'_, '_> {
    pub(super) fn variable(&mut self, element: &Element, env: &Environment) -> Result<()> {
        let (name, body) = self.claim_component_name(element, env)?;
        let (range, initial, markings) = match body {
            [range, initial, markings @ ..]
                if range.tag == "VariableRange" && initial.tag == "VariableInitial" =>
            {
                (&range.exactly::<1>()?[0], &initial.exactly::<1>()?[0], markings)
            }
            _ => {
                return Err(damaged(element.span, "a variable needs a range and an initial value"));
            }
        };
        let id = self.network.variables.len();
        let read = vec![(Term::TRUE, Term::Variable(id))];
        let (min, max, literals, value) = match self.value(range, env)? {
            Value::Interval(min, max) if min <= max => {
                (min, max, BTreeSet::new(), Value::Number(read))
            }
            Value::Set(literals) if !literals.is_empty() => {
                let numbers = literals.iter().map(|&literal| literal as i64);
                let (min, max) = (numbers.clone().min().unwrap_or(0), numbers.max().unwrap_or(0));
                (min, max, literals.into_iter().collect(), Value::Enumerated(read))
            }
            _ => return Err(mistaken(range.span, "expected a range that holds a value")),
        };
        self.define(name.clone(), value, element.span)?;
        self.network.variables.push(Variable {
            name,
            min,
            max,
            literals,
            initial: Term::Int(min),
            marked: Term::TRUE,
            owner: 0,
            span: element.span,
        });
        self.network.variables[id].initial = self.initial_value(id, range, initial, env)?;

        let mut accepting = Vec::new();
        for marking in markings {
            if marking.tag != "VariableMarking" {
                return Err(marking.unknown());
            }
            let [proposition, condition] = marking.exactly()?;
            let marks = self.marks(std::slice::from_ref(proposition), env, marking.span)?;
            let condition = self.predicate(condition, env)?;
            if marks.forbidden && condition != Term::FALSE {
                self.network
                    .requirements
                    .push((Requirement::Never(condition.clone()), marking.span));
            }
            accepting.extend(marks.accepting.then_some(condition));
        }
        if !accepting.is_empty() {
            self.network.variables[id].marked = Term::any(accepting);
        }
        Ok(())
    }

    /// The file gives a predicate, which must hold for exactly one value.
    fn initial_value(
        &mut self,
        id: usize,
        range: &Element,
        initial: &Element,
        env: &Environment,
    ) -> Result<Term> {
        let predicate = self.predicate(initial, env)?;
        let candidates = match &predicate {
            // The usual form needs no search, however wide the range.
            Term::Compare(left, Comparison::Equal, value)
                if **left == Term::Variable(id) && value.constant().is_some() =>
            {
                let fits = value.fits(id, &Term::TRUE, &self.network.variables) == Term::TRUE;
                Vec::from_iter(fits.then(|| (**value).clone()))
            }
            _ => self.members(range, env)?,
        };
        self.context.spend(candidates.len().saturating_mul(predicate.size()), initial.span)?;
        let mut allowed = candidates.iter().map(|value| (value, predicate.with(id, value)));
        let mut next = || allowed.find(|(_, holds)| *holds != Term::FALSE);
        let fault = match (next(), next()) {
            (Some((value, Term::Truth(true))), None) => return Ok(value.clone()),
            (None, _) => "no initial value in its range",
            (Some((_, Term::Truth(true))), Some(_)) => "several initial values",
            _ => "an initial value that depends on another variable",
        };
        let name = &self.network.variables[id].name;
        let error = Diagnostic::error(
            Code::ImportInitialState,
            format!("the variable `{name}` has {fault}"),
        );
        Err(error.label(initial.span, "").help("a tdes variable starts at one value").into())
    }
}
