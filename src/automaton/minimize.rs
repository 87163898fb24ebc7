//! Minimisation of a partial automaton in O(m log n), by the method of Valmari and Lehtinen.
//!
//! States are partitioned into blocks and transitions into cords. A cord splits blocks by whether
//! a state is one of its sources; a block splits cords by whether a transition enters it. Only the
//! smaller part of a split is queued, so nothing is handled more than log n times.

use super::partition::{Groups, Partition};
use super::{Automaton, Transition};
use crate::budget::{Budget, Stop};

impl Automaton {
    /// The smallest automaton with the same runs and the same marked runs. Equal languages give
    /// equal results, numbering included.
    pub fn minimized(&self, budget: &Budget) -> Result<Self, Stop> {
        budget.enter("minimising");
        let elements = self.states() + self.transitions.len();
        budget.reserve(elements * (Partition::BYTES_PER_ELEMENT + size_of::<u32>()))?;
        Ok(self.quotient(&self.equivalent_states(budget)?))
    }

    fn equivalent_states(&self, budget: &Budget) -> Result<Partition, Stop> {
        let edges = self.transitions.iter();
        let entering = Groups::by_key(edges.clone().map(|edge| edge.target), self.states());
        let mut cords = Partition::by_key(edges.map(|edge| edge.event), self.events.len());
        let mut blocks = Partition::by_key(self.marked.iter().map(|&marked| marked.into()), 2);
        // What enters no other block enters block 0, so that one need not split anything.
        let (mut cord, mut block) = (0, 1);
        loop {
            while block < blocks.set_count() {
                for &state in blocks.members(block) {
                    entering.of(state).iter().for_each(|&edge| cords.touch(edge));
                }
                cords.split();
                block += 1;
            }
            if cord == cords.set_count() || blocks.set_count() == self.states() {
                return Ok(blocks);
            }
            if cord % 1024 == 0 || cords.members(cord).len() > 1024 {
                budget.check()?;
            }
            for &edge in cords.members(cord) {
                blocks.touch(self.transitions[edge as usize].source);
            }
            blocks.split();
            cord += 1;
        }
    }

    /// Breadth-first numbers order states by their least runs, so numbering each block by its
    /// first state is breadth first again.
    fn quotient(&self, blocks: &Partition) -> Self {
        let mut result = Self { events: self.events.clone(), tick: self.tick, ..Self::default() };
        let mut firsts = Vec::with_capacity(blocks.set_count());
        let mut numbers = vec![None; blocks.set_count()];
        let renumbered: Vec<u32> = (0..self.states() as u32)
            .map(|state| {
                *numbers[blocks.set_of(state)].get_or_insert_with(|| {
                    firsts.push(state);
                    firsts.len() as u32 - 1
                })
            })
            .collect();
        for &first in &firsts {
            let members = blocks.members(blocks.set_of(first));
            result.marked.push(self.marked[first as usize]);
            // None of them allows `tick` then, so forcing does no harm in the others.
            result.must_force.push(members.iter().any(|&state| self.must_force[state as usize]));
            result.captions.extend(self.captions.get(first as usize).map(|caption| {
                match members.len() - 1 {
                    0 => caption.clone(),
                    others => format!("{caption}\nand {others} alike"),
                }
            }));
        }
        result.transitions = self
            .transitions
            .iter()
            .filter(|edge| firsts[renumbered[edge.source as usize] as usize] == edge.source)
            .map(|edge| Transition {
                source: renumbered[edge.source as usize],
                event: edge.event,
                target: renumbered[edge.target as usize],
            })
            .collect();
        result
    }
}
