//! What synthesis adds to a model, in the form that generated code holds.

use super::Diagram;
use crate::budget::{Budget, Stop};
use crate::lower::{FieldId, System};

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
    /// A small diagram of the same decision. A need is the zone in which no counter is so large
    /// that less slack is left.
    pub fn minimised(self, system: &System, budget: &Budget) -> Result<Diagram<Zones>, Stop> {
        let Diagram { levels, nodes, leaves, root } = match self {
            Self::Zones(diagram) => return diagram.minimised(system, budget),
            Self::Needs(diagram) => diagram.minimised(system, budget)?,
        };
        let difference = |(deadline, &slack): (usize, &u32)| Difference {
            left: Some(Operand::Counter(deadline)),
            right: None,
            most: i64::from(system.deadlines[deadline].bound) - i64::from(slack),
        };
        let zone = |need: &Vec<u32>| {
            need.iter().enumerate().filter(|(_, slack)| **slack > 0).map(difference).collect()
        };
        let leaves = leaves.iter().map(|needs| needs.iter().map(zone).collect()).collect();
        Ok(Diagram { levels, nodes, leaves, root })
    }
}
