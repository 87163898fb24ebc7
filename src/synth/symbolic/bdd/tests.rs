//! Closures against a search state by state, in a table so small that it is collected all the time.

use super::Direction::{Backward, Forward};
use super::{Bdd, Manager, When};
use crate::budget::{Budget, Limits, Stop};

const BITS: u32 = 10;
const STATES: u32 = 1 << BITS;

fn literals(mask: u32, values: u32, when: When) -> impl Iterator<Item = (u32, bool)> {
    let bits = (0..BITS).filter(move |bit| mask >> bit & 1 != 0);
    bits.map(move |bit| (when.level(bit), values >> bit & 1 != 0))
}

fn diagram(manager: &Manager, states: &[u32]) -> Result<Bdd, Stop> {
    states.iter().try_fold(Bdd::FALSE, |set, &state| {
        manager.or(&set, &manager.cube(literals(STATES - 1, state, When::Now))?)
    })
}

#[test]
fn closures_are_exact_across_collections() -> Result<(), Stop> {
    let mut random = fastrand::Rng::with_seed(1);
    let budget = Budget::new(Limits { memory: Some(1), ..Limits::default() });
    let manager = Manager::new(BITS as usize, &budget);
    for direction in [Forward, Backward].repeat(20) {
        // Each rule takes the bits of a mask from one value to another.
        let mut rules = Vec::new();
        let mut relations = Vec::new();
        for _ in 0..24 {
            let mask = (0..3).fold(0, |mask, _| mask | 1 << random.u32(..BITS));
            let (from, to) = (random.u32(..) & mask, random.u32(..) & mask);
            let formula = literals(mask, from, When::Now).chain(literals(mask, to, When::Next));
            let written: Vec<_> = (0..BITS).filter(|bit| mask >> bit & 1 != 0).collect();
            relations.push(manager.relation(&manager.cube(formula)?, &written)?);
            rules.push(if direction == Forward { (mask, from, to) } else { (mask, to, from) });
        }
        let carried = relations.split_off(20);
        let moves = manager.moves(relations, carried)?;
        let within: Vec<_> = (0..STATES).filter(|_| random.u8(..8) > 0).collect();
        let mut reached: Vec<_> = within.iter().copied().step_by(200).collect();
        let (start, bound) = (diagram(&manager, &reached)?, diagram(&manager, &within)?);
        let closure = manager.closure(&start, &moves, &bound, direction)?;

        let mut pending = reached.clone();
        while let Some(state) = pending.pop() {
            for (mask, _, to) in rules.iter().filter(|(mask, from, _)| state & mask == *from) {
                let next = state & !mask | to;
                if within.binary_search(&next).is_ok() && !reached.contains(&next) {
                    reached.push(next);
                    pending.push(next);
                }
            }
        }
        assert_eq!(closure, diagram(&manager, &reached)?);
    }
    Ok(())
}
