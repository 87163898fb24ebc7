//! Replaces each sum that a predicate compares by a variable of its own.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::domains::Domains;
use crate::model::{Atom, Comparison, Expr, Interval, Model, Operator, VariableId};

/// `constant + Σ factor · part`, where a part is anything that is no sum.
#[derive(Default)]
struct Sum {
    constant: i64,
    factors: BTreeMap<usize, i64>,
}

struct LinearRelaxation<'a> {
    model: &'a Model,
    parts: Vec<Expr>,
    part_numbers: FxHashMap<Expr, usize>,
    variables: FxHashMap<BTreeMap<usize, i64>, VariableId>,
    ranges: Vec<Interval>,
}

/// The predicate over the new variables, and their ranges. `None` where it compares no sums.
/// It holds wherever the original does, and perhaps elsewhere.
pub fn relax(predicate: &Expr, model: &Model) -> Option<(Expr, Vec<Interval>)> {
    let (parts, part_numbers, variables, ranges) = Default::default();
    let mut relaxation = LinearRelaxation { model, parts, part_numbers, variables, ranges };
    let relaxed = relaxation.predicate(predicate);
    (relaxed != *predicate).then_some((relaxed, relaxation.ranges))
}

fn mirrored(how: Comparison) -> Comparison {
    match how {
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        Comparison::Equal | Comparison::NotEqual => how,
    }
}

impl LinearRelaxation<'_> {
    fn predicate(&mut self, expr: &Expr) -> Expr {
        match expr {
            Expr::Not(inner) => self.predicate(inner).negated(),
            Expr::And(terms) => Expr::And(terms.iter().map(|term| self.predicate(term)).collect()),
            Expr::Or(terms) => Expr::Or(terms.iter().map(|term| self.predicate(term)).collect()),
            Expr::Compare(left, how, right) => {
                self.comparison(left, *how, right).unwrap_or_else(|| expr.clone())
            }
            _ => expr.clone(),
        }
    }

    /// `None` where a factor overflows.
    fn comparison(&mut self, left: &Expr, mut how: Comparison, right: &Expr) -> Option<Expr> {
        let mut sum = Sum::default();
        self.add(&mut sum, left, 1)?;
        self.add(&mut sum, right, -1)?;
        sum.factors.retain(|_, factor| *factor != 0);
        let Some(&leading) = sum.factors.values().next() else {
            return Some(Expr::Constant(how.holds(sum.constant, 0).into()));
        };
        let mut bound = sum.constant.checked_neg()?;
        if leading < 0 {
            (how, bound) = (mirrored(how), sum.constant);
            for factor in sum.factors.values_mut() {
                *factor = factor.checked_neg()?;
            }
        }
        let variable = Expr::Atom(Atom::Variable(self.variable(sum.factors)?));
        Some(Expr::Compare(Box::new(variable), how, Box::new(Expr::Constant(bound))))
    }

    fn add(&mut self, sum: &mut Sum, expr: &Expr, factor: i64) -> Option<()> {
        match expr {
            Expr::Constant(value) => {
                sum.constant = sum.constant.checked_add(value.checked_mul(factor)?)?
            }
            Expr::Arithmetic(first, rest) => {
                // A chain is folded from the left, so its last product or quotient ends one part.
                let is_sum = |operator| matches!(operator, Operator::Add | Operator::Subtract);
                let head = rest
                    .iter()
                    .rposition(|(operator, _)| !is_sum(*operator))
                    .map_or(0, |last| last + 1);
                match (&**first, &rest[..head]) {
                    (_, []) => self.add(sum, first, factor)?,
                    (Expr::Constant(times), [(Operator::Multiply, scaled)])
                    | (scaled, [(Operator::Multiply, Expr::Constant(times))]) => {
                        self.add(sum, scaled, factor.checked_mul(*times)?)?
                    }
                    (_, head) => {
                        self.add_part(sum, Expr::Arithmetic(first.clone(), head.to_vec()), factor)?
                    }
                }
                for (operator, term) in &rest[head..] {
                    self.add(sum, term, operator.apply(0, factor)?)?;
                }
            }
            _ => self.add_part(sum, expr.clone(), factor)?,
        }
        Some(())
    }

    fn add_part(&mut self, sum: &mut Sum, part: Expr, factor: i64) -> Option<()> {
        let number = *self.part_numbers.entry(part).or_insert_with_key(|part| {
            self.parts.push(part.clone());
            self.parts.len() - 1
        });
        let total = sum.factors.entry(number).or_default();
        *total = total.checked_add(factor)?;
        Some(())
    }

    fn variable(&mut self, factors: BTreeMap<usize, i64>) -> Option<VariableId> {
        if let Some((&part, 1)) = factors.first_key_value().filter(|_| factors.len() == 1)
            && let Expr::Atom(Atom::Variable(plain)) = self.parts[part]
        {
            return Some(plain);
        }
        if let Some(&known) = self.variables.get(&factors) {
            return Some(known);
        }
        let whole = Domains::new(self.model, vec![]);
        let range = factors.iter().try_fold(Interval::point(0), |range, (&part, &factor)| {
            let (_, values) = whole.bounded(&self.parts[part]);
            range.apply(Operator::Add, values.apply(Operator::Multiply, Interval::point(factor))?)
        })?;
        let id = VariableId((self.model.variables.len() + self.ranges.len()) as u32);
        self.ranges.push(range);
        self.variables.insert(factors, id);
        Some(id)
    }
}
