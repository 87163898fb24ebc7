//! The command that each policy issues, by its definition, on a supervisor with its counters unfolded.

use std::collections::HashMap;

use super::Graph;
use super::synthesis::Supervisor;
use crate::support::Dfa;
use crate::support::description::{Description, Label, Requirement};

#[derive(Clone, Copy, Default)]
pub struct Kind {
    pub is_tick: bool,
    pub prohibitible: bool,
    pub forcible: bool,
}

/// An allowed move. Events go by their numbers.
#[derive(Clone)]
struct Move {
    event: usize,
    target: usize,
    /// For each deadline: whether its wait, if it had one, is over.
    meets: Vec<bool>,
}

#[derive(Clone, Default)]
struct Place {
    /// As declared.
    moves: Vec<Move>,
    can_tick: bool,
    /// For each deadline that waits.
    slack: Vec<Option<u32>>,
}

/// A deadline, and the ticks within which the controller means to meet it.
type Promise = Option<(usize, u32)>;

/// Its places are the states of the supervisor's automaton.
pub struct Controller {
    kinds: Vec<Kind>,
    places: Vec<Place>,
    least_waits: HashMap<(usize, usize), u32>,
    ranks: HashMap<(usize, Promise), u32>,
}

impl Controller {
    pub fn new(model: &Description, supervisor: &Supervisor) -> Self {
        let (language, labels) = (&supervisor.language, model.labels());
        let deadlines = model.requirements.iter().filter_map(|requirement| match requirement {
            Requirement::Deadline { form, .. } => Some((form, requirement.bound()?)),
            _ => None,
        });
        let deadlines: Vec<_> = deadlines.collect();
        let counts = |x: usize, form, waiting| waiting && !language.states[x].silences(form);
        // For each deadline: whether it waits, and for how many ticks it has.
        let after = |x: usize, waits: &[(bool, u32)], (label, y): (Label, usize)| -> Vec<_> {
            let each = deadlines.iter().zip(waits).map(|(&(form, _), &(waiting, ticks))| {
                let still = language.states[y].waits(model, form, Some(waiting), Some(label));
                let goes_on =
                    counts(x, form, waiting) && counts(y, form, still) && !form.is_response(label);
                (
                    (still, if goes_on { ticks + u32::from(label == Label::Tick) } else { 0 }),
                    !goes_on,
                )
            });
            each.collect()
        };
        let first =
            deadlines.iter().map(|it| (language.states[0].waits(model, it.0, None, None), 0));
        let counted = Graph::explore(Some((0, Vec::from_iter(first))), |(x, waits)| {
            let next = |edge| after(*x, waits, edge).into_iter().map(|(wait, _)| wait).collect();
            language.edges[*x].iter().map(|&edge| (edge.0, (edge.1, next(edge)))).collect()
        });
        assert_eq!(counted.states.len(), language.states.len(), "a state has its counters");
        let mut places = vec![Place::default(); language.states.len()];
        for (x, waits) in counted.states {
            let moves = language.edges[x].iter().map(|&(label, target)| Move {
                event: labels.iter().position(|&other| other == label).unwrap(),
                target,
                meets: after(x, &waits, (label, target)).into_iter().map(|it| it.1).collect(),
            });
            let slack = deadlines.iter().zip(&waits).map(|(&(form, bound), &(waiting, ticks))| {
                counts(x, form, waiting).then(|| bound - ticks)
            });
            let can_tick = language.states[x].eligible(model).contains(&Label::Tick);
            places[x] = Place { moves: moves.collect(), can_tick, slack: slack.collect() };
        }
        let kind = |&label: &Label| match label {
            Label::Event(id) => {
                let event = model.events[id];
                Kind { is_tick: false, prohibitible: event.prohibitible, forcible: event.forcible }
            }
            _ => Kind { is_tick: label == Label::Tick, ..Kind::default() },
        };
        Self::of(labels.iter().map(kind).collect(), places)
    }

    /// It knows of no deadline, so it can only judge the lazy policy.
    pub fn of_automata(events: &[(&str, Kind)], plant: &Dfa, supervisor: &Dfa) -> Self {
        let mut places = vec![None; supervisor.edges.len()];
        let mut pending = vec![(0, 0)];
        while let Some((q, x)) = pending.pop() {
            places[x].get_or_insert_with(|| {
                let moves = events.iter().enumerate().filter_map(|(event, (name, _))| {
                    let target = *supervisor.edges[x].get(*name)?;
                    pending.push((plant.edges[q][*name], target));
                    Some(Move { event, target, meets: Vec::new() })
                });
                let can_tick = plant.edges[q].contains_key("tick");
                Place { moves: moves.collect(), can_tick, slack: Vec::new() }
            });
        }
        Self::of(events.iter().map(|it| it.1).collect(), places.into_iter().flatten().collect())
    }

    fn of(kinds: Vec<Kind>, mut places: Vec<Place>) -> Self {
        places.iter_mut().for_each(|place| place.moves.sort_by_key(|it| it.event));
        Self { kinds, places, least_waits: HashMap::new(), ranks: HashMap::new() }
    }

    pub fn is_forcible(&self, event: usize) -> bool {
        self.kinds[event].forcible
    }

    /// What the policy issues in each state.
    pub fn commands(&mut self, policy: &str) -> Vec<Option<usize>> {
        let states = 0..self.places.len();
        let command = |x: usize| {
            let waiting = self.places[x].slack.iter().enumerate();
            let waiting = waiting.filter_map(|(deadline, slack)| Some(((*slack)?, deadline)));
            let pressing = waiting.min().filter(|_| policy == "eager" && self.places[x].can_tick);
            let promise = pressing.map(|(_, deadline)| (deadline, self.least_wait(x, deadline)));
            self.fewest_commands(x, promise).1
        };
        states.map(command).collect()
    }

    /// The states in which the first deadline waits, each with the most ticks that it does so under
    /// these commands, and the least that any controller can promise.
    pub fn worst_cases(&mut self, commands: &[Option<usize>]) -> Vec<[u32; 2]> {
        let waiting: Vec<_> =
            (0..self.places.len()).filter(|&x| self.places[x].slack[0].is_some()).collect();
        let mut known = HashMap::new();
        let both = |x| [self.longest_wait(x, commands, &mut known), self.least_wait(x, 0)];
        waiting.into_iter().map(both).collect()
    }

    fn longest_wait(
        &self,
        x: usize,
        commands: &[Option<usize>],
        known: &mut HashMap<usize, u32>,
    ) -> u32 {
        if let Some(&ticks) = known.get(&x) {
            return ticks;
        }
        let mut longest = 0;
        for by in &self.places[x].moves {
            let Kind { is_tick, prohibitible, .. } = self.kinds[by.event];
            if commands[x] == Some(by.event) || !prohibitible && (!is_tick || commands[x].is_none())
            {
                let rest =
                    if by.meets[0] { 0 } else { self.longest_wait(by.target, commands, known) };
                longest = longest.max(u32::from(is_tick) + rest);
            }
        }
        *known.entry(x).or_insert(longest)
    }

    /// The plant may always move first. Where it can tick, the controller lets it or forces an event.
    fn least_wait(&mut self, x: usize, deadline: usize) -> u32 {
        if let Some(&ticks) = self.least_waits.get(&(x, deadline)) {
            return ticks;
        }
        let (mut plants, mut own) = (Vec::new(), Vec::new());
        for by in self.places[x].moves.clone() {
            let (kind, ticks) = (self.kinds[by.event], self.wait_through(&by, deadline));
            plants.extend((!kind.prohibitible && !kind.is_tick).then_some(ticks));
            own.extend(
                (self.places[x].can_tick && (kind.is_tick || kind.forcible)).then_some(ticks),
            );
        }
        let ticks = plants.into_iter().chain(own.into_iter().min()).max().unwrap();
        *self.least_waits.entry((x, deadline)).or_insert(ticks)
    }

    fn wait_through(&mut self, by: &Move, deadline: usize) -> u32 {
        let rest = if by.meets[deadline] { 0 } else { self.least_wait(by.target, deadline) };
        u32::from(self.kinds[by.event].is_tick) + rest
    }

    /// The fewest commands before a `tick` that keeps the promise, and the first of them.
    fn fewest_commands(&mut self, x: usize, promise: Promise) -> (u32, Option<usize>) {
        let Place { mut moves, can_tick, .. } = self.places[x].clone();
        moves.retain(|by| promise.is_none_or(|(d, ticks)| self.wait_through(by, d) <= ticks));
        if moves.iter().any(|by| self.kinds[by.event].is_tick) {
            return (0, None);
        }
        moves.retain(|by| match can_tick {
            true => self.kinds[by.event].forcible,
            false => !self.kinds[by.event].prohibitible,
        });
        let ranked = moves.iter().map(|by| {
            let key = (by.target, promise.filter(|&(deadline, _)| !by.meets[deadline]));
            let rank = self.ranks.get(&key).copied();
            let rank = rank.unwrap_or_else(|| self.fewest_commands(key.0, key.1).0);
            (*self.ranks.entry(key).or_insert(rank), by.event)
        });
        match can_tick {
            true => ranked.min().map(|(rank, event)| (rank + 1, Some(event))).unwrap(),
            false => (ranked.max().map_or(0, |(rank, _)| rank), None),
        }
    }
}
