//! The pairs that pest matched, into the tree. Blocks come out empty, for the parser to fill.

mod expr;
mod requirement;
mod rule;
mod statement;

use pest::iterators::Pairs;

use super::draft::Draft;
use super::grammar::{Pair, Rule};
use super::name::unquote_name;
use super::tree::{Expr, IndexedName, Name, Path};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub struct Builder<'a> {
    pub draft: &'a Draft<'a>,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

/// The children of a pair, taken from left to right.
struct Parts<'a>(Pairs<'a, Rule>);

impl<'a> Parts<'a> {
    fn of(pair: Pair<'a>) -> Self {
        Self(pair.into_inner())
    }

    fn take(&mut self) -> Pair<'a> {
        self.0.next().expect("the grammar has another part here")
    }

    /// The next part with this rule, past any others.
    fn seek(&mut self, rule: Rule) -> Pair<'a> {
        self.0.find(|part| part.as_rule() == rule).expect("the grammar has this part")
    }

    /// The very next part, if it has this rule.
    fn take_if(&mut self, rule: Rule) -> Option<Pair<'a>> {
        self.0.peek().filter(|part| part.as_rule() == rule).and_then(|_| self.0.next())
    }

    /// Parts with commas between them.
    fn list<T>(&mut self, mut build: impl FnMut(Pair<'a>) -> T) -> Vec<T> {
        let mut built = vec![build(self.take())];
        while self.take_if(Rule::comma).is_some() {
            built.push(build(self.take()));
        }
        built
    }

    fn all(self, rule: Rule) -> impl Iterator<Item = Pair<'a>> {
        self.0.filter(move |part| part.as_rule() == rule)
    }
}

impl Builder<'_> {
    /// Exact only for a pair that ends in a token it must have: pest counts the space before an
    /// absent optional part as matched.
    pub fn span(&self, pair: &Pair) -> Span {
        let span = pair.as_span();
        self.draft.span(span.start()..span.end())
    }

    fn name(&self, pair: Pair) -> Name {
        Name { text: unquote_name(pair.as_str()), span: self.span(&pair) }
    }

    fn indexed(&mut self, pair: Pair) -> IndexedName {
        let mut parts = Parts::of(pair);
        let name = self.name(parts.take());
        let mut indexed = IndexedName { span: name.span, name, indices: Vec::new() };
        while parts.take_if(Rule::open_bracket).is_some() {
            indexed.indices.push(self.expr(parts.take()));
            indexed.span = indexed.span.to(self.span(&parts.take()));
        }
        indexed
    }

    /// The value after this word, if the word comes next.
    fn clause(&mut self, parts: &mut Parts, word: Rule) -> Option<Expr> {
        parts.take_if(word).map(|_| self.expr(parts.take()))
    }

    fn event_list(&mut self, parts: &mut Parts) -> Vec<Path> {
        parts.list(|event| self.path(event))
    }

    /// A path, or the word `tick`.
    fn path(&mut self, pair: Pair) -> Path {
        let segments: Vec<_> = if pair.as_rule() == Rule::kw_tick {
            let name = self.name(pair);
            vec![IndexedName { span: name.span, name, indices: Vec::new() }]
        } else {
            let parts = Parts::of(pair);
            let mut segments = Vec::with_capacity(parts.0.len().div_ceil(2));
            segments.extend(parts.all(Rule::indexed).map(|part| self.indexed(part)));
            segments
        };
        Path { span: segments[0].span.to(segments[segments.len() - 1].span), segments }
    }
}
