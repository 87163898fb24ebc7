//! The needs of the relevant states, as plain data that outlives the engine. A state is relevant if
//! a running supervisor can ask about it, and its needs are its least winning slacks.

use rustc_hash::FxHashMap;

use super::bdd::{FALSE, FrozenBdd, Id};
use super::order::{BitOrder, Owner};
use crate::budget::{Budget, Stop};
use crate::synth::{Bit, Branch, Diagram, Needs, Node};

pub struct WinningNeeds {
    /// Sets of relevant states, each state with its least slacks: one set for winning, or one for
    /// each command.
    needs: Vec<FrozenBdd>,
    relevant: FrozenBdd,
    /// Every bit in use, from the top down, with what it holds.
    bits: Vec<(u32, Owner)>,
    /// Where each bit that is in use stands in `bits`.
    places: Vec<usize>,
    /// For each place, and for the end, the first place from there on that holds slack.
    next_slack: Vec<usize>,
    deadlines: usize,
}

/// A path through one set of needs: which, the node that it has come to, and the slack read on the way.
type Path = (usize, Id, Vec<u32>);

/// The needs of one state, each after the number of its set, in that order.
type Leaf = Vec<(usize, Vec<u32>)>;

/// All that matters below a place, once the state's bits above it are fixed: the cofactor of the
/// relevant states, and the sorted paths. Equal situations share a node of the [`Diagram`].
type Situation = (Id, Vec<Path>);

impl WinningNeeds {
    pub fn new(
        needs: Vec<FrozenBdd>,
        relevant: FrozenBdd,
        order: &BitOrder,
        bounds: &[u32],
    ) -> Self {
        let in_use = |owner: &Owner| match *owner {
            Owner::Field(_) => true,
            Owner::Slack { deadline, bit } => bounds[deadline] >> bit != 0,
        };
        let bits: Vec<_> =
            (0..).zip(order.owners.iter().copied()).filter(|(_, owner)| in_use(owner)).collect();
        let mut places = vec![0; order.owners.len()];
        let mut next_slack = vec![bits.len(); bits.len() + 1];
        for (place, &(bit, owner)) in bits.iter().enumerate().rev() {
            places[bit as usize] = place;
            let is_slack = matches!(owner, Owner::Slack { .. });
            next_slack[place] = if is_slack { place } else { next_slack[place + 1] };
        }
        Self { needs, relevant, bits, places, next_slack, deadlines: bounds.len() }
    }

    fn place(&self, set: &FrozenBdd, id: Id) -> usize {
        set.test(id).map_or(self.bits.len(), |(bit, _)| self.places[bit as usize])
    }

    fn children(&self, set: &FrozenBdd, id: Id, place: usize) -> [Id; 2] {
        set.test(id).filter(|(bit, _)| *bit == self.bits[place].0).map_or([id, id], |test| test.1)
    }

    /// The paths below a place, for a value of its bit.
    fn follow(&self, paths: &[Path], place: usize, value: usize) -> Vec<Path> {
        let mut below = Vec::new();
        for (set, id, slack) in paths {
            let child = self.children(&self.needs[*set], *id, place)[value];
            if child != FALSE {
                let mut slack = slack.clone();
                if let Owner::Slack { deadline, bit } = self.bits[place].1 {
                    slack[deadline] |= (value as u32) << bit;
                }
                below.push((*set, child, slack));
            }
        }
        below
    }

    /// The first place from `place` on where the situation can change.
    fn next_place(&self, place: usize, (relevant, paths): &Situation) -> usize {
        let tested = paths.iter().map(|(set, id, _)| self.place(&self.needs[*set], *id));
        let slack = (!paths.is_empty()).then_some(self.next_slack[place]);
        tested.chain(slack).fold(self.place(&self.relevant, *relevant), usize::min)
    }

    /// Those of the first set.
    pub fn of(&self, state: &[u32]) -> Needs {
        let (set, mut needs) = (&self.needs[0], Vec::new());
        let mut pending = vec![(set.root, 0, vec![0; self.deadlines])];
        while let Some((mut id, mut place, slack)) = pending.pop() {
            while id != FALSE {
                place = self.place(set, id).min(self.next_slack[place]);
                let Some(&(_, owner)) = self.bits.get(place) else {
                    needs.push(slack);
                    break;
                };
                let [low, high] = self.children(set, id, place);
                place += 1;
                id = match owner {
                    Owner::Field(Bit { field, bit }) if state[field] >> bit & 1 != 0 => high,
                    Owner::Slack { deadline, bit } if high != FALSE => {
                        let mut more = slack.clone();
                        more[deadline] |= 1 << bit;
                        pending.push((high, place, more));
                        low
                    }
                    _ => low,
                };
            }
        }
        needs.sort_unstable();
        needs
    }

    pub fn diagram(&self, budget: &Budget) -> Result<Diagram<Leaf>, Stop> {
        let mut builder = DiagramBuilder::new(self);
        let sets = self.needs.iter().enumerate().filter(|(_, set)| set.root != FALSE);
        let start = sets.map(|(number, set)| (number, set.root, vec![0; self.deadlines]));
        let root = builder.visit(0, (self.relevant.root, start.collect()));
        let mut children = Vec::new();
        for place in 0..self.bits.len() {
            let situations = std::mem::take(&mut builder.waiting[place]);
            let mut situations: Vec<_> = situations.into_iter().collect();
            situations.sort_unstable_by_key(|(_, number)| *number);
            for (situation, number) in situations {
                budget.check()?;
                children.push((number, builder.expand(place, situation)));
            }
        }
        Ok(builder.finish(root, children))
    }
}

/// Where a path of the diagram goes: to its end, or to a situation that has this number.
#[derive(Clone, Copy)]
enum Target {
    End(Branch),
    Situation(u32),
}

/// A situation's level and targets. One that reads slack has no level, and the same target twice.
type Expansion = (u32, [Target; 2]);

/// Moves the slack down to the leaves, by a subset construction: a bit of the state chooses among
/// the paths, and a bit of slack keeps both. It finds the situations from the top down, then makes
/// their nodes from the bottom up.
struct DiagramBuilder<'a> {
    record: &'a WinningNeeds,
    /// For each place, the situations that are decided there, with their numbers.
    waiting: Vec<FxHashMap<Situation, u32>>,
    situations: u32,
    leaves: FxHashMap<Leaf, u32>,
    levels: Vec<Bit>,
}

impl<'a> DiagramBuilder<'a> {
    fn new(record: &'a WinningNeeds) -> Self {
        let waiting = vec![FxHashMap::default(); record.bits.len()];
        Self { record, waiting, situations: 0, leaves: FxHashMap::default(), levels: Vec::new() }
    }

    fn visit(&mut self, place: usize, mut situation: Situation) -> Target {
        if situation.0 == FALSE {
            return Target::End(Branch::DontCare);
        }
        situation.1.sort_unstable();
        match self.waiting.get_mut(self.record.next_place(place, &situation)) {
            Some(waiting) => Target::Situation(*waiting.entry(situation).or_insert_with(|| {
                self.situations += 1;
                self.situations - 1
            })),
            None => {
                let needs = situation.1.into_iter().map(|(set, _, slack)| (set, slack)).collect();
                let unused = self.leaves.len() as u32;
                Target::End(Branch::Leaf(*self.leaves.entry(needs).or_insert(unused)))
            }
        }
    }

    fn expand(&mut self, place: usize, (relevant, paths): Situation) -> Expansion {
        let record = self.record;
        let [low, high] = [0, 1].map(|value| record.follow(&paths, place, value));
        let Owner::Field(bit) = record.bits[place].1 else {
            return (0, [self.visit(place + 1, (relevant, [low, high].concat())); 2]);
        };
        if self.levels.last() != Some(&bit) {
            self.levels.push(bit);
        }
        let [if_low, if_high] = record.children(&record.relevant, relevant, place);
        let targets =
            [self.visit(place + 1, (if_low, low)), self.visit(place + 1, (if_high, high))];
        (self.levels.len() as u32 - 1, targets)
    }

    fn finish(self, root: Target, expansions: Vec<(u32, Expansion)>) -> Diagram<Leaf> {
        let mut branches = vec![Branch::DontCare; self.situations as usize];
        let branch = |target, branches: &[Branch]| match target {
            Target::End(branch) => branch,
            Target::Situation(number) => branches[number as usize],
        };
        let mut nodes = Vec::new();
        let mut known = FxHashMap::default();
        for (number, (level, targets)) in expansions.into_iter().rev() {
            let [low, high] = targets.map(|target| branch(target, &branches));
            branches[number as usize] = if low == high {
                low
            } else {
                Branch::Node(*known.entry(Node { level, low, high }).or_insert_with_key(|node| {
                    nodes.push(*node);
                    nodes.len() as u32 - 1
                }))
            };
        }
        let mut leaves = vec![Leaf::new(); self.leaves.len()];
        self.leaves.into_iter().for_each(|(needs, index)| leaves[index as usize] = needs);
        Diagram { levels: self.levels, nodes, leaves, root: branch(root, &branches) }
    }
}
