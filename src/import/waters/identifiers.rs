//! What an identifier in an expression stands for: a value, a part of an array, or a state.

use super::Reader;
use super::environment::{Environment, Name, is_identifier};
use super::expression::Value;
use super::hazards::Fault;
use crate::import::context::{Result, undeclared, unsupported};
use crate::import::term::Term;
use crate::import::xml::Element;
use crate::model::{Comparison, Interval};
use crate::source::Span;

impl Reader<'_, '_> {
    /// Each name that the identifier may be, with the condition under which it is. An index that
    /// reads a variable makes them several.
    pub(super) fn names(
        &mut self,
        identifier: &Element,
        env: &Environment,
    ) -> Result<Vec<(Term, Name)>> {
        let parts: Vec<Vec<(Term, Name)>> = match &*identifier.tag {
            "SimpleIdentifier" | "IndexedIdentifier" => {
                let base = Name { base: identifier.required("Name")?.to_owned(), indices: vec![] };
                let indices = identifier.children.iter().map(|index| self.index_cases(index, env));
                std::iter::once(Ok(vec![(Term::TRUE, base)]))
                    .chain(indices)
                    .collect::<Result<_>>()?
            }
            "QualifiedIdentifier" => {
                let [outer, inner] = identifier.exactly()?;
                vec![self.names(outer, env)?, self.names(inner, env)?]
            }
            _ => return Err(identifier.unknown()),
        };
        let mut parts = parts.into_iter();
        let mut names = parts.next().unwrap_or_default();
        self.context
            .spend(names.iter().map(|(_, name)| name.base.len() / 8).sum(), identifier.span)?;
        for endings in parts {
            for (first, start) in std::mem::take(&mut names) {
                for (second, ending) in &endings {
                    let (condition, name) =
                        (Term::all([first.clone(), second.clone()]), start.followed_by(ending));
                    self.context
                        .spend(condition.size() + name.to_string().len() / 8, identifier.span)?;
                    names.push((condition, name));
                }
            }
        }
        Ok(names)
    }

    /// Each value of an index, as a name without a base.
    fn index_cases(&mut self, index: &Element, env: &Environment) -> Result<Vec<(Term, Name)>> {
        let value = self.value(index, env)?;
        let enumerated = matches!(value, Value::Enumerated(_));
        let mut cases = Vec::new();
        for (when, term) in value.cases(enumerated, index.span)? {
            let values = match term {
                Term::Int(_) | Term::Literal(_) => vec![term.clone()],
                Term::Variable(id) | Term::Next(id) if enumerated => {
                    self.network.variables[id].values()
                }
                _ => {
                    let Interval { min, max } = term.bounds(&Term::TRUE, &self.network.variables);
                    self.context.admit(
                        max.abs_diff(min).saturating_add(1),
                        "values",
                        index.span,
                    )?;
                    (min..=max).map(Term::Int).collect()
                }
            };
            self.context
                .spend(values.len().saturating_mul(when.size() + term.size()) / 4, index.span)?;
            for value in values {
                let name = Name { base: String::new(), indices: vec![self.index_text(&value)] };
                cases.push((
                    Term::all([when.clone(), term.clone().compare(Comparison::Equal, value)]),
                    name,
                ));
            }
        }
        Ok(cases)
    }

    pub(super) fn lookup(&mut self, identifier: &Element, env: &Environment) -> Result<Value> {
        let (names, span) = (self.names(identifier, env)?, identifier.span);
        let (mut cases, mut enumerated, mut strays) = (Vec::new(), None, Vec::new());
        for (condition, name) in &names {
            let Some(value) = self.value_named(&name.to_string(), env, span)? else {
                strays.push(condition.clone());
                continue;
            };
            if *condition == Term::TRUE {
                return Ok(value);
            }
            let own = value
                .clone()
                .cases(*enumerated.get_or_insert(matches!(value, Value::Enumerated(_))), span)?;
            cases.extend(
                own.into_iter().map(|(when, it)| (Term::all([condition.clone(), when]), it)),
            );
        }
        let Some(enumerated) = enumerated else {
            let name = names.first().map(|(_, name)| name.to_string()).unwrap_or_default();
            if self.automaton(&name, env).is_some() {
                let help = format!("compare it with one of its states, as in `{name} == idle`");
                return Err(unsupported(span, format!("the automaton `{name}` as a value"), &help));
            }
            let known = env.visible(self.values.keys());
            let literals = self.network.literals.iter().map(|literal| literal.name.as_str());
            return Err(undeclared(
                span,
                "constant or variable",
                &name,
                known.into_iter().chain(literals),
            ));
        };
        self.note_hazard(Term::any(strays), Fault::Index, span)?;
        Ok(if enumerated { Value::Enumerated(cases) } else { Value::Number(cases) })
    }

    fn value_named(&mut self, name: &str, env: &Environment, span: Span) -> Result<Option<Value>> {
        let bound = env.loop_variable(name).or_else(|| self.values.get(&env.qualified(name)));
        Ok(match (bound, self.literals.get(name), name) {
            (Some(value), ..) => Some(value.clone()),
            (_, Some(&literal), _) => Some(Value::of(Term::Literal(literal))),
            (_, _, "true" | "false") => Some(Value::Truth(Term::Truth(name == "true"))),
            _ => match name
                .rsplit_once('.')
                .and_then(|(it, state)| Some((self.automaton(it, env)?, state)))
            {
                Some((automaton, state)) => Some(Value::Truth(self.state(automaton, state, span)?)),
                None => None,
            },
        })
    }

    /// Supremica also writes `Door_curr` for the present state of `Door`.
    fn automaton(&self, name: &str, env: &Environment) -> Option<usize> {
        if env.loop_variable(name).is_some() || self.values.contains_key(&env.qualified(name)) {
            return None;
        }
        let spellings = [Some(name), name.strip_suffix("_curr")].into_iter().flatten();
        spellings.into_iter().find_map(|name| self.automata.get(&env.qualified(name)).copied())
    }

    fn state(&mut self, automaton: usize, name: &str, span: Span) -> Result<Term> {
        let states = &self.network.components[automaton].states;
        if states.is_empty() {
            return Err(unsupported(
                span,
                "an automaton's state outside a guard",
                "test it on an edge",
            ));
        }
        self.context.spend(states.len() / 8, span)?;
        let known = states.iter().map(|state| state.name.as_str());
        let state = known.clone().position(|known| known == name);
        Ok(self.network.at(automaton, state.ok_or_else(|| undeclared(span, "state", name, known))?))
    }

    /// Where `Door == Shut` holds, if one of the sides names an automaton.
    pub(super) fn state_test(
        &mut self,
        sides: [&Element; 2],
        env: &Environment,
    ) -> Result<Option<Term>> {
        for [subject, state] in [sides, [sides[1], sides[0]]] {
            let Some(name) = self.constant_name(subject, env)? else { continue };
            let other = self.constant_name(state, env)?;
            // A literal may share its name with an automaton.
            let is_value = |name: &String| self.values.contains_key(&env.qualified(name));
            let is_literal =
                self.literals.contains_key(&name) && other.as_ref().is_none_or(is_value);
            let Some(automaton) = self.automaton(&name, env).filter(|_| !is_literal) else {
                continue;
            };
            let name = match other.filter(|name| env.loop_variable(name).is_none()) {
                Some(name) => name,
                None => self.fixed(state, env).map(|value| self.index_text(&value))?,
            };
            return self.state(automaton, &name, state.span).map(Some);
        }
        Ok(None)
    }

    /// The name, if this is an identifier whose indices are fixed.
    fn constant_name(&mut self, element: &Element, env: &Environment) -> Result<Option<String>> {
        let names = if is_identifier(element) { self.names(element, env)? } else { vec![] };
        Ok(if let [(Term::Truth(true), name)] = &names[..] { Some(name.to_string()) } else { None })
    }
}
