//! A map of components and what they share: events, guards that read another, and requirements.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use super::{GAP, escaped, folded, lines, write_head, write_keys, write_layout};
use crate::lower::System;
use crate::model::{ComponentId, EventId, Expr, Model, Role, Rule};

/// With more boxes than this, the innermost groups become one box each.
const MOST_BOXES: usize = 60;

type Boxes = BTreeSet<usize>;

/// Which box shows each component. One outside the map has none.
struct Atlas<'a> {
    model: &'a Model,
    /// Each with its components.
    boxes: Vec<(&'a str, Vec<ComponentId>)>,
    places: Vec<Option<usize>>,
}

#[derive(Default)]
struct Links<'a> {
    /// The events that just these boxes share.
    shared: BTreeMap<Boxes, Vec<&'a str>>,
    /// From the box that is read to its reader, and whether a requirement does the reading.
    reads: BTreeSet<(usize, usize, bool)>,
    /// The other requirements, by the boxes that they speak of.
    rules: BTreeMap<Boxes, Vec<String>>,
}

pub fn write_map(
    system: &System,
    (name, parts): (&str, &[ComponentId]),
    out: &mut dyn Write,
) -> io::Result<()> {
    let atlas = Atlas::new(&system.model, parts);
    let Links { shared, reads, rules } = atlas.links(system);
    write_head(name, out)?;
    writeln!(out, "  rankdir=LR;")?;
    let arrows: usize = shared.keys().chain(rules.keys()).map(BTreeSet::len).sum();
    write_layout(atlas.boxes.len() + arrows + reads.len(), out)?;
    atlas.write_boxes(out)?;
    for (number, (boxes, events)) in shared.iter().enumerate() {
        if let [one, other] = Vec::from_iter(boxes)[..] {
            writeln!(
                out,
                "  b{one} -> b{other} [dir=none, label=\"{GAP}{}{GAP}\"];",
                lines(events)
            )?;
        } else {
            writeln!(out, "  e{number} [shape=plain, label=\"{}\"];", lines(events))?;
            boxes.iter().try_for_each(|it| writeln!(out, "  b{it} -> e{number} [dir=none];"))?;
        }
    }
    for (read, reader, by_rule) in reads {
        let style =
            if by_rule { r##"color="#0060a8", arrowhead=empty"## } else { r##"color="#707070""## };
        writeln!(out, "  b{read} -> b{reader} [style=dashed, {style}];")?;
    }
    for (number, (boxes, titles)) in rules.iter().enumerate() {
        let label = lines(&Vec::from_iter(titles.iter().map(String::as_str)));
        writeln!(
            out,
            r##"  r{number} [shape=note, style=solid, color="#c04000", label="{label}"];"##
        )?;
        let style = r##"dir=none, style=dotted, color="#c04000""##;
        boxes.iter().try_for_each(|it| writeln!(out, "  b{it} -> r{number} [{style}];"))?;
    }
    let keys = [
        ("black", "────", "events that they take together"),
        ("#707070", "- - - ►", "is read by a guard or an update of"),
        ("#0060a8", "- - - ▷", "is read by an <i>only when</i> on an event of"),
        ("#c04000", "· · · ·", "is named in this requirement"),
    ];
    write_keys(keys.into_iter(), out)?;
    writeln!(out, "}}")
}

/// The name of the group that lies so deep, or the whole name.
fn prefix(name: &str, depth: usize) -> &str {
    name.match_indices('.').nth(depth).map_or(name, |(end, _)| &name[..end])
}

impl<'a> Atlas<'a> {
    fn new(model: &'a Model, parts: &[ComponentId]) -> Self {
        let at_depth = |depth| {
            let mut boxes = BTreeMap::<_, Vec<_>>::new();
            parts
                .iter()
                .for_each(|&id| boxes.entry(prefix(&model[id].name, depth)).or_default().push(id));
            boxes
        };
        let (mut depth, mut boxes) = (0, at_depth(0));
        while boxes.len() < parts.len()
            && depth
                < parts.iter().map(|&id| model[id].name.matches('.').count()).max().unwrap_or(0)
        {
            let finer = at_depth(depth + 1);
            if finer.len() > MOST_BOXES && boxes.len() > 1 {
                break;
            }
            (depth, boxes) = (depth + 1, finer);
        }
        let mut boxes: Vec<_> = boxes.into_iter().collect();
        boxes.sort_by_key(|(_, members)| members[0]);
        let mut places = vec![None; model.components.len()];
        for (place, (_, members)) in boxes.iter().enumerate() {
            members.iter().for_each(|id| places[id.index()] = Some(place));
        }
        Self { model, boxes, places }
    }

    fn write_boxes(&self, out: &mut dyn Write) -> io::Result<()> {
        for (place, (name, members)) in self.boxes.iter().enumerate() {
            let (name, style) = match members[..] {
                [only] => (
                    escaped(&self.model[only].name),
                    match self.model[only].role {
                        _ if self.model.input(only).is_some() => "shape=cds, style=solid",
                        Role::Plant => r##"style="rounded,filled", fillcolor="#e8eef4""##,
                        Role::Spec => "shape=ellipse",
                    },
                ),
                _ => (
                    format!("{}\\n{} components", escaped(name), members.len()),
                    "shape=box3d, style=solid",
                ),
            };
            writeln!(out, "  b{place} [label=\"{name}\", {style}];")?;
        }
        Ok(())
    }

    fn read_by<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Boxes {
        let mut boxes = Boxes::new();
        for expr in exprs {
            expr.for_each_atom(&mut |atom| {
                boxes.extend(self.model.owner(atom).and_then(|id| self.places[id.index()]))
            });
        }
        boxes
    }

    fn links(&self, system: &System) -> Links<'a> {
        let (model, mut links) = (self.model, Links::default());
        let boxes = |ids: &[ComponentId]| -> Boxes {
            ids.iter().filter_map(|id| self.places[id.index()]).collect()
        };
        let plants_of = |events: &[EventId]| -> Boxes {
            events.iter().flat_map(|event| boxes(&system.moves[event.index()].plants)).collect()
        };
        let mut note_reads = |read: Boxes, readers: Boxes, by_rule| {
            for reader in readers {
                links.reads.extend(
                    read.iter().filter(|&&it| it != reader).map(|&it| (it, reader, by_rule)),
                );
            }
        };
        for id in model.component_ids() {
            let edges = &model[id].edges;
            let values = edges.iter().flat_map(|edge| &edge.updates).map(|(_, value)| value);
            note_reads(
                self.read_by(edges.iter().map(|edge| &edge.guard).chain(values)),
                boxes(&[id]),
                false,
            );
        }
        for requirement in &model.requirements {
            let mut read = self.read_by(requirement.rule.conditions());
            match &requirement.rule {
                Rule::OnlyWhen { events, .. } => {
                    note_reads(read, plants_of(events), true);
                    continue;
                }
                rule => read.extend(plants_of(&rule.events())),
            }
            if !read.is_empty() {
                links.rules.entry(read).or_default().push(folded(requirement.title()));
            }
        }
        for (event, moved) in
            model.event_ids().zip(&system.moves).filter(|(it, _)| !model.is_tick(*it))
        {
            let sharers = boxes(&[&moved.plants[..], &moved.specs].concat());
            if sharers.len() > 1 {
                links.shared.entry(sharers).or_default().push(&model[event].name);
            }
        }
        links
    }
}
