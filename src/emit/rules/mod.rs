//! A supervisor as a file of rules. `docs/rules.md` has the format.

mod layout;
mod parts;
mod words;

use std::collections::BTreeSet;

use self::parts::{Part, Parts};
use self::words::Words;
use crate::analysis::Purpose;
use crate::budget::{Budget, Stop};
use crate::emit::code::text::wrapped;
use crate::model::{EventId, Member, Model};
use crate::syntax::RULES_VERSION;
use crate::synth::guards::{Guards, Topic};
use crate::synth::sufficient::Round;

/// A comment names at most so many requirements.
const MOST_NAMED: usize = 4;
/// One event's rule is cut short past this many lines.
const MOST_LINES_SHOWN: usize = 40;
const COMMENT_WIDTH: usize = 97;
const FEW_LINES: usize = 40;
const FEW_CHARACTERS: usize = 2_400;

pub struct Rules {
    header: String,
    /// The statement of each `let`, and the earlier ones that it names.
    lets: Vec<(String, BTreeSet<usize>)>,
    rules: Vec<Written>,
}

struct Written {
    /// The event that it may refuse.
    event: Option<EventId>,
    /// Its comment and its statement.
    text: String,
    lets: BTreeSet<usize>,
}

impl Rules {
    /// `purposes` has those of each guard, and `file` is the model's name.
    pub fn new(
        Guards { vocabulary, conditions, guards }: &Guards,
        purposes: &[BTreeSet<Purpose>],
        round: Option<&Round>,
        file: &str,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (words, system) = (&Words { vocabulary, round }, &vocabulary.system);
        let roots: Vec<_> = guards.iter().map(|guard| guard.condition).collect();
        let Parts { lets, roots } = Parts::new(conditions, &roots, words, budget)?;
        // The alternatives of `force` that serve the same requirements share a statement.
        let mut statements: Vec<(Topic, &BTreeSet<Purpose>, Vec<Part>)> = Vec::new();
        for ((guard, purposes), part) in guards.iter().zip(purposes).zip(roots) {
            match statements.iter_mut().find(|it| (it.0, it.1) == (guard.topic, purposes)) {
                Some((.., parts)) => parts.push(part),
                None => statements.push((guard.topic, purposes, vec![part])),
            }
        }
        let rule = |(topic, purposes, parts): (Topic, _, _)| {
            let (subject, head) = match topic {
                Topic::Start => ("The start".into(), "initially".into()),
                Topic::Allow(event) => {
                    (system.model[event].name.clone(), format!("allow {} when", words.event(event)))
                }
                Topic::Force => ("Forcing".into(), "force when".to_owned()),
            };
            let Part { phrase, lets } = Part::list(false, parts);
            let text = comment(&format!("{subject}: otherwise {}.", harm(purposes, words)))
                + &phrase.statement(&head);
            Written { event: topic.event(system), text, lets }
        };
        let definition = |(name, Part { phrase, lets }): (String, _)| {
            (phrase.statement(&format!("let {name} =")), lets)
        };
        Ok(Self {
            header: header(file, guards.is_empty(), words),
            lets: lets.into_iter().map(definition).collect(),
            rules: statements.into_iter().map(rule).collect(),
        })
    }

    /// The whole file.
    pub fn text(&self) -> String {
        self.header.clone() + &self.body()
    }

    /// The rules without their header, if they are few enough for a summary.
    pub fn if_few(&self) -> Option<String> {
        let lines = |body: &str| body.lines().filter(|line| !line.is_empty()).count();
        Some(self.body()).filter(|body| body.len() <= FEW_CHARACTERS && lines(body) <= FEW_LINES)
    }

    /// The rules and their `let`s, each group after an empty line.
    fn body(&self) -> String {
        let (mut text, mut defined) = (String::new(), vec![false; self.lets.len()]);
        for rule in &self.rules {
            let lets = self.definitions(&rule.lets, &mut defined);
            text += &format!("{}{lets}\n{}", if lets.is_empty() { "" } else { "\n" }, rule.text);
        }
        text
    }

    /// The event's `allow`, or for `tick` each `force`, and then the `let`s that they name. It is cut
    /// short where it is long.
    pub fn of(&self, event: EventId) -> Option<String> {
        let rules: Vec<_> = self.rules.iter().filter(|rule| rule.event == Some(event)).collect();
        let named = rules.iter().flat_map(|rule| &rule.lets).copied().collect();
        let lets = self.definitions(&named, &mut vec![false; self.lets.len()]);
        let lines: Vec<_> =
            rules.iter().map(|rule| &rule.text).chain([&lets]).flat_map(|it| it.lines()).collect();
        let rest = lines
            .len()
            .checked_sub(MOST_LINES_SHOWN + 1)
            .map(|rest| format!("// and {} more lines", rest + 1));
        let shown: Vec<_> =
            lines.into_iter().take(MOST_LINES_SHOWN).chain(rest.as_deref()).collect();
        (!shown.is_empty()).then(|| shown.join("\n"))
    }

    /// The statements of the wanted `let`s and of all that they name, less those defined already.
    fn definitions(&self, wanted: &BTreeSet<usize>, defined: &mut [bool]) -> String {
        let (mut pending, mut new) = (Vec::from_iter(wanted), BTreeSet::new());
        while let Some(&number) = pending.pop() {
            if !std::mem::replace(&mut defined[number], true) {
                new.insert(number);
                pending.extend(&self.lets[number].1);
            }
        }
        new.into_iter().map(|number| self.lets[number].0.as_str()).collect()
    }
}

fn comment(text: &str) -> String {
    wrapped(text, "", COMMENT_WIDTH).iter().map(|line| format!("// {line}\n")).collect()
}

fn header(file: &str, is_empty: bool, words: &Words) -> String {
    let mut text = comment(&match (is_empty, words.round) {
        (_, Some(_)) => format!(
            "A supervisor of {file}. It is not the most permissive: it serves deadlines in turn."
        ),
        (true, None) => format!(
            "The specs and `only when` lines of {file} suffice: its supervisor adds no rule."
        ),
        (false, None) => {
            format!("What the supervisor of {file} adds to its specs and `only when` lines.")
        }
    });
    text += &format!("version {RULES_VERSION};\n");
    if let Some(Round { deadlines, share }) = words.round {
        let names: Vec<_> = deadlines.iter().map(|&id| words.requirement(id)).collect();
        let share = words.vocabulary.system.model.describe_time((*share).into());
        text += &format!("\nserve\n    {}\n    in turn within {share};\n", names.join(",\n    "));
    }
    text
}

/// `a, b or c`
fn one_of(names: &[String]) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => names.concat(),
    }
}

/// What could happen without a rule.
fn harm(purposes: &BTreeSet<Purpose>, words: &Words) -> String {
    let model: &Model = &words.vocabulary.system.model;
    if let Some(Purpose::Suspect(member)) = purposes.first() {
        let title = member.title(model);
        return format!(
            "no controller can keep every requirement. Left alone, the plant can break `{title}`"
        );
    }
    let name = |purpose: &Purpose| match *purpose {
        Purpose::Keep(Member::Requirement(id)) if words.served_by(id).is_some() => {
            words.served_by(id).map(|served| format!("the turn of `{}`", model[served].title()))
        }
        Purpose::Keep(member) => Some(format!("`{}`", member.title(model))),
        Purpose::KeepSome(first, count) => {
            Some(format!("one of the {count} declared with `{}`", model[first].title()))
        }
        Purpose::StayNonblocking | Purpose::Suspect(_) => None,
    };
    let mut names: Vec<_> = purposes.iter().filter_map(name).collect();
    if names.len() > MOST_NAMED {
        names.splice(MOST_NAMED.., ["others".into()]);
    }
    let failing = (!names.is_empty()).then(|| format!("{} can fail", one_of(&names)));
    let blocking = purposes
        .contains(&Purpose::StayNonblocking)
        .then(|| "the plant can get where no marked state is in reach".into());
    match Vec::from_iter(failing.into_iter().chain(blocking)).join(", or ") {
        unknown if unknown.is_empty() => {
            "no controller could keep every requirement and a marked state in reach".into()
        }
        known => known,
    }
}
