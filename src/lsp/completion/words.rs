//! The keywords that fit a context.

use super::context::{Block, Context, FILE_WORDS, Part};

const PREDICATE: [&str; 6] = ["not", "any", "all", "count", "true", "false"];
const UNITS: [&str; 7] = ["ticks", "steps", "us", "ms", "s", "min", "h"];

/// `part` stands in for the context's own where a parameter's type says more about an argument.
pub fn keywords(context: &Context, part: Part, text: &str) -> Vec<&'static str> {
    let written =
        |word: &str| context.statement.iter().skip(1).any(|token| token.text(text) == word);
    let is_first = |word| context.statement.first().is_some_and(|first| first.text(text) == word);
    let unwritten = |words: &[&'static str]| {
        words.iter().copied().filter(|word| !written(word)).collect::<Vec<_>>()
    };
    let last = context.statement.last().map_or("", |token| token.text(text));
    if context.qualifier.is_some() {
        return vec![];
    }
    if !context.after_operand {
        return match part {
            Part::Start => starters(context.block),
            Part::Alphabet | Part::EdgeEvent | Part::Trigger => vec!["tick"],
            Part::ParameterType => vec!["int", "duration", "bool", "event"],
            Part::VariableType => vec!["bool"],
            Part::Number if last == "," => vec!["inf"],
            Part::Rule => vec!["never", "reach", "leave"],
            Part::Only => vec!["when"],
            Part::Strictly => vec!["within"],
            Part::Marking => vec!["fresh"],
            _ if is_predicate(part) => PREDICATE.into(),
            _ => vec![],
        };
    }
    let mut words = match part {
        Part::NewEvent if written("prohibitible") || written("forcible") => {
            unwritten(&["prohibitible", "forcible"])
        }
        Part::NewEvent => unwritten(&["in", "prohibitible", "forcible"]),
        Part::NewState if last == "marked" => unwritten(&["initial", "when"]),
        Part::NewState => unwritten(&["initial", "marked"]),
        Part::Counter => vec!["in"],
        Part::EdgeEvent => vec!["when", "do"],
        Part::Guard => vec!["do"],
        Part::Rule => vec!["only when", "within", "strictly within"],
        Part::Goal => vec!["within", "strictly within"],
        Part::Bound if written("reach") => vec!["after", "once"],
        Part::Bound if is_first("require") && !written("leave") => vec!["after"],
        _ => vec![],
    };
    if is_predicate(part) {
        words.extend(["and", "or"]);
    }
    if matches!(part, Part::Bound | Part::Number) && !UNITS.contains(&last) && last != "tick" {
        words.extend(UNITS);
    }
    words
}

pub fn is_predicate(part: Part) -> bool {
    matches!(
        part,
        Part::Mark | Part::Value | Part::Guard | Part::Update | Part::Condition | Part::Goal
    )
}

fn starters(block: Block) -> Vec<&'static str> {
    match block {
        Block::File => FILE_WORDS.into(),
        Block::Plant => vec!["activity", "event", "var", "alphabet", "for"],
        Block::Spec => vec!["state", "var", "alphabet", "for"],
        Block::State => vec!["tick", "for"],
    }
}
