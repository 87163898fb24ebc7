//! Which of the allowed commands a controller issues. `docs/commanding.md` has the method.
//!
//! The *rank* of a position is how many commands it takes before `tick` is allowed. Each engine
//! tabulates the command that lowers it, and both policies read that one table.

mod ranking;

use std::str::FromStr;

use rustc_hash::FxHashMap;

pub(super) use ranking::{Forcing, Instant, lowering_commands};

use super::decision::{Zones, satisfies, zone_of_need};
use super::{Denial, Position, Supervisor};
use crate::budget::{Budget, Stop, optional};
use crate::lower::{System, covers};
use crate::model::EventId;

/// In nominal nanoseconds.
const WORK_FOR_RANKS: u64 = 500_000_000;
const WORK_PER_EVENT: u64 = 500;

/// When a controller issues a command that nobody has asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// Only when it must, and then as few as it can.
    #[default]
    Lazy,
    /// Also whenever that meets the most pressing deadline sooner in the worst case.
    Eager,
}

/// The first command whose condition holds is the one to issue. The last one's always holds.
pub type Choices = Vec<(Zones, EventId)>;

impl Policy {
    pub(crate) const ALL: [Self; 2] = [Self::Lazy, Self::Eager];

    /// As `--policy` takes it, and as it parses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lazy => "lazy",
            Self::Eager => "eager",
        }
    }
}

impl FromStr for Policy {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.into_iter().find(|policy| policy.name() == name).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            format!("there is no policy `{name}`; the policies are {names}")
        })
    }
}

/// The choices of one state. `needs` lists, best first, each command with a slack that it needs.
pub(super) fn choices_by_slack(system: &System, needs: &[(EventId, Vec<u32>)]) -> Choices {
    // Wherever one is to be issued the slack covers some need, so it covers what they all share.
    let least = |deadline| needs.iter().map(|(_, need)| need[deadline]).min();
    let shared: Vec<_> = (0..system.deadlines.len()).map(least).collect();
    let zone = |(_, need): &(EventId, Vec<u32>)| {
        let own = |(&need, &shared)| if Some(need) == shared { 0 } else { need };
        zone_of_need(system, need.iter().zip(&shared).map(own))
    };
    let runs = needs.chunk_by(|a, b| a.0 == b.0);
    let mut choices: Choices = runs.map(|run| (run.iter().map(zone).collect(), run[0].0)).collect();
    if let Some((last, _)) = choices.last_mut() {
        *last = vec![Vec::new()];
    }
    choices
}

impl Supervisor {
    /// The command to issue at a position that supervision reaches.
    pub fn next_command(
        &self,
        position: &Position,
        policy: Policy,
        budget: &Budget,
    ) -> Result<Option<EventId>, Stop> {
        let position = match policy {
            Policy::Lazy => position,
            Policy::Eager => &self.hurried(position),
        };
        if !self.must_force(position) {
            return Ok(None);
        }
        let choices = self.commands(budget)?.look_up(&position.state);
        let chosen = choices.into_iter().flatten().find(|(zones, _)| satisfies(position, zones));
        Ok(chosen.map(|&(_, command)| command))
    }

    /// The allowed forcible events that lower the rank. There are none while `tick` is allowed.
    /// One is listed too where it would take too long to tell, as after many answers of the plant.
    pub fn helpful_commands(
        &self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Vec<EventId>, Stop> {
        let (model, mut ranks, mut helpful) = (&self.system.model, Ranks::default(), Vec::new());
        let Some(best) = self.next_command(position, Policy::Lazy, budget)? else {
            return Ok(helpful);
        };
        let brief = budget.allowing(WORK_FOR_RANKS);
        for command in model.event_ids().filter(|&event| model[event].forcible) {
            let Ok(next) = self.step(position, command) else { continue };
            let mut lowers = || {
                Ok(self.rank(&next, &mut ranks, &brief)?
                    < self.rank(position, &mut ranks, &brief)?)
            };
            if command == best || optional(lowers())? != Some(false) {
                helpful.push(command);
            }
        }
        Ok(helpful)
    }

    fn must_force(&self, position: &Position) -> bool {
        let refused = |tick| self.step(position, tick).is_err_and(|why| why != Denial::Ineligible);
        self.system.model.tick().is_some_and(refused)
    }

    /// The position with no slack to spare for the deadline that has the least. A controller that
    /// keeps even that bound meets the deadline as soon as any can promise.
    fn hurried(&self, position: &Position) -> Position {
        let (system, mut hurried) = (&self.system, position.clone());
        let slack = position.slack(system);
        if let Some(pressing) = position.waiting(system).min_by_key(|&index| slack[index]) {
            let needs = self.winning.needs(&position.state);
            let covered =
                |need: &&Vec<u32>| covers(slack.iter().copied(), std::slice::from_ref(*need));
            let least = needs.iter().filter(covered).map(|need| need[pressing]).min();
            hurried.counters[pressing] += slack[pressing] - least.unwrap_or(slack[pressing]);
        }
        hurried
    }

    /// Follows the table, and every outcome where the plant's event is due. No cycle lacks a `tick`.
    fn rank(&self, start: &Position, ranks: &mut Ranks, budget: &Budget) -> Result<u64, Stop> {
        let model = &self.system.model;
        let mut pending = vec![start.clone()];
        while let Some(position) = pending.last() {
            budget.spend(WORK_PER_EVENT * model.events.len() as u64)?;
            let is_due = |tick| !self.system.eligible(tick, &position.state);
            let (events, cost): (Vec<_>, _) = match model.tick().is_some_and(is_due) {
                true => (model.event_ids().filter(|&it| model.is_uncontrollable(it)).collect(), 0),
                false => (Vec::from_iter(self.next_command(position, Policy::Lazy, budget)?), 1),
            };
            let next = events.into_iter().filter_map(|event| self.step(position, event).ok());
            let (known, unknown): (Vec<_>, Vec<_>) = next.partition(|it| ranks.contains_key(it));
            if unknown.is_empty() {
                let rank = known.iter().map(|next| ranks[next] + cost).max().unwrap_or(0);
                ranks.extend(pending.pop().map(|position| (position, rank)));
            }
            pending.extend(unknown);
        }
        Ok(ranks[start])
    }
}

type Ranks = FxHashMap<Position, u64>;
