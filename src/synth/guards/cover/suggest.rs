//! A cube around one position that shuts out every known sample of the other side.

use super::{Cube, Learner, Progress, WORK_PER_TEST};
use crate::lower::{FieldKind, Position};
use crate::synth::guards::vocabulary::Sample;
use crate::synth::guards::{Halt, Kind, Literal, Positions};

/// Differences are tried among this many of the cheapest times, and as many variables.
const MOST_PAIRED: usize = 8;
/// A variable with fewer values than this is not compared with others.
const FEWEST_VALUES_PAIRED: i64 = 4;
const COST_OF_A_DIFFERENCE: f64 = 0.1;

impl<P: Positions> Learner<'_, '_, P> {
    /// The tightest literals that hold at the seed, each with its cost. Together they admit nothing else.
    pub(super) fn tests(&self, position: &Position, seed: &Sample) -> Vec<(Literal, f64)> {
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
    pub(super) fn suggest(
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
