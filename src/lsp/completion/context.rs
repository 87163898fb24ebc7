//! What may be written at a cursor, judged from the tokens before it, since the statement that is
//! being typed seldom parses.

use crate::syntax::{Token, has_line_end};

/// The kind of block that a statement stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Block {
    File,
    Group,
    Enum,
    Plant,
    Spec,
    State,
}

/// The part of a statement that the cursor is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Before the first word.
    Start,
    NewEvent,
    Alphabet,
    NewComponent,
    Template,
    Parameter,
    ParameterType,
    /// Of the template named by the token, counted from 0.
    Argument(Token, usize),
    NewState,
    Mark,
    NewValue,
    VariableType,
    /// Of a `for`, or of a quantifier.
    Counter,
    Range,
    Number,
    Value,
    EdgeEvent,
    Guard,
    Updated,
    Update,
    Target,
    /// After `require`, where a name, an event or a keyword may stand.
    Rule,
    Only,
    NewCover,
    /// A predicate that ends its statement.
    Condition,
    /// A predicate that a deadline may follow.
    Goal,
    Strictly,
    Bound,
    Trigger,
    Marking,
    Rounding,
    NewDefinition,
    Paused,
    Include,
    Nothing,
}

pub struct Context {
    pub block: Block,
    /// The names of the components and groups around the cursor, from the innermost out.
    pub owners: Vec<Token>,
    /// The counters of the loops and quantifiers around the cursor.
    pub counters: Vec<Token>,
    pub part: Part,
    /// Whether a name or a value has just ended, so that a keyword or an operator comes next.
    pub after_operand: bool,
    /// `M` in `M[i].`
    pub qualifier: Option<Token>,
    /// The tokens of the statement so far.
    pub statement: Vec<Token>,
    /// The call whose parentheses are open, and the argument in it.
    pub call: Option<(Token, usize)>,
}

pub const GROUP_WORDS: [&str; 13] = [
    "const",
    "cover",
    "enum",
    "event",
    "for",
    "group",
    "initially",
    "input",
    "let",
    "output",
    "plant",
    "require",
    "spec",
];
pub const MODEL_WORDS: [&str; 5] = ["include", "marking", "rounding", "tick", "untimed"];
const MEMBER_WORDS: [&str; 6] = ["activity", "alphabet", "anywhere", "observes", "state", "var"];

/// What the head of an open block says.
struct Head {
    block: Block,
    component: Option<Token>,
    counter: Option<Token>,
}

impl Context {
    /// `before` holds the tokens up to the word that is being typed, without comments.
    pub fn new(text: &str, before: &[Token]) -> Self {
        let (heads, statement) = open_blocks(text, before);
        let block = heads.last().map_or(Block::File, |head| head.block);
        let mut reader = Reader {
            text,
            block,
            part: Part::Start,
            after_operand: false,
            name: None,
            qualifier: None,
            counters: vec![],
            brackets: vec![],
        };
        for (at, &token) in statement.iter().enumerate() {
            reader.read(token, statement.get(at + 1).map(|next| next.text(text)));
        }
        let Reader { part, after_operand, qualifier, counters, brackets, .. } = reader;
        let call =
            brackets.iter().map(|open| open.part).chain([part]).find_map(|part| match part {
                Part::Argument(template, index) => Some((template, index)),
                _ => None,
            });
        Self {
            block,
            owners: heads.iter().rev().filter_map(|head| head.component).collect(),
            counters: heads.iter().filter_map(|head| head.counter).chain(counters).collect(),
            part,
            after_operand,
            qualifier,
            statement: statement.to_vec(),
            call,
        }
    }
}

/// The blocks that are still open, and the unfinished statement in the innermost.
fn open_blocks<'a>(text: &str, tokens: &'a [Token]) -> (Vec<Head>, &'a [Token]) {
    let (mut heads, mut start) = (Vec::<Head>::new(), 0);
    for (at, token) in tokens.iter().enumerate() {
        match token.text(text) {
            "{" => {
                let outer = heads.last().map_or(Block::File, |head| head.block);
                let name = tokens[start..at].get(1).copied();
                let (block, component, counter) = match tokens[start].text(text) {
                    "plant" => (Block::Plant, name, None),
                    "spec" => (Block::Spec, name, None),
                    "group" => (Block::Group, name, None),
                    "enum" => (Block::Enum, None, None),
                    "activity" | "state" | "anywhere" => (Block::State, None, None),
                    "for" => (outer, None, name),
                    _ => (outer, None, None),
                };
                heads.push(Head { block, component, counter });
            }
            "}" => drop(heads.pop()),
            ";" => {}
            _ => {
                if at > start && starts_statement(text, &tokens[at - 1..]) {
                    start = at;
                }
                continue;
            }
        }
        start = at + 1;
    }
    (heads, &tokens[start..])
}

/// Whether the second token opens a declaration although the line above lacks its `;`.
fn starts_statement(text: &str, tokens: &[Token]) -> bool {
    let [previous, first, ..] = tokens else { return false };
    let word = first.text(text);
    [&GROUP_WORDS[..], &MODEL_WORDS, &MEMBER_WORDS].iter().any(|words| words.contains(&word))
        && word != "tick"
        && previous.text(text) != ","
        && tokens.get(2).is_none_or(|next| next.is_name())
        && has_line_end(&text[previous.end as usize..first.start as usize])
}

/// Follows one statement. A word is a keyword only where the grammar could take it as one.
struct Reader<'a> {
    text: &'a str,
    block: Block,
    part: Part,
    after_operand: bool,
    /// The last name outside any brackets that have closed since.
    name: Option<Token>,
    qualifier: Option<Token>,
    counters: Vec<Token>,
    brackets: Vec<Bracket>,
}

/// What to go back to when a bracket closes.
struct Bracket {
    part: Part,
    name: Option<Token>,
    counters: usize,
}

impl Reader<'_> {
    fn read(&mut self, token: Token, next: Option<&str>) {
        let text = token.text(self.text);
        let after_operand = std::mem::take(&mut self.after_operand);
        self.qualifier = None;
        if self.part == Part::Start {
            self.part = first_part(self.block, text);
            if self.part != Part::EdgeEvent {
                return;
            }
        }
        match text {
            "[" | "(" => self.open(text, after_operand),
            "]" | ")" => {
                if let Some(Bracket { part, name, counters }) = self.brackets.pop() {
                    (self.part, self.name) = (part, name);
                    self.counters.truncate(counters);
                }
                self.after_operand = true;
            }
            "." => self.qualifier = self.name,
            "not" => {}
            "if" if !after_operand && !follows_name(next) => {}
            "never" | "always" | "hold" | "reach" | "leave"
                if self.part == Part::Rule && !after_operand && !follows_name(next) =>
            {
                self.part = if matches!(text, "never" | "always" | "hold") {
                    Part::Condition
                } else {
                    Part::Goal
                };
            }
            "when" | "within"
                if matches!(self.part, Part::Only | Part::Paused | Part::Strictly) =>
            {
                self.part = after(self.part, text);
            }
            _ if token.is_name() && !after_operand => {
                if self.part == Part::Counter && !self.brackets.is_empty() {
                    self.counters.push(token);
                }
                (self.name, self.after_operand) = (Some(token), true);
            }
            _ if text == "∞" || text.starts_with(|first: char| first.is_ascii_digit()) => {
                self.after_operand = true;
            }
            _ => {
                let part = after(self.part, text);
                // A flag or a unit leaves the operand complete.
                let joins = matches!(text, "and" | "or" | "in" | "implies" | "then" | "else")
                    || !token.is_name();
                self.after_operand = part == self.part && !joins;
                self.part = part;
            }
        }
    }

    fn open(&mut self, bracket: &str, after_operand: bool) {
        self.brackets.push(Bracket {
            part: self.part,
            name: self.name,
            counters: self.counters.len(),
        });
        self.part = match (self.part, self.name) {
            _ if bracket == "[" => Part::Number,
            (Part::NewComponent, _) => Part::Parameter,
            (Part::Template, Some(template)) => Part::Argument(template, 0),
            (part, Some(name))
                if after_operand && matches!(name.text(self.text), "min" | "max") =>
            {
                part
            }
            _ if after_operand => Part::Counter,
            (Part::Number | Part::Range | Part::Bound | Part::VariableType, _) => Part::Number,
            _ => Part::Value,
        };
    }
}

/// Whether the token shows that the word after `require` was a name.
fn follows_name(token: Option<&str>) -> bool {
    matches!(token, Some("within" | "strictly" | "only" | ":" | "." | "["))
}

fn first_part(block: Block, word: &str) -> Part {
    match (block, word) {
        (Block::Enum, _) => Part::Nothing,
        (_, "for") => Part::Counter,
        (Block::State, _) => Part::EdgeEvent,
        (_, "event") => Part::NewEvent,
        (_, "alphabet" | "observes") => Part::Alphabet,
        (_, "plant" | "spec" | "group") => Part::NewComponent,
        (_, "activity" | "state") => Part::NewState,
        (_, "const" | "var" | "input" | "tick") => Part::NewValue,
        (_, "let" | "output") => Part::NewDefinition,
        (_, "initially") => Part::Value,
        (_, "rounding") => Part::Rounding,
        (_, "require") => Part::Rule,
        (_, "cover") => Part::NewCover,
        (_, "marking") => Part::Marking,
        (_, "include") => Part::Include,
        _ => Part::Nothing,
    }
}

/// The part that a keyword or a symbol leads to.
fn after(part: Part, token: &str) -> Part {
    match (part, token) {
        (Part::NewComponent, "=") => Part::Template,
        (Part::Parameter, ":") => Part::ParameterType,
        (Part::ParameterType, ",") => Part::Parameter,
        (Part::Argument(template, index), ",") => Part::Argument(template, index + 1),
        (Part::NewState, "when") => Part::Mark,
        (Part::NewValue, ":") => Part::VariableType,
        (Part::NewValue, "=") | (Part::VariableType, "..") => Part::Number,
        (Part::VariableType, "=") | (Part::Range, ":") => Part::Value,
        (Part::NewDefinition, "=") | (Part::Paused, "when") => Part::Value,
        (Part::NewEvent, "paused") => Part::Paused,
        (Part::Condition, "for") => Part::Bound,
        (Part::Bound | Part::Trigger | Part::Nothing, "unless") => Part::Value,
        (Part::Counter, "in") => Part::Range,
        (Part::EdgeEvent, "when") => Part::Guard,
        (Part::EdgeEvent | Part::Guard, "do") | (Part::Update, ",") => Part::Updated,
        (Part::Updated, "=" | "+=" | "-=") => Part::Update,
        (Part::EdgeEvent | Part::Guard | Part::Update, "->" | "→") => Part::Target,
        (Part::Rule, "only") => Part::Only,
        (Part::Only, "when") => Part::Condition,
        (Part::NewCover, ":") => Part::Goal,
        (Part::Rule | Part::Goal, "strictly") => Part::Strictly,
        (Part::Rule | Part::Goal | Part::Strictly, "within") => Part::Bound,
        (Part::Bound, "after") => Part::Trigger,
        (Part::Bound, "once") => Part::Nothing,
        _ => part,
    }
}
