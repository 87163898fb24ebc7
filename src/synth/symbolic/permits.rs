//! The rules of a supervisor, as diagrams.

use rustc_hash::FxHashMap;

use super::bdd::Bdd;
use super::space::Space;
use super::word::Word;
use crate::budget::Stop;
use crate::model::{Comparison, Gap, Gate, Literal, Operator, Time};

/// The diagram of each gate that a gate to come still reads.
pub type Gates = FxHashMap<usize, Bdd>;

impl Space {
    /// Where each of these conditions of the system's rules holds.
    pub fn conditions(&self, roots: &[Literal]) -> Result<Vec<Bdd>, Stop> {
        let Some(rules) = &self.system.rules else { return Ok(vec![Bdd::TRUE; roots.len()]) };
        let (circuit, manager) = (&rules.book.circuit, &self.manager);
        let cone = circuit.cone(roots.iter().copied());
        let mut last_reader = vec![0; circuit.gates.len()];
        for &index in &cone {
            circuit.gates[index].inputs().iter().for_each(|it| last_reader[it.gate()] = index);
        }
        roots.iter().for_each(|root| last_reader[root.gate()] = usize::MAX);
        let mut gates = Gates::default();
        for index in cone {
            let gate = &circuit.gates[index];
            let value = match gate {
                Gate::Test(condition) | Gate::Formula(condition, _) => {
                    self.predicate_over(condition, &gates)?
                }
                Gate::Gap(gap) => self.gap(*gap)?,
                Gate::All(inputs) => {
                    let side = |is_negated| {
                        let side = inputs.iter().filter(|input| input.is_negated() == is_negated);
                        side.map(|input| gates[&input.gate()].clone()).collect()
                    };
                    manager.minus(&manager.all(side(false))?, &manager.any(side(true))?)?
                }
            };
            for input in gate.inputs().iter().filter(|input| last_reader[input.gate()] == index) {
                gates.remove(&input.gate());
            }
            gates.insert(index, value);
        }
        let value = |root: &Literal| match root.is_negated() {
            true => manager.not(&gates[&root.gate()]),
            false => Ok(gates[&root.gate()].clone()),
        };
        roots.iter().map(value).collect()
    }

    fn gap(&self, gap: Gap) -> Result<Bdd, Stop> {
        let side = |time: Option<Time>| {
            time.map_or(Ok(Word::constant(0)), |time| self.field(self.system.time_field(time)))
        };
        let limit =
            self.manager.calculate(&side(gap.right)?, Operator::Add, &Word::constant(gap.ticks))?;
        self.manager.compare(&side(gap.left)?, Comparison::LessOrEqual, &limit)
    }
}
