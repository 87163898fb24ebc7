//! The supervisor's guards, from the needs of each state that supervision reaches.

use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::domain::{Cell, Domain, by_deadline};
use super::fixpoint::Fixpoint;
use crate::budget::{Budget, Stop};
use crate::synth::guards::{Guards, Listing, Rows, Topic, Vocabulary};
use crate::synth::zones::{Clock, ClockKind, ClockTable, Federation, Set, Sets};

pub fn guards<D: Domain>(
    arena: &Arena,
    solved: &Fixpoint<D>,
    reached: &[bool],
    work: u64,
    budget: &Budget,
) -> Result<Guards, Stop> {
    let (system, graph, mut domain) = (&arena.system, &arena.graph, solved.domain.clone());
    let (vocabulary, clocks) = (Vocabulary::new(system), ClockTable::new(system));
    let is_free = |state: u32, clock: Clock| matches!(clocks.kind(clock), ClockKind::Counter(deadline) if !arena.met[deadline][state as usize]);
    let is_row = |&state: &u32| reached[state as usize] || graph.first_states().contains(&state);
    let states: Vec<_> = (0..arena.sink()).filter(is_row).collect();
    let rows = Rows { graph, states: states.clone(), is_free: &is_free, has_timers: true };
    let mut listing = Listing::new(&vocabulary, rows, budget)?;
    let mut topics = vec![None; system.moves.len()];
    for topic in Topic::all(system) {
        if let Some(event) = topic.event(system) {
            topics[event.index()] = Some((topic, graph.evaluate(&topic.left_open(system))));
        }
    }
    let mut known = FxHashMap::<u32, Set>::default();
    // The counters that leave one of the needs.
    let mut leaving = |needs: u32, domain: &D, sets: &mut Sets| {
        if let Some(set) = known.get(&needs) {
            return Ok(set.clone());
        }
        let mut set = sets.nothing.clone();
        for need in domain.vectors(needs) {
            let need = by_deadline(domain.counters(), need, system.deadlines.len());
            let ranges = need.into_iter().enumerate().filter(|&(_, slack)| slack > 0).map(
                |(deadline, slack)| {
                    (
                        clocks.counter(deadline),
                        0,
                        i64::from(system.deadlines[deadline].bound) - i64::from(slack),
                    )
                },
            );
            let zone = sets.store(Federation::of_ranges(ranges));
            set = sets.union(&set, &zone)?;
        }
        Ok::<_, Stop>(known.entry(needs).or_insert(set).clone())
    };
    let needs_of = |state: u32| solved.needs[state as usize].get();
    for (row, &state) in states.iter().enumerate() {
        let winning = leaving(needs_of(state), &domain, &mut listing.sets)?;
        if graph.first_states().contains(&state) {
            listing.note_start(row, !winning.is_empty())?;
        }
        for (step, _) in arena.transitions(state).filter(|_| reached[state as usize]) {
            if let Some((topic, is_open)) = &topics[step.event.index()]
                && is_open[state as usize]
            {
                let needs = domain.store(domain.pre(step, needs_of(step.target)));
                let allowed = leaving(needs, &domain, &mut listing.sets)?;
                listing.note(*topic, row, &winning, &allowed)?;
            }
        }
    }
    listing.describe(work)
}
