//! A decision diagram as a condition. It is no larger than the diagram, where a cover can be
//! exponentially so.

use super::{Condition, ConditionId, Conditions, Kind, Literal, Outcome, Quantity, Vocabulary};
use crate::budget::{Budget, Pace, Stop};
use crate::synth::decision::Difference;
use crate::synth::{Bit, Branch, Diagram, Node};

/// A bit of a time is written as ranges, and may take at most so many.
const MOST_RANGES: i64 = 1 << 16;

/// The least and the greatest of some values in a row.
type Range = (i64, i64);

struct Unroller<'a> {
    diagram: &'a Diagram<Outcome>,
    vocabulary: &'a Vocabulary,
    conditions: &'a mut Conditions,
    /// For each level: the first of its field's, if those all lie together.
    tops: Vec<Option<u32>>,
}

pub fn unroll(
    diagram: &Diagram<Outcome>,
    vocabulary: &Vocabulary,
    conditions: &mut Conditions,
    budget: &Budget,
) -> Result<ConditionId, Stop> {
    let mut runs = vec![0; vocabulary.count()];
    let fields = || diagram.levels.chunk_by(|a, b| a.field == b.field);
    fields().for_each(|run| runs[run[0].field] += 1);
    let mut tops = Vec::new();
    for run in fields() {
        let top = (runs[run[0].field] == 1).then_some(tops.len() as u32);
        tops.extend(run.iter().map(|_| top));
    }
    let mut unroller = Unroller { diagram, vocabulary, conditions, tops };
    // A node is written only where a path enters its field. Parents come last.
    let mut exits = vec![None; diagram.nodes.len()];
    let (mut is_entered, mut pace) = (vec![false; diagram.nodes.len()], Pace::new(budget));
    let enter = |branch, is_entered: &mut [bool]| {
        if let Branch::Node(node) = branch {
            is_entered[node as usize] = true;
        }
    };
    enter(diagram.root, &mut is_entered);
    for index in (0..diagram.nodes.len()).rev() {
        if is_entered[index] {
            pace.step()?;
            let cases = unroller.cases(index)?;
            cases.iter().for_each(|&(branch, _)| enter(branch, &mut is_entered));
            exits[index] = Some(cases);
        }
    }
    let leaves: Vec<_> = diagram.leaves.iter().map(|leaf| unroller.leaf(leaf)).collect();
    let never = unroller.conditions.join(false, Vec::new());
    let mut written = vec![never; diagram.nodes.len()];
    let of = |branch, written: &[ConditionId]| match branch {
        Branch::DontCare => never,
        Branch::Leaf(leaf) => leaves[leaf as usize],
        Branch::Node(node) => written[node as usize],
    };
    for (index, cases) in exits.into_iter().enumerate() {
        if let Some(cases) = cases {
            let cases: Vec<_> =
                cases.into_iter().map(|(branch, test)| (test, of(branch, &written))).collect();
            written[index] = choice(&cases, unroller.conditions);
        }
    }
    Ok(of(diagram.root, &written))
}

/// The tests exclude each other, and one of them holds.
fn choice(cases: &[(ConditionId, ConditionId)], conditions: &mut Conditions) -> ConditionId {
    let alternatives = match *cases {
        [(test, always), (_, rest)] | [(_, rest), (test, always)]
            if conditions.constant(always) == Some(true) =>
        {
            vec![test, rest]
        }
        _ => cases.iter().map(|&(test, then)| conditions.join(true, vec![test, then])).collect(),
    };
    conditions.join(false, alternatives)
}

impl Unroller<'_> {
    /// Where paths leave the node's field, each with the test that leads there.
    fn cases(&mut self, index: usize) -> Result<Vec<(Branch, ConditionId)>, Stop> {
        let node = self.diagram.nodes[index];
        let level = self.diagram.levels[node.level as usize];
        let quantity = Quantity(level.field);
        let most = self.vocabulary.range(quantity).max;
        if self.tops[node.level as usize].is_none() {
            return self.cases_of_one_bit(node);
        }
        let mut cases: Vec<(Branch, Vec<Range>)> = Vec::new();
        let mut pending = vec![(Branch::Node(index as u32), 0, i64::BITS - most.leading_zeros())];
        let mut count = 0;
        // The values from `first` on that differ from it only in their lowest `free` bits.
        while let Some((branch, first, free)) = pending.pop() {
            let inner = match branch {
                Branch::Node(at) => Some(self.diagram.nodes[at as usize]),
                _ => None,
            };
            match inner.map(|it| (it, self.diagram.levels[it.level as usize])) {
                _ if first > most => {}
                Some((inner, test)) if test.field == level.field => {
                    let [low, high] =
                        if test.bit + 1 == free { [inner.low, inner.high] } else { [branch; 2] };
                    pending.extend([
                        (high, first | 1 << (free - 1), free - 1),
                        (low, first, free - 1),
                    ]);
                }
                _ => {
                    count += 1;
                    if count > MOST_RANGES {
                        return self.cases_of_one_bit(node);
                    }
                    let place =
                        cases.iter().position(|case| case.0 == branch).unwrap_or(cases.len());
                    cases.extend((place == cases.len()).then_some((branch, Vec::new())));
                    let last = most.min(first + (1 << free) - 1);
                    match cases[place].1.last_mut() {
                        Some(range) if range.1 + 1 == first => range.1 = last,
                        _ => cases[place].1.push((first, last)),
                    }
                }
            }
        }
        Ok(cases
            .into_iter()
            .map(|(branch, ranges)| (branch, self.among(quantity, &ranges)))
            .collect())
    }

    /// As [`Self::cases`], for the node's own bit alone.
    fn cases_of_one_bit(&mut self, node: Node) -> Result<Vec<(Branch, ConditionId)>, Stop> {
        let Bit { field, bit } = self.diagram.levels[node.level as usize];
        let [clear, set] = [false, true].map(|value| self.bit(Quantity(field), bit, value));
        Ok(vec![(node.low, clear?), (node.high, set?)])
    }

    fn bit(&mut self, quantity: Quantity, bit: u32, value: bool) -> Result<ConditionId, Stop> {
        if self.vocabulary.is_number(quantity) && !self.vocabulary.is_time(quantity) {
            return Ok(self.conditions.add(Condition::Bit(quantity, bit, value)));
        }
        let (most, width) = (self.vocabulary.range(quantity).max, 1i64 << bit);
        if most / width > 2 * MOST_RANGES {
            return Err(Stop::TooLarge {
                what: "the supervisor tells apart too many values of a time to be written as rules"
                    .into(),
                advice: "try `--engine zones`, or a longer tick".into(),
            });
        }
        let firsts = (i64::from(value) * width..=most).step_by(2 * width as usize);
        Ok(self.among(
            quantity,
            &Vec::from_iter(firsts.map(|first| (first, most.min(first + width - 1)))),
        ))
    }

    /// That the field, or a deadline's slack, is in one of the ranges.
    fn among(&mut self, quantity: Quantity, ranges: &[Range]) -> ConditionId {
        let (most, conditions) = (self.vocabulary.range(quantity).max, &mut *self.conditions);
        if ranges == [(0, most)] || ranges.is_empty() {
            return conditions.join(!ranges.is_empty(), Vec::new());
        }
        if !self.vocabulary.is_number(quantity) {
            let values = ranges.iter().flat_map(|&(first, last)| first..=last).collect();
            return conditions.add(Condition::Literal(Literal::Among(quantity, values)));
        }
        let is_slack = matches!(self.vocabulary.kind(quantity), Kind::Counter(_));
        let mut alternatives = Vec::new();
        for &(first, last) in ranges {
            let (first, last) = if is_slack { (most - last, most - first) } else { (first, last) };
            let from = (first > 0).then_some(Literal::AtMost {
                left: None,
                right: Some(quantity),
                most: -first,
            });
            let to = (last < most).then_some(Literal::AtMost {
                left: Some(quantity),
                right: None,
                most: last,
            });
            let ends = from
                .into_iter()
                .chain(to)
                .map(|it| conditions.add(Condition::Literal(it)))
                .collect();
            alternatives.push(conditions.join(true, ends));
        }
        conditions.join(false, alternatives)
    }

    fn leaf(&mut self, Outcome { zones, inside }: &Outcome) -> ConditionId {
        let quantity = |operand: Option<_>| operand.map(|it| self.vocabulary.of_operand(it));
        let literal = |&Difference { left, right, most }: &Difference| Literal::AtMost {
            left: quantity(left),
            right: quantity(right),
            most,
        };
        let cubes = zones.iter().map(|zone| zone.iter().map(literal).collect()).collect();
        self.conditions.factored(super::cover::Cover { cubes, inside: *inside }, self.vocabulary)
    }
}
