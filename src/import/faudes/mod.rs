//! The `.gen` files of libFAUDES, in the token style and the XML style.

mod alphabet;
mod states;
mod tokens;

use self::alphabet::Alphabet;
use self::states::States;
use self::tokens::{Section, Token, Word};
use super::context::{Context, Failure, Result, damaged, left_out, unsupported};
use super::network::{Component, Edge, Network};
use super::term::Term;
use super::text::Piece;
use crate::model::Role;
use crate::source::Span;

/// The tags of each part of a generator.
const PARTS: [&[&str]; 5] = [
    &["Alphabet", "A"],
    &["States", "S", "StateSet"],
    &["TransRel", "T", "TransitionRelation"],
    &["InitStates", "I"],
    &["MarkedStates", "M"],
];
const TRANSITIONS: usize = 2;

/// `clock` names the one event that may be preemptible.
pub fn read(
    file: Piece,
    stem: &str,
    role: Role,
    clock: &str,
    context: &mut Context,
) -> Result<Network> {
    let tokens = tokens::parse(file, context)?;
    let (generator, flag_lists) = generator(&tokens, file)?;
    let (name, content) = match generator.content.split_first() {
        Some((Token::Word(name), rest)) => (Some(name), rest),
        _ => (generator.attribute("name"), &generator.content[..]),
    };
    let name = name.map(|name| name.text.trim());
    let name = name.filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("generator"));
    let [events, state_list, transitions, initial, marked] = parts(content, context)?;
    let transitions = transitions
        .ok_or_else(|| damaged(generator.span, "this generator has no `<TransRel>` section"))?;

    let mut alphabet = Alphabet::read(events)?;
    let component = Component::new(name.unwrap_or(stem), role, generator.span);
    let mut states = States::read(component, state_list, context)?;
    read_transitions(transitions, &mut alphabet, &mut states)?;
    let initial = [states.subset(initial, context)?, std::mem::take(&mut states.initial)].concat();
    for (state, _) in states.subset(marked, context)? {
        states.component.states[state].marked = Term::TRUE;
    }
    for token in flag_lists {
        match token {
            Token::Section(list) => {
                context.spend(alphabet.events.len(), list.span)?;
                alphabet.read_flag_list(list)?;
            }
            other => return Err(unexpected(other, "a section")),
        }
    }
    if let Some((_, span)) =
        alphabet.preemptible.iter().find(|p| alphabet.events[p.0].name != clock)
    {
        let help =
            "forcing preempts only the clock; if this event is the clock, name it with `--tick`";
        return Err(unsupported(*span, "a preemptible event", help));
    }

    if let Some(span) = alphabet.foreign_flag {
        let reason = "a libFAUDES `System` ignores them too, and only a plug-in reads them";
        context.warn(left_out(span, "the flags of events other than C, O, F and P are", reason));
    }

    let mut component = states.component;
    component.alphabet.extend(0..alphabet.events.len());
    component.start_at(&initial)?;
    Ok(Network::of(alphabet.events, component))
}

/// The file's generator, and the lists of flags that follow it inside an old `<cGenerator>`.
fn generator<'t, 'a>(
    tokens: &'t [Token<'a>],
    file: Piece,
) -> Result<(&'t Section<'a>, &'t [Token<'a>])> {
    let root = match tokens {
        [] => return Err(damaged(file.last_line(), "the file holds no `<Generator>`")),
        [Token::Section(root)] => root,
        [Token::Section(_), more, ..] => {
            return Err(damaged(more.span(), "the file goes on after its generator"));
        }
        [other, ..] => return Err(damaged(other.span(), "expected `<Generator>`")),
    };
    match (root.name, &root.content[..]) {
        ("Generator", _) => Ok((root, &[])),
        ("cGenerator", [Token::Section(inner), lists @ ..]) if inner.name == "Generator" => {
            Ok((inner, lists))
        }
        (other, _) => {
            let help = "save each automaton as a `<Generator>` in a file of its own";
            Err(unsupported(root.span, format!("a `<{other}>`"), help))
        }
    }
}

fn parts<'t, 'a>(
    content: &'t [Token<'a>],
    context: &mut Context,
) -> Result<[Option<&'t Section<'a>>; 5]> {
    let mut parts = [None; 5];
    for token in content {
        let Token::Section(section) = token else {
            return Err(damaged(token.span(), "expected a section, such as `<TransRel>`"));
        };
        match (PARTS.iter().position(|tags| tags.contains(&section.name)), section.name) {
            (Some(part), _) if parts[part].is_none() => parts[part] = Some(&**section),
            (Some(part), _) => {
                let message = format!("this is a second `<{}>` section", PARTS[part][0]);
                return Err(damaged(section.span, message));
            }
            (None, "Clocks" | "FairnessConstraints") if section.content.is_empty() => {}
            (None, "FairnessConstraints") => context.warn(left_out(
                section.span,
                "the fairness constraints are",
                "they concern only infinite runs, and `SupCon` ignores them too",
            )),
            (None, name) if parts[TRANSITIONS].is_some() => {
                let what = format!("the section `<{name}>` is");
                context.warn(left_out(
                    section.span,
                    &what,
                    "a libFAUDES `System` ignores it too, and only a plug-in reads it",
                ))
            }
            (None, _) => return Err(foreign(section)),
        }
    }
    Ok(parts)
}

fn read_transitions(section: &Section, alphabet: &mut Alphabet, states: &mut States) -> Result<()> {
    let implicit = states.component.states.is_empty();
    let mut add = |[source, event, target]: [&Word; 3], span| -> Result<()> {
        let source = states.find(source, implicit)?;
        let edge = Edge::plain(source, alphabet.find(event)?, states.find(target, implicit)?, span);
        states.component.add_edge(edge);
        Ok(())
    };
    let mut rest = &section.content[..];
    loop {
        rest = match rest {
            [] => return Ok(()),
            [Token::Section(tag), rest @ ..] if tag.name == "Transition" => {
                if let Some(attribute) = tag.content.first() {
                    return Err(unexpected(attribute, "`</Transition>`"));
                }
                add([tag.required("x1")?, tag.required("event")?, tag.required("x2")?], tag.span)?;
                rest
            }
            [Token::Word(source), Token::Word(event), Token::Word(target), rest @ ..]
                if source.bits().is_none() =>
            {
                add([source, event, target], Span { end: target.span.end, ..source.span })?;
                rest
            }
            [other, ..] => return Err(unexpected(other, "a transition: source, event and target")),
        };
    }
}

/// The plug-ins of libFAUDES attach sections and flags to states and transitions.
fn unexpected(token: &Token, expected: &str) -> Failure {
    match token {
        Token::Section(section) => foreign(section),
        Token::Word(word) if word.bits().is_none() => {
            damaged(word.span, format!("expected {expected}"))
        }
        Token::Word(flags) | Token::Flags(flags) => {
            unsupported(flags.span, format!("the attribute `{}`", flags.text), SAVE_PLAIN)
        }
    }
}

const SAVE_PLAIN: &str = "save the automaton as a plain `Generator` or `System` to do without it";

fn foreign(section: &Section) -> Failure {
    let (construct, help) = match section.name {
        "Clocks" | "Invariant" | "Timing" => (
            "clocks",
            "tdes counts ticks: remove the clocks, then give events bounds such as `in [5, 9]`",
        ),
        "RabinAcceptance" => ("Rabin acceptance", "tdes has marked states, covers and deadlines"),
        "Colors" => ("coloured marking", "remove the colours, then write a `cover` for each"),
        other => return unsupported(section.span, format!("the section `<{other}>`"), SAVE_PLAIN),
    };
    unsupported(section.span, format!("{construct} (`<{}>`)", section.name), help)
}
