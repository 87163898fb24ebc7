//! A rules file as plain data, which the reference reads and `text` writes.

use super::Description;
use super::description::{Label, Predicate};

#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// Each may read those before it. They are named `c0`.
    pub lets: Vec<Condition>,
    pub lines: Vec<(Line, Condition)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Line {
    Allow(Vec<Label>),
    Force,
    Initially,
}

/// Of an event, or of a requirement, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Elapsed(usize),
    Waited(usize),
    Held(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    Plain(Predicate),
    Named(usize),
    Waiting(usize),
    Settled(usize),
    /// The first time, less the second, against a number of ticks.
    Times(Time, Option<Time>, &'static str, i64),
    Not(Box<Condition>),
    And(Vec<Condition>),
    Or(Vec<Condition>),
    /// Exactly so many of them hold.
    Exactly(usize, Vec<Condition>),
}

impl Rules {
    pub fn text(&self, model: &Description) -> String {
        let lets = self.lets.iter().enumerate();
        let lets = lets.map(|(index, value)| format!("let c{index} = {};\n", value.text(model)));
        let lines = self.lines.iter().map(|(line, condition)| {
            let head = match line {
                Line::Allow(events) => {
                    format!(
                        "allow {} when",
                        Vec::from_iter(events.iter().map(Label::to_string)).join(", ")
                    )
                }
                Line::Force => "force when".into(),
                Line::Initially => "initially".into(),
            };
            format!("{head} {};\n", condition.text(model))
        });
        lets.chain(lines).collect()
    }

    /// Every comparison of times, in the lets too.
    pub fn comparisons(&mut self) -> Vec<&mut Condition> {
        let lines = self.lines.iter_mut().map(|(_, condition)| condition);
        let (mut pending, mut found) =
            (Vec::from_iter(self.lets.iter_mut().chain(lines)), Vec::new());
        while let Some(condition) = pending.pop() {
            match condition {
                Condition::Not(inner) => pending.push(inner),
                Condition::And(parts) | Condition::Or(parts) | Condition::Exactly(_, parts) => {
                    pending.extend(parts)
                }
                Condition::Times(..) => found.push(condition),
                _ => {}
            }
        }
        found
    }
}

impl Time {
    fn text(self) -> String {
        match self {
            Self::Elapsed(event) => format!("elapsed(e{event})"),
            Self::Waited(deadline) => format!("waited(r{deadline})"),
            Self::Held(dwell) => format!("held(r{dwell})"),
        }
    }
}

impl Condition {
    fn text(&self, model: &Description) -> String {
        let each = |parts: &[Self], before: &str, after: &str, between: &str| {
            Vec::from_iter(parts.iter().map(|it| format!("{before}{}{after}", it.text(model))))
                .join(between)
        };
        let unit = if model.timed { "ticks" } else { "steps" };
        match self {
            Self::Plain(predicate) => model.predicate(predicate),
            Self::Named(index) => format!("c{index}"),
            Self::Waiting(deadline) => format!("waiting(r{deadline})"),
            Self::Settled(input) => format!("settled(i{input})"),
            // The constant chooses among the ways to write one thing.
            Self::Times(time, None, "==", ticks) if ticks % 2 == 0 => {
                format!("{ticks} {unit} <= {} < {} {unit}", time.text(), ticks + 1)
            }
            Self::Times(time, None, sign, ticks) => {
                format!("{} {sign} {ticks} {unit}", time.text())
            }
            Self::Times(left, Some(right), sign, ticks) if ticks % 2 == 0 => {
                format!("{} {sign} {} + {ticks} {unit}", left.text(), right.text())
            }
            Self::Times(left, Some(right), sign, ticks) => {
                format!("{} - {} {sign} {ticks} {unit}", left.text(), right.text())
            }
            Self::Not(inner) => format!("not ({})", inner.text(model)),
            Self::And(parts) => each(parts, "(", ")", " and "),
            Self::Or(parts) => each(parts, "(", ")", " or "),
            Self::Exactly(count, parts) => {
                format!("{} == {count}", each(parts, "(if ", " then 1 else 0)", " + "))
            }
        }
    }
}
