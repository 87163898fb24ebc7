//! Each condition as a phrase, with a `let` for each part that recurs or lies deep.

use std::collections::BTreeSet;

use super::layout::Phrase;
use super::words::{Limits, Words};
use crate::budget::{Budget, Pace, Stop};
use crate::synth::guards::{Condition, ConditionId, Conditions, Literal};

/// A recurring part gets a name if that saves this many characters.
const LEAST_SAVING: usize = 80;
/// More levels of `and` and `or` are hard to follow.
const DEEPEST: usize = 5;

/// A phrase, and the `let`s that it names, by their numbers.
#[derive(Clone)]
pub struct Part {
    pub phrase: Phrase,
    pub lets: BTreeSet<usize>,
}

pub struct Parts {
    /// Each with its name. One names only earlier ones.
    pub lets: Vec<(String, Part)>,
    /// One for each of the roots.
    pub roots: Vec<Part>,
}

impl Part {
    pub fn list(is_all: bool, parts: Vec<Self>) -> Self {
        let (phrases, lets): (Vec<_>, Vec<_>) =
            parts.into_iter().map(|it| (it.phrase, it.lets)).unzip();
        Self { phrase: Phrase::list(is_all, phrases), lets: lets.into_iter().flatten().collect() }
    }

    fn plain(phrase: Phrase) -> Self {
        Self { phrase, lets: BTreeSet::new() }
    }
}

impl Parts {
    pub fn new(
        conditions: &Conditions,
        roots: &[ConditionId],
        words: &Words,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut uses = vec![0usize; conditions.count()];
        roots.iter().for_each(|root| uses[root.0] += 1);
        for id in (0..uses.len()).rev() {
            let is_used = uses[id] > 0;
            conditions[ConditionId(id)]
                .parts()
                .iter()
                .filter(|_| is_used)
                .for_each(|part| uses[part.0] += 1);
        }
        let outermost = &words.vocabulary.system.model.spellings.outermost;
        let mut names =
            (1..).map(|number| format!("case{number}")).filter(|it| !outermost.contains(it));
        let (mut lets, mut parts, mut pace) =
            (Vec::new(), vec![None::<Part>; uses.len()], Pace::new(budget));
        let mut left = uses.clone();
        let mut written = |id: &ConditionId, parts: &mut [Option<Part>]| {
            left[id.0] -= 1;
            let part = if left[id.0] == 0 { parts[id.0].take() } else { parts[id.0].clone() };
            part.expect("a part comes before its whole")
        };
        for id in (0..uses.len()).filter(|&id| uses[id] > 0) {
            pace.step()?;
            let mut part = match &conditions[ConditionId(id)] {
                Condition::Literal(Literal::Among(quantity, values)) => {
                    Part::plain(words.among(*quantity, values))
                }
                Condition::Bit(quantity, bit, is_set) => {
                    Part::plain(words.bit(*quantity, *bit, *is_set))
                }
                Condition::Literal(_) => Part::list(
                    true,
                    ranges(conditions, &[ConditionId(id)], words, |_| {
                        unreachable!("it is a bound")
                    }),
                ),
                Condition::All(all) => {
                    Part::list(true, ranges(conditions, all, words, |it| written(it, &mut parts)))
                }
                Condition::Any(any) => {
                    Part::list(false, any.iter().map(|it| written(it, &mut parts)).collect())
                }
            };
            let (phrase, is_root) = (&part.phrase, roots.contains(&ConditionId(id)));
            let saving =
                (uses[id] - 1) * phrase.width().saturating_sub(uses[id].ilog10() as usize + 8);
            if phrase.depth() > 0 && saving >= LEAST_SAVING || phrase.depth() >= DEEPEST && !is_root
            {
                let name = names.next().expect("the names have no end");
                let named = Part { phrase: Phrase::word(name.clone()), lets: [lets.len()].into() };
                lets.push((name, std::mem::replace(&mut part, named)));
            }
            parts[id] = Some(part);
        }
        Ok(Self { lets, roots: roots.iter().map(|root| written(root, &mut parts)).collect() })
    }
}

/// The parts of a conjunction, with the two limits of one quantity or difference as one range.
fn ranges(
    conditions: &Conditions,
    all: &[ConditionId],
    words: &Words,
    mut other: impl FnMut(&ConditionId) -> Part,
) -> Vec<Part> {
    let mut items: Vec<Result<Limits, Part>> = Vec::new();
    for id in all {
        let limits = match conditions[*id] {
            Condition::Literal(Literal::AtMost { left, right, most }) => {
                Limits::of(left, right, most)
            }
            _ => None,
        };
        let Some(new) = limits else {
            items.push(Err(other(id)));
            continue;
        };
        match items.iter_mut().flatten().find(|it| (it.left, it.right) == (new.left, new.right)) {
            Some(old) => {
                (old.least, old.most) =
                    (old.least.max(new.least), old.most.into_iter().chain(new.most).min())
            }
            None => items.push(Ok(new)),
        }
    }
    items
        .into_iter()
        .map(|item| item.map_or_else(|part| part, |it| Part::plain(words.limits(it))))
        .collect()
}
