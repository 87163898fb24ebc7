//! The tightest bounds, found by solving one explored game again and again.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::search::least_near;
use crate::budget::{Budget, Stop};
use crate::lower::{Bounds, System, no_looser};
use crate::model::MAX_BOUND;
use crate::synth::Game;

/// The groups of deadlines that a loop gives one written bound, so that a user changes them together.
pub fn sharing_a_bound(system: &System) -> Vec<Vec<usize>> {
    let mut groups = BTreeMap::<_, Vec<usize>>::new();
    for (index, deadline) in system.deadlines.iter().enumerate() {
        let place = system.model[deadline.requirement].bound().map(|bound| bound.span);
        groups.entry(place).or_default().push(index);
    }
    let is_shared = |group: &Vec<usize>| {
        let bound = |index: usize| system.deadlines[index].bound;
        group.len() > 1 && group.iter().all(|&index| bound(index) == bound(group[0]))
    };
    groups.into_values().filter(is_shared).collect()
}

/// Remembers each answer. A looser bound never hurts, so one answer settles many questions.
pub struct BoundSearch<'a> {
    game: &'a mut dyn Game,
    budget: &'a Budget,
    written: Bounds,
    known: Known,
}

#[derive(Clone, Default)]
struct Known {
    /// Bounds with a supervisor, and what each deadline needs at least at the start under them.
    enough: Vec<(Bounds, Vec<u32>)>,
    too_tight: Vec<Bounds>,
    /// The latest answers. Deadlines that are alike have the same.
    hints: Vec<u32>,
    grain: u32,
}

const MOST_HINTS: usize = 2;

/// The greatest common divisor of the events' bounds, leaving out those of a tick or two. An answer is
/// mostly a sum of bounds.
fn grain(system: &System) -> u32 {
    fn divisor(a: u32, b: u32) -> u32 {
        if b == 0 { a } else { divisor(b, a % b) }
    }
    let bounds = system.model.events.iter().flat_map(|it| [it.lower, it.upper.unwrap_or(0)]);
    bounds.filter(|&ticks| ticks > 2).fold(0, divisor)
}

fn with(bounds: &[Option<u32>], deadline: usize, bound: Option<u32>) -> Bounds {
    let mut changed = bounds.to_vec();
    changed[deadline] = bound;
    changed
}

impl<'a> BoundSearch<'a> {
    pub fn new(game: &'a mut dyn Game, system: &System, budget: &'a Budget) -> Self {
        let written = system.written_bounds();
        Self { game, budget, written, known: Known { grain: grain(system), ..Known::default() } }
    }

    pub fn solvable_as_written(&mut self) -> Result<bool, Stop> {
        self.solvable(&self.written.clone())
    }

    /// The deadline's least bound while the others stay as written.
    pub fn tightest(&mut self, deadline: usize) -> Result<Option<u32>, Stop> {
        let mut bounds = self.written.clone();
        if !self.solvable(&bounds)? {
            bounds[deadline] = None;
            if !self.solvable(&bounds)? {
                return Ok(None);
            }
        }
        self.tighten(&bounds, deadline).map(Some)
    }

    /// [`Self::tightest`] for each deadline, and [`Self::tightest_together`] for each of the groups.
    pub fn all_tightest(&mut self, groups: &[Vec<usize>]) -> Result<[Vec<Option<u32>>; 2], Stop> {
        self.solvable_as_written()?;
        // The deadlines of a group are alike, so they stay with one search and its hints.
        let lone =
            (0..self.written.len()).filter(|it| !groups.iter().any(|group| group.contains(it)));
        let jobs: Vec<_> = groups.iter().cloned().chain(lone.map(|it| vec![it])).collect();
        let job = |search: &mut BoundSearch, deadlines: &Vec<usize>| {
            let each: Result<Vec<_>, _> = deadlines.iter().map(|&it| search.tightest(it)).collect();
            Ok((
                each?,
                (deadlines.len() > 1).then(|| search.tightest_together(deadlines)).transpose()?,
            ))
        };
        // Threads would draw on a limit of work in no fixed order.
        let may_fork =
            rayon::current_num_threads() > 1 && jobs.len() > 1 && !self.budget.limits_work();
        let answers: Result<Vec<_>, Stop> = if may_fork && self.game.fork().is_some() {
            let Self { game, budget, written, known } = self;
            let original = Mutex::new(game);
            let apart = |deadlines| {
                let fork = original.lock().unwrap_or_else(PoisonError::into_inner).fork();
                let (game, written) = (&mut *fork.expect("it has forked before"), written.clone());
                job(&mut BoundSearch { game, budget, written, known: known.clone() }, deadlines)
            };
            jobs.par_iter().with_max_len(1).map(apart).collect()
        } else {
            jobs.iter().map(|deadlines| job(self, deadlines)).collect()
        };
        let (mut tightest, mut together) = (vec![None; self.written.len()], Vec::new());
        for (deadlines, (each, shared)) in jobs.iter().zip(answers?) {
            deadlines.iter().zip(each).for_each(|(&deadline, bound)| tightest[deadline] = bound);
            together.extend(shared);
        }
        Ok([tightest, together])
    }

    /// The least bound that all of a group from [`sharing_a_bound`] can have at once.
    pub fn tightest_together(&mut self, group: &[usize]) -> Result<Option<u32>, Stop> {
        let written = self.written.clone();
        let all_at = |bound| {
            let mut bounds = written.clone();
            group.iter().for_each(|&deadline| bounds[deadline] = bound);
            bounds
        };
        let shared = written[group[0]].unwrap_or(MAX_BOUND);
        let (low, high) = if self.solvable(&written)? {
            (0, shared)
        } else if self.solvable(&all_at(None))? {
            (shared + 1, MAX_BOUND)
        } else {
            return Ok(None);
        };
        self.least((low, high), |bound| all_at(Some(bound))).map(Some)
    }

    /// Every minimal vector of bounds, sorted.
    ///
    /// This is Valk and Jantzen's method. The vectors above none found so far form a finite union of
    /// boxes. A box whose top corner has a supervisor holds a new minimal vector, which cuts the boxes
    /// further. Minimal vectors are finitely many (Dickson's lemma), so it ends.
    pub fn front(&mut self) -> Result<Vec<Vec<u32>>, Stop> {
        let mut front = Vec::new();
        let mut corners = vec![vec![None; self.written.len()]];
        while let Some(mut found) = corners.last().cloned() {
            if !self.solvable(&found)? {
                corners.pop();
                continue;
            }
            for deadline in 0..found.len() {
                found[deadline] = Some(self.tighten(&found, deadline)?);
            }
            corners = cut(corners, &found);
            front.push(found.into_iter().flatten().collect());
        }
        front.sort_unstable();
        Ok(front)
    }

    /// `bounds` must have a supervisor.
    fn tighten(&mut self, bounds: &[Option<u32>], deadline: usize) -> Result<u32, Stop> {
        let needed = self.known.enough.iter().filter(|(known, _)| no_looser(bounds, known));
        let failed = self.known.too_tight.iter().filter_map(|known| {
            let bound = known[deadline]?;
            no_looser(&with(bounds, deadline, Some(bound)), known).then_some(bound + 1)
        });
        let low = needed.map(|(_, needs)| needs[deadline]).chain(failed).max().unwrap_or(0);
        let high = bounds[deadline].unwrap_or(MAX_BOUND);
        self.least((low, high), |bound| with(bounds, deadline, Some(bound)))
    }

    fn least(&mut self, range: (u32, u32), bounds: impl Fn(u32) -> Bounds) -> Result<u32, Stop> {
        let likely = (&self.known.hints.clone()[..], self.known.grain);
        let found = least_near(range, likely, |bound| self.solvable(&bounds(bound)))?;
        self.known.hints.retain(|&hint| hint != found);
        self.known.hints.insert(0, found);
        self.known.hints.truncate(MOST_HINTS);
        Ok(found)
    }

    fn solvable(&mut self, bounds: &[Option<u32>]) -> Result<bool, Stop> {
        self.budget.check()?;
        if self.known.enough.iter().any(|(known, _)| no_looser(known, bounds)) {
            return Ok(true);
        }
        if self.known.too_tight.iter().any(|known| no_looser(bounds, known)) {
            return Ok(false);
        }
        let solvable = self.game.solvable(bounds, self.budget)?;
        if solvable {
            let needs = self.game.initial_needs();
            let least_need = |deadline| needs.iter().map(|need: &Vec<u32>| need[deadline]).min();
            let floor = (0..bounds.len()).map(|deadline| least_need(deadline).unwrap_or(0));
            self.known.enough.push((bounds.to_vec(), floor.collect()));
        } else {
            self.known.too_tight.push(bounds.to_vec());
        }
        Ok(solvable)
    }
}

/// The top corners of what is left of the boxes without the vectors at or above `found`.
fn cut(corners: Vec<Bounds>, found: &[Option<u32>]) -> Vec<Bounds> {
    let (hit, mut kept): (Vec<_>, Vec<_>) =
        corners.into_iter().partition(|corner| no_looser(found, corner));
    for corner in hit {
        for (deadline, bound) in found.iter().enumerate() {
            let Some(below) = bound.and_then(|bound| bound.checked_sub(1)) else { continue };
            let piece = with(&corner, deadline, Some(below));
            if !kept.iter().any(|other| no_looser(&piece, other)) {
                kept.retain(|other| !no_looser(other, &piece));
                kept.push(piece);
            }
        }
    }
    kept
}
