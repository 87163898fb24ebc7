//! Values.

use super::{Builder, Parts};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Comparison, Operator};
use crate::source::Span;
use crate::syntax::grammar::{Pair, Rule};
use crate::syntax::tree::{Expr, ExprKind, Quantified, Quantifier, Range, Unit};

const MOST_PLACES: usize = 18;

impl Builder<'_> {
    pub fn expr(&mut self, mut pair: Pair) -> Expr {
        loop {
            let combine: fn(&mut Self, Parts) -> Expr = match pair.as_rule() {
                Rule::expr => |builder, parts| builder.junction(parts, ExprKind::Implies),
                Rule::disjunction => |builder, parts| builder.junction(parts, ExprKind::Or),
                Rule::conjunction => |builder, parts| builder.junction(parts, ExprKind::And),
                Rule::negation | Rule::factor => Self::prefixed,
                Rule::comparison => Self::comparison,
                Rule::sum | Rule::product => Self::arithmetic,
                _ => return self.primary(pair),
            };
            let mut parts = Parts::of(pair);
            if parts.0.len() > 1 {
                return combine(self, parts);
            }
            pair = parts.take();
        }
    }

    pub(super) fn range(&mut self, pair: Pair) -> Range {
        let mut parts = Parts::of(pair);
        let first = self.expr(parts.take());
        let last = self.expr(parts.seek(Rule::sum));
        Range { span: first.span.to(last.span), first, last }
    }

    fn junction(&mut self, parts: Parts, kind: fn(Vec<Expr>) -> ExprKind) -> Expr {
        let terms: Vec<_> = parts.0.step_by(2).map(|term| self.expr(term)).collect();
        Expr { span: terms[0].span.to(terms[terms.len() - 1].span), kind: kind(terms) }
    }

    /// An operand with its `not`s, or with its signs and its unit.
    fn prefixed(&mut self, mut parts: Parts) -> Expr {
        let mut prefixes = Vec::new();
        while let Some(prefix) = parts.take_if(Rule::kw_not).or_else(|| parts.take_if(Rule::negate))
        {
            prefixes.push(prefix);
        }
        let mut operand = self.expr(parts.take());
        if let Some(word) = parts.0.next() {
            let (unit, unit_span) = (unit(word.as_rule()), self.span(&word));
            let span = operand.span.to(unit_span);
            let kind = ExprKind::Quantity { amount: operand.into(), unit, unit_span };
            operand = Expr { kind, span };
        }
        prefixes.iter().rfold(operand, |operand, prefix| {
            let kind =
                if prefix.as_rule() == Rule::kw_not { ExprKind::Not } else { ExprKind::Negate };
            Expr { span: self.span(prefix).to(operand.span), kind: kind(operand.into()) }
        })
    }

    fn comparison(&mut self, mut parts: Parts) -> Expr {
        let left = self.expr(parts.take());
        let how = comparator(parts.take().as_rule());
        let right = self.expr(parts.take());
        let Some(second) = parts.0.next() else {
            let span = left.span.to(right.span);
            return Expr { kind: ExprKind::Compare(left.into(), how, right.into()), span };
        };
        let (hows, last) = ([how, comparator(second.as_rule())], self.expr(parts.take()));
        let span = left.span.to(last.span);
        if hows.iter().all(|how| matches!(how, Comparison::Less | Comparison::LessOrEqual)) {
            return Expr { kind: ExprKind::Between([left, right, last].into(), hows), span };
        }
        let error = Diagnostic::error(Code::UnexpectedWord, "only `<` and `<=` make a chain");
        let help = "write it as in `1 <= level < 3`, or join two comparisons with `and`";
        self.diagnostics.push(error.label(span, "").help(help));
        Expr { kind: ExprKind::Broken, span }
    }

    fn arithmetic(&mut self, mut parts: Parts) -> Expr {
        let first = self.expr(parts.take());
        let (mut span, mut rest) = (first.span, Vec::new());
        while let Some(symbol) = parts.0.next() {
            let operator = match symbol.as_rule() {
                Rule::plus => Operator::Add,
                Rule::minus => Operator::Subtract,
                Rule::times => Operator::Multiply,
                Rule::divide => Operator::Divide,
                _ => Operator::Remainder,
            };
            let operand = self.expr(parts.take());
            span = span.to(operand.span);
            rest.push((operator, operand));
        }
        Expr { kind: ExprKind::Arithmetic(first.into(), rest), span }
    }

    fn primary(&mut self, pair: Pair) -> Expr {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::number => self.number(pair.as_str(), span),
            Rule::kw_true => ExprKind::Bool(true),
            Rule::kw_false => ExprKind::Bool(false),
            Rule::infinity => ExprKind::Infinity,
            Rule::parenthesised => self.expr(Parts::of(pair).seek(Rule::expr)).kind,
            Rule::quantified => self.quantified(Parts::of(pair)),
            Rule::probe => self.probe(Parts::of(pair)),
            Rule::table => {
                let mut parts = Parts::of(pair);
                parts.take();
                ExprKind::Table(parts.list(|entry| self.expr(entry)))
            }
            Rule::extremum => {
                let mut parts = Parts::of(pair);
                let is_min = parts.take().as_rule() == Rule::kw_min;
                let values = parts.all(Rule::expr).map(|value| self.expr(value)).collect();
                if is_min { ExprKind::Min(values) } else { ExprKind::Max(values) }
            }
            Rule::conditional => {
                let mut parts = Parts::of(pair);
                let branches = [(); 3].map(|()| self.expr(parts.seek(Rule::expr)));
                return Expr {
                    span: Span { end: branches[2].span.end, ..span },
                    kind: ExprKind::If(branches.into()),
                };
            }
            _ => {
                let path = self.path(pair);
                return Expr { span: path.span, kind: ExprKind::Path(path) };
            }
        };
        Expr { kind, span }
    }

    fn quantified(&mut self, mut parts: Parts) -> ExprKind {
        let quantifier = match parts.take().as_rule() {
            Rule::kw_any => Quantifier::Any,
            Rule::kw_all => Quantifier::All,
            _ => Quantifier::Count,
        };
        let variable = self.name(parts.seek(Rule::name));
        let range = self.range(parts.seek(Rule::range));
        let body = self.expr(parts.seek(Rule::expr));
        ExprKind::Quantified(Quantified { quantifier, variable, range, body }.into())
    }

    fn number(&mut self, written: &str, span: Span) -> ExprKind {
        let (parsed, help) = match written.split_once('.') {
            None => {
                let help =
                    "a number is at most 9223372036854775807; for no upper bound, write `inf`";
                (written.parse().ok().map(ExprKind::Integer), help)
            }
            Some((whole, fraction)) => {
                let digits = [whole, fraction].concat().parse().ok();
                let places = fraction.len() as u32;
                let digits = digits.filter(|_| fraction.len() <= MOST_PLACES);
                let help = "write at most 18 digits, or use a smaller unit";
                (digits.map(|digits| ExprKind::Decimal { digits, places }), help)
            }
        };
        parsed.unwrap_or_else(|| {
            let error = Diagnostic::error(Code::BadNumber, "this number has too many digits");
            self.diagnostics.push(error.label(span, "").help(help));
            ExprKind::Broken
        })
    }
}

fn comparator(symbol: Rule) -> Comparison {
    match symbol {
        Rule::equal => Comparison::Equal,
        Rule::unequal => Comparison::NotEqual,
        Rule::less => Comparison::Less,
        Rule::at_most => Comparison::LessOrEqual,
        Rule::greater => Comparison::Greater,
        _ => Comparison::GreaterOrEqual,
    }
}

fn unit(word: Rule) -> Unit {
    match word {
        Rule::kw_tick | Rule::kw_ticks => Unit::Ticks,
        Rule::kw_step | Rule::kw_steps => Unit::Steps,
        Rule::kw_us => Unit::Micros(1),
        Rule::kw_ms => Unit::Micros(1_000),
        Rule::kw_s => Unit::Micros(1_000_000),
        Rule::kw_min => Unit::Micros(60_000_000),
        _ => Unit::Micros(3_600_000_000),
    }
}
