//! What the search for conditions asks of an engine's sets.

use super::Literal;
use crate::budget::{Budget, Stop};
use crate::lower::Position;
use crate::synth::Diagram;
use crate::synth::decision::Zones;

/// In nominal nanoseconds.
const WORK_BETWEEN_REPORTS: u64 = 200_000;

/// Where a condition must hold, and where it must fail. They are disjoint.
pub struct Sides<Set> {
    pub holds: Set,
    pub fails: Set,
}

/// The leaf of a diagram: the condition holds inside these zones, or else just outside them.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Outcome {
    pub zones: Zones,
    pub inside: bool,
}

/// Sets of positions. A *cube* is a list of literals that all hold.
pub trait Positions {
    type Set: Clone;

    /// Some position of the set in the cube, drawn at random. It comes as near to satisfying the
    /// bound `towards` as is easy.
    fn witness(
        &mut self,
        set: &Self::Set,
        cube: &[Literal],
        towards: Option<&Literal>,
        patience: &mut Patience,
    ) -> Result<Option<Position>, Halt>;

    /// The part of the set that is `inside` the cube, or else outside it.
    fn part(
        &mut self,
        set: &Self::Set,
        cube: &[Literal],
        inside: bool,
        patience: &mut Patience,
    ) -> Result<Self::Set, Halt>;

    /// A diagram that tells the sides apart. A field past those of the state is a deadline's slack.
    fn diagram(&mut self, sides: &Sides<Self::Set>) -> Result<Diagram<Outcome>, Stop>;
}

/// The work that one search has left, in nominal nanoseconds, and its seeded source of choices.
pub struct Patience<'a> {
    left: u64,
    unreported: u64,
    budget: &'a Budget,
    pub random: fastrand::Rng,
}

pub enum Halt {
    /// The search has used up its [`Patience`].
    Tired,
    Stopped(Stop),
}

impl Outcome {
    pub fn always(holds: bool) -> Self {
        Self { zones: Vec::new(), inside: !holds }
    }
}

impl<'a> Patience<'a> {
    pub fn new(work: u64, budget: &'a Budget) -> Self {
        Self { left: work, unreported: 0, budget, random: fastrand::Rng::with_seed(0) }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.unreported += work;
        if self.unreported >= WORK_BETWEEN_REPORTS {
            self.budget.spend(std::mem::take(&mut self.unreported))?;
        }
        self.note(work)
    }

    /// For work that the budget has been told of already.
    pub fn note(&mut self, work: u64) -> Result<(), Halt> {
        self.left = self.left.saturating_sub(work);
        if self.left == 0 { Err(Halt::Tired) } else { Ok(()) }
    }
}

impl Halt {
    pub fn unless_tired<T>(outcome: Result<T, Self>) -> Result<Option<T>, Stop> {
        match outcome {
            Ok(answer) => Ok(Some(answer)),
            Err(Self::Tired) => Ok(None),
            Err(Self::Stopped(stop)) => Err(stop),
        }
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
