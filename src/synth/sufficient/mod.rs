//! A supervisor that keeps every promise, and may allow less than the largest.
//!
//! The largest supervisor knows every order in which the waiting deadlines could still be met. This
//! one meets some of them in a fixed order. `docs/sufficient.md` has the argument.

mod after;
mod turns;

pub(super) use turns::with_turns;

use std::cmp::Reverse;
use std::sync::Arc;

use crate::lower::{Deadline, System};
use crate::model::{Atom, Expr, RequirementId};

/// Deadlines that are served in turn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Round {
    /// In the order of their turns, which is that of the source.
    pub deadlines: Vec<RequirementId>,
    /// The most ticks that a turn lasts. All turns together are within the least of their bounds.
    pub share: u32,
}

/// A system that serves a round, as it runs and as it is solved.
pub struct Plan {
    pub round: Round,
    /// The model with a spec that holds the turn, and a deadline for each turn.
    pub running: Arc<System>,
    /// The same, but the deadlines of the round are always met, since their turns see to them.
    pub solved: Arc<System>,
}

/// The rounds that are worth trying, the likeliest first. Each has the deadlines from some bound up.
pub fn rounds(system: &System) -> Vec<Round> {
    let mut deadlines: Vec<_> = system.deadlines.iter().filter(|it| can_take_turns(it)).collect();
    deadlines.sort_by_key(|deadline| Reverse(deadline.bound));
    let ends_a_bound = |&count: &usize| {
        deadlines.get(count).is_none_or(|next| next.bound < deadlines[count - 1].bound)
    };
    let round = |count: usize| {
        let mut served: Vec<_> = deadlines[..count].iter().map(|it| it.requirement).collect();
        served.sort_unstable();
        Round { deadlines: served, share: deadlines[count - 1].bound / count as u32 }
    };
    let sizes = (2..=deadlines.len()).filter(ends_a_bound);
    let mut rounds: Vec<_> = sizes.map(round).filter(|round| round.share > 0).collect();
    // A larger round saves more work. But a turn that is shorter than some event will hardly do.
    let longest = system.model.events.iter().map(|event| event.default_timer()).max().unwrap_or(0);
    rounds
        .sort_by_key(|round| (longest.saturating_sub(round.share), Reverse(round.deadlines.len())));
    rounds.truncate(MOST_ROUNDS);
    rounds
}

/// Each round that fails costs a synthesis.
const MOST_ROUNDS: usize = 3;

/// A turn ends in a state where its deadline is met. A heartbeat has no such state, and the spec
/// cannot foresee whether the timers will be fresh.
fn can_take_turns(deadline: &Deadline) -> bool {
    let mut reads_timers = false;
    deadline.met.for_each_atom(&mut |atom| reads_timers |= atom == Atom::Fresh);
    let mut triggers = deadline.wait.iter().flat_map(|wait| &wait.triggers);
    !reads_timers && !triggers.any(|&event| deadline.is_response(event))
}

impl Plan {
    pub fn new(system: &System, round: Round) -> Self {
        let running = System::new(turns::with_turns(system, &round));
        let mut solved = running.clone();
        for deadline in &mut solved.deadlines {
            if round.deadlines.binary_search(&deadline.requirement).is_ok() {
                (deadline.met, deadline.bound) = (Expr::TRUE, 0);
            }
        }
        Self { round, running: running.into(), solved: solved.into() }
    }
}
