//! The commands to force, for all states at once. `Late(k)`, the winning states of a rank above `k`,
//! shrinks until it has none that supervision reaches:
//!
//! ```text
//! Late(0) = eligible(tick) \ pre(tick, winning)          where the plant can tick
//! Late(k) = Late(k - 1) \ pre(forcible, ¬Late(k - 1))    there too
//! Late(k) = pre(uncontrollable, Late(k))                 elsewhere
//! ```

use std::collections::BTreeMap;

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
    let manager = &space.manager;
    let gains = lowering_commands(space, slack, transitions, winning, reached)?;
    let mut states_of = BTreeMap::new();
    for (command, gain) in &gains {
        let states = states_of.entry(*command).or_insert(Bdd::FALSE);
        *states = manager.or(states, &slack.forget(gain)?)?;
    }
    let (mut forcing, mut contested) = (Bdd::FALSE, Bdd::FALSE);
    for states in states_of.values() {
        contested = manager.or(&contested, &manager.and(&forcing, states)?)?;
        forcing = manager.or(&forcing, states)?;
    }
    // A state that has only one command need not know its slack, which keeps the diagram small.
    let (mut events, mut needs, none) = (Vec::new(), Vec::new(), slack.exactly(|_| 0)?);
    let mut add = |command, set: Bdd| {
        if !set.is_empty() {
            events.push(command);
            needs.push(manager.freeze(&set)?);
        }
        Ok(())
    };
    for (&command, states) in &states_of {
        add(command, manager.and(&manager.minus(states, &contested)?, &none)?)?;
    }
    for (command, gain) in &gains {
        add(*command, slack.least(&manager.and(gain, &contested)?)?)?;
    }
    let bounds = space.system.bounds();
    let needs = WinningNeeds::new(needs, manager.freeze(&forcing)?, &space.order, &bounds);
    Ok(Commands { events, needs })
}

/// By rank and then as declared, each command with the reached states in which it is the first to help.
fn lowering_commands(
    space: &Space,
    slack: &Slack,
    transitions: &[Transition],
    winning: &Bdd,
    reached: &Bdd,
) -> Result<Vec<(EventId, Bdd)>, Stop> {
    let (manager, model) = (&space.manager, &space.system.model);
    let legal = slack.constrain(transitions, Renewal::Full)?;
    let Some(tick) = model.tick().map(|tick| &legal[tick.index()]) else { return Ok(Vec::new()) };
    let refusing = |states: &Bdd| {
        let ticking = manager.and(states, &tick.eligible)?;
        manager.minus(&ticking, &manager.image(winning, &tick.relation, &ticking, Backward)?)
    };
    let forcing = refusing(&manager.and(reached, winning)?)?;
    if forcing.is_empty() {
        return Ok(Vec::new());
    }
    let is_forcible = |it: &&Transition| model[it.event].forcible;
    let is_uncontrollable = |it: &&Transition| model.is_uncontrollable(it.event);
    let instant = transitions.iter().filter(|it| is_forcible(it) || is_uncontrollable(it));
    let (start, within) = (slack.forget(&forcing)?, slack.forget(winning)?);
    let on_the_way = manager.closure(&start, &space.moves(instant)?, &within, Forward)?;
    let on_the_way = manager.and(&on_the_way, winning)?;
    let due = manager.minus(&on_the_way, &tick.eligible)?;
    let uncontrollable = space.moves(legal.iter().filter(is_uncontrollable))?;
    let (mut late, mut gains) = (refusing(&on_the_way)?, Vec::new());
    while !manager.and(&late, &forcing)?.is_empty() {
        let all_late =
            manager.closure(&late, &uncontrollable, &manager.or(&due, &late)?, Backward)?;
        let (ranked, before) = (manager.minus(&on_the_way, &all_late)?, late.clone());
        for command in legal.iter().filter(is_forcible) {
            let gain = manager.image(&ranked, &command.relation, &late, Backward)?;
            late = manager.minus(&late, &gain)?;
            gains.push((command.event, manager.and(&gain, &forcing)?));
        }
        if late == before {
            break;
        }
    }
    gains.retain(|(_, gain)| !gain.is_empty());
    Ok(gains)
}
