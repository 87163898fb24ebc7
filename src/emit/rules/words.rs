//! Literals in the model's own words.

use super::layout::Phrase;
use crate::lower::{FieldKind, Timer};
use crate::model::{ComponentId, EventId, Model, RequirementId, Spelt, StateId, VariableId};
use crate::syntax::quote_name;
use crate::synth::guards::{Kind, Quantity, Vocabulary};
use crate::synth::sufficient::Round;

pub struct Words<'a> {
    pub vocabulary: &'a Vocabulary,
    pub round: Option<&'a Round>,
}

/// `least <= left - right <= most`, as far as there are limits.
#[derive(Clone, Copy)]
pub struct Limits {
    pub left: Quantity,
    pub right: Option<Quantity>,
    pub least: Option<i64>,
    pub most: Option<i64>,
}

impl Limits {
    /// Of `left - right <= most`, in a form that is the same for both directions of a difference.
    pub fn of(left: Option<Quantity>, right: Option<Quantity>, most: i64) -> Option<Self> {
        Some(match left > right {
            true => Self { left: left?, right, least: None, most: Some(most) },
            false => Self { left: right?, right: left, least: Some(-most), most: None },
        })
    }
}

impl Words<'_> {
    fn model(&self) -> &Model {
        &self.vocabulary.system.model
    }

    fn path(&self, spelt: Spelt) -> Option<&str> {
        self.model().spellings.paths.get(&spelt).map(String::as_str)
    }

    pub fn event(&self, event: EventId) -> String {
        self.path(Spelt::Event(event)).unwrap_or(&self.model()[event].name).into()
    }

    /// One without a name goes by its text. Those with the same title are told apart by their places.
    pub fn requirement(&self, id: RequirementId) -> String {
        let (model, title) = (self.model(), self.model()[id].title());
        let alike: Vec<_> =
            model.requirement_ids().filter(|&it| model[it].title() == title).collect();
        let quoted = format!("`{}`", title.replace('`', "``"));
        match alike[..] {
            [_] => self.path(Spelt::Requirement(id)).map_or(quoted, str::to_owned),
            _ => format!("{quoted}[{}]", alike.partition_point(|&other| other <= id)),
        }
    }

    /// The deadline whose turn this requirement limits.
    pub fn served_by(&self, id: RequirementId) -> Option<RequirementId> {
        let deadlines = &self.round?.deadlines;
        Some(
            deadlines
                [(id.index() + deadlines.len()).checked_sub(self.model().requirements.len())?],
        )
    }

    /// The deadlines among which this variable holds the turn.
    fn turns(&self, quantity: Quantity) -> Option<&[RequirementId]> {
        let is_last = |id: VariableId| id.index() + 1 == self.model().variables.len();
        let is_turn = matches!(self.vocabulary.kind(quantity), Kind::Field(_, FieldKind::Variable(id)) if is_last(id));
        Some(&self.round.filter(|_| is_turn)?.deadlines)
    }

    fn name(&self, quantity: Quantity) -> String {
        let (system, model) = (&self.vocabulary.system, self.model());
        let variable = |id| self.path(Spelt::Variable(id)).unwrap_or(&model[id].name).to_owned();
        match self.vocabulary.kind(quantity) {
            Kind::Definition(definition) => definition.path.clone(),
            Kind::Counter(deadline) => {
                let id = system.deadlines[deadline].requirement;
                match self.served_by(id) {
                    Some(served) => format!("served({})", self.requirement(served)),
                    None => format!("waited({})", self.requirement(id)),
                }
            }
            Kind::Field(_, FieldKind::Location(id)) => model[id].name.clone(),
            Kind::Field(_, FieldKind::Variable(id)) => match model.input(model[id].owner) {
                Some(input) if input.value != id => format!("settled({})", variable(input.value)),
                _ => variable(id),
            },
            Kind::Field(_, FieldKind::Elapsed(Timer::Event(id))) => {
                format!("elapsed({})", self.event(id))
            }
            Kind::Field(_, FieldKind::Elapsed(Timer::Dwell(id))) => {
                format!("held({})", self.requirement(id))
            }
            Kind::Field(_, FieldKind::Waited(id)) => format!("waited({})", self.requirement(id)),
            Kind::Field(_, FieldKind::Waiting(id)) => format!("waiting({})", self.requirement(id)),
        }
    }

    fn activity(&self, component: ComponentId, value: i64) -> String {
        self.path(Spelt::State(component, StateId(value as u32))).unwrap_or_default().into()
    }

    /// That the quantity has one value, or else has it not.
    fn has(&self, quantity: Quantity, value: i64, wanted: bool) -> Phrase {
        let truth = |text: String, holds: bool| {
            Phrase::word(if holds { text } else { format!("not {text}") })
        };
        if let Some(deadlines) = self.turns(quantity) {
            let turn = |&id, holds| truth(format!("turn({})", self.requirement(id)), holds);
            return match (value as usize).checked_sub(1) {
                Some(place) => turn(&deadlines[place], wanted),
                None => {
                    Phrase::list(wanted, deadlines.iter().map(|id| turn(id, !wanted)).collect())
                }
            };
        }
        let model = self.model();
        match self.vocabulary.kind(quantity) {
            Kind::Field(_, FieldKind::Location(id)) => truth(self.activity(id, value), wanted),
            Kind::Field(_, FieldKind::Variable(id)) if model[id].enumeration.is_some() => {
                let name = model[id].format(value);
                // A name of the outermost scope would hide the bare value.
                let hidden = model[id]
                    .enumeration
                    .as_ref()
                    .filter(|_| model.spellings.outermost.contains(&name));
                let outer = hidden
                    .and_then(|it| self.path(Spelt::Enum(it.span)))
                    .map(|path| format!("{path}."));
                let how = if wanted { "==" } else { "!=" };
                Phrase::word(format!(
                    "{} {how} {}{}",
                    self.name(quantity),
                    outer.unwrap_or_default(),
                    quote_name(&name)
                ))
            }
            _ => truth(self.name(quantity), (value != 0) == wanted),
        }
    }

    /// The values, or all but the others, whichever is shorter.
    pub fn among(&self, quantity: Quantity, values: &[i64]) -> Phrase {
        let most = self.vocabulary.range(quantity).max;
        if 2 * values.len() as i64 <= most + 1 {
            return Phrase::list(
                false,
                values.iter().map(|&it| self.has(quantity, it, true)).collect(),
            );
        }
        let others = (0..=most).filter(|value| values.binary_search(value).is_err());
        Phrase::list(true, others.map(|it| self.has(quantity, it, false)).collect())
    }

    /// What the model adds to the value of a field.
    fn origin(&self, quantity: Quantity) -> i64 {
        match self.vocabulary.kind(quantity) {
            Kind::Field(_, FieldKind::Variable(id)) => self.model()[id].min.into(),
            _ => 0,
        }
    }

    pub fn bit(&self, quantity: Quantity, bit: u32, is_set: bool) -> Phrase {
        let offset = match (self.name(quantity), self.origin(quantity)) {
            (name, 0) => name,
            (name, origin) => {
                format!("({name} {} {})", if origin < 0 { '+' } else { '-' }, origin.abs())
            }
        };
        let shift = if bit > 0 { format!(" / {}", 1i64 << bit) } else { String::new() };
        Phrase::word(format!("{offset}{shift} % 2 == {}", u8::from(is_set)))
    }

    pub fn limits(&self, Limits { mut left, mut right, mut least, mut most }: Limits) -> Phrase {
        let (vocabulary, is_time) = (self.vocabulary, self.vocabulary.is_time(left));
        if right.is_none() && !is_time || least.is_none() && right.is_none() && most == Some(0) {
            // At the end of its range a limit leaves one value.
            let range = vocabulary.range(left);
            least = least.or(most.filter(|&most| most == range.min));
            most = most.or(least.filter(|&least| least == range.max));
        }
        let shift = self.origin(left) - right.map_or(0, |it| self.origin(it));
        [least, most] = [least, most].map(|limit| Some(limit? + shift));
        if let Some(other) = right.filter(|_| least.into_iter().chain(most).sum::<i64>() < 0) {
            (left, right, least, most) =
                (other, Some(left), most.map(|it| -it), least.map(|it| -it));
        }
        let amount = |value: i64| match is_time {
            true => format!(
                "{}{}",
                if value < 0 { "-" } else { "" },
                self.model().describe_time(value.unsigned_abs())
            ),
            false => value.to_string(),
        };
        // `< 5 s` reads better than `<= 4.99 s`.
        let end = |limit: i64, outwards: i64| {
            let [closed, open] = [limit, limit + outwards].map(amount);
            if is_time && open.len() + 1 < closed.len() { ("", open) } else { ("=", closed) }
        };
        let (name, other) = (self.name(left), right.map(|it| self.name(it)));
        let subject =
            other.as_ref().map_or_else(|| name.clone(), |other| format!("{name} - {other}"));
        Phrase::word(match (least, most, other) {
            (Some(0), Some(0), Some(other)) => format!("{name} == {other}"),
            (Some(0), None, Some(other)) => format!("{name} >= {other}"),
            (Some(1), None, Some(other)) => format!("{name} > {other}"),
            (None, Some(0), Some(other)) => format!("{name} <= {other}"),
            (Some(least), Some(most), _) if least == most => {
                format!("{subject} == {}", amount(most))
            }
            _ => match (least.map(|it| end(it, -1)), most.map(|it| end(it, 1))) {
                (Some((from, least)), Some((to, most))) => {
                    format!("{least} <{from} {subject} <{to} {most}")
                }
                (Some((how, least)), None) => format!("{subject} >{how} {least}"),
                (None, Some((how, most))) => format!("{subject} <{how} {most}"),
                (None, None) => "true".into(),
            },
        })
    }
}
