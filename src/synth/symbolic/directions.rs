//! Two ways to one answer take turns: among the reachable states, and among all states.
//!
//! Where components move together, few of their combinations are reachable, and the rest only add
//! noise. Where they merely read each other, the reachable states can take far longer to find than
//! the answer. The model's structure picks a favourite, and the other way gets a share of the work.

use super::space::Space;
use super::transition::Transition;
use crate::budget::Stop;
use crate::lower::FieldKind;

/// The favourite's first turn, which is enough for most models.
const FIRST_STEPS: u64 = 1 << 18;
/// The favourite gets this many steps for each one of its rival's.
const ODDS: u64 = 8;

/// The way that came to its end first.
pub enum First<F, B> {
    Forward(F),
    Backward(B),
}

/// Each way is called again and again, with more steps. It should keep what it has finished.
pub fn take_turns<F, B>(
    space: &Space,
    transitions: &[Transition],
    mut forward: impl FnMut() -> Result<F, Stop>,
    mut backward: impl FnMut() -> Result<B, Stop>,
) -> Result<First<F, B>, Stop> {
    let (manager, prefers_forward) = (&space.manager, moves_together(space, transitions));
    let mut steps = FIRST_STEPS;
    loop {
        for (is_forward, share) in [(prefers_forward, steps), (!prefers_forward, steps / ODDS)] {
            let found = match is_forward {
                true => manager.attempt(share, &mut forward)?.map(First::Forward),
                false => manager.attempt(share, &mut backward)?.map(First::Backward),
            };
            if let Some(first) = found {
                return Ok(first);
            }
        }
        steps = steps.saturating_mul(2);
    }
}

/// Whether timers run side by side, or an event moves one and a half components or more on average.
fn moves_together(space: &Space, transitions: &[Transition]) -> bool {
    let system = &space.system;
    let moved = |transition: &Transition| {
        let owners =
            transition.written.iter().filter_map(|&field| match system.fields[field].kind {
                FieldKind::Location(component) => Some(component),
                FieldKind::Variable(variable) => Some(system.model[variable].owner),
                FieldKind::Elapsed(_) | FieldKind::Waited(_) | FieldKind::Waiting(_) => None,
            });
        owners.collect::<std::collections::BTreeSet<_>>().len()
    };
    if system.timers().any(|timer| system.timer_max(timer) > 1) {
        return true;
    }
    let counts: Vec<_> = transitions.iter().map(moved).filter(|&count| count > 0).collect();
    2 * counts.iter().sum::<usize>() >= 3 * counts.len()
}
