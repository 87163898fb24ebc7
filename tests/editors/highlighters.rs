//! The VS Code extension, and that both highlighters keep up with the grammar.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::support::{Workspace, root};

fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// Every quoted word of the pest grammar, but for those that only a rules file has.
fn keywords(grammar: &str) -> BTreeSet<&str> {
    let rules = grammar.lines().filter(|line| {
        !["//", "word_", "probe_word"].iter().any(|it| line.trim_start().starts_with(it))
    });
    let pieces = rules.flat_map(|line| line.split('"').skip(1));
    pieces
        .filter(|piece| !piece.is_empty() && piece.bytes().all(|byte| byte.is_ascii_lowercase()))
        .collect()
}

/// The words that regular expressions can match, leaving out escapes such as the `s` of `\s`.
fn words(patterns: &[String]) -> BTreeSet<&str> {
    let mut found = BTreeSet::new();
    for pattern in patterns {
        for (index, piece) in pattern.split('\\').enumerate() {
            let escape = piece.chars().next().filter(|_| index > 0).map_or(0, char::len_utf8);
            found.extend(piece[escape..].split(|character: char| !character.is_ascii_alphabetic()));
        }
    }
    found
}

fn textmate_patterns(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(textmate_patterns).collect(),
        Value::Object(fields) => {
            let own = ["match", "begin"].iter().filter_map(|key| fields.get(*key)?.as_str());
            own.map(String::from).chain(fields.values().flat_map(textmate_patterns)).collect()
        }
        _ => vec![],
    }
}

fn vim_patterns(script: &str) -> Vec<String> {
    let pattern = |line: &str| match line.strip_prefix("call s:Declaration(") {
        Some(arguments) => arguments.split('\'').nth(3).map(String::from),
        None => Some(
            line.strip_prefix("syntax match ")?.split_once(' ')?.1.split(" contain").next()?.into(),
        ),
    };
    script.lines().filter_map(pattern).collect()
}

/// What the TextMate grammar lacks, and what the Vim syntax lacks.
fn missing(grammar: &str) -> [Vec<&str>; 2] {
    let textmate =
        serde_json::from_str(&read("editors/vscode/syntaxes/tdes.tmLanguage.json")).unwrap();
    [textmate_patterns(&textmate), vim_patterns(&read("editors/vim/syntax/tdes.vim"))].map(
        |patterns| {
            let known = words(&patterns);
            keywords(grammar).into_iter().filter(|keyword| !known.contains(keyword)).collect()
        },
    )
}

#[test]
fn both_highlighters_know_every_keyword_of_the_grammar() {
    let grammar = read("grammar/tdes.pest");
    assert!(keywords(&grammar).is_superset(&["prohibitible", "within", "s"].into()));
    assert_eq!(missing(&grammar), [[""; 0]; 2]);
    let extended = grammar + "\nkw_whenever = @{ \"whenever\" ~ !name_part }";
    assert_eq!(missing(&extended), [["whenever"]; 2]);
}

fn npm_run(script: &str) {
    let workspace = Workspace::empty();
    let npm = workspace
        .program("npm")
        .args(["run", script, "--prefix"])
        .args([root().join("editors/vscode")]);
    npm.env("TDES", env!("CARGO_BIN_EXE_tdes")).run();
}

#[test]
fn the_textmate_grammar_gives_the_expected_scopes() {
    npm_run("test:grammar");
}

#[test]
fn the_extension_synthesises_and_draws() {
    npm_run("test:commands");
}

#[test]
fn every_snippet_is_valid_syntax() {
    let snippets: Value = serde_json::from_str(&read("editors/vscode/snippets.json")).unwrap();
    let mut model = String::new();
    for (name, snippet) in snippets.as_object().unwrap() {
        let lines =
            snippet["body"].as_array().cloned().unwrap_or_else(|| vec![snippet["body"].clone()]);
        let body = lines.iter().map(|line| line.as_str().unwrap()).collect::<Vec<_>>().join("\n");
        let mut pieces = body.split('$');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            text += &match piece.strip_prefix('{') {
                Some(placeholder) => placeholder[2..].replacen('}', "", 1),
                None if piece.starts_with('0') => piece[1..].into(),
                None => format!("mirror{piece}"),
            };
        }
        let is_member = ["Activity", "State", "Variable"].contains(&name.as_str());
        model += &if is_member { format!("plant P {{ {text} }}\n") } else { text + "\n" };
    }
    Workspace::with_model(model).tdes("fmt model.tdes").run();
}
