//! The supervisor that every engine returns, and how it runs.

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::decision::Decision;
use super::guards::Guards;
use super::policy::Choices;
use super::sufficient::{Plan, Round};
use super::{Diagram, Engine};
use crate::automaton::Automaton;
use crate::budget::{Budget, Stop, optional};
use crate::lower::{self, Denial, Needs, Position, System};
use crate::model::{EventId, Expr, FirstValues};

/// What a count may cost that could save us from filling the memory with an automaton.
const WORK_BEFORE_UNFOLDING: u64 = 5_000_000_000;

/// An engine's record of the needs. It is exact on the *relevant* states: the first ones, and each
/// that [`System::step`] reaches in one move from a state that supervision reaches.
pub trait Winning: Send + Sync {
    fn needs(&self, state: &[u32]) -> Needs;

    /// For a winning position where `tick` changes only the clocks: for how many ticks it would
    /// stay winning, if no timer fell due. `None` where the engine can only tell tick by tick.
    fn longest_wait(&self, _: &Position) -> Option<u32> {
        None
    }

    /// The decision on the relevant states. Any other may be a don't-care.
    fn decision(&self, budget: &Budget) -> Result<Decision, Stop>;

    /// What to force. It is exact wherever supervision reaches and `tick` is preempted, also with
    /// less slack than a run has there. Any other state may be a don't-care.
    fn commands(&self, budget: &Budget) -> Result<Diagram<Choices>, Stop>;

    /// The conditions that it adds to the model. The search for short ones gets so much `work`.
    fn guards(&self, work: u64, budget: &Budget) -> Result<Guards, Stop>;

    /// Finds and keeps what supervision reaches. The two methods below start with this.
    fn reach(&self, budget: &Budget) -> Result<(), Stop>;

    /// How many states supervision reaches, with any counters.
    fn count(&self, budget: &Budget) -> Result<BigUint, Stop>;

    /// One for each event.
    fn control(&self, budget: &Budget) -> Result<Vec<Control>, Stop>;

    /// The first states that meet the condition, and that it keeps or else drops.
    fn first_states(
        &self,
        system: &System,
        condition: &Expr,
        kept: bool,
        budget: &Budget,
    ) -> Result<FirstStates, Stop> {
        let mut found = FirstStates::default();
        system.for_each_first_state(budget, |state| {
            if system.holds(condition, &state) && self.needs(&state).is_empty() != kept {
                found.count += 1u32;
                found.least.extend(
                    (found.least.len() < FirstStates::LISTED).then(|| system.first_values(&state)),
                );
            }
            Ok(())
        })?;
        Ok(found)
    }

    /// What it does anywhere in its winning set, where that is much quicker to find.
    fn possible_control(&self, _: &Budget) -> Result<Option<Vec<Control>>, Stop> {
        Ok(None)
    }
}

/// Some of a system's first states.
#[derive(Default)]
pub struct FirstStates {
    pub count: BigUint,
    /// The first few, in order.
    pub least: Vec<FirstValues>,
}

impl FirstStates {
    pub const LISTED: usize = 8;
}

/// Whether supervision ever does something to an event.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occurs {
    #[default]
    Never,
    /// In some winning position. Nobody has looked whether a run gets there.
    Perhaps,
    /// In a state that supervision reaches, at a winning slack below the best it arrives with.
    /// Only unfolding the counters could tell whether a run does get that late.
    WhenLate,
    Certainly,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Control {
    /// Eligible in the plant, and not allowed.
    pub disabled: Occurs,
    /// Forcible and allowed, where `tick` is eligible and not allowed.
    pub forced: Occurs,
}

/// Synthesis looks only backwards. Its *survey*, the count of its states and its control of each
/// event, takes a pass forwards, and is made only on demand.
pub struct Supervisor {
    pub system: Arc<System>,
    pub winning: Box<dyn Winning>,
    /// Where it is not the most permissive: the deadlines that it serves in turn.
    pub round: Option<Round>,
    /// What was solved. It differs from `system` only in lacking the counters of the round.
    pub(super) solved: Arc<System>,
    /// Where the start is open and they have been looked for: the first states that it does not keep.
    pub dropped: Option<FirstStates>,
    /// What its synthesis took, in nominal nanoseconds, where that was measured.
    pub work: u64,
    /// The one that found it, where that was noted.
    pub engine: Engine,
    states: OnceLock<BigUint>,
    control: OnceLock<Vec<Control>>,
    possible_control: OnceLock<Vec<Control>>,
    commands: OnceLock<Diagram<Choices>>,
}

/// The value in the cell, which is computed first if there is none.
pub(super) fn kept<T>(
    cell: &OnceLock<T>,
    compute: impl FnOnce() -> Result<T, Stop>,
) -> Result<&T, Stop> {
    match cell.get() {
        Some(value) => Ok(value),
        None => compute().map(|value| cell.get_or_init(|| value)),
    }
}

impl Supervisor {
    pub fn new(system: Arc<System>, winning: impl Winning + 'static) -> Self {
        let (states, control, possible_control, commands) = Default::default();
        Self {
            solved: system.clone(),
            system,
            round: None,
            winning: Box::new(winning),
            dropped: None,
            work: 0,
            engine: Engine::Auto,
            states,
            control,
            possible_control,
            commands,
        }
    }

    /// A supervisor of the plan's solved system, as one that also counts the waits of its round.
    pub fn serving(self, plan: Plan) -> Self {
        Self { system: plan.running, round: Some(plan.round), ..self }
    }

    /// Makes it fit for a report. `work` is what its synthesis took.
    pub fn reported(self, engine: Engine, work: u64, budget: &Budget) -> Result<Self, Stop> {
        let is_open = self.system.model.has_open_start();
        let dropped =
            is_open.then(|| self.winning.first_states(&self.system, &Expr::TRUE, false, budget));
        Ok(Self { engine, work, dropped: dropped.transpose()?, ..self })
    }

    /// How many states supervision reaches, with any counters.
    pub fn states(&self, budget: &Budget) -> Result<&BigUint, Stop> {
        kept(&self.states, || {
            budget.enter("counting");
            self.winning.count(budget)
        })
    }

    /// One for each event.
    pub fn control(&self, budget: &Budget) -> Result<&[Control], Stop> {
        let control = kept(&self.control, || {
            budget.enter("summarising");
            self.winning.control(budget)
        });
        control.map(Vec::as_slice)
    }

    /// [`Winning::commands`], made small.
    pub fn commands(&self, budget: &Budget) -> Result<&Diagram<Choices>, Stop> {
        kept(&self.commands, || {
            if !self.system.model.events.iter().any(|event| event.forcible) {
                return Ok(Diagram::INDIFFERENT);
            }
            budget.enter("choosing commands");
            self.winning.commands(budget)?.minimised(&self.system, budget)
        })
    }

    pub fn known_states(&self) -> Option<&BigUint> {
        self.states.get()
    }

    pub fn known_control(&self) -> Option<&[Control]> {
        self.control.get().map(Vec::as_slice)
    }

    /// The control if it is known, and else what is known to be possible.
    pub fn best_known_control(&self) -> Option<&[Control]> {
        self.control.get().or(self.possible_control.get()).map(Vec::as_slice)
    }

    /// The count, unless it is dear beside the synthesis.
    pub fn states_if_cheap(&self, budget: &Budget) -> Result<Option<&BigUint>, Stop> {
        optional(self.states(&budget.allowing_extras(self.work)))
    }

    /// Makes each part of the survey that is not dear beside the synthesis.
    pub fn survey_if_cheap(&self, budget: &Budget) -> Result<(), Stop> {
        budget.enter("summarising");
        let cheaply = || budget.allowing_extras(self.work);
        if optional(self.winning.reach(&cheaply()))?.is_some() {
            optional(self.control(&cheaply()))?;
            optional(self.states(&cheaply()))?;
        }
        if self.control.get().is_none()
            && let Some(Some(possible)) = optional(self.winning.possible_control(&cheaply()))?
        {
            self.possible_control.get_or_init(|| possible);
        }
        Ok(())
    }

    /// Allows a legal move when the slack after it covers one of its target's needs.
    pub fn step(&self, position: &Position, event: EventId) -> Result<Position, Denial> {
        let next = position.after(&self.system, event)?;
        if lower::covers(next.slack(&self.system).into_iter(), &self.winning.needs(&next.state)) {
            Ok(next)
        } else {
            Err(Denial::Losing(next))
        }
    }

    /// The supervised plant as a plain automaton, with the counters unfolded.
    pub fn unfold(&self, captions: bool, budget: &Budget) -> Result<Automaton, Stop> {
        // A state takes at least this many bytes, with its transitions and its place in the tables.
        const STATE_BYTES: u64 = 64;
        let limits = budget.limits();
        let fitting = limits.memory.map(|bytes| bytes / STATE_BYTES);
        let most = limits.states.into_iter().chain(fitting).fold(1 << 30, u64::min);
        let counting = budget.allowing(self.work.max(WORK_BEFORE_UNFOLDING));
        if let Some(states) = optional(self.states(&counting))?.filter(|&it| *it > most.into()) {
            return Err(Stop::TooLarge {
                what: format!(
                    "the supervisor has {states} states, and a plain automaton is limited to {most} here"
                ),
                advice:
                    "emit it as code (`--emit c`, `rust`, `python` or `st`), which lists no states"
                        .into(),
            });
        }
        self.unfold_up_to(usize::MAX, captions, budget)
    }

    /// As [`Self::unfold`], but only so many states get their transitions.
    pub fn unfold_up_to(
        &self,
        most: usize,
        captions: bool,
        budget: &Budget,
    ) -> Result<Automaton, Stop> {
        lower::unfold(&self.solved, &|state| self.winning.needs(state), most, captions, budget)
    }
}
