//! Integers whose bits are diagrams.

use super::bdd::{Bdd, Manager, When, fold_pairwise};
use crate::budget::Stop;
use crate::model::{Comparison, Extremum, Interval, Operator};

/// Two's complement, least significant bit first, just wide enough for its range.
#[derive(Clone)]
pub struct Word {
    bits: Vec<Bdd>,
    min: i64,
    max: i64,
}

fn width(min: i64, max: i64) -> usize {
    let magnitude = |value: i64| if value < 0 { !value } else { value };
    (i64::BITS - (magnitude(min) | magnitude(max)).leading_zeros()) as usize + 1
}

impl Word {
    pub fn constant(value: i64) -> Self {
        let bits = (0..width(value, value)).map(|bit| Bdd::constant(value >> bit & 1 != 0));
        Self { bits: bits.collect(), min: value, max: value }
    }

    /// 1 where the predicate holds, and 0 elsewhere.
    pub fn truth(holds: Bdd) -> Self {
        Self { bits: vec![holds, Bdd::FALSE], min: 0, max: 1 }
    }

    fn bit(&self, index: usize) -> &Bdd {
        &self.bits[index.min(self.bits.len() - 1)]
    }

    fn sign(&self) -> &Bdd {
        self.bit(usize::MAX)
    }

    fn extended(&self, width: usize) -> Vec<Bdd> {
        (0..width).map(|index| self.bit(index).clone()).collect()
    }

    /// The same value, known to lie in this range.
    fn within(&self, min: i64, max: i64) -> Self {
        let mut bits = self.extended(width(min, max));
        if let Some(sign) = bits.last_mut().filter(|_| min >= 0) {
            *sign = Bdd::FALSE;
        }
        Self { bits, min, max }
    }
}

/// Bounds on the result. Checking has proved that it fits 64 bits.
fn range(left: &Word, operator: Operator, right: &Word) -> (i64, i64) {
    let [left, right] = [left, right].map(|word| Interval { min: word.min, max: word.max });
    let Interval { min, max } = left.apply_guarded(operator, right).unwrap_or(Interval::ANY);
    (min, max)
}

impl Manager {
    /// The number `0..=max` that these bits hold, least significant first.
    pub fn word(&self, bits: &[u32], when: When, max: u32) -> Result<Word, Stop> {
        let bits = bits.iter().map(|&bit| self.cube([(when.level(bit), true)]));
        let bits = bits.chain([Ok(Bdd::FALSE)]).collect::<Result<_, _>>()?;
        Ok(Word { bits, min: 0, max: max.into() })
    }

    /// Where the next values of these bits are the low bits of the word.
    pub fn assign(&self, bits: &[u32], value: &Word) -> Result<Bdd, Stop> {
        bits.iter().enumerate().try_fold(Bdd::TRUE, |so_far, (index, &bit)| {
            let next = self.cube([(When::Next.level(bit), true)])?;
            self.minus(&so_far, &self.xor(&next, value.bit(index))?)
        })
    }

    pub fn calculate(&self, left: &Word, operator: Operator, right: &Word) -> Result<Word, Stop> {
        let (min, max) = range(left, operator, right);
        let width = width(min, max);
        let bits = match operator {
            Operator::Add => self.add(&left.extended(width), &right.extended(width), false)?,
            Operator::Subtract => self.add(&left.extended(width), &right.extended(width), true)?,
            Operator::Multiply => self.multiply(left, right, width)?,
            Operator::Divide => {
                let (quotient, _) = self.divide(left, right)?;
                self.negate_where(&self.xor(left.sign(), right.sign())?, quotient)?
            }
            Operator::Remainder => self.negate_where(left.sign(), self.divide(left, right)?.1)?,
        };
        let result = Word { bits, min, max }.within(min, max);
        let divides = matches!(operator, Operator::Divide | Operator::Remainder);
        if divides && (right.min..=right.max).contains(&0) {
            let zero = Word::constant(0);
            return self.either(&self.differ(right, &zero)?, &result, &zero);
        }
        Ok(result)
    }

    /// `chosen` where the condition holds, and `otherwise` elsewhere.
    pub fn either(&self, condition: &Bdd, chosen: &Word, otherwise: &Word) -> Result<Word, Stop> {
        let (min, max) = (chosen.min.min(otherwise.min), chosen.max.max(otherwise.max));
        let width = width(min, max);
        let bits = self.select(condition, &chosen.extended(width), &otherwise.extended(width))?;
        Ok(Word { bits, min, max })
    }

    pub fn extreme(&self, which: Extremum, left: &Word, right: &Word) -> Result<Word, Stop> {
        let takes_left = match which {
            Extremum::Min => self.less(left, right)?,
            Extremum::Max => self.less(right, left)?,
        };
        let (min, max) = (which.of(left.min, right.min), which.of(left.max, right.max));
        Ok(self.either(&takes_left, left, right)?.within(min, max))
    }

    /// The sum of natural numbers, or `cap` where that is less. Counting no further than a
    /// comparison needs keeps the diagrams of a long `count` narrow.
    pub fn capped_sum(&self, terms: Vec<Word>, cap: i64) -> Result<Word, Stop> {
        let add = |a: &Word, b: &Word| self.at_most(&self.calculate(a, Operator::Add, b)?, cap);
        Ok(fold_pairwise(terms, add)?.unwrap_or(Word::constant(0)))
    }

    /// The lesser of the two.
    pub fn at_most(&self, word: &Word, cap: i64) -> Result<Word, Stop> {
        if word.max <= cap {
            return Ok(word.clone());
        }
        self.extreme(Extremum::Min, word, &Word::constant(cap))
    }

    pub fn compare(&self, left: &Word, how: Comparison, right: &Word) -> Result<Bdd, Stop> {
        match how {
            Comparison::Less => self.less(left, right),
            Comparison::Greater => self.less(right, left),
            Comparison::LessOrEqual => self.not(&self.less(right, left)?),
            Comparison::GreaterOrEqual => self.not(&self.less(left, right)?),
            Comparison::NotEqual => self.differ(left, right),
            Comparison::Equal => self.not(&self.differ(left, right)?),
        }
    }

    fn differ(&self, left: &Word, right: &Word) -> Result<Bdd, Stop> {
        (0..left.bits.len().max(right.bits.len())).try_fold(Bdd::FALSE, |so_far, index| {
            self.or(&so_far, &self.xor(left.bit(index), right.bit(index))?)
        })
    }

    /// The highest bit that differs decides.
    fn less(&self, left: &Word, right: &Word) -> Result<Bdd, Stop> {
        if left.max < right.min || left.min >= right.max {
            return Ok(Bdd::constant(left.max < right.min));
        }
        let width = left.bits.len().max(right.bits.len());
        (0..width).try_fold(Bdd::FALSE, |so_far, index| {
            let (a, b) = (left.bit(index), right.bit(index));
            self.choose(&self.xor(a, b)?, if index + 1 == width { a } else { b }, &so_far)
        })
    }

    fn select(&self, condition: &Bdd, then: &[Bdd], otherwise: &[Bdd]) -> Result<Vec<Bdd>, Stop> {
        then.iter().zip(otherwise).map(|(a, b)| self.choose(condition, a, b)).collect()
    }

    /// The sum or the difference, modulo the width, by ripple carry. In a difference it is a borrow.
    fn add(&self, left: &[Bdd], right: &[Bdd], subtract: bool) -> Result<Vec<Bdd>, Stop> {
        let mut carry = Bdd::FALSE;
        let mut sum = Vec::with_capacity(left.len());
        for (a, b) in left.iter().zip(right) {
            let differ = self.xor(a, b)?;
            sum.push(self.xor(&differ, &carry)?);
            carry = if subtract {
                self.choose(&differ, b, &carry)?
            } else {
                self.choose(&differ, &carry, b)?
            };
        }
        Ok(sum)
    }

    /// Shift and add, with one row for each bit of the shorter factor.
    fn multiply(&self, left: &Word, right: &Word, width: usize) -> Result<Vec<Bdd>, Stop> {
        let (long, short) =
            if left.bits.len() >= right.bits.len() { (left, right) } else { (right, left) };
        let mut product = vec![Bdd::FALSE; width];
        for (shift, factor) in short.bits.iter().enumerate().take(width) {
            if !factor.is_empty() {
                let row = (0..width - shift).map(|index| self.and(factor, long.bit(index)));
                let row = row.collect::<Result<Vec<_>, _>>()?;
                // The sign bit has a negative weight.
                let upper = self.add(&product[shift..], &row, shift + 1 == short.bits.len())?;
                product.splice(shift.., upper);
            }
        }
        Ok(product)
    }

    fn negate_where(&self, condition: &Bdd, bits: Vec<Bdd>) -> Result<Vec<Bdd>, Stop> {
        if condition.is_empty() {
            return Ok(bits);
        }
        let negated = self.add(&vec![Bdd::FALSE; bits.len()], &bits, true)?;
        self.select(condition, &negated, &bits)
    }

    /// Long division of the magnitudes. Both results end in a sign bit of 0.
    fn divide(&self, left: &Word, right: &Word) -> Result<(Vec<Bdd>, Vec<Bdd>), Stop> {
        let dividend = self.negate_where(left.sign(), left.extended(left.bits.len() + 1))?;
        let divisor = self.negate_where(right.sign(), right.extended(right.bits.len() + 2))?;
        let mut quotient = vec![Bdd::FALSE; dividend.len()];
        let mut remainder = vec![Bdd::FALSE; divisor.len()];
        for index in (0..left.bits.len()).rev() {
            remainder.rotate_right(1);
            remainder[0] = dividend[index].clone();
            let difference = self.add(&remainder, &divisor, true)?;
            quotient[index] = self.not(&difference[divisor.len() - 1])?;
            remainder = self.select(&quotient[index], &difference, &remainder)?;
        }
        Ok((quotient, remainder))
    }
}
