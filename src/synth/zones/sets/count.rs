//! How many points a union of zones has, at a cost that does not grow with its bounds.
//!
//! Clocks are summed out one at a time. Each has a polynomial as its weight, at first 1. With `W` the
//! running sum of the weight `w` of `x`,
//!
//! ```text
//! Σ w(x) over low <= x <= high  =  W(high + 1) - W(low)
//! ```
//!
//! where `high` is the least of some `y + c`, and `low` the greatest of others. The points at which
//! one such term is the least or greatest form a zone, and there `W` joins the weight of `y`.

use num_bigint::{BigInt, BigUint};

use super::meter::Meter;
use super::union::Cover;
use super::{Sets, UNBOUNDED, Zone};
use crate::budget::Stop;

/// In nominal nanoseconds.
const WORK_PER_TERM: u64 = 2500;

impl Sets {
    /// The zones must be over the same clocks, and bound each of them.
    pub fn count(&mut self, zones: &[Zone]) -> Result<BigUint, Stop> {
        let (mut cover, mut pieces) = (Cover::new(zones), Vec::new());
        for (index, zone) in zones.iter().enumerate() {
            cover.subtract_from(zone, (0..index).collect(), &mut self.meter, &mut |piece| {
                pieces.push(piece.clone());
                true
            })?;
        }
        let mut total = BigInt::ZERO;
        for piece in pieces {
            let weights = vec![Polynomial(vec![1.into()]); piece.size()];
            total += weighted_sum(&piece, weights, &mut self.meter)?;
        }
        Ok(total.into_parts().1)
    }
}

/// Coefficient `k` is that of `t choose k`, which keeps them whole.
#[derive(Clone)]
struct Polynomial(Vec<BigInt>);

impl Polynomial {
    /// `t ↦ Σ p(s) over 0 <= s < t + offset`, by Vandermonde's identity.
    fn running_sum(&self, offset: i64) -> Self {
        let mut binomials = vec![BigInt::from(1)];
        for k in 0..self.0.len() {
            binomials.push(&binomials[k] * (offset - k as i64) / (k + 1));
        }
        let coefficient =
            |j: usize| (j.max(1)..=self.0.len()).map(|k| &self.0[k - 1] * &binomials[k - j]).sum();
        Self((0..=self.0.len()).map(coefficient).collect())
    }

    /// Its values from 0 on. The coefficients are the differences of each order at 0.
    fn values(&self, count: usize) -> Vec<BigInt> {
        let mut differences = self.0.clone();
        let next = |_| {
            let value = differences[0].clone();
            (1..differences.len())
                .for_each(|k| differences[k - 1] = &differences[k - 1] + &differences[k]);
            value
        };
        (0..count).map(next).collect()
    }

    fn times(&self, other: &Self) -> Self {
        if let [factor] = self.0.as_slice() {
            return Self(other.0.iter().map(|coefficient| coefficient * factor).collect());
        }
        let count = self.0.len() + other.0.len() - 1;
        let values = self.values(count).into_iter().zip(other.values(count));
        let mut product: Vec<_> = values.map(|(a, b)| a * b).collect();
        for order in 1..count {
            (order..count).rev().for_each(|k| product[k] = &product[k] - &product[k - 1]);
        }
        Self(product)
    }
}

/// The terms `y + c` that limit a clock on one side, less those that are never the only tightest.
struct Limits {
    terms: Vec<(usize, i64)>,
    from_above: bool,
}

impl Limits {
    fn new(zone: &Zone, x: usize, from_above: bool) -> Self {
        let bound = |x, y| if from_above { zone.bound(x, y) } else { zone.bound(y, x) };
        let mut clocks: Vec<_> =
            (0..zone.size()).filter(|&y| y != x && bound(x, y) != UNBOUNDED).collect();
        for index in (0..clocks.len()).rev() {
            let y = clocks[index];
            if clocks.iter().any(|&z| z != y && bound(x, z) + bound(z, y) == bound(x, y)) {
                clocks.remove(index);
            }
        }
        let term = |y| (y, if from_above { bound(x, y) } else { -bound(x, y) });
        Self { terms: clocks.into_iter().map(term).collect(), from_above }
    }

    /// Where this term is the first of the tightest.
    fn region(&self, zone: &Zone, index: usize) -> Option<Zone> {
        let (mut region, (y, own)) = (zone.clone(), self.terms[index]);
        let mut others = self.terms.iter().enumerate().filter(|&(other, _)| other != index);
        let is_tightest = others.all(|(other, &(z, offset))| {
            let strictly = i64::from(other < index);
            region.constrain(match self.from_above {
                true => (y, z, offset - own - strictly),
                false => (z, y, own - offset - strictly),
            })
        });
        is_tightest.then_some(region)
    }
}

fn weighted_sum(zone: &Zone, weights: Vec<Polynomial>, meter: &mut Meter) -> Result<BigInt, Stop> {
    let limits = |x| (x, [true, false].map(|from_above| Limits::new(zone, x, from_above)));
    // Between two limits by one clock, both ends join the same weight in the same zone.
    let is_one_term = |[high, low]: &[Limits; 2]| {
        high.terms.len() + low.terms.len() == 2 && high.terms[0].0 == low.terms[0].0
    };
    let branches = |(_, sides): &(usize, [Limits; 2])| {
        sides[0].terms.len() + sides[1].terms.len() - usize::from(is_one_term(sides))
    };
    let Some((x, sides)) = (1..zone.size()).map(limits).min_by_key(branches) else {
        return Ok(weights[0].0[0].clone());
    };
    let others: Vec<_> = (0..zone.size()).filter(|&y| y != x).map(Some).collect();
    let mut sum_without = |region: &Zone, y: usize, mut factor: Polynomial| {
        meter.spend(WORK_PER_TERM)?;
        if y == 0 {
            factor.0.truncate(1);
        }
        let mut weights = weights.clone();
        weights[y] = weights[y].times(&factor);
        weights.remove(x);
        weighted_sum(&region.renumbered(&others), weights, meter)
    };
    if is_one_term(&sides) {
        let [(y, high), (_, low)] = [sides[0].terms[0], sides[1].terms[0]];
        let [high, low] = [high + 1, low].map(|offset| weights[x].running_sum(offset).0);
        let mut between: Vec<_> = high.into_iter().zip(low).map(|(high, low)| high - low).collect();
        between.pop();
        return sum_without(zone, y, Polynomial(between));
    }
    let mut total = BigInt::ZERO;
    for side in &sides {
        for (index, &(y, offset)) in side.terms.iter().enumerate() {
            if let Some(region) = side.region(zone, index) {
                let factor = weights[x].running_sum(offset + i64::from(side.from_above));
                let sum = sum_without(&region, y, factor)?;
                total += if side.from_above { sum } else { -sum };
            }
        }
    }
    Ok(total)
}
