//! Verification with one dwell time at a time.
//!
//! Where a dwell time only watches, its timer matters to its own requirement alone. Long ones that
//! run side by side multiply the states, and no check needs that product.

use super::{Cause, Failure, Property, Subject, Verdict};
use crate::budget::Stop;
use crate::lower::System;
use crate::model::RequirementId;

/// A trace grows to at most this many stretches while its loop settles.
const MOST_STRETCHES: usize = 1 << 16;

/// The verdict without a count of states. `verify` checks a subject as it is.
pub fn verify_apart(
    subject: &Subject,
    verify: impl Fn(&Subject) -> Result<Verdict, Stop>,
) -> Result<Verdict, Stop> {
    let with_only = |kept: &[RequirementId], properties| {
        let system = subject.system.with_only_dwells(kept).into();
        verify(&Subject { system, properties, ..subject.clone() })
    };
    let dwelling: Vec<_> = subject.system.dwells.iter().map(|dwell| dwell.requirement).collect();
    let mut plain = subject.properties.clone();
    plain.retain(|property| !dwelling.iter().any(|&id| *property == Property::Requirement(id)));
    let mut verdict = with_only(&[], plain)?;
    for id in dwelling {
        verdict.checks.extend(with_only(&[id], vec![Property::Requirement(id)])?.checks);
    }
    verdict.checks.sort_by_key(|check| check.property);
    for failure in verdict.checks.iter_mut().filter_map(|check| check.failure.as_mut()) {
        settle(failure, &subject.system.starting_at(&failure.start));
    }
    Ok(Verdict { states: None, ..verdict })
}

/// Goes round a loop until the timers of the dwells come back to their values too.
fn settle(failure: &mut Failure, system: &System) {
    let Cause::Circles(cycle) = &failure.cause else { return };
    let mut state = failure.state(system);
    if let Some(event) = cycle.single() {
        let running = system.dwells.iter().filter(|it| system.is_running(it.timer(), &state));
        let left = running.map(|it| it.ticks - state[system.timer_field(it.timer())]);
        return failure.trace.repeat(event, left.max().unwrap_or(0).into());
    }
    while failure.trace.stretches().len() < MOST_STRETCHES {
        let next = system.state_after(state.clone(), cycle);
        if next == state {
            break;
        }
        failure.trace.append(cycle);
        state = next;
    }
}
