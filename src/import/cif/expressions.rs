//! The tree of an expression or a type, from the parser's pairs.

use super::grammar::{Node, Rule};
use super::tree::{Expr, ExprKind, Type};
use crate::import::context::{MAX_DEPTH, Result, damaged, too_deep, too_large};

/// From the loosest to the tightest.
const PRECEDENCE: [&[&str]; 6] = [
    &["=>", "<=>"],
    &["or"],
    &["and"],
    &["<", "<=", "=", "!=", ">=", ">", "in", "sub"],
    &["+", "-"],
    &["*", "/", "div", "mod"],
];

pub fn expr(node: &Node) -> Result<Expr> {
    let operators = node.all(Rule::infix).map(|operator| operator.text());
    let operands = node.all(Rule::operand).map(|node| operand(&node));
    let row = std::iter::once("").chain(operators).zip(operands);
    chain(row.map(|(operator, operand)| Ok((operator, operand?))).collect::<Result<_>>()?, 0)
}

/// The expressions directly in a node.
pub fn exprs(node: &Node) -> Result<Vec<Expr>> {
    node.all(Rule::expr).map(|node| expr(&node)).collect()
}

/// Each operand comes with the operator before it, and none of those is looser than `level`.
fn chain(mut row: Vec<(&str, Expr)>, level: usize) -> Result<Expr> {
    if row.len() == 1 {
        return Ok(row.remove(0).1);
    }
    let mut rest = Vec::new();
    while let Some(at) = row[1..].iter().rposition(|(it, _)| PRECEDENCE[level].contains(it)) {
        let tail = row.split_off(at + 1);
        rest.push((tail[0].0.to_owned(), chain(tail, level + 1)?));
    }
    let first = chain(row, level + 1)?;
    let Some((_, last)) = rest.first() else { return Ok(first) };
    let span = first.span.to(last.span);
    if level == 0 && rest.len() > 1 {
        return Err(damaged(span, "a chain of `=>` or `<=>` needs parentheses"));
    }
    rest.reverse();
    Ok(Expr { kind: ExprKind::Chain(first.into(), rest), span })
}

pub fn operand(node: &Node) -> Result<Expr> {
    let parts: Vec<Node> = node.parts().collect();
    require_shallow(node, parts.len())?;
    let prefixes = parts.iter().take_while(|it| matches!(it.rule(), Rule::prefix | Rule::cast));
    let (prefixes, rest) = parts.split_at(prefixes.count());
    let mut result = Expr { kind: primary(&rest[0])?, span: rest[0].span() };
    for suffix in &rest[1..] {
        let span = result.span.to(suffix.span());
        let inner =
            |node: &Node| node.find(Rule::expr).map(|it| expr(&it).map(Box::new)).transpose();
        let kind = match (suffix.rule(), suffix.find(Rule::slice)) {
            (Rule::arguments, _) => ExprKind::Call(result.into(), exprs(suffix)?),
            (Rule::derivative, _) => ExprKind::Derivative,
            (_, Some(slice)) => ExprKind::Slice(result.into(), [inner(suffix)?, inner(&slice)?]),
            (_, None) => ExprKind::Index(result.into(), expr(&suffix.only(Rule::expr))?.into()),
        };
        result = Expr { kind, span };
    }
    for prefix in prefixes.iter().rev() {
        let span = prefix.span().to(result.span);
        let kind = match prefix.find(Rule::data_type) {
            Some(target) => ExprKind::Cast(target.text().trim().into(), result.into()),
            None => ExprKind::Prefixed(prefix.text().into(), result.into()),
        };
        result = Expr { kind, span };
    }
    Ok(result)
}

/// A row of prefixes and suffixes is flat to the parser, and deep as a tree.
fn require_shallow(node: &Node, parts: usize) -> Result<()> {
    const MOST_PARTS: usize = MAX_DEPTH / 5;
    if parts > MOST_PARTS { Err(too_deep(node.span(), MOST_PARTS)) } else { Ok(()) }
}

fn primary(node: &Node) -> Result<ExprKind> {
    Ok(match node.rule() {
        Rule::truth => ExprKind::Truth(node.text() == "true"),
        Rule::path => ExprKind::Path(node.path()),
        Rule::text => ExprKind::Text(node.unquoted()),
        Rule::received => ExprKind::Received,
        Rule::number => number(node)?,
        Rule::square => ExprKind::List(exprs(node)?),
        Rule::round => match <[Expr; 1]>::try_from(exprs(node)?) {
            Ok([only]) => only.kind,
            Err(fields) => ExprKind::Tuple(fields),
        },
        Rule::curly => braced(node)?,
        Rule::conditional => {
            let mut values = exprs(node)?;
            let otherwise = values.remove(values.len() - 1);
            let conditions = node.all(Rule::exprs).map(|list| exprs(&list));
            let conditions = conditions.collect::<Result<Vec<_>>>()?;
            ExprKind::If(conditions.into_iter().zip(values).collect(), otherwise.into())
        }
        _ => {
            let mut parts = exprs(node)?.into_iter();
            let (control, mut cases) = (parts.next(), Vec::new());
            while let Some(first) = parts.next() {
                cases.push(match parts.next() {
                    Some(value) => (Some(first), value),
                    None => (None, first),
                });
            }
            let control = control.filter(|_| !cases.is_empty());
            let control =
                control.ok_or_else(|| damaged(node.span(), "this `switch` has no case"))?;
            ExprKind::Switch(control.into(), cases)
        }
    })
}

fn number(node: &Node) -> Result<ExprKind> {
    let parsed = match node.text().contains(['.', 'e', 'E']) {
        true => node.text().parse().ok().filter(|real: &f64| real.is_finite()).map(ExprKind::Real),
        false => node.text().parse().ok().map(ExprKind::Int),
    };
    parsed.ok_or_else(|| too_large(node.span(), "this number is too large for CIF".into()))
}

fn braced(node: &Node) -> Result<ExprKind> {
    let (mut members, mut pairs) = (Vec::new(), Vec::new());
    for entry in node.all(Rule::entry) {
        match <[Expr; 2]>::try_from(exprs(&entry)?) {
            Ok(pair) => pairs.push(pair.into()),
            Err(member) => members.extend(member),
        }
    }
    match (members.is_empty(), pairs.is_empty()) {
        (_, true) => Ok(ExprKind::Set(members)),
        (true, false) => Ok(ExprKind::Dictionary(pairs)),
        (false, false) => Err(damaged(node.span(), "every entry of a dictionary needs a key")),
    }
}

pub fn data_type(node: &Node) -> Result<Type> {
    let containers = node.all(Rule::container).count();
    require_shallow(node, containers)?;
    let plain = node.parts().nth(containers).expect("the grammar demands a plain type");
    let plain = match plain.rule() {
        Rule::kw_bool => Type::Bool,
        Rule::kw_real => Type::Real,
        Rule::integers => Type::Int(exprs(&plain)?.try_into().ok()),
        Rule::path => Type::Named(plain.path()),
        Rule::dictionary => {
            let values = plain.all(Rule::data_type).last().expect("the grammar demands two types");
            Type::Collection(data_type(&values)?.into())
        }
        Rule::record => {
            let field = |it: Node| Ok((it.names(), data_type(&it.only(Rule::data_type))?));
            Type::Tuple(plain.all(Rule::field).map(field).collect::<Result<_>>()?)
        }
        _ => Type::Other,
    };
    Ok((0..containers).fold(plain, |inner, _| Type::Collection(inner.into())))
}
