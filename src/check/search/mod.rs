//! Decides whether a predicate can hold, with each component in any of its states and each
//! variable anywhere in its range. It answers exactly, or says that it gave up.
//!
//! The method is branch and prune: interval arithmetic simplifies the predicate, and where that
//! decides nothing, one range is cut in two and each half is tried.

mod domains;
mod linear;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::model::{Expr, Interval, Model};
use domains::Domains;
pub use domains::Unknown;

/// Work, in terms visited, that each question may take for each of its own terms.
const WORK_PER_TERM: u64 = 128;

/// The most that one hard question may draw from the reserve.
const LARGEST_DRAW: u64 = 4_000_000;

/// Failed subproblems are remembered only during this much work, which bounds their memory.
const MEMORY: u64 = 2_000_000;

pub enum Answer {
    /// It holds wherever these have these values.
    Holds(Vec<(Unknown, i64)>),
    Never,
    Undecided,
}

/// Each question may do work in proportion to its size. Beyond that all draw on one reserve, so the
/// time for a model stays linear in its size.
pub struct Search<'a> {
    model: &'a Model,
    budget: &'a Budget,
    reserve: u64,
}

/// A subproblem: what is left of the predicate, and the next restriction.
struct Branch {
    predicate: Rc<Expr>,
    undo_to: usize,
    restriction: Option<(Unknown, Interval)>,
}

/// How many terms it has, itself included.
pub fn size(expr: &Expr) -> u64 {
    let mut terms = 1;
    expr.for_each_operand(|operand| terms += size(operand));
    terms
}

/// How deeply its terms are nested.
pub fn depth(expr: &Expr) -> usize {
    let mut deepest = 0;
    expr.for_each_operand(|operand| deepest = deepest.max(depth(operand)));
    deepest + 1
}

impl<'a> Search<'a> {
    pub fn new(model: &'a Model, budget: &'a Budget, reserve: u64) -> Self {
        Self { model, budget, reserve }
    }

    /// Takes work that is done outside a question from the reserve, if there is enough.
    pub fn afford(&mut self, work: u64) -> bool {
        self.reserve.checked_sub(work).map(|left| self.reserve = left).is_some()
    }

    pub fn reserve(&self) -> u64 {
        self.reserve
    }

    /// Adds work in proportion to a piece of the model, so that a hard question about one piece
    /// does not starve the easy ones after it.
    pub fn grant(&mut self, piece: &Expr) {
        self.reserve += WORK_PER_TERM * size(piece);
    }

    pub fn never(&mut self, predicate: Expr) -> bool {
        matches!(self.ask(predicate), Answer::Never)
    }

    pub fn always(&mut self, predicate: Expr) -> bool {
        self.never(predicate.negated())
    }

    pub fn ask(&mut self, predicate: Expr) -> Answer {
        if predicate == Expr::TRUE {
            return Answer::Holds(vec![]);
        }
        if contradicts_itself(&predicate) {
            return Answer::Never;
        }
        // To refute `x < y and y < x`, halving would try every value. So first replace `x - y` by a
        // new variable. That only adds solutions, so if there is still none, there was none.
        if let Some((relaxed, sums)) = linear::relax(&predicate, self.model)
            && let Answer::Never = self.explore(relaxed, Domains::new(self.model, sums))
        {
            return Answer::Never;
        }
        self.explore(predicate, Domains::new(self.model, vec![]))
    }

    /// Splits one range at a time, depth first, and simplifies what is left.
    fn explore(&mut self, predicate: Expr, mut domains: Domains) -> Answer {
        let free = WORK_PER_TERM * size(&predicate);
        let allowed = free + self.reserve.min(LARGEST_DRAW);
        let mut work = 0;
        // The search ends at its first success, so a subproblem that comes up again has failed.
        let mut failed = FxHashSet::default();
        let mut stack =
            vec![Branch { predicate: Rc::new(predicate), undo_to: 0, restriction: None }];
        let answer = loop {
            let Some(branch) = stack.pop() else { break Answer::Never };
            let before = work;
            work += size(&branch.predicate);
            if work > allowed || (work >> 14 != before >> 14 && self.budget.check().is_err()) {
                break Answer::Undecided;
            }
            domains.undo_to(branch.undo_to);
            if let Some((unknown, range)) = branch.restriction {
                domains.restrict(unknown, range);
            }
            let mut rest = domains.simplify(&branch.predicate);
            if domains.assume(&rest) {
                rest = domains.simplify(&rest);
            }
            let Some((unknown, halves)) = domains.split(&rest) else {
                match rest {
                    Expr::FALSE => continue,
                    Expr::TRUE => break Answer::Holds(domains.example()),
                    _ => break Answer::Undecided,
                }
            };
            let key = (domains.restrictions_of(&rest), Rc::new(rest));
            if failed.contains(&key) {
                continue;
            }
            let undo_to = domains.depth();
            stack.extend(halves.into_iter().rev().map(|half| Branch {
                predicate: key.1.clone(),
                undo_to,
                restriction: Some((unknown, half)),
            }));
            if work < MEMORY {
                failed.insert(key);
            }
        };
        self.reserve = self.reserve.saturating_sub(work.saturating_sub(free));
        answer
    }
}

/// Whether it has the form `P and not P`, which must be seen however large `P` is.
fn contradicts_itself(predicate: &Expr) -> bool {
    let Expr::And(terms) = predicate else { return *predicate == Expr::FALSE };
    let asserted: FxHashSet<&Expr> = terms.iter().collect();
    terms.iter().any(|term| match term {
        Expr::Not(denied) => match &**denied {
            Expr::And(parts) => parts.iter().all(|part| asserted.contains(part)),
            Expr::Or(parts) if parts.iter().any(|part| asserted.contains(part)) => true,
            whole => asserted.contains(whole),
        },
        _ => false,
    })
}
