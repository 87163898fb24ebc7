//! Which requirements each of a supervisor's guards serves, told from positions at which it refuses.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Effort;
use crate::budget::{Budget, Stop, optional};
use crate::lower::{Denial, Position, System, covers};
use crate::model::{EventId, Member, Model, RequirementId, Rule};
use crate::synth::guards::Guard;
use crate::synth::{self, Supervisor};

/// How far the plant is followed from a losing position.
const MOST_POSITIONS_FOLLOWED: usize = 200;
/// Once every guard has a purpose, only so many models are solved in all.
const TRIALS_FOR_FURTHER_PURPOSES: usize = 4;
/// In nominal nanoseconds, for each field and requirement in one move.
const WORK_PER_FIELD: u64 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Keep(Member),
    /// All the requirements of one declaration, of which this is the first, so many in all.
    KeepSome(RequirementId, usize),
    StayNonblocking,
    /// Where no cause is known: what the plant breaks first if no command is given.
    Suspect(Member),
}

/// A refused move, or with no event a dropped first state, whose cause is not yet known.
struct Case<'a> {
    guard: usize,
    from: &'a Position,
    event: Option<EventId>,
}

/// For each guard, the purposes that so much `work` finds. There may be more.
pub fn purposes(
    supervisor: &Supervisor,
    guards: &[Guard],
    effort: Effort,
    work: u64,
    budget: &Budget,
) -> Result<Vec<BTreeSet<Purpose>>, Stop> {
    // For each guard, the causes of each of its examples.
    let mut found = vec![Vec::new(); guards.len()];
    let mut suspects = vec![None; guards.len()];
    let cases = guards.iter().enumerate().flat_map(|(guard, Guard { topic, examples, .. })| {
        let event = topic.event(&supervisor.system);
        examples.iter().enumerate().map(move |(round, from)| (round, Case { guard, from, event }))
    });
    // Each guard gets its first look before any gets a second.
    let mut cases: Vec<_> = cases.collect();
    cases.sort_by_key(|&(round, _)| round);
    optional(budget.attempt(work, |budget| {
        let mut open = Vec::new();
        for (_, case) in cases {
            let causes = plain_causes(supervisor, &case, budget)?;
            found[case.guard].push(causes.iter().copied().map(Purpose::Keep).collect());
            open.extend(causes.is_empty().then_some(case));
        }
        let is_unexplained = |causes: &Vec<Vec<_>>| causes.iter().all(Vec::is_empty);
        for case in open.iter().filter(|case| is_unexplained(&found[case.guard])) {
            if suspects[case.guard].is_none() {
                suspects[case.guard] =
                    breach(&supervisor.system, lost(supervisor, case), false, budget)?;
            }
        }
        for (trial, (purpose, model)) in
            looser_models(&supervisor.system.model, &suspects).enumerate()
        {
            let is_enough =
                trial >= TRIALS_FOR_FURTHER_PURPOSES && !found.iter().any(is_unexplained);
            if open.is_empty() || is_enough || supervisor.round.is_some() {
                break;
            }
            let system = Arc::new(System::new(model));
            let solve = |budget: &Budget| {
                synth::explore(&system, effort.engine, budget)?.supervisor(budget)
            };
            let Some(Some(looser)) = budget.attempt(effort.patience().min(work / 2), solve)? else {
                continue;
            };
            for case in open.extract_if(.., |case| allows(&looser, &supervisor.system, case)) {
                found[case.guard].push(vec![purpose]);
            }
        }
        Ok(())
    }))?;
    let or_suspect = |(causes, suspect): (_, Option<Member>)| match few_that_explain_all(causes) {
        none if none.is_empty() => suspect.map(Purpose::Suspect).into_iter().collect(),
        known => known,
    };
    Ok(found.into_iter().zip(suspects).map(or_suspect).collect())
}

/// An example may have causes beside the one that its guard is there for, so the commonest go first.
fn few_that_explain_all(mut examples: Vec<Vec<Purpose>>) -> BTreeSet<Purpose> {
    let mut chosen = BTreeSet::new();
    let count =
        |examples: &[Vec<_>], purpose| examples.iter().filter(|it| it.contains(&purpose)).count();
    while let Some(&commonest) =
        examples.iter().flatten().rev().max_by_key(|&&it| count(&examples, it))
    {
        examples.retain(|causes| !causes.contains(&commonest));
        chosen.insert(commonest);
    }
    chosen
}

fn wins(supervisor: &Supervisor, position: &Position) -> bool {
    covers(
        position.slack(&supervisor.system).into_iter(),
        &supervisor.winning.needs(&position.state),
    )
}

/// What the move itself breaks, or the deadlines that alone are too late for it, or what the plant
/// can then break whatever a controller does.
fn plain_causes(
    supervisor: &Supervisor,
    case: &Case,
    budget: &Budget,
) -> Result<Vec<Member>, Stop> {
    let (system, model) = (&supervisor.system, &supervisor.system.model);
    let lost = match case.event.map(|event| supervisor.step(case.from, event)) {
        None => case.from.clone(),
        Some(Err(Denial::Losing(next))) => next,
        Some(Err(Denial::Late(_))) => {
            let slack = case.from.slack(system);
            let spent = case.from.waiting(system).filter(|&deadline| slack[deadline] == 0);
            return Ok(spent
                .map(|it| Member::Requirement(system.deadlines[it].requirement))
                .collect());
        }
        Some(outcome) => {
            return Ok(Vec::from_iter(outcome.err().and_then(|why| why.member(system))));
        }
    };
    let forbids = |&id: &RequirementId| matches!(&model[id].rule, Rule::Never(states) if system.holds(states, &lost.state));
    let is_too_late = |&deadline: &usize| {
        let mut earlier = lost.clone();
        std::mem::take(&mut earlier.counters[deadline]) > 0 && wins(supervisor, &earlier)
    };
    let late =
        (0..system.deadlines.len()).filter(is_too_late).map(|it| system.deadlines[it].requirement);
    let causes: Vec<_> =
        model.requirement_ids().filter(forbids).chain(late).map(Member::Requirement).collect();
    if causes.is_empty() {
        breach(system, lost, true, budget).map(Vec::from_iter)
    } else {
        Ok(causes)
    }
}

/// Where the refused move would lead.
fn lost(supervisor: &Supervisor, case: &Case) -> Position {
    let after = case.event.and_then(|event| case.from.after(&supervisor.system, event).ok());
    after.unwrap_or_else(|| case.from.clone())
}

/// The nearest rule that the plant can break by moves which no controller can stop, or with a
/// controller that does not force.
fn breach(
    system: &System,
    start: Position,
    may_force: bool,
    budget: &Budget,
) -> Result<Option<Member>, Stop> {
    let (model, mut seen) = (&system.model, FxHashSet::default());
    let mut pending = VecDeque::from([start]);
    while let Some(position) = pending.pop_front().filter(|_| seen.len() < MOST_POSITIONS_FOLLOWED)
    {
        let eligible: Vec<_> =
            model.event_ids().filter(|&it| system.eligible(it, &position.state)).collect();
        budget.spend(WORK_PER_FIELD * (system.fields.len() * (eligible.len() + 2)) as u64)?;
        let can_force = may_force
            && eligible.iter().any(|&it| model[it].forcible && position.after(system, it).is_ok());
        for event in eligible
            .into_iter()
            .filter(|&it| model.is_uncontrollable(it) || model.is_tick(it) && !can_force)
        {
            let quiet = model.is_tick(event).then(|| position.quiet_ticks(system)).flatten();
            let wait = quiet.and_then(|quiet| {
                let ticks = quiet.until_bound().unwrap_or(u64::MAX).min(quiet.in_time());
                (ticks > 1 && ticks < u64::MAX).then(|| quiet.after(ticks))
            });
            match wait.map_or_else(|| position.after(system, event), Ok) {
                Ok(next) => pending.extend(seen.insert(next.clone()).then_some(next)),
                Err(Denial::Ineligible) => {}
                Err(denial) => return Ok(denial.member(system)),
            }
        }
    }
    Ok(None)
}

/// The model without each declaration of requirements in turn, and with every state marked. The
/// declarations of the suspects come first.
fn looser_models<'a>(
    model: &'a Model,
    suspects: &[Option<Member>],
) -> impl Iterator<Item = (Purpose, Model)> + use<'a> {
    let mut declarations = BTreeMap::<_, Vec<_>>::new();
    for id in model.requirement_ids() {
        let only_disables = matches!(&model[id].rule, Rule::OnlyWhen { events, .. } if events.iter().all(|&it| model[it].prohibitible));
        if !only_disables {
            declarations.entry(model[id].span).or_default().push(id);
        }
    }
    let without = |ids: Vec<RequirementId>| {
        let purpose = match ids[..] {
            [only] => Purpose::Keep(Member::Requirement(only)),
            _ => Purpose::KeepSome(ids[0], ids.len()),
        };
        (
            purpose,
            model.keeping(|member| !matches!(member, Member::Requirement(id) if ids.contains(&id))),
        )
    };
    let unmarked = std::iter::once_with(|| {
        (Purpose::StayNonblocking, super::explain::without_any_marks(model))
    });
    let mut declarations: Vec<_> = declarations.into_values().collect();
    declarations.sort_by_key(|ids| {
        !ids.iter().any(|&id| suspects.contains(&Some(Member::Requirement(id))))
    });
    declarations.into_iter().map(without).chain(unmarked)
}

/// Whether the supervisor of a looser model allows what is refused in the `strict` system.
fn allows(looser: &Supervisor, strict: &System, case: &Case) -> bool {
    let system = &looser.system;
    let state =
        case.from.state.iter().zip(&system.fields).map(|(&value, field)| value.min(field.max));
    let is_kept = |id| system.deadlines.iter().any(|it| it.requirement == id);
    let counters =
        strict.deadlines.iter().zip(&case.from.counters).filter(|(it, _)| is_kept(it.requirement));
    let from = Position { state: state.collect(), counters: counters.map(|(_, &it)| it).collect() };
    case.event.map_or_else(|| wins(looser, &from), |event| looser.step(&from, event).is_ok())
}
