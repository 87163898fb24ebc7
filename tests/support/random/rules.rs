//! Seeded random rules for a model.

use fastrand::Rng;

use super::Generator;
use crate::support::Description;
use crate::support::description::{Form, Label, Requirement};
use crate::support::rules::{Condition, Line, Rules, Time};

pub fn rules(model: &Description, seed: u64) -> Rules {
    let rng = Rng::with_seed(seed.wrapping_mul(0x2545_f491_4f6c_dd1d));
    let (mut generator, mut rules) =
        (Generator { rng, model: model.clone(), with_data: true }, Rules::default());
    for lets in 0..generator.pick(&[0, 1, 3]) {
        rules.lets.push(generator.condition(2, lets));
    }
    let mut lines = Vec::new();
    for event in (0..model.events.len()).filter(|&id| model.events[id].prohibitible) {
        lines.extend(generator.chance(50).then(|| Line::Allow(vec![Label::Event(event)])));
    }
    lines.extend((0..generator.pick(&[0, 1, 1, 2])).filter(|_| model.timed).map(|_| Line::Force));
    lines.extend((model.closed().len() > 1 && generator.chance(70)).then_some(Line::Initially));
    let with_condition = |line| (line, generator.condition(2, rules.lets.len()));
    rules.lines = lines.into_iter().map(with_condition).collect();
    rules
}

impl Generator {
    fn condition(&mut self, depth: u8, lets: usize) -> Condition {
        let parts =
            |this: &mut Self, count| (0..count).map(|_| this.condition(depth - 1, lets)).collect();
        let leaf = match self.rng.u8(..if depth == 0 { 10 } else { 18 }) {
            10 => return Condition::Not(self.condition(depth - 1, lets).into()),
            11..14 => return Condition::And(parts(self, 2)),
            14..17 => return Condition::Or(parts(self, 2)),
            17 => return Condition::Exactly(self.rng.usize(1..3), parts(self, 3)),
            0 | 1 => self.rng.choice(0..lets).map(Condition::Named),
            2 => self.flag(),
            3 => None,
            _ => self.comparison(),
        };
        leaf.unwrap_or_else(|| Condition::Plain(self.predicate(0)))
    }

    fn flag(&mut self) -> Option<Condition> {
        let model = &self.model;
        let waits = |&id: &usize| match &model.requirements[id] {
            Requirement::Deadline { form: Form::Unless(form, _), .. } => {
                !matches!(**form, Form::Cover(_))
            }
            Requirement::Deadline { form, .. } => !matches!(form, Form::Cover(_)),
            _ => false,
        };
        let waits = (0..model.requirements.len()).filter(waits).map(Condition::Waiting);
        let inputs = (0..model.inputs.len()).filter(|_| model.timed).map(Condition::Settled);
        self.rng.choice(Vec::from_iter(waits.chain(inputs)))
    }

    fn comparison(&mut self) -> Option<Condition> {
        let model = &self.model;
        let timers =
            model.events.iter().map(|event| event.upper.unwrap_or(event.lower)).enumerate();
        let mut times: Vec<_> =
            timers.filter(|it| it.1 > 0).map(|(id, stop)| (Time::Elapsed(id), stop)).collect();
        for (id, requirement) in model.requirements.iter().enumerate() {
            let time = match requirement {
                Requirement::Dwell { ticks: ticks @ 1.., .. } if model.timed => {
                    Some((Time::Held(id), *ticks))
                }
                _ => requirement.bound().map(|bound| (Time::Waited(id), bound)),
            };
            times.extend([time, time].into_iter().flatten());
        }
        let (left, most) = *self.rng.choice(&times)?;
        let right = self.rng.choice(&times).copied().filter(|_| self.chance(40));
        let least = -i64::from(right.map_or(0, |it| it.1));
        let sign = self.pick(&["==", "!=", "<", "<=", "<=", ">", ">=", ">="]);
        Some(Condition::Times(left, right.map(|it| it.0), sign, self.rng.i64(least..=most.into())))
    }
}
