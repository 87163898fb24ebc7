//! The winning set as a supervisor reads it, and what supervision reaches and does inside it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_bigint::BigUint;

use super::bdd::Direction::Forward;
use super::bdd::{Bdd, WORK_PER_STEP};
use super::commands::{Commands, commands};
use super::control;
use super::game::Encoded;
use super::guards::guards;
use super::slack::{Renewal, Slack};
use super::space::Space;
use super::winning::WinningNeeds;
use crate::budget::{Budget, Stop};
use crate::lower::System;
use crate::model::Expr;
use crate::synth::decision::Decision;
use crate::synth::guards::Guards;
use crate::synth::policy::{Choices, choices_by_slack};
use crate::synth::{Control, Diagram, FirstStates, Needs, Occurs, Winning, kept};

/// However quick the synthesis, the search for don't-cares may take this many steps.
const LEAST_STEPS: u64 = 1 << 19;
/// To minimise a diagram takes about as long as this many steps for each of its nodes.
const STEPS_PER_NODE_MINIMISED: u64 = 100;
const NODES_ALWAYS_MINIMISED: u64 = 1 << 14;

pub struct WinningSet {
    /// Locked for a whole question, since the manager works under one budget at a time.
    space: Mutex<Arc<Space>>,
    encoded: Arc<Encoded>,
    winning: Bdd,
    /// Each winning state with its least winning slacks, and a copy that needs no lock.
    least: Bdd,
    needs: WinningNeeds,
    /// The states that supervision reaches, each with the slacks that it arrives with or less.
    reached: OnceLock<Bdd>,
    /// What the synthesis took.
    steps: u64,
}

impl WinningSet {
    /// For the bounds as written. `reaches_all` says that supervision reaches all of the set.
    pub fn new(
        space: &Arc<Space>,
        encoded: &Arc<Encoded>,
        winning: Bdd,
        reaches_all: bool,
    ) -> Result<Self, Stop> {
        let least = Slack::new(space, &space.system.written_bounds())?.least(&winning)?;
        Ok(Self {
            space: Mutex::new(space.clone()),
            encoded: encoded.clone(),
            needs: frozen_needs(space, &least, &Bdd::TRUE)?,
            reached: if reaches_all { winning.clone().into() } else { OnceLock::new() },
            steps: space.manager.steps(),
            winning,
            least,
        })
    }

    /// Does a job on the diagrams.
    fn with_space<T: Send>(
        &self,
        budget: &Budget,
        job: impl FnOnce(&Space, &Slack) -> Result<T, Stop> + Send,
    ) -> Result<T, Stop> {
        let guard = self.space.lock().unwrap_or_else(PoisonError::into_inner);
        let space: &Space = &guard;
        space
            .manager
            .run(budget, || job(space, &Slack::new(space, &space.system.written_bounds())?))
    }

    fn reached(&self, space: &Space, slack: &Slack) -> Result<&Bdd, Stop> {
        kept(&self.reached, || {
            let legal = slack.constrain(&self.encoded.transitions, Renewal::Any)?;
            space.manager.closure(&space.initial()?, &space.moves(&legal)?, &self.winning, Forward)
        })
    }

    /// Answers a question about the reached set.
    fn ask<T: Send>(
        &self,
        budget: &Budget,
        question: impl FnOnce(&Space, &Slack, &Bdd) -> Result<T, Stop> + Send,
    ) -> Result<T, Stop> {
        self.with_space(budget, |space, slack| question(space, slack, self.reached(space, slack)?))
    }

    /// A running supervisor looks up only the first states and the successors of those it reaches.
    fn relevant(&self, space: &Space, slack: &Slack) -> Result<Bdd, Stop> {
        let Space { system, manager, .. } = space;
        let permitted = manager.not(&space.predicate(&system.forbidden)?)?;
        let states = slack.forget(self.reached(space, slack)?)?;
        let next = manager.neighbours(&states, &self.encoded.moves, &permitted, Forward)?;
        manager.or(&space.initial()?, &next)
    }

    /// Don't-cares make code smaller, but finding and spending them can cost far more than the
    /// synthesis did. So they are then spent in one quick pass, or not looked for.
    fn needs_in_proportion(&self, space: &Space, slack: &Slack) -> Result<WinningNeeds, Stop> {
        let (manager, steps) = (&space.manager, self.steps.max(LEAST_STEPS));
        let relevant = manager.attempt(steps, || self.relevant(space, slack))?;
        let relevant = relevant.map_or_else(|| space.in_range(), Ok)?;
        let freeze = || frozen_needs(space, &self.least, &relevant);
        let nodes = NODES_ALWAYS_MINIMISED.max(steps / STEPS_PER_NODE_MINIMISED);
        match manager.attempt(nodes, freeze)? {
            Some(needs) => Ok(needs),
            None => frozen_needs(space, &manager.restrict(&self.least, &relevant)?, &Bdd::TRUE),
        }
    }
}

fn frozen_needs(space: &Space, least: &Bdd, relevant: &Bdd) -> Result<WinningNeeds, Stop> {
    let Space { system, order, manager } = space;
    let needs = manager.freeze(&manager.and(least, relevant)?)?;
    Ok(WinningNeeds::new(vec![needs], manager.freeze(relevant)?, order, &system.bounds()))
}

impl Winning for WinningSet {
    fn needs(&self, state: &[u32]) -> Needs {
        self.needs.of(state)
    }

    fn decision(&self, budget: &Budget) -> Result<Decision, Stop> {
        let needs =
            self.with_space(budget, |space, slack| match space.system.deadlines.is_empty() {
                true => self.needs_in_proportion(space, slack),
                false => frozen_needs(space, &self.least, &self.relevant(space, slack)?),
            })?;
        let only_set = |needs: Vec<(usize, _)>| needs.into_iter().map(|(_, need)| need).collect();
        Ok(Decision::Needs(needs.diagram(budget)?.map_leaves(only_set)))
    }

    fn commands(&self, budget: &Budget) -> Result<Diagram<Choices>, Stop> {
        let (Commands { events, needs }, system) = self.ask(budget, |space, slack, reached| {
            let (transitions, or_later) =
                (&self.encoded.transitions, slack.downward_closure(reached)?);
            Ok((
                commands(space, slack, transitions, &self.winning, &or_later)?,
                space.system.clone(),
            ))
        })?;
        Ok(needs.diagram(budget)?.map_leaves(|needs| {
            let needs: Vec<_> = needs.into_iter().map(|(set, need)| (events[set], need)).collect();
            choices_by_slack(&system, &needs)
        }))
    }

    fn guards(&self, work: u64, budget: &Budget) -> Result<Guards, Stop> {
        self.with_space(budget, |space, slack| {
            let (manager, winning) = (&space.manager, &self.winning);
            let steps = (work / WORK_PER_STEP).max(self.steps);
            let reached =
                manager.attempt(steps, || slack.downward_closure(self.reached(space, slack)?))?;
            let matter = manager.and(winning, &reached.unwrap_or(Bdd::TRUE))?;
            guards((space, slack), &self.encoded.transitions, winning, &matter, work, budget)
        })
    }

    fn first_states(
        &self,
        _: &System,
        condition: &Expr,
        kept: bool,
        budget: &Budget,
    ) -> Result<FirstStates, Stop> {
        self.with_space(budget, |space, slack| {
            let (manager, winning) = (&space.manager, slack.forget(&self.winning)?);
            let wanted = manager.and(&space.initial()?, &space.predicate(condition)?)?;
            let mut left = if kept {
                manager.and(&wanted, &winning)
            } else {
                manager.minus(&wanted, &winning)
            }?;
            let mut found = FirstStates { count: space.count(&left)?, least: Vec::new() };
            while !left.is_empty() && found.least.len() < FirstStates::LISTED {
                let (values, state) = space.least_first_state(&left)?;
                found.least.push(values);
                left = manager.minus(&left, &state)?;
            }
            Ok(found)
        })
    }

    fn reach(&self, budget: &Budget) -> Result<(), Stop> {
        self.ask(budget, |_, _, _| Ok(()))
    }

    fn count(&self, budget: &Budget) -> Result<BigUint, Stop> {
        self.ask(budget, |space, slack, reached| space.count(&slack.forget(reached)?))
    }

    fn control(&self, budget: &Budget) -> Result<Vec<Control>, Stop> {
        self.ask(budget, |space, slack, reached| {
            // `best` has each state with the most slack that it is reached with, and `late` with
            // any less that still wins.
            let (winning, or_later) = (&self.winning, slack.downward_closure(reached)?);
            let (best, late) = (slack.greatest(&or_later)?, space.manager.and(&or_later, winning)?);
            let legal = slack.constrain(&self.encoded.transitions, Renewal::Full)?;
            let mut control = vec![Control::default(); legal.len()];
            control::record(space, &legal, winning, &best, Occurs::Certainly, &mut control)?;
            if late != best {
                control::record(space, &legal, winning, &late, Occurs::WhenLate, &mut control)?;
            }
            Ok(control)
        })
    }
}
