//! Conditions as lines of text.

use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;
const INDENT: usize = 4;

#[derive(Clone)]
pub struct Phrase {
    shape: Shape,
    /// On one line.
    width: usize,
    depth: usize,
}

#[derive(Clone)]
enum Shape {
    Word(String),
    /// Two or more, joined by `and` or else by `or`.
    List(bool, Vec<Phrase>),
}

fn joint(is_all: bool) -> &'static str {
    if is_all { "and" } else { "or" }
}

impl Phrase {
    pub fn word(text: String) -> Self {
        Self { width: text.width(), depth: 0, shape: Shape::Word(text) }
    }

    pub fn list(is_all: bool, parts: Vec<Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part.shape {
                Shape::List(same, inner) if same == is_all => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        if flat.len() < 2 {
            return flat.pop().unwrap_or_else(|| Self::word(is_all.to_string()));
        }
        let widths = flat
            .iter()
            .map(|it| it.width + 2 * usize::from(is_all && it.depth > 0) + joint(is_all).len() + 2);
        let depth = flat.iter().map(|it| it.depth + 1).max().unwrap_or(0);
        Self {
            width: widths.sum::<usize>() - joint(is_all).len() - 2,
            depth,
            shape: Shape::List(is_all, flat),
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// `head`, the phrase and a `;`.
    pub fn statement(&self, head: &str) -> String {
        let mut text = String::from(head);
        if head.width() + self.width + 2 <= WIDTH || self.depth == 0 {
            text.push(' ');
            self.write_flat(&mut text);
        } else {
            self.write_lines(INDENT, &mut text);
        }
        text + ";\n"
    }

    fn write_flat(&self, text: &mut String) {
        match &self.shape {
            Shape::Word(word) => *text += word,
            Shape::List(is_all, parts) => {
                for (index, part) in parts.iter().enumerate() {
                    text.extend((index > 0).then(|| format!(" {} ", joint(*is_all))));
                    part.write_within(*is_all, text);
                }
            }
        }
    }

    /// `and` binds tighter than `or`.
    fn write_within(&self, is_all: bool, text: &mut String) {
        let needs_brackets = is_all && self.depth > 0;
        text.extend(needs_brackets.then_some('('));
        self.write_flat(text);
        text.extend(needs_brackets.then_some(')'));
    }

    /// Starts a line, and gives each part that does not fit on it a line of its own.
    fn write_lines(&self, indent: usize, text: &mut String) {
        let new_line = |indent: usize, text: &mut String| *text += &format!("\n{:indent$}", "");
        let Shape::List(is_all, parts) = &self.shape else { return };
        if indent + self.width < WIDTH {
            new_line(indent, text);
            return self.write_flat(text);
        }
        for (index, part) in parts.iter().enumerate() {
            new_line(indent, text);
            text.extend((index > 0).then(|| format!("{} ", joint(*is_all))));
            if indent + part.width + 7 <= WIDTH || part.depth == 0 {
                part.write_within(*is_all, text);
            } else {
                text.push('(');
                part.write_lines(indent + INDENT, text);
                new_line(indent, text);
                text.push(')');
            }
        }
    }
}
