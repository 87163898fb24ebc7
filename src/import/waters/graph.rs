//! The nodes and edges of a component.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::environment::Environment;
use super::events::Marks;
use super::hazards::Fault;
use crate::import::context::{Result, repeated, undeclared, unsupported};
use crate::import::network::{Edge, Requirement};
use crate::import::term::Term;
use crate::import::xml::Element;
use crate::source::Span;

/// The nodes of a graph, by name.
type Nodes<'e> = FxHashMap<&'e str, Node<'e>>;

enum Node<'e> {
    State(usize),
    Group(Vec<&'e Element>),
}

impl Reader<'_, '_> {
    /// All states come first, since a guard may test any of them.
    pub(super) fn read_graphs(&mut self) -> Result<()> {
        let graphs = std::mem::take(&mut self.graphs);
        let read = graphs.iter().enumerate().map(|(id, (graph, env))| self.states(id, graph, env));
        for (id, (nodes, edges)) in read.collect::<Result<Vec<_>>>()?.into_iter().enumerate() {
            edges.into_iter().try_for_each(|edge| self.edge(id, edge, &nodes, &graphs[id].1))?;
        }
        Ok(())
    }

    /// Adds the states of a graph, and gives its nodes and its edges.
    fn states<'e>(
        &mut self,
        id: usize,
        graph: &'e Element,
        env: &Environment,
    ) -> Result<(Nodes<'e>, Vec<&'e Element>)> {
        let (mut nodes, mut edges) = (Vec::new(), Vec::new());
        let mut blocks_accepting = false;
        for part in &graph.children {
            match &*part.tag {
                "NodeList" => nodes.extend(part.children.iter().map(|node| &**node)),
                "EdgeList" => edges.extend(part.children.iter().map(|edge| &**edge)),
                "LabelBlock" => {
                    let (blocked, marks) = self.labels(&part.children, env)?;
                    self.network.components[id].alphabet.extend(blocked);
                    blocks_accepting |= marks.accepting;
                }
                _ => return Err(part.unknown()),
            }
        }
        let (nodes, marks) = self.nodes(id, &nodes, env)?;
        // A component that never mentions `:accepting` is marked everywhere.
        let indifferent = !blocks_accepting && !marks.iter().any(|marks| marks.accepting);
        for (index, marks) in marks.iter().enumerate() {
            let here = self.network.at(id, index);
            let state = &mut self.network.components[id].states[index];
            state.marked = Term::Truth(indifferent || marks.accepting);
            if marks.forbidden {
                self.network.requirements.push((Requirement::Never(here), state.span));
            }
        }
        Ok((nodes, edges))
    }

    /// Adds the states, and gives the marks of each.
    fn nodes<'e>(
        &mut self,
        id: usize,
        elements: &[&'e Element],
        env: &Environment,
    ) -> Result<(Nodes<'e>, Vec<Marks>)> {
        let (mut nodes, mut initial, mut marked) = (Nodes::default(), Vec::new(), Vec::new());
        for element in elements {
            let (name, span) = (element.required("Name")?, element.span);
            self.context.spend(4 + name.len() / 8, span)?;
            let mut members = Vec::new();
            for part in &element.children {
                match &*part.tag {
                    "EventList" => {
                        marked.push((name, span, self.marks(&part.children, env, span)?))
                    }
                    "NodeRef" if element.tag == "GroupNode" => members.push(&**part),
                    _ => return Err(part.unknown()),
                }
            }
            self.context.spend(members.len(), span)?;
            let node = match &*element.tag {
                "GroupNode" => Node::Group(members),
                "SimpleNode" => {
                    let state = self.network.components[id].add_state(name, false, span);
                    initial.extend(element.flag("Initial", false)?.then_some((state, span)));
                    Node::State(state)
                }
                _ => return Err(element.unknown()),
            };
            if nodes.insert(name, node).is_some() {
                return Err(repeated(span, "node", name));
            }
        }
        self.network.components[id].start_at(&initial)?;
        let mut marks = vec![Marks::default(); self.network.components[id].states.len()];
        for (name, span, given) in marked {
            for state in self.states_of(name, span, &nodes)? {
                marks[state].accepting |= given.accepting;
                marks[state].forbidden |= given.forbidden;
            }
        }
        Ok((nodes, marks))
    }

    /// The state of this name, or all those in the group of this name.
    fn states_of(&mut self, name: &str, span: Span, nodes: &Nodes) -> Result<Vec<usize>> {
        let (mut states, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = vec![(name, span)];
        while let Some((name, span)) = waiting.pop() {
            self.context.spend(1, span)?;
            match nodes.get(name) {
                _ if !seen.insert(name) => {}
                Some(Node::State(state)) => states.push(*state),
                Some(Node::Group(members)) => {
                    for member in members {
                        waiting.push((member.required("Name")?, member.span));
                    }
                }
                None => {
                    let mut known: Vec<&str> = nodes.keys().copied().collect();
                    known.sort_unstable();
                    return Err(undeclared(span, "node", name, known));
                }
            }
        }
        Ok(states)
    }

    fn edge(&mut self, id: usize, edge: &Element, nodes: &Nodes, env: &Environment) -> Result<()> {
        let span = edge.span;
        if edge.tag != "Edge" {
            return Err(edge.unknown());
        }
        let (mut events, mut blocks, mut labelled) = (Vec::new(), Vec::new(), false);
        for part in &edge.children {
            match &*part.tag {
                "GuardActionBlock" => blocks.push(&**part),
                "LabelBlock" => {
                    for label in &part.children {
                        events.extend(self.chosen_events(label, env)?);
                    }
                    labelled |= !part.children.is_empty();
                }
                _ => return Err(part.unknown()),
            }
        }
        if !labelled {
            return Err(unsupported(span, "an edge without an event", "give it one, or remove it"));
        }
        let sources = self.states_of(edge.required("Source")?, span, nodes)?;
        let targets = self.states_of(edge.required("Target")?, span, nodes)?;
        self.network.components[id].alphabet.extend(events.iter().filter_map(|(_, event)| *event));
        let strays =
            Term::any(events.iter().filter(|(_, it)| it.is_none()).map(|(when, _)| when.clone()));
        let labels: usize = events.iter().map(|(condition, _)| condition.size()).sum();
        for effect in self.effects(&blocks, env)? {
            self.note_hazard(
                Term::all([effect.guard.clone(), strays.clone()]),
                Fault::Index,
                span,
            )?;
            let copies = [sources.len(), targets.len(), labels, 3 + effect.size()];
            self.context.spend(copies.into_iter().fold(1, usize::saturating_mul), span)?;
            let updates: Vec<_> = effect.updates.into_iter().collect();
            for (&source, &target) in
                sources.iter().flat_map(|s| targets.iter().map(move |t| (s, t)))
            {
                for (chosen, event) in events.iter().filter_map(|(it, event)| Some((it, (*event)?)))
                {
                    let (guard, updates) =
                        (Term::all([effect.guard.clone(), chosen.clone()]), updates.clone());
                    let edge = Edge { source, event, guard, updates, target, span };
                    self.network.components[id].add_edge(edge);
                }
            }
        }
        Ok(())
    }
}
