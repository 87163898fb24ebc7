//! The `.xml` projects of Supremica, which came before its modules: automata without variables.

use rustc_hash::FxHashMap;

use super::context::{Context, Result, mistaken, repeated, undeclared, unsupported};
use super::conventions::leave_out_property;
use super::network::{Component, Edge, Event, Network, Requirement};
use super::text::Piece;
use super::xml::{self, Element};
use crate::model::Role;

/// These draw, animate or run a project.
const WITHOUT_MEANING: [&str; 4] = ["Layout", "Execution", "Animations", "UserInterface"];

/// The number that each `id` of an automaton stands for.
type Ids<'e> = FxHashMap<&'e str, usize>;

pub fn read(file: Piece, context: &mut Context) -> Result<Network> {
    let (project, _) = xml::parse(file, &["Automata", "SupremicaProject"], context)?;
    let comment = project.attribute("comment").unwrap_or_default().into();
    let mut network = Network { comment, ..Network::default() };
    let mut labels = Ids::default();
    for automaton in project.children.iter().filter(|it| !WITHOUT_MEANING.contains(&&*it.tag)) {
        if automaton.tag != "Automaton" {
            return Err(automaton.unknown());
        }
        let name = automaton.required("name")?;
        let role = match &*automaton.attribute("type").unwrap_or("Undefined").to_ascii_lowercase() {
            "plant" => Role::Plant,
            "specification" | "supervisor" => Role::Spec,
            "property" => {
                leave_out_property(automaton.span, context);
                continue;
            }
            other => {
                let help = "give it the type `Plant` or `Specification`";
                return Err(unsupported(
                    automaton.span,
                    format!("an automaton of the type `{other}`"),
                    help,
                ));
            }
        };
        let [events, states, transitions] = lists(automaton)?;
        let mut component = Component::new(name, role, automaton.span);
        component.comment = automaton.attribute("comment").unwrap_or_default().into();
        let events = read_events(&events, &mut labels, &mut network)?;
        component.alphabet.extend(events.values());
        network.components.push(component);
        let (id, states) = (network.components.len() - 1, read_states(&states, &mut network)?);
        for transition in transitions {
            let find = |ids: &Ids, kind, attribute| {
                let wanted = transition.required(attribute)?;
                ids.get(wanted)
                    .copied()
                    .ok_or_else(|| undeclared(transition.span, kind, wanted, []))
            };
            let (source, target) =
                (find(&states, "state", "source")?, find(&states, "state", "dest")?);
            let edge =
                Edge::plain(source, find(&events, "event", "event")?, target, transition.span);
            network.components[id].add_edge(edge);
        }
    }
    Ok(network)
}

/// The events, the states and the transitions of an automaton.
fn lists(automaton: &Element) -> Result<[Vec<&Element>; 3]> {
    const TAGS: [&str; 3] = ["Event", "State", "Transition"];
    let mut lists: [Vec<&Element>; 3] = Default::default();
    for list in automaton.children.iter().filter(|it| !WITHOUT_MEANING.contains(&&*it.tag)) {
        let kind = TAGS.iter().position(|&tag| list.tag.strip_suffix('s') == Some(tag));
        let kind = kind.ok_or_else(|| list.unknown())?;
        for member in &list.children {
            let stray =
                if member.tag == TAGS[kind] { member.children.first() } else { Some(member) };
            stray.map_or(Ok(()), |stray| Err(stray.unknown()))?;
            lists[kind].push(member);
        }
    }
    Ok(lists)
}

/// Automata share an event by its label.
fn read_events<'e>(
    list: &[&'e Element],
    labels: &mut Ids<'e>,
    network: &mut Network,
) -> Result<Ids<'e>> {
    let mut ids = Ids::default();
    for element in list {
        let (label, span) = (element.required("label")?, element.span);
        if !element.flag("prioritized", true)? {
            let help =
                "give the automaton a loop for the event in each state that has no edge for it";
            return Err(unsupported(span, "an event that is not prioritized", help));
        } else if element.flag("epsilon", false)? {
            return Err(unsupported(
                span,
                "an epsilon event",
                "make the automaton deterministic in its tool",
            ));
        }
        let id = *labels.entry(label).or_insert_with(|| {
            network.events.push(Event::new(label, span));
            network.events.len() - 1
        });
        network.events[id].claim_controllable(element.flag("controllable", true)?, span);
        if !element.flag("observable", true)? {
            network.events[id].unobservable.get_or_insert(span);
        }
        let key = element.attribute("id").unwrap_or(label);
        if ids.insert(key, id).is_some() {
            return Err(repeated(span, "event", key));
        }
    }
    Ok(ids)
}

/// Adds them to the last component.
fn read_states<'e>(list: &[&'e Element], network: &mut Network) -> Result<Ids<'e>> {
    let id = network.components.len() - 1;
    let (mut ids, mut initial, mut forbidden) = (Ids::default(), Vec::new(), Vec::new());
    for element in list {
        let (span, name) = (element.span, element.attribute("name"));
        let key = element
            .attribute("id")
            .or(name)
            .ok_or_else(|| mistaken(span, "this state has no name"))?;
        let state = network.components[id].add_state(
            name.unwrap_or(key),
            element.flag("accepting", false)?,
            span,
        );
        if ids.insert(key, state).is_some() {
            return Err(repeated(span, "state", key));
        }
        initial.extend(element.flag("initial", false)?.then_some((state, span)));
        forbidden.extend(element.flag("forbidden", false)?.then_some((state, span)));
    }
    network.components[id].start_at(&initial)?;
    for (state, span) in forbidden {
        network.requirements.push((Requirement::Never(network.at(id, state)), span));
    }
    Ok(ids)
}
