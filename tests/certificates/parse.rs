//! Reads what `synth` writes for a random model, so that the reference can run it.

use crate::support::Description;
use crate::support::description::{Label, Predicate, Term};
use crate::support::rules::{Condition, Line, Rules, Time};

const SIGNS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

struct Reader<'a> {
    /// From the last to the first.
    words: Vec<&'a str>,
    lets: Vec<&'a str>,
}

/// One side of a comparison.
#[derive(Clone, Copy)]
enum Side {
    Number(i64),
    Variable(usize),
    Times(Time, Option<Time>),
}

pub fn parse(text: &str, model: &Description) -> Rules {
    let code: Vec<_> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
    let spaced = ["(", ")", ",", ";"]
        .iter()
        .fold(code.join(" "), |all, it| all.replace(it, &format!(" {it} ")));
    let mut reader = Reader { words: spaced.split_whitespace().rev().collect(), lets: Vec::new() };
    let mut rules = Rules::default();
    while let Some(word) = reader.words.pop() {
        match word {
            "version" => assert!(reader.takes("1")),
            "let" => {
                let name = reader.next();
                assert!(reader.takes("="));
                rules.lets.push(reader.disjunction());
                reader.lets.push(name);
            }
            "initially" => rules.lines.push((Line::Initially, reader.disjunction())),
            _ => {
                let names = std::iter::from_fn(|| Some(reader.next()).filter(|&it| it != "when"));
                let label =
                    |name| model.labels().into_iter().find(|it: &Label| it.to_string() == name);
                let events = names.filter(|&it| it != ",").map(|it| label(it).unwrap()).collect();
                let line = if word == "force" { Line::Force } else { Line::Allow(events) };
                rules.lines.push((line, reader.disjunction()));
            }
        }
        assert!(reader.takes(";"), "{text}");
    }
    rules
}

/// The number in a name such as `e3`.
fn index(name: &str) -> usize {
    name[1..].parse().unwrap()
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> &'a str {
        self.words.pop().unwrap()
    }

    fn takes(&mut self, word: &str) -> bool {
        self.words.pop_if(|next| *next == word).is_some()
    }

    fn list(&mut self, between: &str, part: fn(&mut Self) -> Condition) -> Vec<Condition> {
        let mut parts = vec![part(self)];
        while self.takes(between) {
            parts.push(part(self));
        }
        parts
    }

    fn disjunction(&mut self) -> Condition {
        Condition::Or(self.list("or", |it| Condition::And(it.list("and", Self::factor))))
    }

    /// What stands between the parentheses that come next.
    fn argument(&mut self) -> usize {
        index([self.next(), self.next(), self.next()][1])
    }

    fn factor(&mut self) -> Condition {
        let word = self.next();
        let is_compared = self.words.last().is_some_and(|next| SIGNS.contains(next));
        if let Some(position) = self.lets.iter().position(|&name| name == word) {
            return Condition::Named(position);
        }
        match (word, word.split_once('.')) {
            ("not", _) => Condition::Not(self.factor().into()),
            ("(", _) => (self.disjunction(), self.next()).0,
            ("waiting", _) => Condition::Waiting(self.argument()),
            ("settled", _) => Condition::Settled(self.argument()),
            ("true" | "false", _) => Condition::Plain(Predicate::Constant(word == "true")),
            (_, Some((owner, state))) if state.starts_with('A') => {
                Condition::Plain(Predicate::At(index(owner), index(state)))
            }
            (_, Some((_, flag))) if !is_compared => Condition::Plain(Predicate::Flag(index(flag))),
            _ if word.starts_with('i') => Condition::Plain(Predicate::Input(index(word))),
            _ => {
                self.words.push(word);
                self.chain()
            }
        }
    }

    fn chain(&mut self) -> Condition {
        let (mut left, mut links) = (self.side(), Vec::new());
        while let Some(place) = SIGNS.iter().position(|sign| self.takes(sign)) {
            let right = self.side();
            let (subject, sign, number) = match (left, right) {
                (Side::Number(number), subject) => {
                    (subject, SIGNS[[0, 1, 4, 5, 2, 3][place]], number)
                }
                (subject, Side::Number(number)) => (subject, SIGNS[place], number),
                (Side::Times(first, None), Side::Times(second, None)) => {
                    (Side::Times(first, Some(second)), SIGNS[place], 0)
                }
                _ => panic!("a comparison has a constant, or two times"),
            };
            links.push(match subject {
                Side::Times(first, second) => Condition::Times(first, second, sign, number),
                Side::Variable(id) => Condition::Plain(Predicate::Compare(
                    Term::Variable(id),
                    sign,
                    Term::Number(number),
                )),
                Side::Number(_) => panic!("a comparison reads something"),
            });
            left = right;
        }
        Condition::And(links)
    }

    fn side(&mut self) -> Side {
        let word = self.next();
        if let Ok(number) = word.parse() {
            self.words.pop_if(|unit| ["tick", "ticks", "step", "steps"].contains(unit));
            return Side::Number(number);
        }
        if let Some((_, variable)) = word.split_once('.') {
            return Side::Variable(index(variable));
        }
        self.words.push(word);
        Side::Times(self.time(), self.takes("-").then(|| self.time()))
    }

    fn time(&mut self) -> Time {
        match self.next() {
            "elapsed" => Time::Elapsed(self.argument()),
            "waited" => Time::Waited(self.argument()),
            "held" => Time::Held(self.argument()),
            other => panic!("`{other}` is no time"),
        }
    }
}
