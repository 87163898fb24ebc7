//! The keywords that fit a context.

use super::context::{Block, Context, GROUP_WORDS, MODEL_WORDS, Part};

const PREDICATE: [&str; 9] = ["not", "any", "all", "count", "if", "min", "max", "true", "false"];
const EVENT_FLAGS: [&str; 4] = ["prohibitible", "forcible", "internal", "paused"];
const ANY_MEMBER: [&str; 10] = [
    "var",
    "alphabet",
    "observes",
    "anywhere",
    "let",
    "output",
    "initially",
    "require",
    "cover",
    "for",
];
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
            Part::Rule => vec!["never", "always", "reach", "leave", "hold"],
            Part::Only | Part::Paused => vec!["when"],
            Part::Strictly => vec!["within"],
            Part::Marking => vec!["fresh"],
            Part::Rounding => vec!["safe"],
            _ if is_predicate(part) => PREDICATE.into(),
            _ => vec![],
        };
    }
    let mut words = match part {
        Part::NewEvent if EVENT_FLAGS.iter().any(|flag| written(flag)) => unwritten(&EVENT_FLAGS),
        Part::NewEvent => [unwritten(&["in"]), EVENT_FLAGS.into()].concat(),
        Part::NewState if last == "marked" => unwritten(&["initial", "when"]),
        Part::NewState => unwritten(&["initial", "marked"]),
        Part::Counter => vec!["in"],
        Part::EdgeEvent => vec!["when", "do"],
        Part::Guard => vec!["do"],
        Part::Rule => vec!["only when", "within", "strictly within"],
        Part::Goal => vec!["within", "strictly within"],
        Part::Condition if written("hold") || written("only") => vec!["for"],
        Part::Bound if !written("within") => vec![],
        Part::Bound if written("reach") => vec!["after", "once", "unless"],
        Part::Bound if is_first("require") && !written("leave") => vec!["after"],
        Part::Bound => vec!["unless"],
        Part::Trigger if written("after") => vec!["unless"],
        _ => vec![],
    };
    if is_predicate(part) {
        words.extend(["and", "or", "implies"]);
        words.extend(unwritten(&["then", "else"]).first().filter(|_| written("if")));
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
        Block::File => [&GROUP_WORDS[..], &MODEL_WORDS].concat(),
        Block::Group => GROUP_WORDS.into(),
        Block::Enum => vec![],
        Block::Plant => [&["activity", "event"], &ANY_MEMBER[..]].concat(),
        Block::Spec => [&["state"], &ANY_MEMBER[..]].concat(),
        Block::State => vec!["tick", "for"],
    }
}
