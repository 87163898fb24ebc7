//! A short list of cubes that covers one side and misses the other.
//!
//! Samples suggest each cube, as in rule learning. The engine's exact sets then refute it with a new
//! sample, or confirm it. It is widened as far as they allow, and cubes that the others cover are
//! dropped: the *expand* and *irredundant* of two-level logic minimisation.

use super::literal::all_hold;
use super::vocabulary::Sample;
use super::{
    Conditions, Halt, Kind, Literal, Patience, Positions, Quantity, Sides, Topic, Vocabulary,
};
use crate::budget::Stop;
use crate::lower::{FieldKind, Position};

const SAMPLES_INSIDE: usize = 32;
const SAMPLES_OUTSIDE: usize = 160;
/// Differences are tried among this many of the cheapest times, and as many variables.
const MOST_PAIRED: usize = 8;
/// A variable with fewer values than this is not compared with others.
const FEWEST_VALUES_PAIRED: i64 = 4;
const COST_OF_A_DIFFERENCE: f64 = 0.1;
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
        Ok(found.map(|position| (self.vocabulary.sample(&position), position)).map(|(a, b)| (b, a)))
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

    /// The tightest literals that hold at the seed, each with its cost. Together they admit nothing else.
    fn tests(&self, position: &Position, seed: &Sample) -> Vec<(Literal, f64)> {
        let (vocabulary, mut tests) = (self.vocabulary, Vec::new());
        let bound = |left, right| {
            let mut literal = Literal::AtMost { left, right, most: i64::MIN };
            literal.admit(literal.of(seed));
            literal
        };
        let (mut times, mut variables) = (Vec::new(), Vec::new());
        for &(quantity, cost) in self.costs {
            if !vocabulary.is_number(quantity) {
                tests.push((Literal::Among(quantity, vec![seed[quantity.0]]), cost));
                continue;
            }
            tests
                .extend([(bound(Some(quantity), None), cost), (bound(None, Some(quantity)), cost)]);
            if let Kind::Field(_, FieldKind::Variable(_)) = vocabulary.kind(quantity) {
                variables.extend(
                    (vocabulary.range(quantity).max + 1 >= FEWEST_VALUES_PAIRED)
                        .then_some((quantity, cost)),
                );
            } else if times.len() < MOST_PAIRED && vocabulary.runs(quantity, position) {
                times.push((quantity, cost));
            }
        }
        variables.truncate(MOST_PAIRED);
        for alike in [&times, &variables] {
            for (&(left, a), &(right, b)) in
                alike.iter().flat_map(|a| alike.iter().map(move |b| (a, b)))
            {
                let cost = a.max(b) + COST_OF_A_DIFFERENCE;
                tests.extend((left != right).then(|| (bound(Some(left), Some(right)), cost)));
            }
        }
        tests
    }

    /// Takes tests until they shut out every sample of the other side. Each time it is the one that
    /// shuts out most, and that could be loosened to keep most of this side's samples.
    fn suggest(
        &mut self,
        tests: &[(Literal, f64)],
        progress: &Progress<P::Set>,
    ) -> Result<Cube, Halt> {
        let mut inside: Vec<_> = progress.inside.iter().map(|(_, sample)| sample).collect();
        let (mut outside, mut cube) = (Vec::from_iter(&progress.outside), Cube::new());
        while !outside.is_empty() {
            self.patience
                .spend(WORK_PER_TEST * (tests.len() * (inside.len() + outside.len())) as u64)?;
            let (mut best, mut shut_out) = ((0.0, None), Vec::new());
            for (test, cost) in tests {
                let count = values_shut_out(test, &outside, &mut shut_out);
                if count as f64 / cost > best.0 {
                    let kept = inside.iter().filter(|it| could_keep(test, it, &shut_out)).count();
                    let share = kept as f64 / inside.len() as f64;
                    let merit =
                        count as f64 / cost * share * if self.is_cautious { share } else { 1.0 };
                    if merit > best.0 {
                        best = (merit, Some(test));
                    }
                }
            }
            let test =
                best.1.expect("the sides are disjoint, so some test tells the seed from a sample");
            values_shut_out(test, &outside, &mut shut_out);
            inside.retain(|sample| could_keep(test, sample, &shut_out));
            outside.retain(|sample| test.holds(sample));
            cube.push(test.clone());
        }
        Ok(cube)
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

    /// Widens the cube: first towards the samples that are still to be covered, so that no bound takes
    /// the room that another needs, and then as far as it goes.
    fn expand(&mut self, cube: &mut Cube, progress: &mut Progress<P::Set>) -> Result<(), Halt> {
        let mut wanted: Vec<_> = (0..progress.inside.len()).collect();
        wanted.sort_by_cached_key(|&at| {
            cube.iter().filter(|it| !it.holds(&progress.inside[at].1)).count()
        });
        for index in wanted {
            let mut wider = cube.clone();
            wider
                .iter_mut()
                .for_each(|literal| literal.admit(literal.of(&progress.inside[index].1)));
            if wider != *cube && self.intruder(&wider, None, progress)?.is_none() {
                *cube = wider;
            }
        }
        for index in (0..cube.len()).rev() {
            let literal = cube.remove(index);
            if self.intruder(cube, Some(&literal), progress)?.is_some() {
                cube.insert(index, literal);
            }
        }
        for index in 0..cube.len() {
            match cube[index] {
                Literal::Among(..) => self.admit_values(cube, index, progress)?,
                Literal::AtMost { .. } => self.raise_bound(cube, index, progress)?,
            }
        }
        Ok(())
    }

    /// Admits every value that the other side allows, or just those that cover something if that is shorter.
    fn admit_values(
        &mut self,
        cube: &mut Cube,
        index: usize,
        progress: &mut Progress<P::Set>,
    ) -> Result<(), Halt> {
        let vocabulary = self.vocabulary;
        let mut needed = cube[index].clone();
        let Literal::Among(quantity, _) = needed else { return Ok(()) };
        let mut barred = Literal::Among(quantity, Vec::new());
        loop {
            self.patience.spend(WORK_PER_TEST * vocabulary.range(quantity).max as u64)?;
            cube[index] = barred.negated(vocabulary);
            let Some(found) = self.intruder(cube, None, progress)? else { break };
            barred.admit(barred.of(&progress.outside[found]));
        }
        while needed.weight(vocabulary) <= cube[index].weight(vocabulary) && needed != cube[index] {
            let more = [&cube[..], &[needed.negated(vocabulary)]].concat();
            match self.draw(&progress.left, &more, None)? {
                Some((_, sample)) => needed.admit(needed.of(&sample)),
                None => cube[index] = needed.clone(),
            }
        }
        Ok(())
    }

    /// Each intruder limits the bound. Guesses at that limit alternate with halving.
    fn raise_bound(
        &mut self,
        cube: &mut Cube,
        index: usize,
        progress: &mut Progress<P::Set>,
    ) -> Result<(), Halt> {
        let Literal::AtMost { left, right, most: mut low } = cube[index] else { return Ok(()) };
        let end = |side: Option<Quantity>| side.map(|it| self.vocabulary.range(it));
        let mut high = end(left).map_or(0, |it| it.max) - end(right).map_or(0, |it| it.min);
        let (bound, mut round) = (|most| Literal::AtMost { left, right, most }, 0);
        while low < high {
            let guess =
                if round < 3 || round % 2 == 0 { high } else { low.midpoint(high).max(low + 1) };
            cube[index] = bound(guess);
            match self.intruder(cube, Some(&bound(low)), progress)? {
                Some(found) => high = cube[index].of(&progress.outside[found]) - 1,
                None => low = guess,
            }
            round += 1;
        }
        cube[index] = bound(low);
        Ok(())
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

/// How many of the samples fail the test. `values` gets theirs, or for a bound only the least.
fn values_shut_out(test: &Literal, samples: &[&Sample], values: &mut Vec<i64>) -> usize {
    let (mut count, is_bound) = (0, matches!(test, Literal::AtMost { .. }));
    values.clear();
    for value in samples.iter().map(|sample| test.of(sample)).filter(|&value| !test.admits(value)) {
        count += 1;
        if is_bound && !values.is_empty() {
            values[0] = values[0].min(value);
        } else if !values.contains(&value) {
            values.push(value);
        }
    }
    count
}

/// Whether the test could admit the sample, and still shut out those values.
fn could_keep(test: &Literal, sample: &Sample, shut_out: &[i64]) -> bool {
    match test {
        Literal::Among(..) => !shut_out.contains(&test.of(sample)),
        Literal::AtMost { .. } => shut_out.iter().all(|&least| test.of(sample) < least),
    }
}
