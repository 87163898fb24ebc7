//! Paths whose indices may read the state, into tables or into what a loop declared.

use std::rc::Rc;
use std::sync::Arc;

use super::resolve::Holder;
use super::{Evaluator, Fault, Hazard};
use crate::check::entities::{Key, Wanted};
use crate::check::scope::Scope;
use crate::check::search;
use crate::check::value::{Term, Type, Value};
use crate::check::wording;
use crate::model::{Comparison, Expr, Interval, Selection, TableIndex, TableText};
use crate::source::Span;
use crate::syntax::tree::{IndexedName, Path};

/// All that a path can stand for.
pub enum Lookup {
    One(Value),
    Many {
        index: TableIndex,
        /// The index of the first case.
        first: i64,
        /// `None` where that value of the index has no entry.
        cases: Vec<Option<Lookup>>,
    },
}

/// A path with its indices evaluated.
struct Query<'t> {
    path: &'t Path,
    indices: Vec<Vec<Option<Term>>>,
    wanted: Wanted,
}

/// How far a query has got.
#[derive(Clone)]
struct Cursor<'t> {
    holder: Holder,
    segment: usize,
    key: Key<'t>,
    /// How many indices of this segment the key has.
    taken: usize,
    /// Whether an index has been given one of its many values, so that a name may be missing.
    tentative: bool,
}

impl<'t> Evaluator<'_, 't> {
    /// `wanted` is a value or a variable.
    pub fn look_up(&mut self, path: &'t Path, wanted: Wanted, scope: &Scope<'t>) -> Lookup {
        let indices = path.segments.iter().map(|name| self.indices(name, scope)).collect();
        let key = self.plain_key(&path.segments[0], scope);
        let start = Cursor { holder: Holder::SCOPE, segment: 0, key, taken: 0, tentative: false };
        self.follow(&Query { path, indices, wanted }, start, scope)
            .unwrap_or(Lookup::One(Value::Error))
    }

    pub fn indices(&mut self, name: &'t IndexedName, scope: &Scope<'t>) -> Vec<Option<Term>> {
        name.indices.iter().map(|index| self.integer(index, scope)).collect()
    }

    /// `None` where there is no such name.
    fn follow(
        &mut self,
        query: &Query<'t>,
        mut at: Cursor<'t>,
        scope: &Scope<'t>,
    ) -> Option<Lookup> {
        loop {
            let (name, indices) = (&query.path.segments[at.segment], &query.indices[at.segment]);
            let next = query.path.segments.get(at.segment + 1);
            let wanted = match (next, at.holder.owner, query.wanted) {
                (Some(_), ..) => Wanted::Component,
                (None, Some(_), Wanted::Value) => Wanted::Reading,
                (None, _, wanted) => wanted,
            };
            if let Some(index) = indices.get(at.taken) {
                let extent = self.extent(&at, wanted, scope);
                if at.taken == 0
                    && extent.is_none()
                    && next.is_none()
                    && query.wanted == Wanted::Value
                    && let Some(found) = self.find_in(at.holder, &at.key, wanted, scope)
                    && let table @ (Value::Table(_) | Value::Error) =
                        self.value_of(found, None, name.span, scope)
                {
                    return Some(self.entry_of(table, name, indices, scope));
                }
                if let Some((index, extent)) =
                    index.as_ref().filter(|it| it.fixed().is_none()).zip(extent)
                {
                    return self.branch(query, at, (index, extent), scope);
                }
                (at.key, at.taken) =
                    (at.key.indexed(index.as_ref().and_then(Term::fixed)), at.taken + 1);
                continue;
            }
            let bare = (wanted == Wanted::Value).then(|| self.find_bare(&at.key, scope)).flatten();
            let (owner, found) = match bare {
                Some(found) => found,
                None if at.tentative => {
                    (at.holder.owner, self.find_in(at.holder, &at.key, wanted, scope)?)
                }
                None => (
                    at.holder.owner,
                    self.resolve_in(at.holder, (at.key, name.span), wanted, scope)?,
                ),
            };
            let Some(next) = next else {
                return Some(Lookup::One(self.value_of(found, owner, query.path.span, scope)));
            };
            let Some(holder) = self.holder_of(found, name.span, scope) else {
                return Some(Lookup::One(Value::Error));
            };
            at = Cursor {
                holder,
                segment: at.segment + 1,
                key: self.plain_key(next, scope),
                taken: 0,
                ..at
            };
        }
    }

    fn extent(&self, at: &Cursor<'t>, wanted: Wanted, scope: &Scope<'t>) -> Option<Interval> {
        let index = (at.key.base.text.as_str(), at.taken);
        let own_states = || {
            self.names.extent(
                Some(scope.owner.filter(|_| wanted == Wanted::Value)?),
                index,
                Wanted::State,
                scope,
            )
        };
        self.names.extent(at.holder.owner, index, wanted, scope).or_else(own_states)
    }

    /// Follows each value of an index that reads the state.
    fn branch(
        &mut self,
        query: &Query<'t>,
        at: Cursor<'t>,
        (index, extent): (&Term, Interval),
        scope: &Scope<'t>,
    ) -> Option<Lookup> {
        let written = query.path.segments[at.segment].indices[at.taken].span;
        let with = |value, tentative| Cursor {
            key: at.key.clone().indexed(Some(value)),
            taken: at.taken + 1,
            tentative,
            ..at.clone()
        };
        let found = self.cases((index, written), extent, scope, |this, value| {
            this.follow(query, with(value, true), scope)
        });
        if found.is_none() && !at.tentative {
            // No value gives an entry, so any one of them shows the mistake.
            self.follow(query, with(extent.min, false), scope);
            self.reporter.leave_out(scope);
        }
        found
    }

    /// A case for each value that the index can have and that is allowed. `None` if none has an entry.
    fn cases(
        &mut self,
        (index, written): (&Term, Span),
        allowed: Interval,
        scope: &Scope<'t>,
        mut case: impl FnMut(&mut Self, i64) -> Option<Lookup>,
    ) -> Option<Lookup> {
        let Interval { min, max } =
            index.range.intersection(allowed).unwrap_or(Interval::point(allowed.min));
        if !self.reporter.spend(max.abs_diff(min).saturating_add(1), written, scope)
            || !self.descend(written, scope)
        {
            return Some(Lookup::One(Value::Error));
        }
        // A hazard may come to hold the index once for each case.
        let cost = search::size(&index.expr);
        let mut case =
            |value| self.reporter.spend(cost, written, scope).then(|| case(self, value))?;
        let cases: Vec<_> = (min..=max).map(&mut case).collect();
        self.guards.depth -= 1;
        let index = TableIndex {
            value: index.expr.clone(),
            allowed,
            written: self.reporter.quote(written).to_string(),
        };
        cases.iter().any(Option::is_some).then_some(Lookup::Many { index, first: min, cases })
    }

    /// What the last of a name's indices give in a table, or with none the value itself.
    pub fn entry_of(
        &mut self,
        mut value: Value,
        name: &IndexedName,
        indices: &[Option<Term>],
        scope: &Scope<'t>,
    ) -> Lookup {
        let written = &name.indices[name.indices.len() - indices.len()..];
        for (position, (index, written)) in indices.iter().zip(written).enumerate() {
            let Value::Table(table) = &value else {
                if let Some(kind) = value.kind() {
                    self.reporter
                        .report(scope, wording::tables::too_many_indices(name, written.span, kind));
                }
                return Lookup::One(Value::Error);
            };
            let allowed = Interval { min: 1, max: table.shape[0] as i64 };
            self.reporter.spend(
                (table.shape.len() + table.entries.len() / table.shape[0]) as u64,
                written.span,
                scope,
            );
            value = match index.as_ref().map(|index| (index, index.fixed())) {
                Some((_, Some(fixed))) if allowed.contains(Interval::point(fixed)) => {
                    table.row(fixed as usize - 1)
                }
                Some((_, Some(fixed))) => {
                    self.reporter.report_value(
                        scope,
                        wording::tables::no_entry(name, written.span, fixed, allowed),
                    );
                    table.row(0).unknown()
                }
                None => table.row(0).unknown(),
                Some((index, None)) => {
                    let row = |this: &mut Self, row: i64| {
                        Some(this.entry_of(
                            table.row(row as usize - 1),
                            name,
                            &indices[position + 1..],
                            scope,
                        ))
                    };
                    return self
                        .cases((index, written.span), allowed, scope, row)
                        .unwrap_or(Lookup::One(Value::Error));
                }
            };
        }
        Lookup::One(value)
    }
}

impl Lookup {
    /// Its value as the model runs. Where it may find no entry, that is noted as a hazard.
    pub fn value<'t>(
        self,
        evaluator: &mut Evaluator<'_, 't>,
        span: Span,
        scope: &Scope<'t>,
    ) -> Value {
        if let Self::One(value) = self {
            return value;
        }
        self.note_strays(evaluator, span, scope);
        let written = evaluator.reporter.quote(span);
        let kinds: Option<Vec<_>> = self.entries().iter().map(|(_, value)| value.kind()).collect();
        let Some(mut kinds) = kinds else { return Value::Error };
        kinds.dedup();
        match kinds.as_slice() {
            [kind @ (Type::Int | Type::Bool | Type::Enum(_))] => {
                let text = TableText {
                    written: written.to_string(),
                    enumeration: kind.enumeration().cloned(),
                };
                Value::of(kind.clone(), self.term(&text.into()))
            }
            _ => {
                evaluator.reporter.report(scope, wording::tables::bad_entries(&written, &kinds));
                Value::Error
            }
        }
    }

    pub fn note_strays<'t>(
        &self,
        evaluator: &mut Evaluator<'_, 't>,
        span: Span,
        scope: &Scope<'t>,
    ) {
        let mut indices = Vec::new();
        let mut level = Some(self);
        while let Some(Self::Many { index, cases, .. }) = level {
            indices.push(index.clone());
            level = cases.iter().flatten().next();
        }
        evaluator.note_hazard(
            Hazard { condition: self.strays(), span, fault: Fault::Index(Rc::from(indices)) },
            scope,
        );
    }

    /// Where it finds no entry.
    fn strays(&self) -> Expr {
        let Self::Many { index, first, cases } = self else { return Expr::FALSE };
        let compared = |how, value| index.value.clone().compared(how, Expr::Constant(value));
        let inside = (*first..).zip(cases).filter_map(|(value, case)| {
            let strays = case.as_ref().map_or(Expr::TRUE, Self::strays);
            (strays != Expr::FALSE).then(|| Expr::all([compared(Comparison::Equal, value), strays]))
        });
        let outside = [
            compared(Comparison::Less, *first),
            compared(Comparison::Greater, first + (cases.len() as i64 - 1)),
        ];
        Expr::any(outside.into_iter().chain(inside))
    }

    /// Each entry, with the value that each index has there.
    pub fn entries(&self) -> Vec<(Vec<(&Expr, i64)>, &Value)> {
        match self {
            Self::One(value) => vec![(Vec::new(), value)],
            Self::Many { index, first, cases } => {
                let cases =
                    (*first..).zip(cases).filter_map(|(value, case)| Some((value, case.as_ref()?)));
                let entries = cases.flat_map(|(value, case)| {
                    case.entries().into_iter().map(move |(mut indices, entry)| {
                        indices.insert(0, (&index.value, value));
                        (indices, entry)
                    })
                });
                entries.collect()
            }
        }
    }

    fn term(self, text: &Arc<TableText>) -> Option<Term> {
        let (index, first, cases) = match self {
            Self::One(value) => return value.into_term(),
            Self::Many { index, first, cases } => (index.value, first, cases),
        };
        let terms =
            cases.into_iter().map(|case| case.map_or(Some(None), |case| case.term(text).map(Some)));
        let terms: Vec<_> = terms.collect::<Option<_>>()?;
        let range = terms.iter().flatten().map(|term| term.range).reduce(Interval::hull)?;
        let cases =
            terms.into_iter().map(|term| term.map_or(Expr::Constant(range.min), |term| term.expr));
        Some(Term::new(
            Selection { index, first, cases: cases.collect(), table: Some(text.clone()) }.folded(),
            range,
        ))
    }
}
