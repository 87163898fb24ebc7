//! The value of a name, and the meaning of a type.

use super::Reader;
use super::lookup::is_no;
use super::outline::{Meaning, Member, Reference, Route, ScopeId, TOP};
use super::tree::{Expr, Name, ParameterSort, Path, Statement, StatementKind, Type};
use super::value::{Kind, Value};
use crate::import::context::{Result, mistaken, unsupported};
use crate::import::term::Term;
use crate::source::Span;

impl<'t> Reader<'t, '_, '_> {
    pub(super) fn read(&mut self, path: &Path, from: ScopeId) -> Result<Value> {
        if self.automaton_named(path, from)?.is_some() {
            let help = "only a `switch` can be over an automaton; elsewhere, test its locations";
            return Err(unsupported(path.span, "a component as a value", help));
        }
        let found = self.find(path, from)?;
        let value = match found.member.meaning {
            Meaning::Literal(literal) => {
                let kind = Kind::Enum(self.network.literals[literal].enumeration);
                return Ok(Value::Scalar(kind, Term::Literal(literal)));
            }
            Meaning::Variable(id) | Meaning::Input(id) => {
                Value::Scalar(self.kind_of(id), Term::Variable(id))
            }
            Meaning::Location(state) => {
                let automaton = self.outline.scopes[found.scope].component;
                Value::Scalar(Kind::Bool, automaton.map_or(Term::TRUE, |it| Term::At(it, state)))
            }
            Meaning::Function => {
                return Err(unsupported(
                    path.span,
                    "a function as a value",
                    "write out its result",
                ));
            }
            _ => match self.defined(found.scope, found.member)? {
                Some(value) => value,
                None => return Err(is_no(found, "value", path.span)),
            },
        };
        let is_own = found.route == Route::Member(from)
            && matches!(found.member.meaning, Meaning::Variable(_) | Meaning::Location(_))
            && found.scope == from;
        Ok(match value {
            Value::Scalar(kind, term) if !is_own => {
                let name = &found.member.name.text;
                let reference = Reference { route: found.route, scope: found.scope, name };
                let references = &mut self.outline.references;
                let id = *self.reference_ids.entry(reference).or_insert_with(|| {
                    references.push(reference);
                    references.len() - 1
                });
                Value::Scalar(kind, Term::Named(id, term.into()))
            }
            value => value,
        })
    }

    /// The value of a constant, an algebraic variable or a parameter. `None` for anything else.
    pub(super) fn defined(&mut self, scope: ScopeId, member: Member<'t>) -> Result<Option<Value>> {
        let Name { text: name, span } = member.name;
        let key = (scope, name.as_str());
        match self.values.get(&key) {
            Some(Some(value)) => return Ok(Some(value.clone())),
            Some(None) => return Err(mistaken(*span, format!("`{name}` depends on itself"))),
            None => self.values.insert(key, None),
        };
        let received = self.received.take();
        let value = self.work_out(scope, member);
        self.received = received;
        match &value {
            Ok(Some(value)) => self.values.insert(key, Some(value.clone())),
            _ => self.values.remove(&key),
        };
        value
    }

    fn work_out(&mut self, scope: ScopeId, member: Member<'t>) -> Result<Option<Value>> {
        let span = member.name.span;
        let caller = self.outline.scopes[scope].parent.unwrap_or(TOP);
        let (kind, value) = match member.meaning {
            Meaning::Constant(kind, value) => {
                let value = self.evaluate(value, scope)?;
                if value.clone().fixed(span).is_err() {
                    return Err(mistaken(span, "a constant cannot depend on the state"));
                }
                (kind, value)
            }
            Meaning::Algebraic(kind, Some(value)) => (kind, self.evaluate(value, scope)?),
            Meaning::Algebraic(kind, None) => (kind, self.by_equations(scope, member.name)?),
            Meaning::Parameter(_, parameter, argument) => match &*parameter.sort {
                ParameterSort::Algebraic(kind) => (kind, self.evaluate(argument, caller)?),
                ParameterSort::Location => (&Type::Bool, self.evaluate(argument, caller)?),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        self.conformed(value, kind, scope, span).map(Some)
    }

    /// One equation beside the variable, or one in each location.
    fn by_equations(&mut self, scope: ScopeId, name: &Name) -> Result<Value> {
        let missing =
            || mistaken(name.span, format!("`{}` lacks a value or an equation", name.text));
        let here = &self.outline.scopes[scope];
        let (text, automaton) = (here.text.ok_or_else(missing)?, here.component);
        self.context.spend(text.body.len() / 8, name.span)?;
        if let Some(value) = equation(&text.body, name) {
            return self.evaluate(value, scope);
        }
        let mut cases = Vec::new();
        for (state, (_, _, body)) in text.locations().enumerate() {
            let here = self.network.at(automaton.ok_or_else(missing)?, state);
            cases.push((here, equation(body, name).ok_or_else(missing)?));
        }
        let (_, last) = cases.pop().ok_or_else(missing)?;
        self.choose(cases, last, scope)
    }

    /// The type that is meant, and the scope where that is written. An enumeration stays a name.
    fn unaliased(
        &mut self,
        kind: &'t Type,
        scope: ScopeId,
    ) -> Result<(&'t Type, ScopeId, Option<Kind>)> {
        let scalar = match kind {
            Type::Bool => Some(Kind::Bool),
            Type::Int(_) => Some(Kind::Int),
            Type::Named(path) => {
                let found = self.find(path, scope)?;
                match found.member.meaning {
                    Meaning::Enum(id) => Some(Kind::Enum(id)),
                    Meaning::Type(meant) => {
                        return self
                            .nested(path.span, |reader| reader.unaliased(meant, found.scope));
                    }
                    _ => return Err(is_no(found, "type", path.span)),
                }
            }
            _ => None,
        };
        Ok((kind, scope, scalar))
    }

    /// Checks a value against its declared type, which also names the fields of its tuples.
    fn conformed(
        &mut self,
        value: Value,
        kind: &'t Type,
        scope: ScopeId,
        span: Span,
    ) -> Result<Value> {
        let (kind, scope, scalar) = self.unaliased(kind, scope)?;
        if let Some(scalar) = scalar {
            return Ok(Value::Scalar(scalar, value.term(scalar, span)?));
        }
        let mut part = |value, kind| self.nested(span, |it| it.conformed(value, kind, scope, span));
        Ok(match (value, kind) {
            (Value::List(members), Type::Collection(kind)) => {
                Value::List(members.into_iter().map(|it| part(it, kind)).collect::<Result<_>>()?)
            }
            (Value::Dictionary(pairs), Type::Collection(kind)) => {
                let pairs = pairs.into_iter().map(|(key, value)| Ok((key, part(value, kind)?)));
                Value::Dictionary(pairs.collect::<Result<_>>()?)
            }
            (Value::Tuple(values), Type::Tuple(lists)) => {
                let fields =
                    lists.iter().flat_map(|(names, kind)| names.iter().map(move |it| (it, kind)));
                if fields.clone().count() != values.len() {
                    return Err(mistaken(span, "this tuple has other fields than its type"));
                }
                let fields = fields.zip(values);
                let named =
                    fields.map(|((name, kind), (_, it))| Ok((name.text.clone(), part(it, kind)?)));
                Value::Tuple(named.collect::<Result<_>>()?)
            }
            (number, Type::Real) => Value::Real(number.fixed_number(span)?),
            (Value::Scalar(..), _) => {
                return Err(mistaken(span, "this value is not of its declared type"));
            }
            (value, _) => value,
        })
    }

    pub(super) fn kind_of(&self, variable: usize) -> Kind {
        let variable = &self.network.variables[variable];
        match variable.literals.first() {
            Some(&literal) => Kind::Enum(self.network.literals[literal].enumeration),
            None if variable.boolean => Kind::Bool,
            None => Kind::Int,
        }
    }

    /// Gives each variable its range, before any expression reads one.
    pub(super) fn type_variables(&mut self) -> Result<()> {
        for (id, (scope, kind)) in std::mem::take(&mut self.variable_types).into_iter().enumerate()
        {
            let (kind, scope, scalar) = self.unaliased(kind, scope)?;
            match (kind, scalar) {
                (Type::Int(Some(ends)), _) => self.set_range(id, ends, scope)?,
                (_, Some(Kind::Bool)) => {
                    let variable = &mut self.network.variables[id];
                    (variable.boolean, variable.min, variable.max) = (true, 0, 1);
                }
                (_, Some(Kind::Enum(enumeration))) => {
                    let literals = &self.network.enums[enumeration].literals;
                    self.context.spend(literals.len(), self.network.variables[id].span)?;
                    self.network.variables[id].set_literals(literals.iter().copied().collect());
                }
                _ => {
                    let variable = &self.network.variables[id];
                    let what = if scalar.is_some() {
                        "an integer without a range"
                    } else {
                        "a variable of this type"
                    };
                    let help =
                        "synthesis needs a `bool`, an enumeration, or a range such as `int[0..9]`";
                    return Err(unsupported(
                        variable.span,
                        format!("`{}`, {what}", variable.name),
                        help,
                    ));
                }
            }
        }
        Ok(())
    }

    fn set_range(&mut self, id: usize, [low, high]: &[Expr; 2], scope: ScopeId) -> Result<()> {
        let ends = [self.term(low, Kind::Int, scope)?, self.term(high, Kind::Int, scope)?];
        let variable = &mut self.network.variables[id];
        match (ends[0].plain().constant(), ends[1].plain().constant()) {
            (Some(min), Some(max)) if min <= max => (variable.min, variable.max) = (min, max),
            _ => {
                return Err(mistaken(
                    low.span.to(high.span),
                    "expected a fixed range that holds a value",
                ));
            }
        }
        variable.written_range = Some(ends);
        Ok(())
    }
}

fn equation<'t>(body: &'t [Statement], name: &Name) -> Option<&'t Expr> {
    let equations = body.iter().flat_map(|statement| match &statement.kind {
        StatementKind::Equations(equations) => &equations[..],
        _ => &[],
    });
    equations.into_iter().find(|(defined, _)| defined.text == name.text).map(|(_, value)| value)
}
