//! The declaration of a variable: its range, its initial value and its marking.

use super::Reader;
use super::environment::Environment;
use super::expression::Value;
use crate::diagnostic::{Code, Diagnostic};
use crate::import::context::{Result, damaged, mistaken};
use crate::import::network::{Requirement, Variable};
use crate::import::term::Term;
use crate::import::xml::Element;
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
        let mut variable = Variable::new(&name, element.span);
        let value = match self.value(range, env)? {
            Value::Interval(min, max) if min <= max => {
                (variable.min, variable.max) = (min, max);
                Value::Number(read)
            }
            Value::Set(literals) if !literals.is_empty() => {
                variable.set_literals(literals.into_iter().collect());
                Value::Enumerated(read)
            }
            _ => return Err(mistaken(range.span, "expected a range that holds a value")),
        };
        self.define(name, value, element.span)?;
        self.network.variables.push(variable);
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

    /// The file gives a predicate, which becomes a condition on the start unless it leaves one value.
    fn initial_value(
        &mut self,
        id: usize,
        range: &Element,
        initial: &Element,
        env: &Environment,
    ) -> Result<Option<Term>> {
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
        let with = |value: &Term| {
            predicate.replacing(&|it| (*it == Term::Variable(id)).then(|| value.clone()))
        };
        let mut allowed = candidates.iter().map(|value| (value, with(value)));
        let mut next = || allowed.find(|(_, holds)| *holds != Term::FALSE);
        match (next(), next()) {
            (Some((value, Term::Truth(true))), None) => Ok(Some(value.clone())),
            (Some(_), _) => {
                self.network
                    .starts
                    .extend((predicate != Term::TRUE).then(|| (predicate.clone(), initial.span)));
                Ok(None)
            }
            (None, _) => {
                let name = &self.network.variables[id].name;
                let message = format!("the variable `{name}` has no initial value in its range");
                let error =
                    Diagnostic::error(Code::ImportInitialState, message).label(initial.span, "");
                Err(error.help("give it one").into())
            }
        }
    }
}
