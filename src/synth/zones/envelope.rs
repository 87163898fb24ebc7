//! An envelope: for each location, a set that holds every point which a run reaches there.
//!
//! Written rules may say anything where no run goes, so a search backwards from a fault would find
//! countless ways to it that begin nowhere. It drops what lies outside an envelope.

use super::arena::Arena;
use super::faultless::Faultless;
use super::forward::{Counters, Reached, Spreading};
use super::sets::{Federation, Set, Sets};
use crate::budget::{Budget, Stop};
use crate::synth::verification::Subject;

pub struct Envelope {
    pub sets: Vec<Set>,
    /// Where the sets hold nothing more than what is reached.
    pub reached: Option<Reached>,
}

/// A way to an envelope. Each suits other rules.
enum Way<'a> {
    /// Forwards, with the counters as they are.
    Exact(Spreading<'a>),
    /// Forwards with counters that may jump ahead, which gives sets for [`Faultless`] to start from.
    Loose(Spreading<'a>),
    Faultless(Faultless<'a>),
}

impl Envelope {
    pub fn of_everything(arena: &Arena) -> Self {
        let sets = arena.locations().map(|at| arena.urgency(at).invariant.clone()).collect();
        Self { sets, reached: None }
    }

    pub fn of_reached(reached: Reached, arena: &Arena, budget: &Budget) -> Result<Self, Stop> {
        Ok(Self { sets: as_sets(&reached, arena, budget)?, reached: Some(reached) })
    }

    /// The way that has had the least work takes the next step. None where one shows that a check fails.
    pub fn find(subject: &Subject, arena: &Arena, budget: &Budget) -> Result<Option<Self>, Stop> {
        let mut ways = vec![
            (0, Way::Exact(Spreading::new(arena, Counters::Read, budget))),
            (0, Way::Faultless(Faultless::new(subject, arena, None, budget))),
        ];
        if arena.system.counters().next().is_some() {
            ways.push((0, Way::Loose(Spreading::new(arena, Counters::ReadOrLarger, budget))));
        }
        loop {
            let work = |(before, way): &(u64, Way)| match way {
                Way::Exact(search) | Way::Loose(search) => before + search.work(),
                Way::Faultless(search) => before + search.work(),
            };
            let (work, next) = ways.iter().map(work).zip(0..).min().expect("there are ways");
            let goes_on = match &mut ways[next].1 {
                Way::Exact(search) | Way::Loose(search) => search.step()?,
                Way::Faultless(search) => search.step()?,
            };
            if goes_on {
                continue;
            }
            match ways.remove(next).1 {
                Way::Exact(search) => {
                    return Self::of_reached(search.reached, arena, budget).map(Some);
                }
                Way::Faultless(search) => {
                    return Ok(search.sets().map(|sets| Self { sets, reached: None }));
                }
                Way::Loose(search) => {
                    let within = Some(as_sets(&search.reached, arena, budget)?);
                    ways.push((
                        work,
                        Way::Faultless(Faultless::new(subject, arena, within, budget)),
                    ));
                }
            }
        }
    }
}

/// The search has kept one point for all that differ only past a clock's last value. These have all.
fn as_sets(reached: &Reached, arena: &Arena, budget: &Budget) -> Result<Vec<Set>, Stop> {
    let mut sets = Sets::new(budget);
    let as_set = |location| {
        let clocks = reached.clocks(arena, location);
        let lasts = (1..).zip(&clocks).filter_map(|(x, &it)| Some((x, arena.last_value(it)?)));
        let zones = sets.uncapped(reached.zones(location).to_vec(), &Vec::from_iter(lasts))?;
        Ok(sets.store(Federation::new(clocks, zones)))
    };
    arena.locations().map(as_set).collect()
}
