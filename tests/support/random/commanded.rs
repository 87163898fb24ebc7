//! Machines whose goals take several commands within one tick, some of which the plant answers at once.

use fastrand::Rng;

use super::{Generator, add_edge};
use crate::support::description::{Description, Event, Form, Label, Predicate, Requirement};

pub fn commanded_model(seed: u64) -> Description {
    let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let model = Description { timed: true, fresh_marking: rng.u8(..8) == 0, ..Default::default() };
    let mut generator = Generator { rng, model, with_data: false };
    for _ in 0..generator.pick(&[2, 2, 3]) {
        generator.add_machine();
    }
    for _ in 0..generator.pick(&[1, 1, 2, 3]) {
        let goal = generator.activities();
        let form = match generator.rng.u8(..6) {
            0 => Form::Leave(goal),
            1 => Form::Cover(goal),
            2 => Form::ReachAfter(goal, vec![generator.old_event()]),
            _ => Form::Reach(goal),
        };
        let written = generator.rng.u32(0..7);
        generator.model.requirements.push(Requirement::Deadline { form, written, strictly: false });
    }
    if generator.chance(30) {
        let forbidden = Predicate::And(vec![generator.activities(), generator.activities()]);
        generator.model.requirements.push(Requirement::Never(forbidden));
    }
    generator.model
}

impl Generator {
    /// A ring with some short cuts. Only the way back takes time for certain.
    fn add_machine(&mut self) {
        let size = self.rng.usize(2..=4);
        let mut plant = self.blank(false, size);
        for source in 0..size {
            let extra = self.chance(40).then(|| self.rng.usize(..size));
            for target in [(source + 1) % size].into_iter().chain(extra) {
                let lower = if target <= source { self.pick(&[1, 1, 2]) } else { 0 };
                let is_command = self.chance(65);
                let upper = (!is_command && self.chance(75)).then(|| lower + self.pick(&[0, 0, 2]));
                let event = Event { lower, upper, prohibitible: is_command, forcible: is_command };
                self.model.events.push(event);
                let label = Label::Event(self.model.events.len() - 1);
                add_edge(&mut plant.states[source], label, target);
            }
        }
        self.model.components.push(plant);
    }

    /// One activity of one machine, or of two.
    fn activities(&mut self) -> Predicate {
        let first = self.rng.usize(..self.model.components.len());
        let [one, other] = [first, (first + 1) % self.model.components.len()]
            .map(|it| Predicate::At(it, self.rng.usize(..self.model.components[it].states.len())));
        match self.rng.u8(..4) {
            0 => Predicate::And(vec![one, other]),
            1 => Predicate::Or(vec![one, other]),
            _ => one,
        }
    }
}
