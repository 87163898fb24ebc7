//! Fenced blocks, and output with parts left out.

pub struct Block<'a> {
    /// Of the opening fence.
    pub line: usize,
    pub language: &'a str,
    pub tag: Option<&'a str>,
    pub file: Option<&'a str>,
    pub text: String,
}

pub fn blocks(page: &str) -> Vec<Block<'_>> {
    let mut found = Vec::new();
    let mut lines = (1..).zip(page.lines());
    while let Some((line, fence)) = lines.next() {
        let Some((indent, info)) = fence.split_once("```").filter(|(s, _)| s.trim().is_empty())
        else {
            continue;
        };
        let body = lines.by_ref().map(|(_, text)| text).take_while(|text| text.trim() != "```");
        let mut words = info.split_whitespace();
        found.push(Block {
            line,
            language: words.next().unwrap_or(""),
            file: words.clone().find_map(|word| word.strip_prefix("file=")),
            tag: words.find(|word| !word.starts_with("file=")),
            text: body.flat_map(|text| [text.strip_prefix(indent).unwrap_or(text), "\n"]).collect(),
        });
    }
    found
}

/// A line `...` stands for any lines, and `...` within a line for any text.
pub fn matches(shown: &str, printed: &str) -> bool {
    let [shown, printed] =
        [shown, printed].map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    lines_match(&shown, &printed)
}

fn lines_match(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([gap, rest @ ..], _) if gap.trim() == "..." => {
            (0..=printed.len()).any(|skipped| lines_match(rest, &printed[skipped..]))
        }
        ([line, shown @ ..], [other, printed @ ..]) => {
            line_matches(line, other) && lines_match(shown, printed)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

fn line_matches(shown: &str, printed: &str) -> bool {
    let Some((start, rest)) = shown.split_once("...") else { return shown == printed };
    printed.strip_prefix(start).is_some_and(|tail| {
        (0..=tail.len()).filter_map(|cut| tail.get(cut..)).any(|end| line_matches(rest, end))
    })
}

#[test]
fn dots_excuse_only_what_they_stand_for() {
    assert!(matches("a\n...\nd ... s\n", "a\nb\nc\nd 12 s  \n\n"));
    for wrong in ["a\nb\n", "x\nd 1 s\n", "a\nd 1 ms\n", "a\nd 1 s\ne\n"] {
        assert!(!matches("a\n...\nd ... s\n", wrong), "{wrong}");
    }
}
