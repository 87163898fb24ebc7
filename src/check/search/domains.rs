//! The values that each location and variable may still have, and what follows from them.

use rustc_hash::FxHashMap;

use crate::model::{
    Atom, Comparison, ComponentId, Expr, Extremum, Interval, Model, Operator, Selection, VariableId,
};

/// A component's state is a number too, so that both are split in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Unknown {
    Location(ComponentId),
    Variable(VariableId),
    /// A condition of a rules file, of which nothing more is known.
    Gate(u32),
}

pub struct Domains<'a> {
    model: &'a Model,
    /// The ranges of variables that are numbered after those of the model.
    extra: Vec<Interval>,
    restricted: FxHashMap<Unknown, Interval>,
    /// What each restriction replaced, so that it can be undone.
    trail: Vec<(Unknown, Option<Interval>)>,
}

fn width(range: Interval) -> u64 {
    range.max.abs_diff(range.min)
}

fn unknown_of(atom: Atom) -> Unknown {
    match atom {
        Atom::At(component, _) => Unknown::Location(component),
        Atom::Variable(variable) => Unknown::Variable(variable),
        Atom::Gate(gate) => Unknown::Gate(gate),
        Atom::Waiting(_) | Atom::Dwelt(_) | Atom::Fresh => {
            unreachable!("only lowering writes these")
        }
    }
}

/// The one unknown that the predicate tests, and the values for which it holds.
fn test_of(predicate: &Expr) -> Option<(Unknown, Interval)> {
    let (atom, how, value) = match predicate {
        Expr::Atom(atom @ Atom::At(_, state)) => (atom, Comparison::Equal, state.0.into()),
        Expr::Atom(atom) => (atom, Comparison::Equal, 1),
        Expr::Compare(left, how, right) => match (&**left, &**right) {
            (Expr::Atom(atom @ Atom::Variable(_)), Expr::Constant(value)) => (atom, *how, *value),
            _ => return None,
        },
        _ => return None,
    };
    // The values for which `!=` holds are no interval.
    let values = Interval::ANY.satisfying(how, value).filter(|_| how != Comparison::NotEqual)?;
    Some((unknown_of(*atom), values))
}

/// Collects the values at which a test of the unknown changes its outcome.
fn collect_cuts(expr: &Expr, unknown: Unknown, cuts: &mut Vec<i64>) {
    match (test_of(expr), expr) {
        (Some((tested, range)), _) if tested == unknown => {
            cuts.extend([range.min, range.max.saturating_add(1)])
        }
        (None, Expr::Not(inner)) => collect_cuts(inner, unknown, cuts),
        (None, Expr::And(terms) | Expr::Or(terms)) => {
            terms.iter().for_each(|term| collect_cuts(term, unknown, cuts))
        }
        (None, Expr::Compare(sum, _, _)) => {
            if let Expr::Arithmetic(_, terms) = &**sum {
                terms.iter().for_each(|(_, term)| collect_cuts(term, unknown, cuts))
            }
        }
        _ => {}
    }
}

/// The index of its first selection, or the innermost one within that.
fn first_index(expr: &Expr) -> Option<&Expr> {
    if let Expr::Select(selection) = expr {
        return first_index(&selection.index).or(Some(&selection.index));
    }
    let mut found = None;
    expr.for_each_operand(|operand| found = found.or_else(|| first_index(operand)));
    found
}

impl<'a> Domains<'a> {
    pub fn new(model: &'a Model, extra: Vec<Interval>) -> Self {
        Self { model, extra, restricted: FxHashMap::default(), trail: vec![] }
    }

    fn range(&self, unknown: Unknown) -> Interval {
        self.restricted.get(&unknown).copied().unwrap_or_else(|| match unknown {
            Unknown::Gate(_) => Interval::TRUTH,
            Unknown::Location(id) => {
                Interval { min: 0, max: self.model[id].states.len() as i64 - 1 }
            }
            Unknown::Variable(id) => match id.index().checked_sub(self.model.variables.len()) {
                Some(position) => self.extra[position],
                None => self.model[id].range(),
            },
        })
    }

    pub fn restrict(&mut self, unknown: Unknown, range: Interval) {
        self.trail.push((unknown, self.restricted.insert(unknown, range)));
    }

    pub fn depth(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, depth: usize) {
        for (unknown, before) in self.trail.drain(depth..).rev() {
            match before {
                Some(range) => self.restricted.insert(unknown, range),
                None => self.restricted.remove(&unknown),
            };
        }
    }

    /// Narrows ranges by the plain tests that a conjunction asserts. Returns whether any changed.
    pub fn assume(&mut self, predicate: &Expr) -> bool {
        let Expr::And(terms) = predicate else { return false };
        let before = self.depth();
        for (unknown, wanted) in terms.iter().filter_map(test_of) {
            let range = self.range(unknown);
            // With nothing left, the test is false in the present range, and simplifying shows it.
            if let Some(both) = range.intersection(wanted).filter(|&both| both != range) {
                self.restrict(unknown, both);
            }
        }
        self.depth() > before
    }

    /// Two halves of a range that the predicate depends on, unless it is constant.
    pub fn split(&self, predicate: &Expr) -> Option<(Unknown, [Interval; 2])> {
        let mut leaf = predicate;
        loop {
            leaf = match leaf {
                Expr::Not(inner) => inner,
                Expr::And(terms) | Expr::Or(terms) => &terms[0],
                _ => break,
            };
        }
        // Deciding an index drops all cases but one.
        let leaf = first_index(leaf).unwrap_or(leaf);
        // In `x < y`, halving only `x` would never decide anything.
        let mut widest: Option<(Unknown, Interval)> = None;
        leaf.for_each_atom(&mut |atom| {
            let (unknown, range) = (unknown_of(atom), self.range(unknown_of(atom)));
            if widest.is_none_or(|(_, best)| width(range) > width(best)) {
                widest = Some((unknown, range));
            }
        });
        let (unknown, Interval { min, max }) = widest?;
        let mut cuts = vec![];
        collect_cuts(predicate, unknown, &mut cuts);
        cuts.retain(|&cut| min < cut && cut <= max);
        let cut = match cuts.len() {
            0 => min.saturating_add_unsigned(max.abs_diff(min).div_ceil(2)),
            count => *cuts.select_nth_unstable(count / 2).1,
        };
        Some((unknown, [Interval { min, max: cut - 1 }, Interval { min: cut, max }]))
    }

    /// The narrowed ranges that the predicate still depends on.
    pub fn restrictions_of(&self, predicate: &Expr) -> Vec<(Unknown, Interval)> {
        let mut read = vec![];
        predicate.for_each_atom(&mut |atom| read.push(unknown_of(atom)));
        read.sort_unstable();
        read.dedup();
        read.into_iter().filter_map(|it| Some((it, *self.restricted.get(&it)?))).collect()
    }

    /// A value in each narrowed range, as close to zero as it allows.
    pub fn example(&self) -> Vec<(Unknown, i64)> {
        let ranges = self.restricted.iter().filter(|(it, _)| !matches!(it, Unknown::Gate(_)));
        let mut values: Vec<_> =
            ranges.map(|(it, range)| (*it, 0.clamp(range.min, range.max))).collect();
        values.sort_unstable();
        values
    }

    pub fn simplify(&self, expr: &Expr) -> Expr {
        self.bounded(expr).0
    }

    /// What is left of the expression within the present ranges, and the values that it can take.
    pub fn bounded(&self, expr: &Expr) -> (Expr, Interval) {
        let (expr, range) = match expr {
            Expr::Constant(value) => (expr.clone(), Interval::point(*value)),
            Expr::Atom(Atom::At(component, state)) => {
                let range = self.range(Unknown::Location(*component));
                let at = range.compare(Comparison::Equal, Interval::point(state.0.into()));
                (at.map_or_else(|| expr.clone(), |at| Expr::Constant(at.into())), Interval::TRUTH)
            }
            Expr::Atom(atom) => (expr.clone(), self.range(unknown_of(*atom))),
            Expr::Not(inner) => (self.simplify(inner).negated(), Interval::TRUTH),
            Expr::And(terms) => {
                (Expr::all(terms.iter().map(|it| self.simplify(it))), Interval::TRUTH)
            }
            Expr::Or(terms) => {
                (Expr::any(terms.iter().map(|it| self.simplify(it))), Interval::TRUTH)
            }
            Expr::Compare(left, how, right) => {
                (self.comparison(left, *how, right), Interval::TRUTH)
            }
            Expr::Arithmetic(first, rest) => self.chain(first, rest),
            Expr::Extreme(which, terms) => self.extreme(*which, terms),
            Expr::Select(selection) => self.selection(selection),
        };
        match (&expr, range.single()) {
            (&Expr::Constant(value), _) | (_, Some(value)) => {
                (Expr::Constant(value), Interval::point(value))
            }
            _ => (expr, range),
        }
    }

    fn comparison(&self, left: &Expr, how: Comparison, right: &Expr) -> Expr {
        let ((left, a), (right, b)) = (self.bounded(left), self.bounded(right));
        match a.compare(how, b) {
            Some(outcome) => Expr::Constant(outcome.into()),
            None => Expr::Compare(Box::new(left), how, Box::new(right)),
        }
    }

    fn extreme(&self, which: Extremum, terms: &[Expr]) -> (Expr, Interval) {
        let (terms, ranges): (Vec<_>, Vec<_>) = terms.iter().map(|it| self.bounded(it)).unzip();
        let range = ranges.into_iter().reduce(|a, b| a.extreme(which, b));
        (Expr::extreme(which, terms), range.unwrap_or(Interval::ANY))
    }

    /// Keeps the cases that the index can still pick.
    fn selection(&self, selection: &Selection) -> (Expr, Interval) {
        let (index, values) = self.bounded(&selection.index);
        let (first, cases) = selection.cases_within(values);
        let (cases, ranges): (_, Vec<_>) = cases.iter().map(|it| self.bounded(it)).unzip();
        let range = ranges.into_iter().reduce(Interval::hull).unwrap_or(Interval::ANY);
        (Selection { index, first, cases, table: None }.folded(), range)
    }

    /// Gathers the constants of a sum at its start, so that equal sums come out equal.
    fn chain(&self, first: &Expr, rest: &[(Operator, Expr)]) -> (Expr, Interval) {
        let (mut first, mut range) = self.bounded(first);
        let mut kept = Vec::new();
        let mut only_sums = true;
        for (operator, term) in rest {
            let (term, term_range) = self.bounded(term);
            range = range.apply_guarded(*operator, term_range).unwrap_or(Interval::ANY);
            only_sums &= matches!(operator, Operator::Add | Operator::Subtract);
            match (&first, &term) {
                (Expr::Constant(a), Expr::Constant(b))
                    if (only_sums || kept.is_empty()) && operator.apply(*a, *b).is_some() =>
                {
                    first = Expr::Constant(operator.apply(*a, *b).unwrap_or_default())
                }
                _ => kept.push((*operator, term)),
            }
        }
        (if kept.is_empty() { first } else { Expr::Arithmetic(Box::new(first), kept) }, range)
    }
}
