//! Changes that would give a model a supervisor. Each is tried before it is offered.

use std::sync::Arc;

use super::marks::{Marks, is_solvable_without};
use super::report::marks_list;
use crate::analysis::conflict::{all_members, is_solvable, system_of};
use crate::analysis::story::Story;
use crate::analysis::words::{called, event_name, sharers};
use crate::analysis::{BoundSearch, Effort, least, replay, sharing_a_bound};
use crate::budget::{Budget, Limits, Stop, unless_too_large};
use crate::lower::System;
use crate::model::{Event, EventId, Member, Model, RequirementId};
use crate::synth::{self, Engine};

/// Each change to an event means exploring the model again, so few are tried, and on small models.
const MOST_EVENTS: usize = 12;
const MOST_STATES: u64 = 100_000;
/// For all of them, where not only states are listed. In nominal nanoseconds.
const MOST_WORK: u64 = 3_000_000_000;
/// One of them may take this many times the work for the model as written, or else this much.
const PATIENCE: u64 = 30;
const LEAST_WORK_FOR_A_TRIAL: u64 = 100_000_000;
const MOST_OFFERED: usize = 4;

pub enum Remedy {
    /// This bound gives the whole model a supervisor.
    Bound(RequirementId, u32),
    /// This bound ends the conflict, but the model has another.
    PartialBound(RequirementId, u32),
    /// This bound on all of `count` deadlines that share one gives the whole model a supervisor.
    SharedBound { first: RequirementId, count: usize, ticks: u32 },
    /// No bound on this deadline alone ends the conflict.
    NoBound(RequirementId),
    /// Several deadlines must be loosened together.
    SeveralBounds,
    /// The model has a supervisor without these marks.
    Marks(Vec<Marks>),
    /// The model has a supervisor with the event changed like this.
    Event(EventId, Change),
}

#[derive(Clone, Copy)]
pub enum Change {
    Prohibitible,
    Forcible,
    /// The lower and the upper bound.
    Bounds(u32, Option<u32>),
}

impl Change {
    fn apply(self, event: &mut Event) {
        match self {
            Self::Prohibitible => event.prohibitible = true,
            Self::Forcible => event.forcible = true,
            Self::Bounds(lower, upper) => (event.lower, event.upper) = (lower, upper),
        }
    }
}

impl Remedy {
    pub fn words(&self, model: &Model) -> String {
        let needs = |subject: String, id: RequirementId, ticks: u32| {
            let bound = model[id].bound();
            let written = bound.map_or(0, |bound| bound.ticks);
            let strictly = bound.is_some_and(|bound| bound.strictly);
            let margin = bound.map_or(0, |bound| bound.margin);
            let [wanted, given] =
                [ticks, written].map(|it| model.real_time(u64::from(it) + u64::from(margin)));
            if let (Some(wanted), Some(given)) = (wanted, given) {
                // Safe rounding has forgotten what part of a tick was written.
                return match model.safe_rounding {
                    true => format!("{subject} needs {wanted}"),
                    false => format!("{subject} needs {wanted}; you wrote {given}"),
                };
            }
            format!(
                "{subject} needs {}; you wrote {written}{}",
                model.describe_wait(ticks.into()),
                if strictly { ", as `strictly` takes one off" } else { "" },
            )
        };
        match *self {
            Self::Bound(id, ticks) => needs(called(model, id), id, ticks),
            Self::SharedBound { first, count, ticks } => {
                needs(format!("the bound of {}", sharers(model, first, count)), first, ticks)
            }
            Self::PartialBound(id, ticks) => {
                format!(
                    "{}, but that alone is not enough: there is another conflict",
                    needs(called(model, id), id, ticks)
                )
            }
            Self::NoBound(id) => format!("loosening only {} does not help", called(model, id)),
            Self::SeveralBounds => {
                "loosen several deadlines together: `tdes bounds --front` lists the choices".into()
            }
            Self::Marks(ref marks) => {
                format!("a supervisor exists without {}", marks_list(model, marks))
            }
            Self::Event(id, change) => {
                let change = match change {
                    Change::Prohibitible => "is prohibitible".into(),
                    Change::Forcible => "is forcible".into(),
                    Change::Bounds(lower, upper) => format!(
                        "has the bounds {} in place of {}",
                        model.describe_bounds(lower, upper),
                        model.describe_bounds(model[id].lower, model[id].upper)
                    ),
                };
                format!("a supervisor exists if {} {change}", event_name(model, id))
            }
        }
    }
}

/// The blamed marks whose removal gives the whole model a supervisor: each alone, or else all of them.
pub fn fewer_marks(
    model: &Model,
    blamed: &[Marks],
    engine: Engine,
    budget: &Budget,
) -> Result<Vec<Remedy>, Stop> {
    let mut remedies = Vec::new();
    for marks in blamed.chunks(1).take(MOST_OFFERED).chain((blamed.len() > 1).then_some(blamed)) {
        if (marks.len() == 1 || remedies.is_empty())
            && is_solvable_without(model, marks, engine, budget)?
        {
            remedies.push(Remedy::Marks(marks.to_vec()));
        }
    }
    Ok(remedies)
}

/// What each deadline of the conflict would need, in source order.
pub fn looser_bounds(
    model: &Model,
    conflict: &[Member],
    engine: Engine,
    budget: &Budget,
) -> Result<Vec<Remedy>, Stop> {
    let core = system_of(model, conflict);
    if core.deadlines.is_empty() {
        return Ok(Vec::new());
    }
    let mut game = synth::explore(&core, engine, budget)?;
    let [tightest, _] = BoundSearch::new(game.as_mut(), &core, budget).all_tightest(&[])?;
    let several = tightest.iter().all(Option::is_none)
        && game.solvable(&vec![None; tightest.len()], budget)?;
    drop(game);
    if several {
        return Ok(vec![Remedy::SeveralBounds]);
    }
    let whole = Arc::new(System::new(model.clone()));
    let has_more =
        all_members(model).len() > conflict.len() && tightest.iter().any(Option::is_some);
    let mut game = has_more.then(|| synth::explore(&whole, engine, budget)).transpose()?;
    let mut search = game.as_mut().map(|game| BoundSearch::new(game.as_mut(), &whole, budget));
    let mut remedies = Vec::new();
    for (deadline, tightest) in core.deadlines.iter().zip(tightest) {
        let id = deadline.requirement;
        let index = whole.deadlines.partition_point(|earlier| earlier.requirement < id);
        remedies.push(match (tightest, &mut search) {
            (None, _) => Remedy::NoBound(id),
            (Some(ticks), None) => Remedy::Bound(id, ticks),
            (Some(ticks), Some(search)) => match search.tightest(index)? {
                Some(ticks) => Remedy::Bound(id, ticks),
                None => Remedy::PartialBound(id, ticks),
            },
        });
    }
    Ok(remedies)
}

/// What each bound would need that a deadline of the conflict shares with others.
pub fn looser_shared_bounds(
    model: &Model,
    conflict: &[Member],
    engine: Engine,
    budget: &Budget,
) -> Result<Vec<Remedy>, Stop> {
    let whole = Arc::new(System::new(model.clone()));
    let requirement = |deadline: usize| whole.deadlines[deadline].requirement;
    let mut groups = sharing_a_bound(&whole);
    groups.retain(|group| {
        group.iter().any(|&deadline| conflict.contains(&Member::Requirement(requirement(deadline))))
    });
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    let mut game = synth::explore(&whole, engine, budget)?;
    let mut search = BoundSearch::new(game.as_mut(), &whole, budget);
    let mut remedies = Vec::new();
    for group in groups {
        let (first, count) = (requirement(group[0]), group.len());
        let ticks = search.tightest_together(&group)?;
        remedies.extend(ticks.map(|ticks| Remedy::SharedBound { first, count, ticks }));
    }
    Ok(remedies)
}

/// Changes to single events that are enabled during the story, those near its end first.
pub fn other_events(
    model: &Model,
    story: &Story,
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<Remedy>, Stop> {
    let system = &story.system;
    let events = story.events();
    let states = replay(system, events.stretches()).map(|occurrence| occurrence.to.state);
    let mut last_enabled = vec![None; model.events.len()];
    for (moment, state) in std::iter::once(system.initial()).chain(states).enumerate() {
        for id in model.event_ids().filter(|&id| !model.is_tick(id) && system.enabled(id, &state)) {
            last_enabled[id.index()] = Some(moment);
        }
    }
    let mut suspects: Vec<_> =
        model.event_ids().filter(|id| last_enabled[id.index()].is_some()).collect();
    // The changes of an input take no flags and no bounds.
    suspects.retain(|&id| model.changed_by(id).is_none());
    suspects.sort_by_key(|id| std::cmp::Reverse(last_enabled[id.index()]));
    let budget = &budget.narrowed(Limits { states: Some(MOST_STATES), ..Limits::default() });
    let engine = match effort.engine {
        Engine::Explicit | Engine::Zones => effort.engine,
        _ => Engine::Auto,
    };
    let Some(trials) = unless_too_large(Trials::new(model, engine, budget))? else {
        return Ok(Vec::new());
    };
    let mut remedies = Vec::new();
    for id in suspects.into_iter().take(MOST_EVENTS) {
        let Some(found) = unless_too_large(change_that_helps(model, id, &trials))? else {
            break;
        };
        remedies.extend(found.map(|change| Remedy::Event(id, change)));
        if remedies.len() == MOST_OFFERED {
            break;
        }
    }
    Ok(remedies)
}

/// Tries changed models, within a limit on the work for each and for all.
struct Trials {
    engine: Engine,
    budget: Budget,
    each: u64,
}

impl Trials {
    fn new(model: &Model, engine: Engine, budget: &Budget) -> Result<Self, Stop> {
        // The limit on states is all that the explicit engine needs.
        if engine == Engine::Explicit {
            return Ok(Self { engine, budget: budget.clone(), each: u64::MAX });
        }
        let budget = budget.allowing(MOST_WORK);
        let (_, work) = budget.measure(|budget| has_supervisor(model.clone(), engine, budget))?;
        Ok(Self { engine, budget, each: (work * PATIENCE).max(LEAST_WORK_FOR_A_TRIAL) })
    }

    /// False too where that is much harder to tell than it was for the model as written. A bound of one
    /// tick beside long ones can be, and would leave no work for the other changes.
    fn has_supervisor(&self, model: Model) -> Result<bool, Stop> {
        let trial = |budget: &Budget| has_supervisor(model, self.engine, budget);
        Ok(self.budget.attempt(self.each, trial)? == Some(true))
    }
}

fn has_supervisor(model: Model, engine: Engine, budget: &Budget) -> Result<bool, Stop> {
    Ok(synth::validate(&model, engine, budget)?.is_empty()
        && is_solvable(&Arc::new(System::new(model)), engine, budget)?)
}

/// More control over the event, or else the least change of one bound.
fn change_that_helps(model: &Model, id: EventId, trials: &Trials) -> Result<Option<Change>, Stop> {
    let helps = |change: Change| {
        let mut changed = model.clone();
        change.apply(&mut changed.events[id.index()]);
        trials.has_supervisor(changed)
    };
    let event = &model[id];
    let prohibitible =
        (!event.prohibitible && event.upper.is_none()).then_some(Change::Prohibitible);
    let forcible = (!event.forcible && model.timed).then_some(Change::Forcible);
    for change in prohibitible.into_iter().chain(forcible) {
        if helps(change)? {
            return Ok(Some(change));
        }
    }
    let Event { lower, upper, .. } = *event;
    let width = upper.map_or(0, |upper| upper - lower);
    let sooner = |by| Change::Bounds(lower - by, upper.map(|upper| upper - by));
    let shorter = |by| Change::Bounds(lower, upper.map(|upper| upper - by));
    let later = |by| Change::Bounds(lower + by, upper);
    // A command can be given at once, but no process ends in no time.
    let at_once = if event.prohibitible { lower } else { 0 };
    let changes: [(&dyn Fn(u32) -> Change, u32); 4] = [
        (&shorter, width),
        (&later, width),
        (&sooner, lower.saturating_sub(1)),
        (&sooner, at_once),
    ];
    for (change, most) in changes {
        if most > 0 && helps(change(most))? {
            return Ok(Some(change(least(1, most, |by| helps(change(by)))?)));
        }
    }
    Ok(None)
}
