//! A short list of cubes that covers one side and misses the other.
//!
//! Samples suggest each cube, as in rule learning. The engine's exact sets then refute it with a new
//! sample, or confirm it. It is widened as far as they allow, and cubes that the others cover are
//! dropped: the *expand* and *irredundant* of two-level logic minimisation.

mod expand;
mod suggest;

use super::literal::all_hold;
use super::vocabulary::Sample;
use super::{Conditions, Halt, Literal, Patience, Positions, Quantity, Sides, Topic, Vocabulary};
use crate::budget::Stop;
use crate::lower::Position;

const SAMPLES_INSIDE: usize = 32;
const SAMPLES_OUTSIDE: usize = 160;
/// The search starts afresh up to so many times, while its result is longer than a few names.
const ATTEMPTS: u32 = 6;
const FEW_NAMES: usize = 2;
/// In nominal nanoseconds, to test one literal on one sample.
const WORK_PER_TEST: u64 = 4;

pub type Cube = Vec<Literal>;

/// The condition holds `inside` the cubes, or else just outside them.
#[derive(Clone)]
pub struct Cover {
    pub cubes: Vec<Cube>,
    pub inside: bool,
}

/// None where the patience ends before either side is covered.
pub fn shortest<P: Positions>(
    positions: &mut P,
    sides: &Sides<P::Set>,
    vocabulary: &Vocabulary,
    (costs, topic): (&[(Quantity, f64)], Topic),
    patience: &mut Patience,
) -> Result<Option<Cover>, Stop> {
    let mut learner = Learner { positions, vocabulary, costs, topic, patience, is_cautious: false };
    let mut best: Option<Best> = None;
    for attempt in 0..ATTEMPTS {
        let (before, length) = (learner.patience.left(), best.as_ref().map(|it| it.length));
        learner.is_cautious = attempt % 2 == 1;
        let finished = Halt::unless_tired(learner.cover_either(sides, &mut best))?.is_some();
        let left = learner.patience.left();
        let is_stuck = attempt >= 2 && length == best.as_ref().map(|it| it.length);
        if !finished
            || is_stuck
            || before - left > left
            || best.as_ref().is_some_and(|it| it.weight <= FEW_NAMES)
        {
            break;
        }
    }
    Ok(best.map(|best| best.cover))
}

struct Learner<'a, 'b, P> {
    positions: &'a mut P,
    vocabulary: &'a Vocabulary,
    costs: &'a [(Quantity, f64)],
    topic: Topic,
    patience: &'a mut Patience<'b>,
    /// It then cares more for keeping samples in than for shutting others out.
    is_cautious: bool,
}

struct Best {
    cover: Cover,
    /// That of all its cubes.
    weight: usize,
    length: usize,
}

/// The work on one side.
struct Progress<'a, Set> {
    target: &'a Set,
    others: &'a Set,
    /// What no cube covers yet, and samples of that.
    left: Set,
    inside: Vec<(Position, Sample)>,
    /// Samples of `others`.
    outside: Vec<Sample>,
    /// Each with the sample that it grew from.
    cubes: Vec<(Cube, Sample)>,
    weight: usize,
}

impl<P: Positions> Learner<'_, '_, P> {
    /// Either side may need very many cubes where the other needs few, so they take turns.
    fn cover_either(&mut self, sides: &Sides<P::Set>, best: &mut Option<Best>) -> Result<(), Halt> {
        let mut open = Vec::new();
        for (target, others, inside) in
            [(&sides.holds, &sides.fails, true), (&sides.fails, &sides.holds, false)]
        {
            let (left, outside, cubes) = (target.clone(), Vec::new(), Vec::new());
            open.push((
                Progress { target, others, left, inside: Vec::new(), outside, cubes, weight: 0 },
                inside,
            ));
        }
        while let Some(index) = (0..open.len()).min_by_key(|&index| open[index].0.weight) {
            let (progress, inside) = &mut open[index];
            // Some cubes will turn out to be redundant.
            if best.as_ref().is_some_and(|best| progress.weight > 2 * best.weight + FEW_NAMES) {
                break;
            }
            if !self.add_cube(progress)? {
                let pruned = self.drop_redundant(progress);
                let cubes = progress.cubes.drain(..).map(|(cube, _)| cube).collect::<Vec<_>>();
                let weight = cubes.iter().map(|cube| self.weight(cube)).sum();
                let cover = Cover { cubes, inside: *inside };
                let length = self.length(&cover);
                if best.as_ref().is_none_or(|best| length < best.length) {
                    *best = Some(Best { cover, weight, length });
                }
                pruned?;
                open.remove(index);
            }
        }
        Ok(())
    }

    /// A measure of its text. A `force` reads best as a list of occasions, each with its own purpose.
    fn length(&self, cover: &Cover) -> usize {
        let mut conditions = Conditions::default();
        let factored = conditions.factored(cover.clone(), self.vocabulary);
        let is_backwards = self.topic == Topic::Force && !cover.inside;
        conditions.weight(factored, self.vocabulary) * if is_backwards { 3 } else { 2 }
    }

    fn weight(&self, cube: &Cube) -> usize {
        cube.iter().map(|literal| literal.weight(self.vocabulary)).sum()
    }

    fn draw(
        &mut self,
        set: &P::Set,
        cube: &[Literal],
        towards: Option<&Literal>,
    ) -> Result<Option<(Position, Sample)>, Halt> {
        let found = self.positions.witness(set, cube, towards, self.patience)?;
        self.patience.spend(WORK_PER_TEST * 4 * self.vocabulary.count() as u64)?;
        Ok(found.map(|position| {
            let sample = self.vocabulary.sample(&position);
            (position, sample)
        }))
    }

    /// False where nothing is left to cover.
    fn add_cube(&mut self, progress: &mut Progress<P::Set>) -> Result<bool, Halt> {
        while progress.inside.len() < SAMPLES_INSIDE {
            let Some(found) = self.draw(&progress.left, &[], None)? else { return Ok(false) };
            progress.inside.push(found);
        }
        progress.outside.drain(..progress.outside.len().saturating_sub(SAMPLES_OUTSIDE));
        while progress.outside.len() < SAMPLES_INSIDE
            && let Some((_, sample)) = self.draw(progress.others, &[], None)?
        {
            progress.outside.push(sample);
        }
        let (position, seed) = progress.inside[0].clone();
        let tests = self.tests(&position, &seed);
        let mut cube = self.suggest(&tests, progress)?;
        while self.intruder(&cube, None, progress)?.is_some() {
            cube = self.suggest(&tests, progress)?;
        }
        self.expand(&mut cube, progress)?;
        progress.left = self.positions.part(&progress.left, &cube, false, self.patience)?;
        progress.inside.retain(|(_, sample)| !all_hold(&cube, sample));
        progress.weight += self.weight(&cube);
        progress.cubes.push((cube, seed));
        Ok(true)
    }

    /// A sample of the other side that is in the cube, by its index. A new one is kept.
    fn intruder(
        &mut self,
        cube: &[Literal],
        towards: Option<&Literal>,
        progress: &mut Progress<P::Set>,
    ) -> Result<Option<usize>, Halt> {
        self.patience.spend(WORK_PER_TEST * 2 * progress.outside.len() as u64)?;
        let known = progress.outside.iter().enumerate().filter(|(_, it)| all_hold(cube, it));
        if let Some((index, _)) = known.min_by_key(|(_, it)| towards.map(|bound| bound.of(it))) {
            return Ok(Some(index));
        }
        let Some((_, sample)) = self.draw(progress.others, cube, towards)? else { return Ok(None) };
        progress.outside.push(sample);
        Ok(Some(progress.outside.len() - 1))
    }

    /// Where it is halted, the cubes still cover the side.
    fn drop_redundant(&mut self, progress: &mut Progress<P::Set>) -> Result<(), Halt> {
        let cubes = &mut progress.cubes;
        for index in (0..cubes.len()).rev() {
            let (cube, mut sample) = cubes[index].clone();
            let mut own = None;
            // Whatever is only its own must be covered by some other cube, sample after sample.
            loop {
                self.patience.spend(WORK_PER_TEST * 2 * cubes.len() as u64)?;
                let covers = |&other: &usize| other != index && all_hold(&cubes[other].0, &sample);
                let Some(other) = (0..cubes.len()).find(covers) else { break };
                let rest = match own.take() {
                    Some(rest) => rest,
                    None => self.positions.part(progress.target, &cube, true, self.patience)?,
                };
                let rest = own.insert(self.positions.part(
                    &rest,
                    &cubes[other].0,
                    false,
                    self.patience,
                )?);
                let Some((_, next)) = self.draw(rest, &[], None)? else {
                    cubes.remove(index);
                    break;
                };
                sample = next;
            }
        }
        Ok(())
    }
}
