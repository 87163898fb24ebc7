//! Events and propositions: declarations, arrays, aliases and lists.

use std::rc::Rc;

use super::environment::{Environment, Name, is_identifier};
use super::{Argument, Reader};
use crate::import::context::{Failure, Result, left_out, mistaken, repeated, undeclared};
use crate::import::network::Event;
use crate::import::term::Term;
use crate::import::xml::Element;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Event(usize),
    Accepting,
    Forbidden,
    OtherProposition,
}

/// One of the labels that a name stands for, with the indices that would single it out.
#[derive(Clone)]
pub struct Member {
    indices: Vec<String>,
    label: Label,
}

/// What the propositions of a node or of a variable's marking say.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    pub accepting: bool,
    pub forbidden: bool,
    other: bool,
}

impl Reader<'_, '_> {
    pub(super) fn declare_event(
        &mut self,
        declaration: &Element,
        env: &Environment,
        given: Option<Argument>,
    ) -> Result<()> {
        let (name, body) = self.declared_name(declaration, env)?;
        let span = declaration.span;
        if let Some(Argument { binding, env: outer }) = given {
            let members = self.members_of(&binding.children, outer)?;
            return self.register(&name, env, members, span);
        }
        let controllable = match declaration.required("Kind")? {
            "CONTROLLABLE" => Some(true),
            "UNCONTROLLABLE" => Some(false),
            "PROPOSITION" => None,
            other => return Err(mistaken(span, format!("`{other}` is no kind of event"))),
        };
        let unobservable = (!declaration.flag("Observable", true)?).then_some(span);
        let mut members = Vec::new();
        for indices in self.array_indices(body, env)? {
            let label = match controllable {
                None => proposition(&name.base).unwrap_or(Label::OtherProposition),
                Some(controllable) => {
                    let element = Name { base: name.to_string(), indices: indices.clone() };
                    let element = env.qualified(&element.to_string());
                    self.context.spend(element.len() / 8, span)?;
                    let mut event = Event { unobservable, ..Event::new(element, span) };
                    event.claim_controllable(controllable, span);
                    self.network.events.push(event);
                    Label::Event(self.network.events.len() - 1)
                }
            };
            members.push(Member { indices, label });
        }
        self.register(&name, env, members, span)
    }

    /// Every combination of indices of an array. A single event has the empty one.
    fn array_indices(
        &mut self,
        body: &[Rc<Element>],
        env: &Environment,
    ) -> Result<Vec<Vec<String>>> {
        if let Some(other) = body.iter().find(|list| list.tag != "RangeList") {
            return Err(other.unknown());
        }
        let mut combinations = vec![vec![]];
        for (dimension, range) in (1..).zip(body.iter().flat_map(|list| &list.children)) {
            let values = self.members(range, env)?;
            let count = combinations.len() as u64 * values.len() as u64;
            let count = self.context.admit(count, "events", range.span)?;
            self.context.spend(count * (dimension - 1), range.span)?;
            let mut longer = Vec::new();
            for start in &combinations {
                for value in &values {
                    let indices = [&start[..], &[self.index_text(value)]].concat();
                    self.context.spend(indices.iter().map(|i| i.len() / 8).sum(), range.span)?;
                    longer.push(indices);
                }
            }
            combinations = longer;
        }
        Ok(combinations)
    }

    pub(super) fn event_alias(&mut self, alias: &Element, env: &Environment) -> Result<()> {
        let (name, body) = self.declared_name(alias, env)?;
        let members = self.members_of(body, env)?;
        self.register(&name, env, members, alias.span)
    }

    /// Enters `a[1][2]` under `a`, `a[1]` and `a[1][2]`: fewer indices stand for all the rest.
    fn register(
        &mut self,
        name: &Name,
        env: &Environment,
        members: Vec<Member>,
        span: Span,
    ) -> Result<()> {
        if self.events.insert(env.qualified(&name.to_string()), vec![]).is_some() {
            return Err(repeated(span, "event", name));
        }
        for member in members {
            let indices = [&name.indices[..], &member.indices].concat();
            let mut key = env.qualified(&name.base);
            for given in 0..=indices.len() {
                let rest = indices[given..].to_vec();
                let size =
                    key.len() / 8 + rest.iter().map(|index| 1 + index.len() / 8).sum::<usize>();
                self.context.spend(1 + size, span)?;
                let entry = self.events.entry(key.clone()).or_default();
                entry.push(Member { indices: rest, label: member.label });
                key.extend(indices.get(given).map(|index| format!("[{index}]")));
            }
        }
        Ok(())
    }

    fn members_of(&mut self, list: &[Rc<Element>], env: &Environment) -> Result<Vec<Member>> {
        let mut members = Vec::new();
        self.expand(list, env, &mut |reader, identifier, env| {
            let name = reader.name(identifier, env)?.to_string();
            match (reader.events.get(&env.qualified(&name)), proposition(&name)) {
                (Some(found), _) => {
                    let indices = found.iter().flat_map(|member| &member.indices);
                    let size = found.len() + indices.map(|i| 1 + i.len() / 8).sum::<usize>();
                    reader.context.spend(size, identifier.span)?;
                    members.extend_from_slice(found);
                }
                (None, Some(label)) => members.push(Member { indices: vec![], label }),
                (None, None) => {
                    let known = env.visible(reader.events.keys());
                    return Err(undeclared(identifier.span, "event", &name, known));
                }
            }
            Ok(())
        })?;
        Ok(members)
    }

    /// The events of a list, and what its propositions say.
    pub(super) fn labels(
        &mut self,
        list: &[Rc<Element>],
        env: &Environment,
    ) -> Result<(Vec<usize>, Marks)> {
        let (mut events, mut marks) = (Vec::new(), Marks::default());
        for item in list {
            for member in self.members_of(std::slice::from_ref(item), env)? {
                match member.label {
                    Label::Event(event) => events.push(event),
                    Label::Accepting => marks.accepting = true,
                    Label::Forbidden => marks.forbidden = true,
                    Label::OtherProposition => {
                        marks.other = true;
                        let what = "the propositions other than `:accepting` and `:forbidden` are";
                        let reason = "synthesis does not use them; to keep the states of one in reach, write a `cover`";
                        self.context.warn(left_out(item.span, what, reason));
                    }
                }
            }
        }
        Ok((events, marks))
    }

    /// The events of a label, each with the condition under which the label is that event.
    /// `None` stands for an index that leaves its array.
    pub(super) fn chosen_events(
        &mut self,
        label: &Rc<Element>,
        env: &Environment,
    ) -> Result<Vec<(Term, Option<usize>)>> {
        let names = if is_identifier(label) { self.names(label, env)? } else { vec![] };
        let mut chosen = Vec::new();
        for (condition, name) in names.iter().filter(|(condition, _)| *condition != Term::TRUE) {
            let members = self.events.get(&env.qualified(&name.to_string()));
            self.context
                .spend(members.map_or(0, Vec::len).saturating_mul(condition.size()), label.span)?;
            chosen.extend(members.is_none().then(|| (condition.clone(), None)));
            for member in members.into_iter().flatten() {
                let Label::Event(event) = member.label else {
                    return Err(labelling_proposition(label.span));
                };
                chosen.push((condition.clone(), Some(event)));
            }
        }
        if chosen.is_empty() {
            let (events, marks) = self.labels(std::slice::from_ref(label), env)?;
            if marks.accepting || marks.forbidden || marks.other {
                return Err(labelling_proposition(label.span));
            }
            chosen.extend(events.into_iter().map(|event| (Term::TRUE, Some(event))));
        }
        Ok(chosen)
    }

    /// What a list says that may hold only propositions.
    pub(super) fn marks(
        &mut self,
        list: &[Rc<Element>],
        env: &Environment,
        span: Span,
    ) -> Result<Marks> {
        let (events, marks) = self.labels(list, env)?;
        match events.first().map(|&event| &self.network.events[event].name) {
            Some(name) => Err(mistaken(span, format!("`{name}` is an event, not a proposition"))),
            None => Ok(marks),
        }
    }
}

/// These two mean the same in every instance, declared or not.
fn proposition(name: &str) -> Option<Label> {
    match name {
        ":accepting" => Some(Label::Accepting),
        ":forbidden" => Some(Label::Forbidden),
        _ => None,
    }
}

fn labelling_proposition(span: Span) -> Failure {
    mistaken(span, "a proposition cannot label an edge")
}
