//! The XML of a module or a project, as a tree of the elements that have a meaning.

use std::rc::Rc;

use roxmltree::{Document, Node, ParsingOptions};

use super::context::{Context, Failure, Result, damaged, too_deep, unsupported};
use super::text::Piece;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// Each operator of a chain such as `a & b & c` is a level.
const MAX_DEPTH: usize = 400;
/// The parser compares each attribute of an element with all the others.
const MAX_ATTRIBUTES: usize = 100;

pub struct Element {
    /// Without its namespace.
    pub tag: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Rc<Element>>,
    /// The opening tag, up to the end of its attributes.
    pub span: Span,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        let missing = || damaged(self.span, format!("`<{}>` needs `{name}=`", self.tag));
        self.attribute(name).ok_or_else(missing)
    }

    pub fn flag(&self, name: &str, default: bool) -> Result<bool> {
        match self.attribute(name).map(str::trim) {
            None => Ok(default),
            Some("true" | "1") => Ok(true),
            Some("false" | "0") => Ok(false),
            Some(_) => Err(damaged(self.span, format!("`{name}` must be `true` or `false`"))),
        }
    }

    pub fn exactly<const N: usize>(&self) -> Result<&[Rc<Self>; N]> {
        let wrong =
            |_| damaged(self.span, format!("the number of parts of `<{}>` must be {N}", self.tag));
        self.children[..].try_into().map_err(wrong)
    }

    /// The error for an element that has no place where it stands.
    pub fn unknown(&self) -> Failure {
        let help = "tdes does not know this element in this place";
        unsupported(self.span, format!("`<{}>`", self.tag), help)
    }
}

/// The root, which must have one of these tags, and its comment.
pub fn parse(file: Piece, tags: &[&str], context: &mut Context) -> Result<(Element, String)> {
    survey(file, context)?;
    // Without a resolver the parser opens nothing that a DOCTYPE names.
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    // A blank line before the XML declaration is a common slip, and harms nothing.
    let content = file.trim();
    let document = Document::parse_with_options(content.text, options)
        .map_err(|error| malformed(content, tags[0], &error))?;
    let root = document.root_element();
    let module = element(root, content, context)?;
    if !tags.contains(&&*module.tag) {
        return Err(damaged(module.span, format!("expected `<{}>`", tags[0])));
    }
    let comment = root.children().find(|child| child.tag_name().name() == "Comment");
    Ok((module, comment.and_then(|comment| comment.text()).unwrap_or_default().to_owned()))
}

fn element(node: Node, file: Piece, context: &mut Context) -> Result<Element> {
    let start = node.range().start;
    let end = node.attributes().map(|attribute| attribute.range().end).max();
    let end = end.or_else(|| Some(start + file.text[start..].find('>')? + 1)).unwrap_or(start);
    let span = file.slice(start, end).span;
    let mut children = Vec::new();
    for child in node.children().filter(Node::is_element) {
        let tag = child.tag_name().name();
        if tag == "AttributeMap" && child.first_element_child().is_some() {
            context.warn(
                Diagnostic::warning(
                    Code::ImportLeftOut,
                    "the attributes of events, nodes or components are left out",
                )
                .label(span, "this has some")
                .note(
                    "they serve special analyses, such as HISC, and plain synthesis ignores them",
                ),
            );
        } else if !(tag.ends_with("Geometry") || tag == "Comment" || tag == "AttributeMap") {
            children.push(Rc::new(element(child, file, context)?));
        }
    }
    let attributes = node.attributes().map(|a| (a.name().to_owned(), a.value().to_owned()));
    let tag = node.tag_name().name().to_owned();
    Ok(Element { tag, attributes: attributes.collect(), children, span })
}

/// Refuses what would cost the parser too much: it recurses on elements, and expands entities.
fn survey(file: Piece, context: &mut Context) -> Result<()> {
    let (mut depth, mut at) = (0_usize, 0);
    while let Some(offset) = file.text[at..].find('<') {
        let start = at + offset;
        let (rest, span) = (&file.text[start..], file.slice(start, start + 1).span);
        context.spend(1, span)?;
        let opaque = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((opener, closer)) = opaque.iter().find(|(opener, _)| rest.starts_with(opener)) {
            let Some(length) = rest[opener.len()..].find(closer) else { break };
            at = start + opener.len() + length;
            continue;
        }
        let (mut quote, mut values) = (None, 0);
        let end = rest.find(|letter| {
            if quote == Some(letter) {
                (quote, values) = (None, values + 1);
            } else if quote.is_none() && matches!(letter, '"' | '\'') {
                quote = Some(letter);
            }
            quote.is_none() && matches!(letter, '>' | '[')
        });
        if values > MAX_ATTRIBUTES {
            return Err(damaged(span, "this tag has far more attributes than any of a module"));
        }
        let Some(end) = end else { break };
        if rest.starts_with("<!") {
            if rest[end..].starts_with('[') {
                let help =
                    "tdes expands no entities; open the module in Supremica and save it again";
                return Err(unsupported(span, "declarations inside a `DOCTYPE`", help));
            }
        } else if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !rest[..end].ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return Err(too_deep(span, MAX_DEPTH));
        }
        at = start + end;
    }
    Ok(())
}

fn malformed(file: Piece, root: &str, error: &roxmltree::Error) -> Failure {
    use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
    if matches!(error, NoRootNode | UnclosedRootNode | UnexpectedEndOfStream) {
        return damaged(file.last_line(), format!("the file ends before `</{root}>`"));
    }
    let place = error.pos();
    let before = (place.row as usize).saturating_sub(1);
    let line: usize = file.text.split_inclusive('\n').take(before).map(str::len).sum();
    let mut letters = file.text[line..].char_indices().map(|(offset, _)| line + offset);
    let at = letters.nth((place.col as usize).saturating_sub(1)).unwrap_or(file.text.len());
    let reason = error.to_string().replace(&format!(" at {place}"), "");
    damaged(file.slice(at, at).span, format!("this is not well-formed XML: {reason}"))
}
