//! The supervisor that both engines return, and how it runs.

use std::sync::Arc;

use num_bigint::BigUint;

use super::{Diagram, Engine};
use crate::automaton::Automaton;
use crate::budget::{Budget, Stop};
use crate::lower::{Refusal, Step, System};
use crate::model::EventId;

/// The minimal slack vectors with which a state wins, sorted. With none the state loses; without
/// deadlines a winning state has one, the empty vector.
pub type Needs = Vec<Vec<u32>>;

/// An engine's record of the needs. It is exact on the *relevant* states: the initial one, and each
/// that [`System::step`] reaches in one move from a state that supervision reaches.
pub trait Winning: Send {
    fn needs(&self, state: &[u32]) -> Needs;

    /// The needs of the relevant states, with every other state as a don't-care.
    fn diagram(&self, budget: &Budget) -> Result<Diagram, Stop>;
}

/// Whether supervision ever does something to an event.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occurs {
    #[default]
    Never,
    /// In a state that supervision reaches, at a winning slack below the best it arrives with.
    /// Only unfolding the counters could tell whether a run does get that late.
    WhenLate,
    Certainly,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Control {
    /// Eligible in the plant, and not allowed.
    pub disabled: Occurs,
    /// Forcible and allowed, where `tick` is eligible and not allowed.
    pub forced: Occurs,
}

pub struct Supervisor {
    pub system: Arc<System>,
    /// The engine that solved it; never `Auto`.
    pub engine: Engine,
    /// The states that supervision reaches, with any counters.
    pub states: BigUint,
    /// One for each event.
    pub control: Vec<Control>,
    pub winning: Box<dyn Winning>,
}

/// Where a supervised run stands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub state: Vec<u32>,
    /// One for each deadline.
    pub counters: Vec<u32>,
}

/// Why an event does not happen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Denial {
    Ineligible,
    Refused(Refusal),
    /// The move itself misses this deadline.
    Late(usize),
    /// The move is legal, but no supervisor could keep every promise from where it leads.
    Losing(Position),
}

impl Position {
    pub fn initial(system: &System) -> Self {
        Self { state: system.initial(), counters: vec![0; system.deadlines.len()] }
    }

    /// The move under every rule and bound, without looking ahead.
    pub fn after(&self, system: &System, event: EventId) -> Result<Self, Denial> {
        let state = match system.step(event, &self.state) {
            Step::Moved(state) => state,
            Step::Refused(refusal) => return Err(Denial::Refused(refusal)),
            Step::Ineligible | Step::OutOfRange(..) => return Err(Denial::Ineligible),
        };
        let mut counters = self.counters.clone();
        for (index, (deadline, counter)) in system.deadlines.iter().zip(&mut counters).enumerate() {
            let arriving;
            (arriving, *counter) = system.count(deadline, *counter, &self.state, event, &state);
            if arriving > deadline.bound {
                return Err(Denial::Late(index));
            }
        }
        Ok(Self { state, counters })
    }

    pub fn slack(&self, system: &System) -> Vec<u32> {
        system
            .deadlines
            .iter()
            .zip(&self.counters)
            .map(|(deadline, counter)| deadline.bound - counter)
            .collect()
    }
}

impl Supervisor {
    /// Allows a legal move when the slack after it covers one of its target's needs.
    pub fn step(&self, position: &Position, event: EventId) -> Result<Position, Denial> {
        let next = position.after(&self.system, event)?;
        let slack = next.slack(&self.system);
        let covered = |need: &Vec<u32>| need.iter().zip(&slack).all(|(need, slack)| need <= slack);
        if self.winning.needs(&next.state).iter().any(covered) {
            Ok(next)
        } else {
            Err(Denial::Losing(next))
        }
    }

    /// The supervised plant as a plain automaton, with the counters unfolded.
    pub fn unfold(&self, _captions: bool, _budget: &Budget) -> Result<Automaton, Stop> {
        todo!()
    }
}
