//! The turns of a `for`, `any`, `all` or `count`.

use std::ops::RangeInclusive;

use super::Evaluator;
use crate::check::entities::{Key, Wanted};
use crate::check::index::{SymbolId, SymbolKind};
use crate::check::namespace::Found;
use crate::check::reporter::Reporter;
use crate::check::scope::{Frame, Scope};
use crate::check::wording;
use crate::source::Span;
use crate::syntax::tree::{ExprKind, Name, Range};

/// How often the body of a loop or a quantifier counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turns {
    None,
    Some,
    Unknown,
}

/// The head of a loop or a quantifier.
pub struct Repetition<'t> {
    pub counter: &'t Name,
    pub range: &'t Range,
    pub extent: Span,
    /// What each turn declares at least, so that a hopeless loop is refused before it starts.
    pub declarations: usize,
}

/// The scopes in which the body is to be read. Where the range is empty or unknown there is one,
/// with an unknown counter, so that the text is still checked.
pub struct Unrolled<'t> {
    pub turns: Turns,
    stand_in: Option<Scope<'t>>,
    values: Option<RangeInclusive<i64>>,
    counter: (&'t str, SymbolId),
    outside: Scope<'t>,
}

impl<'t> Unrolled<'t> {
    /// It ends early once checking has halted.
    pub fn next_turn(&mut self, reporter: &Reporter) -> Option<Scope<'t>> {
        let Some(values) = &mut self.values else { return self.stand_in.take() };
        let value = values.next()?;
        if reporter.halted() {
            self.turns = Turns::Unknown;
            return None;
        }
        Some(self.turn(Some(value)))
    }

    fn turn(&self, value: Option<i64>) -> Scope<'t> {
        let (name, symbol) = self.counter;
        self.outside.with(Frame::Counter { name, value, symbol })
    }
}

impl<'t> Evaluator<'_, 't> {
    pub fn unroll(&mut self, head: &Repetition<'t>, scope: &Scope<'t>) -> Unrolled<'t> {
        let first = self.constant_int(&head.range.first, scope);
        let last = self.constant_int(&head.range.last, scope);
        let Name { text: name, span } = head.counter;
        let owner = scope.owner.map(|owner| self.names.owners[owner].symbol);
        let symbol = self.names.index.declare(name, SymbolKind::Counter, *span, head.extent, owner);
        let unknown = Unrolled {
            turns: Turns::Unknown,
            stand_in: None,
            values: None,
            counter: (name, symbol),
            outside: scope.clone(),
        };
        let Some((first, last)) = first.zip(last).filter(|_| !scope.dormant) else {
            self.reporter.leave_out(scope);
            return Unrolled { stand_in: Some(unknown.turn(None)), ..unknown };
        };
        self.names.index.describe(symbol, || format!("{name} in {first}..{last}"));
        if first > last {
            if (first, last) != (1, 0) && self.counts_down(head.range, scope) {
                let range = self.reporter.quote(head.range.span);
                self.reporter.report(scope, wording::warnings::backward_range(&range, first, last));
            }
            let stand_in = Some(unknown.turn(None).as_skipped());
            return Unrolled { turns: Turns::None, stand_in, ..unknown };
        }
        let turns = last.abs_diff(first).saturating_add(1);
        self.reporter.admit_loop(turns, head.declarations, head.range.span, scope);
        Unrolled { turns: Turns::Some, values: Some(first..=last), ..unknown }
    }

    /// `5..1` and `N..1`. Ranges such as `2..N` and `i + 1..3` are empty on purpose.
    fn counts_down(&mut self, range: &'t Range, scope: &Scope<'t>) -> bool {
        match (&range.first.kind, &range.last.kind) {
            (ExprKind::Integer(_), ExprKind::Integer(_)) => true,
            (ExprKind::Path(path), ExprKind::Integer(0 | 1)) => {
                let found =
                    self.names.find(&Key::plain(&path.segments[0].name), Wanted::Value, scope);
                found.and_then(Found::exact).is_some()
            }
            _ => false,
        }
    }
}
