//! The `.fsm` files of DESUMA, UMDES and MDESops.

use std::iter::Peekable;

use rustc_hash::FxHashMap;

use super::context::{Context, Result, damaged, repeated, undeclared, unsupported};
use super::network::{Component, Edge, Event, Network};
use super::text::{Piece, whole_number};
use crate::model::Role;

/// A file may hold several automata, one after the other.
pub fn read(file: Piece, stem: &str, role: Role, context: &mut Context) -> Result<Network> {
    let mut lines = file.lines().filter(|line| !is_comment(line.text)).peekable();
    let (mut events, mut components) = (Events::default(), Vec::new());
    while components.is_empty() || lines.peek().is_some() {
        components.push(automaton(&mut lines, (file, role), &mut events, context)?);
    }
    let is_alone = components.len() == 1;
    for (number, component) in (1..).zip(&mut components) {
        component.name = if is_alone { stem.into() } else { format!("{stem}_{number}") };
        component
            .start_at((!component.states.is_empty()).then_some((0, component.span)).as_slice())?;
    }
    Ok(Network { events: events.list, components, ..Network::default() })
}

fn automaton<'a>(
    lines: &mut Peekable<impl Iterator<Item = Piece<'a>>>,
    (file, role): (Piece, Role),
    events: &mut Events<'a>,
    context: &mut Context,
) -> Result<Component> {
    let mut next = |wanted: &dyn Fn() -> String| {
        let ended = || damaged(file.last_line(), format!("the file ends before {}", wanted()));
        lines.next().ok_or_else(ended)
    };
    let count = next(&|| "the number of states".into())?;
    let total = context.admit(count.number("the number of states")?, "states", count.span)?;

    let mut component = Component::new("", role, count.span);
    context.spend(16, count.span)?;
    let mut states = FxHashMap::default();
    let mut transitions = Vec::new();
    for source in 0..total {
        let line = next(&|| format!("state {} of {total}", source + 1))?;
        let [name, marked, leaving] = fields(line)[..] else {
            let message = "expected a state: its name, 1 or 0 for marked, and how many transitions";
            return Err(damaged(line.span, message));
        };
        if states.insert(name.text, source).is_some() {
            return Err(repeated(name.span, "state", name.text));
        }
        component.add_state(name.text, either(marked, "1", "0")?, name.span);
        let declared = leaving.number("the number of transitions")?;
        for _ in 0..context.admit(declared, "transitions", leaving.span)? {
            let line = next(&|| format!("the last transition of the state `{}`", name.text))?;
            match fields(line)[..] {
                [event, target, control, observation] => {
                    let event = events.declare(event, control, observation)?;
                    transitions.push((source, event, target, line.span));
                }
                [_, _, _, _, chance] if chance.text.parse::<f64>().is_ok() => {
                    let help = "remove the fifth column to import what is possible";
                    return Err(unsupported(chance.span, "probabilities", help));
                }
                _ => {
                    let message = "expected a transition: event, target, c or uc, and o or uo";
                    return Err(damaged(line.span, message));
                }
            }
        }
    }

    // Events that are on no transition may follow.
    let goes_on = |line: &Piece| whole_number(line.text).is_none();
    if let Some(line) =
        lines.next_if(goes_on).filter(|line| !line.text.eq_ignore_ascii_case("events"))
    {
        let message = format!("the file goes on after the {total} states that it announces");
        return Err(damaged(line.span, message));
    }
    while let Some(line) = lines.next_if(goes_on) {
        context.spend(4, line.span)?;
        let [event, control, observation] = fields(line)[..] else {
            return Err(damaged(line.span, "expected an event: its name, c or uc, and o or uo"));
        };
        component.alphabet.insert(events.declare(event, control, observation)?);
    }

    for (source, event, target, span) in transitions {
        let Some(&target) = states.get(target.text) else {
            let known = component.states.iter().map(|state| state.name.as_str());
            return Err(undeclared(target.span, "state", target.text, known));
        };
        component.add_edge(Edge::plain(source, event, target, span));
    }
    Ok(component)
}

#[derive(Default)]
struct Events<'a> {
    list: Vec<Event>,
    ids: FxHashMap<&'a str, usize>,
}

impl<'a> Events<'a> {
    fn declare(&mut self, name: Piece<'a>, control: Piece, observation: Piece) -> Result<usize> {
        let id = *self.ids.entry(name.text).or_insert_with(|| {
            self.list.push(Event::new(name.text, name.span));
            self.list.len() - 1
        });
        self.list[id].claim_controllable(either(control, "c", "uc")?, control.span);
        if !either(observation, "o", "uo")? {
            self.list[id].unobservable.get_or_insert(observation.span);
        }
        Ok(id)
    }
}

/// Tabs separate the fields, so a name may hold spaces. An editor may have expanded the tabs.
fn fields(line: Piece<'_>) -> Vec<Piece<'_>> {
    const ENOUGH: usize = 6;
    if line.text.contains('\t') {
        line.split(|letter| letter == '\t').take(ENOUGH).collect()
    } else {
        line.words().take(ENOUGH).collect()
    }
}

fn is_comment(line: &str) -> bool {
    (line.starts_with('#') || line.starts_with("//")) && !line.contains('\t')
}

fn either(field: Piece, yes: &str, no: &str) -> Result<bool> {
    match [yes, no].iter().position(|word| field.text.eq_ignore_ascii_case(word)) {
        Some(index) => Ok(index == 0),
        None => Err(damaged(field.span, format!("expected `{yes}` or `{no}`"))),
    }
}
