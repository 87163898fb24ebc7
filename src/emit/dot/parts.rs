//! Components as they are written. Nothing is composed.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use super::{GAP, Kind, escaped, folded, lines, write_head, write_layout, write_legend};
use crate::emit::code::describe;
use crate::model::{Component, ComponentId, Edge, EventId, Expr, Model, Open, Role};
use crate::source::Sources;
use crate::syntax::{Token, tokens};

pub fn write_parts(
    model: &Model,
    sources: &Sources,
    (name, parts): (&str, &[ComponentId]),
    out: &mut dyn Write,
) -> io::Result<()> {
    write_head(name, out)?;
    write_layout(
        parts.iter().map(|&id| model[id].states.len() + model[id].edges.len()).sum(),
        out,
    )?;
    let mut kinds = BTreeSet::new();
    for &id in parts {
        writeln!(out, "  subgraph cluster{} {{", id.0)?;
        writeln!(out, r##"  labelloc=t; labeljust=l; style=rounded; color="#b0b0b0";"##)?;
        let observed = match model.input(id) {
            Some(_) => writeln!(out, "  input{} [shape=cds, style=solid, label=\"input\"];", id.0)
                .map(|()| BTreeSet::new())?,
            None => {
                write_states(model, id, out)?;
                write_edges(model, sources, id, &mut kinds, out)?
            }
        };
        writeln!(out, "  label=\"{}\\l\";\n  }}", heading(model, id, &observed).join("\\l"))?;
    }
    write_legend(&kinds, false, out)?;
    writeln!(out, "}}")
}

/// Its name, and all that is no state and no arrow.
fn heading(model: &Model, id: ComponentId, observed: &BTreeSet<EventId>) -> Vec<String> {
    let component = &model[id];
    let role = if component.role == Role::Plant { "plant " } else { "spec " };
    let mut heading = vec![format!("{}{}", model.input(id).map_or(role, |_| ""), component.name)];
    for &own in component.variables.iter().filter(|&&own| model.is_written(own)) {
        let variable = &model[own];
        let kind = match &variable.enumeration {
            Some(enumeration) => enumeration.name.clone(),
            None if variable.boolean => "bool".into(),
            None => format!("{}..{}", variable.min, variable.max),
        };
        let first = match model.first_states.open.contains(&Open::Variable(own)) {
            true => "any".into(),
            false => variable.format(variable.initial.into()),
        };
        heading.push(format!("{}: {kind} = {first}", local(component, &variable.name)));
    }
    for condition in &model.first_states.conditions {
        let mut reads_it = false;
        condition.for_each_atom(&mut |atom| reads_it |= model.owner(atom) == Some(id));
        heading.extend(
            reads_it.then(|| folded(&format!("initially {}", describe::expr(model, condition)))),
        );
    }
    for event in component.alphabet.iter().map(|&it| &model[it]).filter(|it| it.can_pause()) {
        let (name, condition) =
            (local(component, &event.name), describe::expr(model, &event.paused));
        heading.push(folded(&format!("{name} paused when {condition}")));
    }
    let blocked = component.alphabet.iter().filter(|&&it| component.edges_on(it).is_empty());
    for (word, events) in [("observes", Vec::from_iter(observed)), ("blocks", blocked.collect())] {
        let names: Vec<_> = events.iter().map(|&&it| local(component, &model[it].name)).collect();
        heading
            .extend((!names.is_empty()).then(|| folded(&format!("{word} {}", names.join(", ")))));
    }
    heading.iter().map(|line| escaped(line).replace("\\n", "\\l")).collect()
}

fn local<'a>(component: &Component, name: &'a str) -> &'a str {
    name.strip_prefix(&component.name).and_then(|rest| rest.strip_prefix('.')).unwrap_or(name)
}

fn write_states(model: &Model, id: ComponentId, out: &mut dyn Write) -> io::Result<()> {
    let (component, part) = (&model[id], id.0);
    let has_marks = component.has_marks();
    for (number, state) in component.states.iter().enumerate() {
        let ring = if has_marks && state.marked != Expr::FALSE { ", peripheries=2" } else { "" };
        let at_times = match state.marked.constant() {
            Some(_) => String::new(),
            None => escaped(&format!(
                "\n{}",
                folded(&format!("marked when {}", describe::expr(model, &state.marked)))
            )),
        };
        writeln!(out, "  s{part}_{number} [label=\"{}{at_times}\"{ring}];", escaped(&state.name))?;
    }
    if !model.first_states.open.contains(&Open::State(id)) {
        writeln!(out, "  start{part} [shape=point, width=0.08];")?;
        writeln!(out, "  start{part} -> s{part}_{};", component.initial.0)?;
    }
    Ok(())
}

/// Gives the events on which the component stays where no edge is written.
fn write_edges(
    model: &Model,
    sources: &Sources,
    id: ComponentId,
    kinds: &mut BTreeSet<Kind>,
    out: &mut dyn Write,
) -> io::Result<BTreeSet<EventId>> {
    let (mut arrows, mut observed) = (BTreeMap::<_, Vec<String>>::new(), BTreeSet::new());
    for edge in &model[id].edges {
        let Some(clauses) = clauses(sources, edge) else {
            observed.insert(edge.event);
            continue;
        };
        let event = &model[edge.event];
        let kind = match event.prohibitible {
            _ if model.is_tick(edge.event) => Kind::Tick,
            true => Kind::Prohibitible,
            false => Kind::Uncontrollable,
        };
        let label = format!("{}{}", local(&model[id], &event.name), timing(model, edge.event));
        arrows.entry((edge.source, edge.target, kind, clauses)).or_default().push(label);
    }
    for ((source, target, kind, clauses), events) in arrows {
        let events = lines(&Vec::from_iter(events.iter().map(String::as_str)));
        let label = [events, escaped(&folded(&clauses))].join("\\n");
        let label = label.strip_suffix("\\n").filter(|_| clauses.is_empty()).unwrap_or(&label);
        let (part, style) = (id.0, kind.attributes());
        writeln!(
            out,
            "  s{part}_{} -> s{part}_{} [label=\"{GAP}{label}{GAP}\", {style}];",
            source.0, target.0
        )?;
        kinds.insert(kind);
    }
    Ok(observed)
}

fn timing(model: &Model, id: EventId) -> String {
    let event = &model[id];
    let forcible = if event.forcible { " forcible" } else { "" };
    match (event.lower, event.upper) {
        (0, None) => forcible.into(),
        (lower, upper) => format!(" {}{forcible}", model.describe_bounds(lower, upper)),
    }
}

/// The `when` and the `do` of an edge, in the words of its source. `None` for one that is only implied.
pub fn clauses(sources: &Sources, edge: &Edge) -> Option<String> {
    let text = sources.text(edge.span.file)[edge.span.range()].strip_suffix(';')?;
    let mut words = tokens(text);
    words.retain(|token| !token.is_comment());
    words.truncate(
        words.iter().position(|it| matches!(it.text(text), "->" | "→")).unwrap_or(words.len()),
    );
    // An event may be called `when` or `do`, but not straight after another name.
    let begins = |pair: &[Token]| {
        matches!(pair[1].text(text), "when" | "do")
            && (pair[0].is_name() || pair[0].text(text) == "]")
    };
    let pairs = words.windows(2).skip_while(|pair| !begins(pair));
    let spaced =
        |pair: &[Token]| [if pair[0].end < pair[1].start { " " } else { "" }, pair[1].text(text)];
    Some(pairs.flat_map(spaced).collect::<String>().trim_start().into())
}
