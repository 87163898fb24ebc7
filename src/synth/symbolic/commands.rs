//! The commands to force, for all states at once. `Late(k)`, the winning states of a rank above `k`,
//! shrinks until it has none that supervision reaches:
//!
//! ```text
//! Late(0) = eligible(tick) \ pre(tick, winning)          where the plant can tick
//! Late(k) = Late(k - 1) \ pre(forcible, ¬Late(k - 1))    there too
//! Late(k) = pre(uncontrollable, Late(k))                 elsewhere
//! ```

use super::bdd::Bdd;
use super::bdd::Direction::{Backward, Forward};
use super::slack::{Renewal, Slack};
use super::space::Space;
use super::transition::Transition;
use super::winning::WinningNeeds;
use crate::budget::Stop;
use crate::model::EventId;

/// Commands, and for each in turn the slacks that it needs where it is the one to issue.
pub struct Commands {
    pub events: Vec<EventId>,
    pub needs: WinningNeeds,
}

/// `reached` has each state that supervision reaches, with any slack up to the most that it has there.
pub fn commands(
    space: &Space,
    slack: &Slack,
    transitions: &[Transition],
    winning: &Bdd,
    reached: &Bdd,
) -> Result<Commands, Stop> {
    let (manager, model) = (&space.manager, &space.system.model);
    let legal = slack.constrain(transitions, Renewal::Full)?;
    let mut left = preempted(space, &legal, winning, &manager.and(reached, winning)?)?;
    let forcing = slack.forget(&left)?;
    let mut layers = Vec::new();
    if !left.is_empty() {
        let is_instant =
            |it: &&Transition| model[it.event].forcible || model.is_uncontrollable(it.event);
        let instant = space.moves(transitions.iter().filter(is_instant))?;
        let on_the_way = manager.closure(&forcing, &instant, &slack.forget(winning)?, Forward)?;
        layers = by_rank(space, &legal, winning, &manager.and(&on_the_way, winning)?, &left)?;
    }
    // Each command, with where it is the first that lowers the rank, and the states among that.
    let (ranks, mut firsts) = (manager.ranks(&layers)?, Vec::new());
    let (mut taken, mut contested) = (Bdd::FALSE, Bdd::FALSE);
    for command in legal.iter().filter(|it| model[it.event].forcible) {
        let first = manager.lowering(&ranks, &command.relation, &left)?;
        let states = slack.forget(&first)?;
        left = manager.minus(&left, &first)?;
        contested = manager.or(&contested, &manager.and(&taken, &states)?)?;
        taken = manager.or(&taken, &states)?;
        firsts.push((command.event, first, states));
    }
    assert!(left.is_empty(), "some command lowers every rank");
    let (mut events, mut needs, none) = (Vec::new(), Vec::new(), slack.exactly(|_| 0)?);
    let mut add = |command, set: Bdd| {
        if !set.is_empty() {
            events.push(command);
            needs.push(manager.freeze(&set)?);
        }
        Ok(())
    };
    // A state that has only one command need not know its slack, which keeps the diagram small.
    for (command, _, states) in &firsts {
        add(*command, manager.and(&manager.minus(states, &contested)?, &none)?)?;
    }
    for layer in &layers {
        let own = manager.and(layer, &contested)?;
        for (command, first, _) in firsts.iter().filter(|_| !own.is_empty()) {
            add(*command, slack.least(&manager.and(first, &own)?)?)?;
        }
    }
    let bounds = space.system.bounds();
    let needs = WinningNeeds::new(needs, manager.freeze(&forcing)?, &space.order, &bounds);
    Ok(Commands { events, needs })
}

/// Those of the states in which `tick` is eligible, and not allowed.
fn preempted(
    space: &Space,
    legal: &[Transition],
    winning: &Bdd,
    states: &Bdd,
) -> Result<Bdd, Stop> {
    let Some(tick) = space.system.model.tick() else { return Ok(Bdd::FALSE) };
    let (manager, tick) = (&space.manager, &legal[tick.index()]);
    let ticking = manager.and(states, &tick.eligible)?;
    manager.minus(&ticking, &manager.image(winning, &tick.relation, &ticking, Backward)?)
}

/// The states `on_the_way` of each rank, until all that are `wanted` have one. No move that takes no
/// time may lead from there to another winning state.
fn by_rank(
    space: &Space,
    legal: &[Transition],
    winning: &Bdd,
    on_the_way: &Bdd,
    wanted: &Bdd,
) -> Result<Vec<Bdd>, Stop> {
    let (manager, model) = (&space.manager, &space.system.model);
    let tick = model.tick().expect("only a timed model forces");
    let due = manager.minus(on_the_way, &legal[tick.index()].eligible)?;
    let uncontrollable =
        space.moves(legal.iter().filter(|it| model.is_uncontrollable(it.event)))?;
    let forcible = space.moves(legal.iter().filter(|it| model[it.event].forcible))?;
    let (mut unranked, mut layers) = (on_the_way.clone(), Vec::new());
    let mut late = preempted(space, legal, winning, on_the_way)?;
    loop {
        let all_late =
            manager.closure(&late, &uncontrollable, &manager.or(&due, &late)?, Backward)?;
        let layer = manager.minus(&unranked, &all_late)?;
        assert!(!layer.is_empty(), "every cycle of a valid model has a tick");
        let is_last = manager.and(&late, wanted)?.is_empty();
        late = manager.minus(&late, &manager.neighbours(&layer, &forcible, &late, Backward)?)?;
        layers.push(layer);
        if is_last {
            return Ok(layers);
        }
        unranked = all_late;
    }
}
