//! Words in capitals, numbers and signs, without the comments.

pub fn tokens(source: &str) -> Vec<String> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '#');
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while !rest.is_empty() {
        let length = if let Some(comment) = rest.strip_prefix("(*") {
            let end = comment.find("*)").expect("a comment ends");
            assert!(!comment[..end].contains("(*"), "only some PLCs nest comments");
            end + 4
        } else {
            let pair = [":=", "<=", ">=", "<>", ".."].iter().any(|pair| rest.starts_with(pair));
            let word = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
            let token = &rest[..if pair { 2 } else { word.max(1) }];
            assert!(!token.contains("__") && !token.ends_with('_'), "{token} is no identifier");
            tokens.push(token.to_uppercase());
            token.len()
        };
        rest = rest[length..].trim_start();
    }
    tokens
}
