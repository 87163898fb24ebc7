//! What a path names, by the scoping rules of CIF.

use super::Reader;
use super::outline::{Meaning, Member, Route, ScopeId, TOP};
use super::tree::{Component, Expr, ExprKind, ParameterSort, Path, Start};
use crate::import::context::{Failure, Result, mistaken, undeclared, unsupported};
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Found<'t> {
    /// The scope that declares it.
    pub scope: ScopeId,
    pub member: Member<'t>,
    pub route: Route<'t>,
}

impl<'t> Reader<'t, '_, '_> {
    pub(super) fn find(&mut self, path: &Path, from: ScopeId) -> Result<Found<'t>> {
        self.context.spend(path.names.len(), path.span)?;
        let outline = &self.outline;
        let is_start = |&scope: &ScopeId| scope == TOP || outline.scopes[scope].instance.is_some();
        let searched: Vec<ScopeId> = match path.start {
            Start::Outward => outline.visible(from).collect(),
            Start::Definition => outline.visible(from).find(is_start).into_iter().collect(),
            Start::Top => vec![TOP],
        };
        let (scope, member) = self.member(&searched, &path.names[0], path.span)?;
        let route = match member.meaning {
            Meaning::Parameter(position, ..) => {
                Route::Parameter(scope, position, &member.name.text)
            }
            _ => Route::Member(scope),
        };
        let mut found = Found { scope, member, route };
        for name in &path.names[1..] {
            let holder = self.component(found, path.span)?;
            (found.scope, found.member) = self.member(&[holder], name, path.span)?;
            if let Meaning::Parameter(..) = found.member.meaning {
                let message = format!("the parameter `{name}` is known only inside its definition");
                return Err(mistaken(path.span, message));
            }
        }
        Ok(found)
    }

    fn member(
        &self,
        searched: &[ScopeId],
        name: &str,
        span: Span,
    ) -> Result<(ScopeId, Member<'t>)> {
        let tables = searched.iter().map(|&scope| (scope, &self.outline.scopes[scope].members));
        let found = tables.clone().find_map(|(scope, members)| Some((scope, *members.get(name)?)));
        found.ok_or_else(|| match name {
            "tau" => silent_edge(span),
            "time" => {
                unsupported(span, "`time`", "in tdes, give events bounds such as `in [2, 5]`")
            }
            _ => {
                let mut known: Vec<&str> = tables.flat_map(|(_, it)| it.keys().copied()).collect();
                known.sort_unstable();
                undeclared(span, "name", name, known)
            }
        })
    }

    /// What the argument of a parameter of `scope` names.
    pub(super) fn argument(&mut self, scope: ScopeId, argument: &Expr) -> Result<Found<'t>> {
        let ExprKind::Path(path) = &argument.kind else {
            return Err(mistaken(argument.span, "this argument must be a name"));
        };
        self.find(path, self.outline.scopes[scope].parent.unwrap_or(TOP))
    }

    pub(super) fn component(&mut self, found: Found<'t>, span: Span) -> Result<ScopeId> {
        match found.member.meaning {
            Meaning::Component(Some(scope)) => Ok(scope),
            Meaning::Component(None) => Err(through_instance(span)),
            Meaning::Parameter(_, parameter, argument)
                if matches!(*parameter.sort, ParameterSort::Component(_)) =>
            {
                self.nested(span, |reader| {
                    let given = reader.argument(found.scope, argument)?;
                    reader.component(given, argument.span)
                })
            }
            _ => Err(is_no(found, "component", span)),
        }
    }

    /// The component that a path names, if it is none of the things that have a value.
    pub(super) fn automaton_named(
        &mut self,
        path: &Path,
        from: ScopeId,
    ) -> Result<Option<ScopeId>> {
        if self.context.sources.slice(path.span) == "self" {
            return Ok(Some(from));
        }
        let found = self.find(path, from)?;
        let is_component = match found.member.meaning {
            Meaning::Parameter(_, parameter, _) => {
                matches!(*parameter.sort, ParameterSort::Component(_))
            }
            meaning => matches!(meaning, Meaning::Component(_)),
        };
        is_component.then(|| self.component(found, path.span)).transpose()
    }

    /// The definition, and the scope that holds it unless the path goes through an instance.
    pub(super) fn definition(
        &mut self,
        path: &Path,
        from: ScopeId,
    ) -> Result<(Option<ScopeId>, &'t Component)> {
        let found = self.find(path, from)?;
        let Meaning::Definition(definition) = found.member.meaning else {
            return Err(is_no(found, "definition", path.span));
        };
        let Route::Member(start) = found.route else { return Ok((None, definition)) };
        let mut passed = self.outline.lineage(found.scope).take_while(|&scope| scope != start);
        let is_direct = passed.all(|scope| self.outline.scopes[scope].instance.is_none());
        Ok((is_direct.then_some(found.scope), definition))
    }

    /// The event, and a note of how `from` came to it.
    pub(super) fn event(&mut self, path: &Path, from: ScopeId) -> Result<usize> {
        let found = self.find(path, from)?;
        let event = match found.member.meaning {
            Meaning::Event(event) => event,
            Meaning::Parameter(_, parameter, argument)
                if matches!(*parameter.sort, ParameterSort::Event) =>
            {
                self.event_argument(found.scope, argument)?.0
            }
            _ => return Err(is_no(found, "event", path.span)),
        };
        self.outline.event_routes.insert((from, path.span), found.route);
        self.outline.first_routes.entry((from, event)).or_insert(found.route);
        Ok(event)
    }

    /// The event that is given for a parameter of `scope`, and where it is named.
    pub(super) fn event_argument(
        &mut self,
        scope: ScopeId,
        argument: &Expr,
    ) -> Result<(usize, Span)> {
        let ExprKind::Path(path) = &argument.kind else {
            return Err(mistaken(argument.span, "this argument must be an event"));
        };
        let caller = self.outline.scopes[scope].parent.unwrap_or(TOP);
        Ok((self.nested(path.span, |reader| reader.event(path, caller))?, path.span))
    }
}

pub fn is_no(found: Found, wanted: &str, span: Span) -> Failure {
    mistaken(span, format!("`{}` is no {wanted}", found.member.name.text))
}

pub fn silent_edge(span: Span) -> Failure {
    let help = "give the edge an event that is declared `controllable` or `uncontrollable`";
    unsupported(span, "`tau`, the event of an edge that names none", help)
}

pub fn through_instance(span: Span) -> Failure {
    mistaken(span, "a definition cannot be instantiated through an instance or a parameter")
}
