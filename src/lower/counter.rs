//! The rule of a deadline's counter, and the order on bounds and slack.
//!
//! Everything that follows a run move by move counts with [`Deadline::count`]. The engines state
//! the same rule for whole sets of counters, and the tests compare them with it.

use super::{Deadline, System};
use crate::model::{EventId, Expr, Model};

/// One bound for each deadline. `None` is some finite bound, as large as need be.
pub type Bounds = Vec<Option<u32>>;

/// What a move does to a deadline's counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    /// The counter as the move arrives. The move is late if this passes the bound.
    pub arriving: u32,
    /// The counter afterwards, which is 0 if the move meets the deadline.
    pub after: u32,
}

impl Deadline {
    /// `met` says whether the condition holds before the move, and after it.
    #[inline]
    pub fn count(&self, model: &Model, counter: u32, event: EventId, met: [bool; 2]) -> Count {
        let arriving = if met[0] { 0 } else { counter.saturating_add(model.cost(event)) };
        Count { arriving, after: if self.waits_on(event, met[1]) { arriving } else { 0 } }
    }

    /// Whether a running wait outlasts a move on the event.
    #[inline]
    pub fn waits_on(&self, event: EventId, met_after: bool) -> bool {
        !met_after && !self.is_response(event)
    }

    pub fn is_always_met(&self) -> bool {
        self.met == Expr::TRUE
    }

    #[inline]
    pub fn is_response(&self, event: EventId) -> bool {
        self.responses.contains(&event)
    }
}

impl System {
    /// [`Deadline::count`] for the move `from –event→ to`.
    pub fn count(
        &self,
        deadline: &Deadline,
        counter: u32,
        from: &[u32],
        event: EventId,
        to: &[u32],
    ) -> Count {
        let met = [from, to].map(|state| self.holds(&deadline.met, state));
        deadline.count(&self.model, counter, event, met)
    }

    pub fn written_bounds(&self) -> Bounds {
        self.deadlines.iter().map(|deadline| Some(deadline.bound)).collect()
    }
}

/// Whether each bound of `tight` is at most that of `loose`.
pub fn no_looser(tight: &[Option<u32>], loose: &[Option<u32>]) -> bool {
    let at_most = |(tight, loose): (&Option<u32>, &Option<u32>)| match (tight, loose) {
        (_, None) => true,
        (None, Some(_)) => false,
        (Some(tight), Some(loose)) => tight <= loose,
    };
    tight.iter().zip(loose).all(at_most)
}

/// Whether the slack is at least one of the needs, for every deadline.
pub fn covers(slack: impl Iterator<Item = u32> + Clone, needs: &[Vec<u32>]) -> bool {
    needs.iter().any(|need| need.iter().zip(slack.clone()).all(|(&need, slack)| need <= slack))
}
