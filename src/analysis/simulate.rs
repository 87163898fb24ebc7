//! The plant, run one event or one wait at a time.

use std::sync::Arc;

use super::run::{Occurrence, position_after};
use super::verify::Subject;
use super::words::{self, BadRun};
use super::{Pace, least};
use crate::budget::{Budget, Stop};
use crate::lower::{QuietTicks, Run, Stretch, System, covers, least_first_values};
use crate::model::{EventId, Model, NamedValues, RequirementId, Rule};
use crate::synth::{Denial, Policy, Position, Supervisor};

/// How a random run goes on.
#[derive(Clone, Copy, Default)]
pub struct Wandering {
    /// A `tick` that is drawn is any number of them up to the next bound of a timer or a deadline,
    /// and half of the time all of them.
    pub waits: bool,
    /// The policy gives the commands, and only the plant's events and `tick` are drawn.
    pub obeys_policy: bool,
}

#[derive(Clone)]
pub struct Simulator {
    /// The model as written, with only the first state of this run.
    pub model: Arc<Model>,
    pub system: Arc<System>,
    /// That first state, where the model has several.
    pub start: Option<NamedValues>,
    pub policy: Policy,
    supervisor: Option<Arc<Supervisor>>,
    /// Where a file controls the plant: all that can run under it, from any first state.
    subject: Option<Subject>,
    events: Run,
    position: Position,
}

impl Simulator {
    /// For a model with one first state.
    pub fn supervised(supervisor: Arc<Supervisor>) -> Self {
        let system = supervisor.system.clone();
        Self::new(system.model.clone(), system, Some(supervisor))
    }

    /// In the least first state with the values that `start` gives. Without a supervisor it runs what
    /// verification checks: only the specs refuse events, and requirements are watched.
    pub fn starting(
        model: &Arc<Model>,
        supervisor: Option<Arc<Supervisor>>,
        start: &str,
        budget: &Budget,
    ) -> Result<Result<Self, BadRun>, Stop> {
        let wanted = match words::parse_start(model, start) {
            Ok(values) => model.has_values(&values),
            Err(bad) => return Ok(Err(bad)),
        };
        let Some(mut values) = least_first_values(model, &wanted, budget)? else {
            return Ok(Err(words::no_such_start(start)));
        };
        if let Some(supervisor) = supervisor.as_ref().filter(|_| model.has_open_start()) {
            let kept =
                supervisor.winning.first_states(&supervisor.system, &wanted, true, budget)?;
            let Some(least) = kept.least.into_iter().next() else {
                return Ok(Err(words::dropped_start(start)));
            };
            values = least;
        }
        let system = supervisor
            .as_ref()
            .map_or_else(|| Subject::new(model.clone()).system, |it| it.system.clone());
        let start = model.has_open_start().then(|| model.named_values(&values));
        let model = if start.is_some() { model.starting_at(&values).into() } else { model.clone() };
        Ok(Ok(Self { start, ..Self::new(model, system.starting_at(&values), supervisor) }))
    }

    /// As [`Self::starting`], for the plant under a supervisor from a file.
    pub fn of_subject(
        subject: &Subject,
        start: &str,
        budget: &Budget,
    ) -> Result<Result<Self, BadRun>, Stop> {
        let model = &subject.model;
        let wanted = match words::parse_start(model, start) {
            Ok(values) => model.has_values(&values),
            Err(bad) => return Ok(Err(bad)),
        };
        let Some(values) = subject.system.least_first_values(&wanted, budget)? else {
            return Ok(Err(match least_first_values(model, &wanted, budget)? {
                Some(_) => words::start_not_in_file(start),
                None => words::no_such_start(start),
            }));
        };
        let (started, start) = subject.starting_at(&values);
        let model = model.starting_at(&values).into();
        Ok(Ok(Self {
            start,
            subject: Some(subject.clone()),
            ..Self::new(model, started.system, None)
        }))
    }

    fn new(model: Arc<Model>, system: Arc<System>, supervisor: Option<Arc<Supervisor>>) -> Self {
        let position = Position::initial(&system);
        Self {
            model,
            system,
            start: None,
            policy: Policy::default(),
            supervisor,
            subject: None,
            events: Run::new(),
            position,
        }
    }

    pub fn supervisor(&self) -> Option<&Arc<Supervisor>> {
        self.supervisor.as_ref()
    }

    pub fn subject(&self) -> Option<&Subject> {
        self.subject.as_ref()
    }

    /// Whether its supervisor comes from synthesis.
    pub fn is_supervised(&self) -> bool {
        self.supervisor.is_some()
    }

    /// The events taken so far.
    pub fn events(&self) -> &Run {
        &self.events
    }

    pub fn position(&self) -> &Position {
        &self.position
    }

    /// Where the event would lead.
    pub fn attempt(&self, event: EventId) -> Result<Position, Denial> {
        match &self.supervisor {
            Some(supervisor) => supervisor.step(&self.position, event),
            None => Occurrence::take(&self.system, &self.position, event)
                .map(|occurrence| occurrence.to),
        }
    }

    /// Takes the events up to the first that is denied, and gives that one.
    pub fn take_all(
        &mut self,
        script: &Run,
        budget: &Budget,
    ) -> Result<Option<(EventId, Denial)>, Stop> {
        let (mut pace, mut steps) = (Pace::new(budget), 0);
        for &Stretch { event, times: mut left } in script.stretches() {
            while left > 0 {
                pace.step()?;
                steps += 1;
                if steps > Run::MOST_SINGLE_EVENTS {
                    return Err(too_many_steps());
                }
                let wait = if left > 1 { self.wait(event, |_| left) } else { None };
                let (times, position) = match wait.map_or_else(|| Ok((1, self.attempt(event)?)), Ok)
                {
                    Ok(step) => step,
                    Err(denial) => return Ok(Some((event, denial))),
                };
                self.advance(event, times, position);
                left -= times;
            }
        }
        Ok(None)
    }

    /// Takes `count` steps, each drawn evenly from the events enabled, or fewer where none is.
    pub fn wander(
        &mut self,
        count: u64,
        Wandering { waits, obeys_policy }: Wandering,
        random: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut pace = Pace::new(budget);
        for _ in 0..count {
            pace.step()?;
            let command = if obeys_policy { self.next_command(budget)? } else { None };
            let is_drawn = |event: EventId| match command {
                Some(command) => event == command,
                None => !obeys_policy || !self.model[event].prohibitible,
            };
            let mut choices: Vec<_> =
                self.choices().filter(|&(event, _)| is_drawn(event)).collect();
            if choices.is_empty() {
                break;
            }
            let (event, position) =
                choices.swap_remove(random.u32(..choices.len() as u32) as usize);
            let length = |quiet: &QuietTicks| {
                let slack = Some(quiet.in_time()).filter(|&slack| slack < u64::MAX);
                let most = quiet.until_bound().into_iter().chain(slack).min().unwrap_or(1).max(1);
                if random.bool() { most } else { random.u64(1..=most) }
            };
            // The eager policy may give a command after any tick of a deadline's wait.
            let may_skip = !obeys_policy
                || self.policy == Policy::Lazy
                || self.position.waiting(&self.system).next().is_none();
            let wait = if waits && may_skip { self.wait(event, length) } else { None };
            let (times, position) = wait.unwrap_or((1, position));
            self.advance(event, times, position);
        }
        Ok(())
    }

    /// Takes back the last `count` events, or all of them.
    pub fn undo(&mut self, count: u64) {
        self.events.split_off(self.events.len().saturating_sub(count));
        self.position = position_after(&self.system, &self.events);
    }

    pub fn enabled(&self) -> Vec<EventId> {
        self.choices().map(|(event, _)| event).collect()
    }

    /// What the plant could do now, and is not allowed to.
    pub fn disabled(&self) -> Vec<EventId> {
        self.model.event_ids().filter(|&event| self.is_disabled(event)).collect()
    }

    /// Whether the plant could tick, but is not allowed to.
    pub fn must_force(&self) -> bool {
        self.model.tick().is_some_and(|tick| self.is_disabled(tick))
    }

    /// The events of which one must be issued before the next tick.
    pub fn forced(&self) -> Vec<EventId> {
        let must_force = self.must_force();
        self.enabled()
            .into_iter()
            .filter(|&event| must_force && self.model[event].forcible)
            .collect()
    }

    /// What its policy issues now. Without a supervisor there is nothing.
    pub fn next_command(&self, budget: &Budget) -> Result<Option<EventId>, Stop> {
        let Some(supervisor) = &self.supervisor else { return Ok(None) };
        supervisor.next_command(&self.position, self.policy, budget)
    }

    /// Those of [`Self::forced`] that leave fewer commands to issue before the next tick. A file
    /// does not say, so under one it is all of them.
    pub fn helpful_commands(&self, budget: &Budget) -> Result<Vec<EventId>, Stop> {
        if self.subject.is_some() {
            return Ok(self.forced());
        }
        let Some(supervisor) = &self.supervisor else { return Ok(Vec::new()) };
        supervisor.helpful_commands(&self.position, budget)
    }

    /// Each `never`, `only when` and `hold` that the move breaks. Under a supervisor there is none.
    pub fn broken_by(&self, occurrence: &Occurrence) -> Vec<RequirementId> {
        let before = |predicate| self.system.holds(predicate, &occurrence.from.state);
        let breaks = |&id: &RequirementId| match &self.model[id].rule {
            Rule::Never(states) => {
                !before(states) && self.system.holds(states, &occurrence.to.state)
            }
            rule => {
                let Occurrence { from, event, to, .. } = occurrence;
                self.system.breaks((id, rule), &from.state, *event, &to.state)
            }
        };
        self.model.requirement_ids().filter(breaks).collect()
    }

    fn advance(&mut self, event: EventId, times: u64, to: Position) {
        self.position = to;
        self.events.repeat(event, times);
    }

    /// Where the event is `tick`: as many of those `wanted` as can pass in one step, and where they lead.
    fn wait(
        &self,
        event: EventId,
        wanted: impl FnOnce(&QuietTicks) -> u64,
    ) -> Option<(u64, Position)> {
        let quiet =
            self.model.is_tick(event).then(|| self.position.quiet_ticks(&self.system))??;
        let mut ticks = wanted(&quiet).min(quiet.until_due());
        if let Some(supervisor) = &self.supervisor {
            ticks = self.still_winning(supervisor, &quiet, ticks.min(quiet.in_time()))?;
        }
        (ticks > 0).then(|| (ticks, quiet.after(ticks)))
    }

    /// How many of `most` legal ticks the supervisor allows. None where it must be asked for each.
    fn still_winning(&self, supervisor: &Supervisor, quiet: &QuietTicks, most: u64) -> Option<u64> {
        match supervisor.winning.longest_wait(&self.position) {
            Some(u32::MAX) => Some(most),
            Some(ticks) => Some(most.min(ticks.into())),
            None if quiet.keep_the_state() => {
                // The needs stay as they are while the slack falls, so a loss is for good.
                let needs = supervisor.winning.needs(&self.position.state);
                let loses =
                    |ticks| !covers(quiet.after(ticks).slack(&self.system).into_iter(), &needs);
                if !loses(most) {
                    return Some(most);
                }
                let first = least(1, most.try_into().ok()?, |ticks| Ok(loses(ticks.into())));
                Some(u64::from(first.ok()?) - 1)
            }
            None => None,
        }
    }

    fn choices(&self) -> impl Iterator<Item = (EventId, Position)> + '_ {
        self.model.event_ids().filter_map(|event| Some((event, self.attempt(event).ok()?)))
    }

    fn is_disabled(&self, event: EventId) -> bool {
        self.attempt(event).is_err_and(|denial| denial != Denial::Ineligible)
    }
}

fn too_many_steps() -> Stop {
    Stop::TooLarge {
        what: format!("the run has more than {} steps to take one by one", Run::MOST_SINGLE_EVENTS),
        advice: "shorten it: ticks pass at once only where no `tick` edge changes the state, \
                 and under a supervisor of `--engine zones`"
            .into(),
    }
}
