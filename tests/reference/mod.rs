//! The judge: the definitions and the paper's algorithms, word for word and slow.
//!
//! It reads the generator's plain data, and shares no code with the product. The paper is
//! "Bounded-Time Nonblocking Supervisory Control of Timed Discrete-Event Systems" by Renyuan
//! Zhang, Jiale Wu, Junhua Gou, Yabo Zhu and Kai Cai.

mod commands;
mod graph;
pub mod moves;
pub mod ruled;
mod synthesis;
mod validity;

use std::ops::Range;

pub use commands::{Controller, Kind};
pub use graph::Graph;
pub use synthesis::supervisor;
pub use validity::{Fault, faults};

use crate::support::{Description, Dfa, random};

/// Larger models would only make the judge slow.
const MOST_STATES: usize = 600;

/// The plants' tick automaton.
pub fn tick_automaton(model: &Description) -> Dfa {
    let plants = moves::plants_alone(model);
    moves::behaviour(&plants).to_dfa(|state| state.is_marked(&plants))
}

/// The random models of these seeds that are small enough to judge, with or without faults.
pub fn small_models(seeds: Range<u64>) -> impl Iterator<Item = Description> {
    seeds.map(random::model).filter(is_small)
}

fn is_small(model: &Description) -> bool {
    [&moves::plants_alone(model), model].iter().all(|model| moves::has_at_most(model, MOST_STATES))
}

pub fn is_small_and_valid(model: &Description) -> bool {
    is_small(model) && faults(model).is_empty()
}

/// Valid models with longer times, as far as they are still small enough.
pub fn stretched_models(seeds: Range<u64>) -> impl Iterator<Item = Description> {
    let stretched = seeds.map(|seed| random::stretched(random::model(seed), seed));
    stretched.filter(|model| model.timed && is_small_and_valid(model))
}

/// Those of [`small_models`] that have no fault: about three in four.
pub fn valid_models(seeds: Range<u64>) -> impl Iterator<Item = Description> {
    small_models(seeds).filter(|model| faults(model).is_empty())
}

/// Models with several first states, from none of which a fault can be reached.
pub fn open_models(seeds: Range<u64>) -> impl Iterator<Item = Description> {
    seeds.map(random::open_model).filter(|model| model.closed().iter().all(is_small_and_valid))
}
