//! What synthesis adds to a model, in the form that generated code holds.

use super::Diagram;
use crate::lower::FieldId;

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
