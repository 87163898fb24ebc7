//! The help for a mistake that has no one fix.

use super::intent::{intended_kind, intended_starter};
use super::site::Site;
use super::wording::{expects_value, precedes_condition};
use crate::syntax::extent::is_arrow;
use crate::syntax::grammar::{Level, Rule};
use crate::syntax::token::TokenKind;
use crate::syntax::tree::BrokenKind;

const REQUIREMENTS: &str = "a requirement has one of these forms:
  require never Press.Jammed;
  require always Press.Idle implies Door.Closed;
  require start only when Door.Closed;
  require start only when Door.Closed for 2 ticks;
  require hold Door.Closed for 2 ticks;
  require leave Press.Busy within 5 ticks;
  require reach Press.Idle within 5 ticks;
  require finish within 5 ticks after start;";

const COVER_NAME: &str =
    "a cover starts with its name, as in `cover rest: Press.Idle within 20 ticks;`";

pub fn help(site: &Site) -> &'static str {
    if site.around.level == Level::Rules {
        return rule_advice(site);
    }
    advice(site).unwrap_or_else(|| example(site))
}

fn rule_advice(site: &Site) -> &'static str {
    match (site.words.get(0), site.found()) {
        (_, "(") if site.at > 1 => {
            "a rule can read `elapsed`, `waited`, `held`, `served`, `waiting`, `settled` and `turn`"
        }
        ("allow", _) => "write it as in `allow start when Door.Closed;`",
        ("force", _) => "`force` names no event: write it as in `force when waited(soon) >= 2 s;`",
        ("let", _) => "write it as in `let near = Train.Near or elapsed(enter) > 5 s;`",
        ("initially", _) => "write it as in `initially Gate.Shut or level < 3;`",
        ("serve", _) => "write it as in `serve left, right in turn within 20 s;`",
        ("version", _) => "write `version 1;`",
        _ => {
            "a rule starts with `allow`, `force`, `initially`, `let` or `serve`, and an automaton in JSON with `{`"
        }
    }
}

/// For mistakes where the smallest edit that parses would say something else than was meant.
pub fn instead_of_repair(site: &Site) -> Option<&'static str> {
    let word = |at| site.words.get(at);
    let earlier = |wanted| (0..site.at).any(|at| word(at) == wanted);
    let is_instance = matches!(word(0), "plant" | "spec" | "group") && earlier("=");
    Some(match (word(0), site.found()) {
        ("force", _) if site.at == 1 && word(2) == "when" => rule_advice(site),
        (_, "#") => "write a duration as a number and a unit, as in `500 ms`",
        (_, ",") if word(site.at + 2) == "in" && earlier("..") && word(0) != "event" => {
            "give each counter its own `for`, or its own quantifier: `any(i in 1..N: any(j in 1..N: …))`"
        }
        ("cover", ".") if site.at == 2 && !(0..site.len()).any(|at| word(at) == ":") => COVER_NAME,
        (_, "=" | "+=" | "-=") if site.back(2) == "and" && earlier("do") => {
            "separate updates with `,`, as in `do level = 0, open = true`; to compare, write `==`"
        }
        (_, "=" | ":") if is_instance && matches!(site.back(2), "(" | ",") => {
            "arguments have no names: give their values in the order of the parameters; to compare, write `==`"
        }
        ("plant" | "spec" | "activity" | "state" | "var", "..")
            if site.expects(Rule::close_bracket) =>
        {
            "declare several in a loop, as in `for i in 1..3 { plant M[i] = Machine(); }`"
        }
        _ => return None,
    })
}

/// For the common ones.
fn advice(site: &Site) -> Option<&'static str> {
    let word = |at| site.words.get(at);
    let is_comparator =
        |word| matches!(word, "<" | "<=" | ">" | ">=" | "==" | "!=" | "≤" | "≥" | "≠");
    let after_number = site.words.kind(site.at.wrapping_sub(1)) == Some(TokenKind::Number);
    Some(match (word(0), site.found()) {
        (_, "\u{1b}") => "the text was copied with the colour codes of a terminal: remove them",
        ("require", ",") => "only events can be listed; join conditions with `and` or `or`",
        ("require", "after" | "once") if (1..site.at).any(|at| word(at) == "leave") => {
            "`leave` holds at all times; for one wait, write `reach not Press.Busy within …`"
        }
        _ if site.back(1) == "strictly" && site.back(2) == "within" => "write `strictly within`",
        _ if matches!(site.back(1), "ms" | "s" | "min" | "h")
            && site.words.kind(site.at) == Some(TokenKind::Number) =>
        {
            "add the parts of a duration, as in `1 min + 30 s`"
        }
        ("require", ";") if site.expects(Rule::kw_after) => {
            "name the event that starts the wait, as in `after start`; for a state, write `require reach Press.Idle within 5 ticks;`"
        }
        ("require", "implies") => "a condition that must hold at all times follows `always`",
        ("require" | "cover", "=>" | "->" | "→" | "⇒") => {
            "write \"if A then B\" as `A implies B`"
        }
        ("cover", _) if site.expects(Rule::colon) => COVER_NAME,
        ("var" | "input", _)
            if site.expects(Rule::dots) && site.found() == "=" || site.back(1) == "int" =>
        {
            "a variable is `bool`, an enum or a range, as in `var level: 0..3 = 0;`"
        }
        ("var", ";") if site.expects(Rule::assign) => {
            "give the variable its first value, as in `var level: 0..3 = 0;`"
        }
        ("event", _) if word(1) == "in" => "name the event, as in `event start in [1, inf];`",
        ("event", ",") => {
            "events in one declaration share their bounds and flags: end this one with `;`, and start another with `event`"
        }
        ("plant" | "spec" | "group", _) if site.expects(Rule::colon) || site.back(1) == ":" => {
            "each parameter has a type, as in `size: int`; the types are `int`, `duration`, `bool`, `event`, enums and templates"
        }
        (_, ".") if is_arrow(site.back(2)) => {
            "an edge stays in its own plant or spec: write the target without a prefix"
        }
        (_, "when" | "do") if is_arrow(site.back(2)) => {
            "`when` and `do` go before the arrow, as in `put when level < 3 do level += 1 -> Open;`"
        }
        (_, found)
            if is_comparator(found)
                && !site.expects(Rule::equal)
                && (0..site.at).any(|at| is_comparator(word(at))) =>
        {
            "comparisons do not chain: write `0 < x and x < 3`"
        }
        _ if after_number
            && site.words.is_name(site.at)
            && site.expects(Rule::kw_ms)
            && site.found().len() <= 4 =>
        {
            "the units are `ticks`, `us`, `ms`, `s`, `min` and `h`"
        }
        _ if expects_value(site) && precedes_condition(site.back(1)) => {
            "write a condition such as `Press.Busy` or `level < 3`"
        }
        _ if expects_value(site) && matches!(site.back(1), "+" | "-" | "*" | "/" | "%") => {
            "write a value after the operator, or remove the operator"
        }
        ("event", "]") if site.back(1) == "," => "write the upper bound, or `inf` for none",
        _ if site.at == 0 && word(1) == "=" => {
            "a constant starts with `const`, as in `const N = 3;`"
        }
        _ => return None,
    })
}

/// A correct statement of the kind that was meant.
fn example(site: &Site) -> &'static str {
    if intended_kind(site.words, site.around.level) == BrokenKind::Edge {
        return "an edge is written `start -> Busy;` or `put when level < 3 do level += 1 -> Open;`";
    }
    match intended_starter(site.words.get(0)) {
        Some("event") => {
            "an event is declared as in `event start in [1, inf] prohibitible forcible;`"
        }
        Some("plant") => {
            "write `plant Press { ... }`, or an instance as in `plant Left = Machine(2 s);`"
        }
        Some("spec") => {
            "write `spec Order { ... }`, or an instance as in `spec Tray = Buffer(put, take);`"
        }
        Some("activity") => {
            "an activity is written as in `activity Idle initial marked { start -> Busy; }`"
        }
        Some("state") => "a state is written as in `state Empty initial marked { put -> Full; }`",
        Some("require") => REQUIREMENTS,
        Some("cover") => "a cover is written as in `cover rest: Press.Idle within 20 ticks;`",
        Some("const") => "a constant is declared as in `const N = 3;`",
        Some("var") => {
            "a variable is declared as in `var level: 0..3 = 0;` or `var open: bool = false;`"
        }
        Some("alphabet") => "list the events as in `alphabet start, finish;`",
        Some("include") => "name the file as in `include \"machines.tdes\";`",
        Some("tick") => "give the length of a tick as in `tick = 500 ms;`",
        Some("untimed") => "write `untimed;`",
        Some("marking") => "write `marking fresh;`",
        Some("rounding") => "write `rounding safe;`",
        Some("let") => {
            "name a value, without a type, as in `let limit = if Press.Idle then 1 else 2;`"
        }
        Some("output") => {
            "an output is written, without a type, as in `output motor = Press.Busy;`"
        }
        Some("input") => {
            "an input is declared as in `input door: bool = false;` or `input level: 0..4;`"
        }
        Some("group") => {
            "write `group Site { ... }`, or an instance as in `group Upper = Head(5 s);`"
        }
        Some("enum") => "an enum is declared as in `enum Mode { Auto, Manual }`",
        Some("initially") => "write one condition, as in `initially Open or Shut;`",
        Some("observes") => "list the events as in `observes start, finish;`",
        Some("anywhere") => "put the edges in braces, as in `anywhere { trip -> Hurt; }`",
        Some(_) => "a loop is written as in `for i in 1..N { ... }`",
        None if site.around.level == Level::File => {
            "a declaration starts with `event`, `plant`, `spec`, `group`, `input`, `output`, `require`, `cover`, `const`, `let`, `enum`, `tick`, `for` or `include`, and a comment with `//`"
        }
        None => {
            "a plant or a spec holds `activity`, `state`, `event`, `var`, `alphabet`, `observes`, `anywhere`, `let`, `require` and `for`"
        }
    }
}
