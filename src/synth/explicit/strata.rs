//! An order in which the needs of many requests can be found with no guesswork.
//!
//! A *request* is a deadline whose wait the plant starts when it likes, as by a call button. While the
//! plant starts none, the requests that wait only get fewer. So the states with one request come first,
//! then those with two, and each finds its needs from needs that are already whole. A deadline's step on
//! all states at once would also list every way to serve just some of the others first.

use std::collections::BTreeSet;

use super::arena::Arena;

/// With more requests than this, the strata are too many to be worth it.
const MOST_REQUESTS: usize = 16;

pub struct Strata {
    /// For each state: how many requests wait, and the last of them. `(0, 0)` where none does.
    of_state: Vec<(u8, u8)>,
    requests: Vec<usize>,
}

impl Strata {
    /// `None` where no two requests ever wait together.
    pub fn new(arena: &Arena) -> Option<Self> {
        let model = &arena.system.model;
        let is_request = |&deadline: &usize| {
            let met = &arena.met[deadline];
            (0..arena.sink()).filter(|&state| met[state as usize]).any(|state| {
                arena.transitions(state).any(|(it, kind)| {
                    let starts = met.get(it.target as usize) == Some(&false);
                    starts && kind.uncontrollable && model[it.event].upper.is_none()
                })
            })
        };
        let requests: Vec<_> =
            (0..arena.met.len()).filter(is_request).take(MOST_REQUESTS + 1).collect();
        if !(2..=MOST_REQUESTS).contains(&requests.len()) {
            return None;
        }
        let stratum = |state: usize| {
            let waiting =
                (0..).zip(&requests).filter(|&(_, &deadline)| !arena.met[deadline][state]);
            waiting.fold((0, 0), |(count, _), (place, _)| (count + 1, place))
        };
        let of_state: Vec<_> = (0..arena.states()).map(stratum).collect();
        of_state.iter().any(|&(count, _)| count > 1).then_some(Self { of_state, requests })
    }

    /// The steps to take in turn: a deadline, and the states that count as its goal. Where no request
    /// waits, each other deadline gets a step. Any later stratum needs just one, for a request that
    /// waits all through it.
    pub fn steps<'a>(&'a self, arena: &'a Arena) -> impl Iterator<Item = (usize, Vec<bool>)> + 'a {
        let others = (0..arena.met.len()).filter(|deadline| !self.requests.contains(deadline));
        let strata: BTreeSet<_> = self.of_state.iter().filter(|(count, _)| *count > 0).collect();
        let later =
            strata.into_iter().map(|&stratum| (self.requests[usize::from(stratum.1)], stratum));
        others.map(|deadline| (deadline, (0, 0))).chain(later).map(|(deadline, stratum)| {
            let states = self.of_state.iter().zip(arena.met[deadline].iter());
            (deadline, states.map(|(&own, &met)| met || own != stratum).collect())
        })
    }
}
