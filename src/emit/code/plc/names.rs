//! Names that OpenPLC and Beremiz cannot build.
//!
//! Both have MatIEC skim the file first. That pass ends a block at a closing keyword wherever it
//! stands outside a comment, even within `ev_send_program`.

use crate::budget::Stop;

const KEYWORDS: [&str; 4] =
    ["END_FUNCTION", "END_FUNCTION_BLOCK", "END_PROGRAM", "END_CONFIGURATION"];

pub fn refuse_hidden_keywords(code: &str) -> Result<(), Stop> {
    let uncommented = code.split("*)").filter_map(|part| part.split("(*").next());
    let is_gap = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let words = uncommented.flat_map(|part| part.split(is_gap));
    for word in words.filter(|word| word.contains('_') && !KEYWORDS.contains(word)) {
        let capitals = word.to_ascii_uppercase();
        if let Some(keyword) = KEYWORDS.iter().find(|keyword| capitals.contains(*keyword)) {
            return Err(Stop::TooLarge {
                what: format!("OpenPLC would take the name `{word}` for the keyword {keyword}"),
                advice: "spell the name in the model in another way".into(),
            });
        }
    }
    Ok(())
}
