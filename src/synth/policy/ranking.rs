//! Ranks for an engine that lists its places, which are states or locations, and holds a set of
//! points for each. `R(k)`, the winning points of rank `k` or less, grows until it has them all:
//!
//! ```text
//! R(0) = pre(tick, winning)                       where the plant can tick
//! R(k) = R(k - 1) ∪ ⋃ pre(f, R(k - 1))            there too, over the forcible events f
//! R(k) = ⋂ (¬guard(u) ∪ pre(u, R(k)))             elsewhere, over the uncontrollable events u
//! ```

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::budget::Stop;
use crate::model::{EventId, Model};

/// What can happen while no time passes.
pub trait Instant {
    type Set: Clone;
    type Move: Copy;

    /// Each move into a place that has winning points, with its event and that place.
    fn moves(&self, place: u32) -> Vec<(EventId, u32, Self::Move)>;
    fn winning(&self, place: u32) -> Self::Set;
    /// Where `tick` is allowed. `None` where the plant cannot tick.
    fn ticking(&mut self, place: u32) -> Result<Option<Self::Set>, Stop>;
    /// Where the move is eligible and leads into the set.
    fn before(&mut self, place: u32, by: Self::Move, set: &Self::Set) -> Result<Self::Set, Stop>;
    /// Where the move is not eligible.
    fn unguarded(&self, by: Self::Move) -> Self::Set;
    fn nothing(&self) -> Self::Set;
    fn union(&mut self, left: &Self::Set, right: &Self::Set) -> Result<Self::Set, Stop>;
    fn intersection(&mut self, left: &Self::Set, right: &Self::Set) -> Result<Self::Set, Stop>;
    fn contains(&mut self, outer: &Self::Set, inner: &Self::Set) -> Result<bool, Stop>;
}

type Commands<I> = Vec<(EventId, <I as Instant>::Set)>;

struct Place<I: Instant> {
    place: u32,
    is_due: bool,
    /// `R(k)` so far, and whether that is every winning point.
    ranked: I::Set,
    is_done: bool,
    /// The moves that count there, by event. Here and in `sources` a place goes by its index.
    moves: Vec<(EventId, usize, I::Move)>,
    sources: Vec<usize>,
    commands: Commands<I>,
}

/// A place with winning points at which `tick` is eligible and not allowed.
pub struct Forcing<I: Instant> {
    pub place: u32,
    /// Where `tick` is allowed.
    pub ticking: I::Set,
    /// Each with the winning points that it takes to a lower rank. At any point the first that has it
    /// leaves the fewest commands, and is the first declared of those.
    pub commands: Commands<I>,
}

/// Those of the candidates in which a command can be needed.
pub fn lowering_commands<I: Instant>(
    instant: &mut I,
    model: &Model,
    candidates: impl Iterator<Item = u32>,
) -> Result<Vec<Forcing<I>>, Stop> {
    let (mut wanted, mut allowed) = (Vec::new(), Vec::new());
    for place in candidates {
        if let Some(ticking) = instant.ticking(place)?
            && !instant.contains(&ticking, &instant.winning(place))?
        {
            wanted.push(place);
            allowed.push(ticking);
        }
    }
    let mut places = explore(instant, model, &wanted)?;
    let mut grown: BTreeSet<_> = (0..places.len()).collect();
    while !grown.is_empty() {
        pass_through_due_places(instant, &mut places, &mut grown)?;
        let sources = grown.iter().flat_map(|&index| &places[index].sources);
        let open = sources.copied().filter(|&at| !places[at].is_done && !places[at].is_due);
        // `R(k)` must be built from `R(k - 1)` alone, so the new sets wait until all are known.
        let mut larger = Vec::new();
        for index in open.collect::<BTreeSet<_>>() {
            larger.extend(add_commands(instant, &mut places, index, &grown)?.map(|it| (index, it)));
        }
        grown = larger.iter().map(|&(index, _)| index).collect();
        for (index, ranked) in larger {
            places[index].grow(instant, ranked)?;
        }
    }
    let forcing = |(Place { place, commands, .. }, ticking)| Forcing { place, ticking, commands };
    Ok(places.into_iter().zip(allowed).map(forcing).collect())
}

impl<I: Instant> Place<I> {
    fn grow(&mut self, instant: &mut I, ranked: I::Set) -> Result<(), Stop> {
        let winning = instant.winning(self.place);
        self.is_done = instant.contains(&ranked, &winning)?;
        self.ranked =
            if self.is_done { winning } else { instant.intersection(&ranked, &winning)? };
        Ok(())
    }
}

/// The wanted places, and then all that lie on the way from them to a `tick`.
fn explore<I: Instant>(
    instant: &mut I,
    model: &Model,
    wanted: &[u32],
) -> Result<Vec<Place<I>>, Stop> {
    let mut found = wanted.to_vec();
    let mut indices: FxHashMap<_, _> = wanted.iter().copied().zip(0..).collect();
    let mut places: Vec<Place<I>> = Vec::new();
    while let Some(&place) = found.get(places.len()) {
        let ticking = instant.ticking(place)?;
        let (is_due, ranked) = (ticking.is_none(), instant.nothing());
        let (moves, sources, commands) = Default::default();
        let mut new = Place { place, is_due, ranked, is_done: false, moves, sources, commands };
        new.grow(instant, ticking.unwrap_or_else(|| instant.nothing()))?;
        for (event, target, by) in if new.is_done { Vec::new() } else { instant.moves(place) } {
            if if is_due { model.is_uncontrollable(event) } else { model[event].forcible } {
                let index = *indices.entry(target).or_insert_with(|| {
                    found.push(target);
                    found.len() - 1
                });
                new.moves.push((event, index, by));
            }
        }
        new.moves.sort_by_key(|&(event, ..)| event);
        places.push(new);
    }
    for source in 0..places.len() {
        for number in 0..places[source].moves.len() {
            let target = places[source].moves[number].1;
            places[target].sources.push(source);
        }
    }
    Ok(places)
}

/// The plant's moves cost no command, so what has grown spreads over them within one rank.
fn pass_through_due_places<I: Instant>(
    instant: &mut I,
    places: &mut [Place<I>],
    grown: &mut BTreeSet<usize>,
) -> Result<(), Stop> {
    let mut pending: BTreeSet<_> =
        grown.iter().flat_map(|&index| &places[index].sources).copied().collect();
    while let Some(index) = pending.pop_last() {
        let Place { place, is_due: true, is_done: false, moves, .. } = &places[index] else {
            continue;
        };
        let mut ranked = instant.winning(*place);
        for &(_, target, by) in moves {
            let leading = instant.before(*place, by, &places[target].ranked)?;
            let harmless = instant.union(&instant.unguarded(by), &leading)?;
            ranked = instant.intersection(&ranked, &harmless)?;
        }
        if !instant.contains(&places[index].ranked, &ranked)? {
            places[index].grow(instant, ranked)?;
            grown.insert(index);
            pending.extend(&places[index].sources);
        }
    }
    Ok(())
}

/// Notes the commands that gain points from the sets that have grown, and gives the larger set.
fn add_commands<I: Instant>(
    instant: &mut I,
    places: &mut [Place<I>],
    index: usize,
    grown: &BTreeSet<usize>,
) -> Result<Option<I::Set>, Stop> {
    let Place { place, ranked, moves, .. } = &places[index];
    let (winning, mut ranked, mut commands) = (instant.winning(*place), ranked.clone(), Vec::new());
    for &(command, target, by) in moves.iter().filter(|(_, target, _)| grown.contains(target)) {
        let leading = instant.before(*place, by, &places[target].ranked)?;
        let leading = instant.intersection(&leading, &winning)?;
        if !instant.contains(&ranked, &leading)? {
            ranked = instant.union(&ranked, &leading)?;
            commands.push((command, leading));
        }
    }
    let has_grown = !commands.is_empty();
    places[index].commands.append(&mut commands);
    Ok(has_grown.then_some(ranked))
}
