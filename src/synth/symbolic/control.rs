//! Which events a supervisor ever disables or forces.

use super::bdd::Bdd;
use super::bdd::Direction::Backward;
use super::space::Space;
use super::transition::Transition;
use crate::budget::Stop;
use crate::synth::{Control, Occurs};

/// Finds the events that are disabled or forced somewhere in `reached`, and raises their entries in
/// `control` to `occurs`. The transitions renew slack in full.
///
/// ```text
/// allowed(e)  = pre(e, winning)
/// e disabled  ⇔ reached ∩ eligible(e) ⊄ allowed(e)
/// e forced    ⇔ reached ∩ (eligible(tick) \ allowed(tick)) ∩ allowed(e) ≠ ∅
/// ```
pub fn record(
    space: &Space,
    transitions: &[Transition],
    winning: &Bdd,
    reached: &Bdd,
    occurs: Occurs,
    control: &mut [Control],
) -> Result<(), Stop> {
    let (manager, model) = (&space.manager, &space.system.model);
    let allowed = |transition: &Transition, from: &Bdd, winning: &Bdd| {
        manager.image(winning, &transition.relation, from, Backward)
    };

    let open = transitions.iter().filter(|transition| {
        !model.is_uncontrollable(transition.event)
            && control[transition.event.index()].disabled < occurs
    });
    let disabled =
        somewhere(space, open.collect(), reached, winning, |transition, from, winning| {
            let eligible = manager.and(from, &transition.eligible)?;
            Ok(allowed(transition, &eligible, winning)? != eligible)
        })?;
    disabled.into_iter().for_each(|event| control[event].disabled = occurs);

    if let Some(tick) = model.tick().map(|tick| &transitions[tick.index()]) {
        let ticking = manager.and(reached, &tick.eligible)?;
        let preempted = manager.minus(&ticking, &allowed(tick, &ticking, winning)?)?;
        let open = transitions.iter().filter(|transition| {
            model[transition.event].forcible && control[transition.event.index()].forced < occurs
        });
        let forced =
            somewhere(space, open.collect(), &preempted, winning, |transition, from, winning| {
                Ok(!allowed(transition, from, winning)?.is_empty())
            })?;
        forced.into_iter().for_each(|event| control[event].forced = occurs);
    }
    Ok(())
}

/// The indices of the events that pass the test on some part of the two sets. One sweep down the
/// diagrams serves them all, since an event changes nothing above its first bit.
fn somewhere(
    space: &Space,
    mut transitions: Vec<&Transition>,
    from: &Bdd,
    winning: &Bdd,
    test: impl Fn(&Transition, &Bdd, &Bdd) -> Result<bool, Stop>,
) -> Result<Vec<usize>, Stop> {
    let manager = &space.manager;
    let top = |transition: &Transition| {
        manager.top_of(&transition.relation).min(manager.top(&transition.eligible))
    };
    transitions.sort_by_cached_key(|transition| top(transition));
    let mut parts = vec![[from.clone(), winning.clone()]];
    let mut found = Vec::new();
    for transition in transitions {
        parts = manager.cofactors(&parts, top(transition))?;
        for [from, winning] in &parts {
            if test(transition, from, winning)? {
                found.push(transition.event.index());
                break;
            }
        }
    }
    Ok(found)
}
