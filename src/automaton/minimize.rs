//! Minimisation of a partial automaton in O(m log n), for m transitions and n states.
//!
//! This is Hopcroft's refinement: a block splits the others by which states enter it on an event.
//! As in Valmari and Lehtinen's variant, a missing transition costs nothing: there is no sink, and
//! only transitions that exist are visited. Of a block that has done its splitting, only the
//! smaller part has to do it again, so a transition is visited at most log n times.

use super::partition::Partition;
use super::{Automaton, Entry, Transition};
use crate::budget::{Budget, Stop};

/// The source and event of every transition, grouped by target.
struct Entering {
    starts: Vec<usize>,
    edges: Vec<(u32, u32)>,
}

impl Entering {
    fn new(automaton: &Automaton) -> Self {
        let mut starts = vec![0; automaton.states() + 1];
        automaton.transitions.iter().for_each(|edge| starts[edge.target as usize] += 1);
        for state in 1..starts.len() {
            starts[state] += starts[state - 1];
        }
        // Each group is filled from its end, which leaves its start behind.
        let mut edges = vec![(0, 0); automaton.transitions.len()];
        for edge in &automaton.transitions {
            starts[edge.target as usize] -= 1;
            edges[starts[edge.target as usize]] = (edge.source, edge.event);
        }
        Self { starts, edges }
    }

    fn state(&self, state: u32) -> &[(u32, u32)] {
        &self.edges[self.starts[state as usize]..self.starts[state as usize + 1]]
    }
}

impl Automaton {
    /// The smallest automaton with the same runs and the same marked runs. Equal languages give
    /// equal results, numbering included.
    pub fn minimized(&self, budget: &Budget) -> Result<Self, Stop> {
        budget.enter("minimising");
        let for_each_state = Partition::BYTES_PER_ELEMENT + size_of::<usize>();
        budget
            .reserve(self.states() * for_each_state + size_of_val(self.transitions.as_slice()))?;
        Ok(self.quotient(&self.equivalent_states(budget)?))
    }

    fn equivalent_states(&self, budget: &Budget) -> Result<Partition, Stop> {
        let entering = Entering::new(self);
        let states = self.states() as u32;
        let mut blocks = Partition::whole(states);
        blocks.refine((0..states).filter(|&state| self.marked[state as usize]));
        // Without a sink, not entering one block does not imply entering the other: both must split.
        let mut splitters: Vec<_> = (0..blocks.set_count()).collect();
        let mut sources = vec![Vec::new(); self.events.len()];
        let mut events = Vec::new();
        let mut unchecked = 0;
        while let Some(splitter) = splitters.pop() {
            for &state in blocks.members(splitter) {
                for &(source, event) in entering.state(state) {
                    if sources[event as usize].is_empty() {
                        events.push(event);
                    }
                    sources[event as usize].push(source);
                }
            }
            unchecked += blocks.members(splitter).len();
            if unchecked > 4096 {
                unchecked = 0;
                budget.check()?;
            }
            let first_new = blocks.set_count();
            for event in events.drain(..) {
                blocks.refine(sources[event as usize].drain(..));
            }
            splitters.extend(first_new..blocks.set_count());
        }
        Ok(blocks)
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
        result.entries = (self.entries.iter())
            .map(|entry| Entry { state: renumbered[entry.state as usize], ..entry.clone() })
            .collect();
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
