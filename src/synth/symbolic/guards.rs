//! The supervisor's guards, from sets of states with their slack.

use rustc_hash::FxHashMap;

use super::bdd::Direction::Backward;
use super::bdd::{Bdd, FALSE, FrozenBdd, Id, TRUE, WORK_PER_STEP, When};
use super::order::Owner;
use super::slack::{Renewal, Slack};
use super::space::Space;
use super::transition::Transition;
use super::word::Word;
use crate::budget::{Budget, Stop};
use crate::lower::{FieldKind, Position};
use crate::model::{Comparison, Operator};
use crate::synth::guards::{
    self, Guards, Halt, Kind, Literal, Outcome, Patience, Positions, Quantity, Sides, Topic,
    Vocabulary,
};
use crate::synth::{Bit, Branch, Diagram, Node};

/// Past this many nodes, don't-cares are spent in one quick pass.
const MOST_NODES_MINIMISED: usize = 30_000;

struct Sets<'a> {
    space: &'a Space,
    vocabulary: &'a Vocabulary,
    budget: &'a Budget,
    literals: FxHashMap<Literal, Bdd>,
}

/// `matter` holds all positions that supervision reaches, and only winning ones.
pub fn guards(
    (space, slack): (&Space, &Slack),
    transitions: &[Transition],
    winning: &Bdd,
    matter: &Bdd,
    work: u64,
    budget: &Budget,
) -> Result<Guards, Stop> {
    let Space { system, manager, .. } = space;
    let (legal, full) =
        (slack.constrain(transitions, Renewal::Full)?, slack.exactly(|bound| bound)?);
    let matter = manager.all(vec![matter.clone(), slack.full_where_met()?, space.in_range()?])?;
    let mut topics = Vec::new();
    for topic in Topic::all(system) {
        let (open, allowed) = match topic.event(system).map(|event| &legal[event.index()]) {
            Some(step) => {
                let open =
                    manager.and(&step.eligible, &space.predicate(&topic.left_open(system))?)?;
                let open = manager.and(&open, &matter)?;
                let permitted = manager.image(winning, &step.relation, &open, Backward)?;
                (open, permitted)
            }
            None => {
                let first = manager.and(&space.initial()?, &full)?;
                (first.clone(), manager.and(&first, winning)?)
            }
        };
        if open != allowed {
            let refused = manager.minus(&open, &allowed)?;
            topics.push((topic, topic.sides(allowed, refused)));
        }
    }
    let vocabulary = &Vocabulary::new(system);
    let mut sets = Sets { space, vocabulary, budget, literals: FxHashMap::default() };
    guards::describe(&mut sets, topics, vocabulary, work, budget)
}

impl Sets<'_> {
    fn number(&self, quantity: Option<Quantity>) -> Result<Word, Stop> {
        let Space { system, order, manager } = self.space;
        match quantity.map(|it| self.vocabulary.kind(it)) {
            None => Ok(Word::constant(0)),
            Some(Kind::Field(field, _)) => self.space.field(field),
            Some(Kind::Definition(definition)) => self.space.number(&definition.value),
            Some(Kind::Counter(deadline)) => {
                let bound = system.deadlines[deadline].bound;
                let slack = manager.word(order.slack(deadline, bound), When::Now, bound)?;
                manager.calculate(&Word::constant(bound.into()), Operator::Subtract, &slack)
            }
        }
    }

    fn literal(&mut self, literal: &Literal) -> Result<Bdd, Stop> {
        if let Some(known) = self.literals.get(literal) {
            return Ok(known.clone());
        }
        let manager = &self.space.manager;
        let set = match *literal {
            Literal::Among(quantity, ref values) => {
                let number = self.number(Some(quantity))?;
                let equal =
                    |&value| manager.compare(&number, Comparison::Equal, &Word::constant(value));
                manager.any(values.iter().map(equal).collect::<Result<_, _>>()?)?
            }
            Literal::AtMost { left, right, most } => {
                let limit = manager.calculate(
                    &self.number(right)?,
                    Operator::Add,
                    &Word::constant(most),
                )?;
                manager.compare(&self.number(left)?, Comparison::LessOrEqual, &limit)?
            }
        };
        Ok(self.literals.entry(literal.clone()).or_insert(set).clone())
    }

    /// Literal by literal, since a cube of differences can be far larger than any set that it meets.
    fn within(&mut self, set: &Bdd, cube: &[Literal]) -> Result<Bdd, Stop> {
        let (differences, simple): (Vec<_>, Vec<_>) =
            cube.iter().partition(|it| it.quantities().count() > 1);
        let (manager, simple) =
            (&self.space.manager, simple.into_iter().map(|it| self.literal(it)));
        let mut part = manager.and(set, &manager.all(simple.collect::<Result<_, _>>()?)?)?;
        for difference in differences {
            if !part.is_empty() {
                part = manager.and(&part, &self.literal(difference)?)?;
            }
        }
        Ok(part)
    }

    fn patiently(
        &mut self,
        patience: &mut Patience,
        job: impl FnOnce(&mut Self) -> Result<Bdd, Stop>,
    ) -> Result<Bdd, Halt> {
        let manager = &self.space.manager;
        let before = manager.steps();
        let found = manager.attempt(patience.left() / WORK_PER_STEP, || job(self))?;
        patience.note((manager.steps() - before + 1) * WORK_PER_STEP)?;
        found.ok_or(Halt::Tired)
    }

    /// The diagram that leads to `true` in one set and to `false` in the other, or with none in all the rest.
    fn telling_apart(&self, holds: &FrozenBdd, fails: Option<&FrozenBdd>) -> Diagram<Outcome> {
        let Space { system, order, .. } = self.space;
        let level = |owner: &Owner| match *owner {
            Owner::Field(bit) => bit,
            Owner::Slack { deadline, bit } => Bit { field: system.fields.len() + deadline, bit },
        };
        let mut nodes = Vec::new();
        let roots = [holds.root, fails.map_or(TRUE, |it| it.root)];
        let root =
            pair([holds, fails.unwrap_or(holds)], roots, &mut nodes, &mut FxHashMap::default());
        let leaves = vec![Outcome::always(true), Outcome::always(false)];
        Diagram { levels: order.owners.iter().map(level).collect(), nodes, leaves, root }
    }
}

fn pair(
    sides: [&FrozenBdd; 2],
    ids: [Id; 2],
    nodes: &mut Vec<Node>,
    known: &mut FxHashMap<[Id; 2], Branch>,
) -> Branch {
    let tests = [0, 1].map(|side| sides[side].test(ids[side]));
    let Some(level) = tests.iter().flatten().map(|test| test.0).min() else {
        return ids
            .iter()
            .position(|&id| id != FALSE)
            .map_or(Branch::DontCare, |side| Branch::Leaf(side as u32));
    };
    if let Some(&branch) = known.get(&ids) {
        return branch;
    }
    let [low, high] = [0, 1].map(|value| {
        let child = |side: usize| {
            tests[side].filter(|test| test.0 == level).map_or(ids[side], |test| test.1[value])
        };
        pair(sides, [child(0), child(1)], nodes, known)
    });
    nodes.push(Node { level, low, high });
    *known.entry(ids).or_insert(Branch::Node(nodes.len() as u32 - 1))
}

impl Positions for Sets<'_> {
    type Set = Bdd;

    fn witness(
        &mut self,
        set: &Bdd,
        cube: &[Literal],
        _: Option<&Literal>,
        patience: &mut Patience,
    ) -> Result<Option<Position>, Halt> {
        let part = self.patiently(patience, |sets| sets.within(set, cube))?;
        if part.is_empty() {
            return Ok(None);
        }
        let Space { system, order, manager } = self.space;
        let bits = manager.draw(&part, &mut patience.random);
        patience.spend(10 * bits.len() as u64)?;
        let value = |register: &[u32]| {
            register.iter().rev().fold(0, |value, &bit| value << 1 | u32::from(bits[bit as usize]))
        };
        let counter = |(deadline, bound)| bound - value(order.slack(deadline, bound));
        Ok(Some(Position {
            state: (0..system.fields.len()).map(|field| value(order.field(field))).collect(),
            counters: system.bounds().into_iter().enumerate().map(counter).collect(),
        }))
    }

    fn part(
        &mut self,
        set: &Bdd,
        cube: &[Literal],
        inside: bool,
        patience: &mut Patience,
    ) -> Result<Bdd, Halt> {
        self.patiently(patience, |sets| {
            let part = sets.within(set, cube)?;
            if inside { Ok(part) } else { sets.space.manager.minus(set, &part) }
        })
    }

    fn diagram(&mut self, Sides { holds, fails }: &Sides<Bdd>) -> Result<Diagram<Outcome>, Stop> {
        let Space { system, manager, .. } = self.space;
        let restricted = manager.restrict(holds, &manager.or(holds, fails)?)?;
        let quick = self.telling_apart(&manager.freeze(&restricted)?, None);
        if quick.nodes.len() > MOST_NODES_MINIMISED / 10 {
            return Ok(quick);
        }
        let (holds, fails) = (manager.freeze(holds)?, manager.freeze(fails)?);
        if holds.size() + fails.size() > MOST_NODES_MINIMISED {
            return Ok(quick);
        }
        let is_time = |field| {
            system
                .fields
                .get(field)
                .is_none_or(|it: &crate::lower::Field| matches!(it.kind, FieldKind::Elapsed(_)))
        };
        let thorough =
            self.telling_apart(&holds, Some(&fails)).minimised_shedding(is_time, self.budget)?;
        Ok(if thorough.nodes.len() < quick.nodes.len() { thorough } else { quick })
    }
}
