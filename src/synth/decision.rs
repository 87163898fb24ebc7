//! What synthesis adds to a model, in the form that generated code holds.

use super::Diagram;
use crate::budget::{Budget, Stop};
use crate::lower::{FieldId, Position, System};

pub enum Decision {
    /// Tests of single bits of a state, which end in its needs.
    Needs(Diagram),
    /// Tests of single bits of a state without its timers, which end in comparisons of clocks.
    Zones(Diagram<Zones>),
}

/// A legal position wins if it satisfies every difference of one of these lists.
pub type Zones = Vec<Vec<Difference>>;

/// `left - right <= most`, where a side without an operand is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Difference {
    pub left: Option<Operand>,
    pub right: Option<Operand>,
    pub most: i64,
}

/// A clock of a position. Each that is compared is running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    /// A timer. It may have stopped at its field's maximum; the decision is the same past that.
    Field(FieldId),
    /// The counter of this deadline of the system.
    Counter(usize),
}

impl Decision {
    /// A small diagram of the same decision.
    pub fn minimised(self, system: &System, budget: &Budget) -> Result<Diagram<Zones>, Stop> {
        let zone = |need: Vec<u32>| zone_of_need(system, need.into_iter());
        Ok(match self {
            Self::Zones(diagram) => diagram.minimised(system, budget)?,
            Self::Needs(diagram) => diagram
                .minimised(system, budget)?
                .map_leaves(|needs| needs.into_iter().map(zone).collect()),
        })
    }
}

/// The zone in which no counter is so large that less slack is left than the need.
pub fn zone_of_need(system: &System, need: impl Iterator<Item = u32>) -> Vec<Difference> {
    let difference = |(deadline, slack): (usize, u32)| Difference {
        left: Some(Operand::Counter(deadline)),
        right: None,
        most: i64::from(system.deadlines[deadline].bound) - i64::from(slack),
    };
    need.enumerate().filter(|&(_, slack)| slack > 0).map(difference).collect()
}

pub fn satisfies(position: &Position, zones: &Zones) -> bool {
    let value = |operand| match operand {
        None => 0,
        Some(Operand::Field(field)) => i64::from(position.state[field]),
        Some(Operand::Counter(deadline)) => position.counters[deadline].into(),
    };
    zones.iter().any(|zone| zone.iter().all(|it| value(it.left) - value(it.right) <= it.most))
}
