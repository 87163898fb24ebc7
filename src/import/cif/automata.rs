//! The locations, edges and alphabet of an automaton.

use std::collections::{BTreeMap, BTreeSet};

use super::Reader;
use super::lookup::{is_no, silent_edge};
use super::outline::{Item, ItemKind, Meaning, ScopeId};
use super::tree::{self, Expr, ExprKind, Path, Statement, StatementKind, Update, Usage};
use super::value::Value;
use crate::import::context::{Result, mistaken, undeclared, unsupported};
use crate::import::network::Edge;
use crate::import::term::Term;
use crate::source::Span;

/// The new value of each variable that is assigned.
type Assigned = BTreeMap<usize, Term>;

impl<'t> Reader<'t, '_, '_> {
    pub(super) fn define_automaton(
        &mut self,
        scope: ScopeId,
        id: usize,
        text: &'t tree::Component,
    ) -> Result<()> {
        let marked = self.gathered(&text.body, scope, marks)?.unwrap_or(Term::TRUE);
        let mut starts = Vec::new();
        for (state, (location, _, body)) in text.locations().enumerate() {
            let here = self.gathered(body, scope, marks)?.unwrap_or(Term::FALSE);
            self.context.spend(4 + marked.size(), location.span)?;
            self.network.components[id].states[state].marked = Term::all([here, marked.clone()]);
            let start = self.gathered(body, scope, initials)?.filter(|it| *it != Term::FALSE);
            starts.extend(start.map(|condition| (state, condition)));
            for statement in body {
                match &statement.kind {
                    StatementKind::Edge(edge) => {
                        self.edge(edge, statement.span, (scope, id, state))?
                    }
                    StatementKind::Invariants(role, list) => {
                        let kinds =
                            self.invariants(statement, (*role, list), scope, Some(state))?;
                        self.outline.scopes[scope].closing.extend(Item::of(statement, kinds));
                    }
                    _ => {}
                }
            }
        }
        self.start_automaton(scope, id, starts);
        self.define_alphabet(scope, id, text)?;
        self.guard_own_edges(scope, id)
    }

    /// The conjunction of the statements of one kind, if there is any.
    fn gathered(
        &mut self,
        body: &[Statement],
        scope: ScopeId,
        pick: fn(&StatementKind) -> Option<&[Expr]>,
    ) -> Result<Option<Term>> {
        let lists = body.iter().filter_map(|statement| pick(&statement.kind));
        let terms = lists.map(|list| self.conditions(list, scope)).collect::<Result<Vec<_>>>()?;
        Ok((!terms.is_empty()).then(|| Term::all(terms)))
    }

    fn start_automaton(&mut self, scope: ScopeId, id: usize, mut starts: Vec<(usize, Term)>) {
        let automaton = &mut self.network.components[id];
        let condition = if starts.len() < 2 {
            let (state, condition) = starts.pop().unwrap_or((0, Term::FALSE));
            automaton.initial = vec![state];
            condition
        } else {
            automaton.initial.clear();
            Term::any(starts.into_iter().map(|(state, it)| Term::all([Term::At(id, state), it])))
        };
        let item = Item::plain(ItemKind::Initially(condition), automaton.span);
        self.outline.scopes[scope].items.push(item);
    }

    fn define_alphabet(
        &mut self,
        scope: ScopeId,
        id: usize,
        text: &'t tree::Component,
    ) -> Result<()> {
        for statement in &text.body {
            if let StatementKind::Alphabet(paths) = &statement.kind {
                let events = paths.iter().map(|path| self.used_event(path, scope));
                let alphabet = events.collect::<Result<_>>()?;
                let automaton = &mut self.network.components[id];
                if let Some(&event) = automaton.alphabet.difference(&alphabet).next() {
                    let name = &self.network.events[event].name;
                    let message = format!("`{name}` is on an edge, and not in this alphabet");
                    return Err(mistaken(statement.span, message));
                }
                automaton.alphabet = alphabet;
            }
        }
        for statement in &text.body {
            let StatementKind::Monitor(paths) = &statement.kind else { continue };
            for path in paths {
                let event = self.event(path, scope)?;
                if !self.network.components[id].alphabet.contains(&event) {
                    return Err(mistaken(path.span, "this is monitored, and not in the alphabet"));
                }
                self.network.components[id].observed.insert(event);
            }
            if paths.is_empty() {
                let automaton = &mut self.network.components[id];
                automaton.observed = automaton.alphabet.clone();
            }
        }
        Ok(())
    }

    /// An event that an automaton takes part in.
    fn used_event(&mut self, path: &Path, scope: ScopeId) -> Result<usize> {
        let id = self.event(path, scope)?;
        let event = &self.network.events[id];
        if event.controllable.or(event.uncontrollable).is_none() {
            let construct = format!(
                "`{}`, an event that is neither controllable nor uncontrollable",
                event.name
            );
            return Err(unsupported(
                event.span,
                construct,
                "declare it `controllable` or `uncontrollable`",
            ));
        }
        Ok(id)
    }

    fn edge(
        &mut self,
        written: &'t tree::Edge,
        span: Span,
        (scope, id, source): (ScopeId, usize, usize),
    ) -> Result<()> {
        if written.labels.is_empty() {
            return Err(silent_edge(span));
        }
        let members = &self.outline.scopes[scope].members;
        let target =
            match written.target.as_ref().map(|name| (name, members.get(name.text.as_str()))) {
                None => source,
                Some((name, member)) => match member.map(|member| member.meaning) {
                    Some(Meaning::Location(target)) => target,
                    _ => {
                        let known =
                            self.network.components[id].states.iter().map(|it| it.name.as_str());
                        return Err(undeclared(name.span, "location", &name.text, known));
                    }
                },
            };
        let guard = self.conditions(&written.guards, scope)?;
        for (path, usage) in &written.labels {
            self.context.spend(3 + guard.size(), span)?;
            let event = self.used_event(path, scope)?;
            let mut edge =
                Edge { guard: guard.clone(), ..Edge::plain(source, event, target, path.span) };
            // What a receiver assigns depends on the sender.
            if !matches!(usage, Usage::Receive) {
                edge.updates = self.updates(&written.updates, scope)?.into_iter().collect();
            }
            match usage {
                Usage::Synchronise => self.network.components[id].add_edge(edge),
                _ => self.add_to_channel(edge, usage, &written.updates, (scope, id))?,
            }
        }
        Ok(())
    }

    /// All of them read the old values.
    pub(super) fn updates(&mut self, updates: &[Update], scope: ScopeId) -> Result<Assigned> {
        let mut assigned = Assigned::new();
        for update in updates {
            match update {
                Update::Assign(target, value) => {
                    self.assign(target, value, scope, &mut assigned)?
                }
                Update::Branches(branches) => self.branch(branches, scope, &mut assigned)?,
            }
        }
        Ok(assigned)
    }

    fn branch(
        &mut self,
        branches: &[(Vec<Expr>, Vec<Update>)],
        scope: ScopeId,
        assigned: &mut Assigned,
    ) -> Result<()> {
        let mut read = Vec::new();
        for (conditions, updates) in branches {
            read.push((self.conditions(conditions, scope)?, self.updates(updates, scope)?));
        }
        let written: BTreeSet<usize> = read.iter().flat_map(|(_, it)| it.keys().copied()).collect();
        for id in written {
            let (old, span) = (Term::Variable(id), branches[0].0[0].span);
            let cases =
                read.iter().map(|(when, it)| (when.clone(), it.get(&id).unwrap_or(&old).clone()));
            let value = Term::choice(cases.collect(), old);
            self.context.spend(read.len() + value.size(), span)?;
            self.record(id, value, span, assigned)?;
        }
        Ok(())
    }

    fn assign(
        &mut self,
        target: &Expr,
        value: &Expr,
        scope: ScopeId,
        assigned: &mut Assigned,
    ) -> Result<()> {
        if let (ExprKind::Tuple(targets), ExprKind::Tuple(values)) = (&target.kind, &value.kind)
            && targets.len() == values.len()
        {
            return targets
                .iter()
                .zip(values)
                .try_for_each(|(to, it)| self.assign(to, it, scope, assigned));
        }
        let value = self.evaluate(value, scope)?;
        self.assign_value(target, value, scope, assigned)
    }

    fn assign_value(
        &mut self,
        target: &Expr,
        value: Value,
        scope: ScopeId,
        assigned: &mut Assigned,
    ) -> Result<()> {
        let span = target.span;
        match (&target.kind, value) {
            (ExprKind::Tuple(targets), Value::Tuple(values)) if targets.len() == values.len() => {
                let mut pairs = targets.iter().zip(values);
                pairs.try_for_each(|(target, (_, value))| {
                    self.assign_value(target, value, scope, assigned)
                })
            }
            (ExprKind::Path(path), value) => {
                let found = self.find(path, scope)?;
                match found.member.meaning {
                    Meaning::Variable(id) if found.scope == scope => {
                        self.record(id, value.term(self.kind_of(id), span)?, span, assigned)
                    }
                    _ => Err(is_no(found, "discrete variable of this automaton", span)),
                }
            }
            _ => Err(mistaken(span, "expected a variable, or a tuple with one for each value")),
        }
    }

    fn record(&self, id: usize, value: Term, span: Span, assigned: &mut Assigned) -> Result<()> {
        let twice = |_| {
            Err(mistaken(span, format!("`{}` is assigned twice", self.network.variables[id].name)))
        };
        assigned.insert(id, value).map_or(Ok(()), twice)
    }
}

fn marks(statement: &StatementKind) -> Option<&[Expr]> {
    if let StatementKind::Marked(conditions) = statement { Some(conditions) } else { None }
}

fn initials(statement: &StatementKind) -> Option<&[Expr]> {
    if let StatementKind::Initial(conditions) = statement { Some(conditions) } else { None }
}
