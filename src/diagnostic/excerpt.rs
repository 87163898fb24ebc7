//! The few lines that one diagnostic shows, cut to size and made safe for a terminal.

use std::collections::BTreeMap;
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use crate::source::{FileId, Sources, Span};

/// A longer line, in bytes, is cut down to what surrounds its labels.
const LONGEST_LINE: usize = 240;
const CONTEXT: usize = 48;
/// A label over more lines underlines only its first.
const MOST_LINES: usize = 5;

/// A stand-in for characters that would move the cursor, reorder the line or not show at all.
pub fn printable(character: char) -> char {
    match character {
        '\t' => character,
        '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' => char::REPLACEMENT_CHARACTER,
        '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// An excerpt of each file that a diagnostic points into.
pub struct Excerpts<'a> {
    sources: &'a Sources,
    files: BTreeMap<FileId, Excerpt>,
}

#[derive(Default)]
struct Excerpt {
    text: String,
    /// Where each line starts in `text`, and which line of the file it is.
    lines: Vec<(usize, usize)>,
    /// For the ends of labels: from the offset in the file to the offset in `text`.
    offsets: BTreeMap<usize, usize>,
}

/// The part of a span that is underlined.
fn shown(sources: &Sources, span: Span) -> Range<usize> {
    let (text, lines) = (sources.text(span.file), sources.lines(span.file));
    let onto_line = |offset: u32| {
        let offset = text.floor_char_boundary(offset as usize);
        offset.min(lines.range(text, lines.line_of(offset)).end)
    };
    let (start, end) = (onto_line(span.start), onto_line(span.end.max(span.start)));
    let first = lines.line_of(start);
    if lines.line_of(end) - first < MOST_LINES {
        start..end
    } else {
        start..lines.range(text, first).end
    }
}

impl<'a> Excerpts<'a> {
    pub fn new(sources: &'a Sources, spans: impl Iterator<Item = Span>) -> Self {
        let mut wanted: BTreeMap<FileId, BTreeMap<usize, Vec<usize>>> = BTreeMap::new();
        for span in spans {
            let (range, lines) = (shown(sources, span), sources.lines(span.file));
            let marks = wanted.entry(span.file).or_default();
            for line in lines.line_of(range.start)..lines.line_of(range.end) {
                marks.entry(line).or_default();
            }
            for offset in [range.start, range.end] {
                marks.entry(lines.line_of(offset)).or_default().push(offset);
            }
        }
        let excerpt = |(file, marks)| (file, Excerpt::new(sources, file, marks));
        Self { sources, files: wanted.into_iter().map(excerpt).collect() }
    }

    /// Where one of the spans given to [`Self::new`] lies in its excerpt.
    pub fn range(&self, span: Span) -> Range<usize> {
        let (range, offsets) = (shown(self.sources, span), &self.files[&span.file].offsets);
        offsets[&range.start]..offsets[&range.end]
    }
}

impl Excerpt {
    fn new(sources: &Sources, file: FileId, marks: BTreeMap<usize, Vec<usize>>) -> Self {
        let (text, lines) = (sources.text(file), sources.lines(file));
        let mut excerpt = Self::default();
        for (line, mut offsets) in marks {
            // The renderer prints a gap of one line, and abridges a gap of two.
            let next = excerpt.lines.last().map_or(line, |&(_, last)| last + 1);
            for between in (next..line).take(2) {
                excerpt.push_line(text, between, lines.range(text, between), &[]);
            }
            offsets.sort_unstable();
            excerpt.push_line(text, line, lines.range(text, line), &offsets);
        }
        excerpt
    }

    fn push_line(&mut self, text: &str, line: usize, range: Range<usize>, marks: &[usize]) {
        self.lines.push((self.text.len(), line));
        let mut from = range.start;
        for (index, &to) in marks.iter().chain([&range.end]).enumerate() {
            let piece = &text[from..to];
            if range.len() <= LONGEST_LINE || piece.len() <= 2 * CONTEXT {
                self.text.extend(piece.chars().map(printable));
            } else {
                let head = if index > 0 || marks.is_empty() { CONTEXT } else { 0 };
                let tail = if index < marks.len() { CONTEXT } else { 0 };
                let head = &piece[..piece.floor_char_boundary(head)];
                let tail = &piece[piece.ceil_char_boundary(piece.len() - tail)..];
                self.text.extend(head.chars().chain(['…']).chain(tail.chars()).map(printable));
            }
            self.offsets.insert(to, self.text.len());
            from = to;
        }
        self.text.push('\n');
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = FileId;
    type Name = String;
    type Source = &'a str;

    fn name(&self, file: FileId) -> Result<String, Error> {
        Ok(self.sources.path(file).to_string_lossy().chars().map(printable).collect())
    }

    fn source(&'a self, file: FileId) -> Result<&'a str, Error> {
        Ok(&self.files[&file].text)
    }

    fn line_index(&self, file: FileId, offset: usize) -> Result<usize, Error> {
        Ok(self.files[&file].lines.partition_point(|&(start, _)| start <= offset) - 1)
    }

    fn line_number(&self, file: FileId, index: usize) -> Result<usize, Error> {
        let line = self.files[&file].lines.get(index).ok_or(Error::FileMissing)?;
        Ok(line.1 + 1)
    }

    fn column_number(&self, file: FileId, _: usize, offset: usize) -> Result<usize, Error> {
        let mut offsets = self.files[&file].offsets.iter();
        let (&original, _) = offsets.find(|&(_, &at)| at == offset).ok_or(Error::FileMissing)?;
        Ok(self.sources.line_column(Span::new(file, original..original)).1)
    }

    fn line_range(&self, file: FileId, index: usize) -> Result<Range<usize>, Error> {
        let Excerpt { text, lines, .. } = &self.files[&file];
        let start_of = |index: usize| lines.get(index).map_or(text.len(), |line| line.0);
        Ok(start_of(index)..start_of(index + 1))
    }
}
