//! The pest parser for CIF, and its pairs with their places.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};

use super::tree::{Name, Path, Start};
use crate::import::context::{Result, damaged};
use crate::import::text::Piece;
use crate::source::{FileId, Span};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/cif.pest"]
struct Grammar;

#[derive(Clone)]
pub struct Node<'a> {
    pair: pest::iterators::Pair<'a, Rule>,
    file: FileId,
}

/// The statements of the file, and last its end.
pub fn parse(file: Piece<'_>) -> Result<impl Iterator<Item = Node<'_>>> {
    let pairs = Grammar::parse(Rule::file, file.text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let expected = match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => expectation(positives),
            ErrorVariant::CustomError { .. } => "something else",
        };
        match file.slice(at, file.text.len()).words().next() {
            Some(found) => damaged(found.span, format!("expected {expected}")),
            None => damaged(file.last_line(), format!("the file ends before {expected}")),
        }
    })?;
    Ok(pairs.map(move |pair| Node { pair, file: file.span.file }))
}

/// The likeliest of the rules that would have taken the parser further.
fn expectation(rules: &[Rule]) -> &'static str {
    const WORDING: [(Rule, &str); 12] = [
        (Rule::EOI, "a declaration"),
        (Rule::becomes, "`:=`"),
        (Rule::close_paren, "`)`"),
        (Rule::close_bracket, "`]`"),
        (Rule::close_brace, "`}`"),
        (Rule::semicolon, "`;`"),
        (Rule::colon, "`:`"),
        (Rule::kw_else, "`else`"),
        (Rule::kw_end, "`end`"),
        (Rule::name, "a name"),
        (Rule::data_type, "a type"),
        (Rule::operand, "a value"),
    ];
    let known = WORDING.iter().find(|(rule, _)| rules.contains(rule));
    known.map_or("something else", |(_, wording)| wording)
}

impl<'a> Node<'a> {
    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    pub fn text(&self) -> &'a str {
        self.pair.as_str()
    }

    pub fn span(&self) -> Span {
        Span::new(self.file, self.pair.as_span().start()..self.pair.as_span().end())
    }

    pub fn parts(&self) -> impl Iterator<Item = Self> + use<'a> {
        let file = self.file;
        self.pair.clone().into_inner().map(move |pair| Self { pair, file })
    }

    pub fn all(&self, rule: Rule) -> impl Iterator<Item = Self> + use<'a> {
        self.parts().filter(move |part| part.rule() == rule)
    }

    pub fn find(&self, rule: Rule) -> Option<Self> {
        self.all(rule).next()
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.find(rule).is_some()
    }

    /// A part that the grammar demands.
    pub fn only(&self, rule: Rule) -> Self {
        self.find(rule).expect("the grammar demands this part")
    }

    pub fn name(&self) -> Name {
        Name { text: self.text().trim_start_matches('$').into(), span: self.span() }
    }

    pub fn names(&self) -> Vec<Name> {
        self.all(Rule::name).map(|name| name.name()).collect()
    }

    pub fn path(&self) -> Path {
        let (start, rest) = match self.text().split_at(1) {
            ("^", rest) => (Start::Top, rest),
            (".", rest) => (Start::Definition, rest),
            _ => (Start::Outward, self.text()),
        };
        let names = rest.split('.').map(|name| name.trim_start_matches('$').into());
        Path { start, names: names.collect(), span: self.span() }
    }

    /// What a string literal stands for.
    pub fn unquoted(&self) -> String {
        let mut letters = self.text()[1..self.text().len() - 1].chars();
        let next = || match letters.next()? {
            '\\' => letters.next().map(|letter| match letter {
                'n' => '\n',
                't' => '\t',
                other => other,
            }),
            letter => Some(letter),
        };
        std::iter::from_fn(next).collect()
    }
}
