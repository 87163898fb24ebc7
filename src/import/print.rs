//! A network as `.tdes` text, ready for the formatter.

use std::borrow::Cow;

use super::context::{Context, Result};
use super::draft::Draft;
use super::network::{Component, Event, Network, Requirement};
use super::notation::{self, Naming, grouped, rows};
use super::term::Term;
use crate::model::Role;
use crate::source::Span;
use crate::syntax::quote_name;

/// `clock` is the old name of `tick`, and `start` stands for the model as a whole.
pub fn print(
    network: &Network,
    clock: Option<&str>,
    start: Span,
    context: &Context,
) -> Result<Draft> {
    let mut printer = Printer { network, draft: Draft::opening(network, clock, start, context)? };
    for enumeration in &network.enums {
        let literals =
            enumeration.literals.iter().map(|&id| quote_name(&network.literals[id].name));
        let (name, literals) = (quote_name(&enumeration.name), Vec::from_iter(literals).join(", "));
        printer.draft.line(&format!("enum {name} {{ {literals} }}"), enumeration.span)?;
    }
    printer.draft.gap();
    printer.events()?;
    let mut owned = vec![Vec::new(); network.components.len()];
    network.variables.iter().enumerate().for_each(|(id, variable)| owned[variable.owner].push(id));
    for role in [Role::Plant, Role::Spec] {
        for (id, component) in network.components.iter().enumerate().filter(|(_, c)| c.role == role)
        {
            printer.draft.gap();
            printer.component(id, component, &owned[id])?;
        }
    }
    printer.draft.gap();
    let outside = |term| notation::term(term, &mut Place { network, inside: None });
    for (condition, span) in &network.starts {
        printer.draft.line(&format!("initially {};", outside(condition)), *span)?;
    }
    for overlap in &network.overlaps {
        let event = overlap.event.map(|event| printer.event(event).into());
        printer.draft.add_probe(event, &outside(&overlap.condition));
    }
    for (requirement, span) in &network.requirements {
        let rule = match requirement {
            Requirement::Never(states) => format!("never {}", outside(states)),
            Requirement::OnlyWhen(event, condition) => {
                format!("{} only when {}", printer.event(*event), outside(condition))
            }
        };
        printer.draft.line(&format!("require {rule};"), *span)?;
    }
    Ok(printer.draft)
}

struct Printer<'n> {
    network: &'n Network,
    draft: Draft,
}

impl<'n> Printer<'n> {
    fn event(&self, id: usize) -> Cow<'n, str> {
        let is_tick = self.network.tick == Some(id);
        if is_tick { "tick".into() } else { quote_name(&self.network.events[id].name) }
    }

    fn list(&self, events: impl IntoIterator<Item = usize>) -> Vec<String> {
        rows(events.into_iter().map(|event| self.event(event)))
    }

    fn events(&mut self) -> Result<()> {
        let network = self.network;
        let used = network.alphabet(Role::Plant);
        let declared = (0..network.events.len())
            .filter(|&id| network.tick != Some(id) && network.events[id].outcomes.is_none());
        let (used, unused): (Vec<usize>, _) = declared.partition(|id| used.contains(id));
        for (ending, events) in grouped(used, |&id| declaration_ending(&network.events[id])) {
            let span = network.events[events[0]].span;
            for row in self.list(events) {
                self.draft.line(&format!("event {row}{ending}"), span)?;
            }
        }
        if !unused.is_empty() {
            self.draft.gap();
            let names = self.list(unused).join(", ");
            self.draft.comment(&format!("Declared in the source, and in no automaton: {names}."));
        }
        Ok(())
    }

    fn component(&mut self, id: usize, component: &Component, variables: &[usize]) -> Result<()> {
        let (network, keyword) = (self.network, notation::keywords(component.role).0);
        let mut place = Place { network, inside: Some(id) };
        self.draft.comment(&component.comment);
        self.draft
            .line(&format!("{keyword} {} {{", quote_name(&component.name)), component.span)?;
        let head = self.draft.text.len();

        for (keyword, events) in
            [("alphabet", component.blocked()), ("observes", component.observed.clone())]
        {
            for row in self.list(events) {
                self.draft.line(&format!("{keyword} {row};"), component.span)?;
            }
        }
        for variable in variables.iter().map(|&variable| &network.variables[variable]) {
            let domain = match network.enumeration_of(variable) {
                Some(enumeration) => quote_name(&enumeration.name).into(),
                None => notation::range(&variable.ends(), &mut place),
            };
            let first = notation::first_value(variable.initial.as_ref(), &mut place);
            self.draft.line(
                &format!("var {}: {domain} = {first};", quote_name(&variable.name)),
                variable.span,
            )?;
        }
        if component.initial.len() > 1 {
            let states = Term::any(component.initial.iter().map(|&state| Term::At(id, state)));
            self.draft.line(
                &format!("initially {};", notation::term(&states, &mut place)),
                component.span,
            )?;
        }
        if self.draft.text.len() > head {
            self.draft.gap();
        }

        for (index, (state, edges)) in component.states.iter().zip(component.leaving()).enumerate()
        {
            let (name, is_initial) = (quote_name(&state.name), component.initial == [index]);
            let head = notation::state_head(
                component.role,
                &name,
                is_initial,
                component.written_mark(index),
                &mut place,
            );
            self.draft.line(&head, state.span)?;
            let outcomes = grouped(edges, |edge| {
                notation::outcome(
                    edge,
                    Some(&quote_name(&component.states[edge.target].name)),
                    &mut place,
                )
            });
            for (outcome, edges) in outcomes {
                for row in self.list(edges.iter().map(|edge| edge.event)) {
                    self.draft.line(&format!("{row}{outcome};"), edges[0].span)?;
                }
            }
            self.draft.line("}", state.span)?;
        }
        self.draft.line("}", component.span)
    }
}

/// Inside a component, or outside all of them.
struct Place<'n> {
    network: &'n Network,
    inside: Option<usize>,
}

impl Naming for Place<'_> {
    fn name(&mut self, part: &Term, type_is_known: bool) -> String {
        let Network { components, variables, enums, literals, .. } = self.network;
        let (holder, name) = match *part {
            Term::Literal(id) => {
                let enumeration = &enums[literals[id].enumeration].name;
                (Some(enumeration).filter(|_| !type_is_known), &literals[id].name)
            }
            Term::Variable(id) => {
                let owner = Some(variables[id].owner).filter(|&owner| self.inside != Some(owner));
                (owner.map(|owner| &components[owner].name), &variables[id].name)
            }
            Term::At(id, state) => (Some(&components[id].name), &components[id].states[state].name),
            _ => unreachable!("only the reader of CIF leaves other names in a network"),
        };
        Vec::from_iter(holder.into_iter().chain([name]).map(|name| quote_name(name))).join(".")
    }
}

fn declaration_ending(event: &Event) -> String {
    let word = |flag: Option<Span>, word| if flag.is_some() { word } else { "" };
    [
        word(event.controllable, " prohibitible"),
        word(event.forcible, " forcible"),
        ";",
        word(event.unobservable, " // unobservable in the source"),
    ]
    .concat()
}
