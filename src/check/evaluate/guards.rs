//! What can go wrong in an expression, and what is known wherever a part of it is read.
//!
//! `d != 0 and 6 / d > 1` reads its division only where `d != 0`. So a division that could be by zero
//! is noted as a *hazard*, under all that is assumed at its place. Whoever takes the whole expression
//! into the model then asks whether the hazard can occur.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Evaluator;
use crate::check::entities::EntityId;
use crate::check::scope::Scope;
use crate::check::search::{Answer, Search, size};
use crate::check::value::Term;
use crate::check::wording;
use crate::model::{Comparison, Expr, Extremum, Interval, TableIndex};
use crate::source::Span;

/// For the hard questions about hazards, in terms visited.
const RESERVE: u64 = 30_000_000;
/// Halving a range of 64 bits from both ends.
const QUESTIONS_FOR_A_RANGE: u64 = 128;

pub struct Guards {
    /// Conditions, each with the truth that it has here. `None` after a mistake.
    pub assumed: Vec<(Option<Expr>, bool)>,
    pub hazards: Vec<Hazard>,
    /// Those of each definition and argument, which count wherever that is read.
    pub inherited: FxHashMap<EntityId, Rc<[Hazard]>>,
    /// How many expressions are being evaluated, one within the other.
    pub depth: usize,
    reserve: u64,
}

#[derive(Clone)]
pub struct Hazard {
    /// Where it occurs.
    pub condition: Expr,
    pub span: Span,
    pub fault: Fault,
}

#[derive(Clone)]
pub enum Fault {
    /// The divisor, which has this range, is zero.
    Division(Interval),
    /// A look-up with these indices finds no entry.
    Index(Rc<[TableIndex]>),
}

impl Default for Guards {
    fn default() -> Self {
        let (assumed, hazards, inherited) = Default::default();
        Self { assumed, hazards, inherited, depth: 0, reserve: RESERVE }
    }
}

impl<'t> Evaluator<'_, 't> {
    /// The condition with all that is assumed here, unless some of that is unknown.
    fn here(&mut self, condition: Expr, span: Span, scope: &Scope<'t>) -> Option<Expr> {
        let assumed = self.guards.assumed.iter().map(|(condition, truth)| {
            Some(if *truth { condition.clone()? } else { condition.clone()?.negated() })
        });
        let whole = Expr::all(assumed.chain([Some(condition)]).collect::<Option<Vec<_>>>()?);
        self.reporter.spend(size(&whole), span, scope).then_some(whole)
    }

    pub fn note_hazard(&mut self, hazard: Hazard, scope: &Scope<'t>) {
        if !scope.dormant
            && hazard.condition != Expr::FALSE
            && let Some(condition) = self.here(hazard.condition, hazard.span, scope)
        {
            self.guards.hazards.push(Hazard { condition, ..hazard });
        }
    }

    fn ask(&mut self, condition: Expr) -> Answer {
        let mut search = Search::new(self.model, self.reporter.budget, self.guards.reserve);
        let answer = search.ask(condition);
        self.guards.reserve = search.reserve();
        answer
    }

    /// Reports each hazard so far that is not ruled out. Where an edge can bear a stray index, those
    /// are given instead.
    pub fn settle(&mut self, bears_strays: bool, scope: &Scope<'t>) -> Vec<Hazard> {
        let mut strays = Vec::new();
        for hazard in std::mem::take(&mut self.guards.hazards) {
            let example = match self.ask(hazard.condition.clone()) {
                Answer::Never => continue,
                Answer::Holds(example) => wording::components::example(self.model, &example),
                Answer::Undecided => None,
            };
            let written = self.reporter.quote(hazard.span);
            let found = match &hazard.fault {
                Fault::Index(_) if bears_strays => {
                    strays.push(hazard);
                    continue;
                }
                Fault::Index(indices) => wording::tables::may_stray(&written, indices, example),
                Fault::Division(range) => wording::types::division_by_zero(&written, *range),
            };
            self.reporter.report_value(scope, found);
        }
        strays
    }

    /// A condition that nothing guards.
    pub fn condition(
        &mut self,
        expr: &'t crate::syntax::tree::Expr,
        scope: &Scope<'t>,
    ) -> Option<Expr> {
        let condition = self.predicate(expr, scope);
        self.settle(false, scope);
        condition
    }

    /// The term, held to the values that it can have here. Elsewhere it may then have a wrong value,
    /// but nothing reads it there, and a calculation with it is safe in every state.
    pub fn narrowed(&mut self, term: Term, span: Span, scope: &Scope<'t>) -> Term {
        let assumed = self.here(Expr::TRUE, span, scope).filter(|assumed| *assumed != Expr::TRUE);
        let Some(assumed) = assumed.filter(|_| term.fixed().is_none()) else { return term };
        if !self.reporter.spend(
            QUESTIONS_FOR_A_RANGE * (size(&assumed) + size(&term.expr)),
            span,
            scope,
        ) {
            return term;
        }
        // The limit nearest to `unsure` that the term is proved never to pass, as it never passes `sure`.
        let mut limit = |mut sure: i64, unsure: i64, passes| {
            let mut unsure =
                i128::from(unsure) + if passes == Comparison::Greater { -1 } else { 1 };
            while (i128::from(sure) - unsure).abs() > 1 {
                let middle = ((i128::from(sure) + unsure) / 2) as i64;
                let past = term.expr.clone().compared(passes, Expr::Constant(middle));
                match self.ask(Expr::all([assumed.clone(), past])) {
                    Answer::Never => sure = middle,
                    _ => unsure = middle.into(),
                }
            }
            sure
        };
        let max = limit(term.range.max, term.range.min, Comparison::Greater);
        let min = limit(term.range.min, max, Comparison::Less);
        let capped = Expr::extreme(Extremum::Min, [term.expr, Expr::Constant(max)]);
        Term::new(
            Expr::extreme(Extremum::Max, [capped, Expr::Constant(min)]),
            Interval { min, max },
        )
    }
}
