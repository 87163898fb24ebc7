//! The operators of CIF, on values.

use super::value::{Kind, Value, undefined};
use crate::import::context::{Failure, Result, mistaken, unsupported};
use crate::import::network::Variable;
use crate::import::term::Term;
use crate::model::{Comparison, Interval, Operator};
use crate::source::Span;

pub fn prefixed(
    operator: &str,
    operand: Value,
    variables: &[Variable],
    span: Span,
) -> Result<Value> {
    match (operator, operand) {
        ("not", operand) => Ok(condition(operand.term(Kind::Bool, span)?.negated())),
        ("sample", _) => {
            Err(unsupported(span, "`sample`", "give each outcome an uncontrollable event"))
        }
        ("+", number @ (Value::Real(_) | Value::Scalar(Kind::Int, _))) => Ok(number),
        (_, number) => infix(Value::integer(0, span)?, "-", number, variables, span),
    }
}

pub fn infix(
    left: Value,
    operator: &str,
    right: Value,
    variables: &[Variable],
    span: Span,
) -> Result<Value> {
    use Value::{Real, Scalar};
    match (left, operator, right) {
        (Scalar(Kind::Bool, a), "=>", Scalar(Kind::Bool, b)) => Ok(condition(a.implies(b))),
        (a @ Scalar(Kind::Bool, _), "<=>", b) | (a, "=", b) => Ok(condition(equal(a, b, span)?)),
        (a, "!=", b) => Ok(condition(equal(a, b, span)?.negated())),
        (member, "in", collection) => {
            let each =
                collection.members(span)?.into_iter().map(|it| equal(member.clone(), it, span));
            Ok(condition(Term::any(each.collect::<Result<Vec<_>>>()?)))
        }
        (Scalar(Kind::Int, a), _, Scalar(Kind::Int, b)) if operator != "/" => {
            on_integers(a, operator, b, variables, span)
        }
        (a @ (Real(_) | Scalar(Kind::Int, _)), _, b) => {
            on_reals(a.fixed_number(span)?, operator, b.fixed_number(span)?, span)
        }
        (a, _, b) => on_collections(a, operator, b, span),
    }
}

fn condition(term: Term) -> Value {
    Value::Scalar(Kind::Bool, term)
}

pub fn equal(left: Value, right: Value, span: Span) -> Result<Term> {
    match (left, right) {
        (Value::Real(real), number) | (number, Value::Real(real)) => {
            Ok(Term::Truth(number.fixed_number(span)? == real))
        }
        (Value::Scalar(kind, left), right) => {
            Ok(left.compare(Comparison::Equal, right.term(kind, span)?))
        }
        (_, Value::Scalar(..)) => Err(mistaken(span, "these values are of different types")),
        (left, right) => Ok(Term::Truth(left.equals(&right))),
    }
}

fn ordering(operator: &str) -> Option<Comparison> {
    Some(match operator {
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

/// `div` rounds toward zero and `mod` has the sign of the dividend, as in tdes.
fn on_integers(
    left: Term,
    operator: &str,
    right: Term,
    variables: &[Variable],
    span: Span,
) -> Result<Value> {
    let how = match (ordering(operator), operator) {
        (Some(how), _) => return Ok(condition(left.compare(how, right))),
        (_, "+") => Operator::Add,
        (_, "-") => Operator::Subtract,
        (_, "*") => Operator::Multiply,
        (_, "div") => Operator::Divide,
        (_, "mod") => Operator::Remainder,
        _ => return Err(misapplied(operator, span)),
    };
    if how.divides() && right.bounds(&Term::TRUE, variables).contains(Interval::point(0)) {
        let help = "CIF's synthesis too divides only by a positive constant";
        return Err(unsupported(span, "a division by what may be 0", help));
    }
    let result = left.apply(how, right);
    result.require_32_bits(variables, span)?;
    Ok(Value::Scalar(Kind::Int, result))
}

fn on_reals(left: f64, operator: &str, right: f64, span: Span) -> Result<Value> {
    let result = match (ordering(operator), operator) {
        (Some(how), _) => {
            let order = left.partial_cmp(&right).ok_or_else(|| undefined(span))?;
            return Ok(Value::truth(how.holds(order as i64, 0)));
        }
        (_, "+") => left + right,
        (_, "-") => left - right,
        (_, "*") => left * right,
        (_, "/") => left / right,
        _ => return Err(misapplied(operator, span)),
    };
    Value::real(result, span)
}

fn on_collections(left: Value, operator: &str, right: Value, span: Span) -> Result<Value> {
    use Value::{Dictionary, List, Set, Text};
    Ok(match (left, operator, right) {
        (Text(a), "+", Text(b)) => Text(a + &b),
        (List(a), "+", List(b)) => List([a, b].concat()),
        (Dictionary(a), "+", Dictionary(b)) => Value::dictionary([a, b].concat()),
        (Dictionary(a), "-", b) => {
            let keys = b.members(span)?;
            Dictionary(a.into_iter().filter(|(key, _)| !key.is_in(&keys)).collect())
        }
        (Set(a), "or", Set(b)) => Value::set([a, b].concat()),
        (Set(a), "and", Set(b)) => Set(a.into_iter().filter(|it| it.is_in(&b)).collect()),
        (Set(a), "-", Set(b)) => Set(a.into_iter().filter(|it| !it.is_in(&b)).collect()),
        (Set(a), "sub", Set(b)) => Value::truth(a.iter().all(|it| it.is_in(&b))),
        _ => return Err(misapplied(operator, span)),
    })
}

pub fn misapplied(operator: &str, span: Span) -> Failure {
    mistaken(span, format!("`{operator}` does not apply to these values"))
}

/// A position in something of this length. A negative index counts from the end.
pub fn position(index: Value, length: usize, span: Span) -> Result<usize> {
    let index = index.fixed_integer(span)?;
    let position = usize::try_from(if index < 0 { index + length as i64 } else { index });
    position.ok().filter(|&position| position < length).ok_or_else(|| undefined(span))
}

pub fn project(whole: Value, index: Value, span: Span) -> Result<Value> {
    match whole {
        Value::List(mut members) => Ok(members.swap_remove(position(index, members.len(), span)?)),
        Value::Tuple(mut fields) => Ok(fields.swap_remove(position(index, fields.len(), span)?).1),
        Value::Text(text) => {
            let at = position(index, text.chars().count(), span)?;
            Ok(Value::Text(text.chars().skip(at).take(1).collect()))
        }
        Value::Dictionary(pairs) => {
            let wanted = index.fixed(span)?;
            let found = pairs.into_iter().find(|(key, _)| key.equals(&wanted));
            found.map(|(_, value)| value).ok_or_else(|| undefined(span))
        }
        _ => Err(misapplied("[ ]", span)),
    }
}

pub fn slice(whole: Value, ends: [Option<i64>; 2], span: Span) -> Result<Value> {
    fn part<T>(members: Vec<T>, [first, last]: [Option<i64>; 2]) -> impl Iterator<Item = T> {
        let length = members.len() as i64;
        let place = |end: i64| (if end < 0 { end + length } else { end }).clamp(0, length) as usize;
        members.into_iter().take(place(last.unwrap_or(length))).skip(place(first.unwrap_or(0)))
    }
    match whole {
        Value::List(members) => Ok(Value::List(part(members, ends).collect())),
        Value::Text(text) => Ok(Value::Text(part(text.chars().collect(), ends).collect())),
        _ => Err(misapplied("[ : ]", span)),
    }
}

pub fn cast(target: &str, value: Value, span: Span) -> Result<Value> {
    let invalid = || undefined(span);
    match (target, value) {
        ("real", Value::Text(text)) => Value::real(text.parse().map_err(|_| invalid())?, span),
        ("int", Value::Text(text)) => Value::integer(text.parse().map_err(|_| invalid())?, span),
        ("bool", Value::Text(text)) => Ok(Value::truth(text.parse().map_err(|_| invalid())?)),
        ("real", number) => Ok(Value::Real(number.fixed_number(span)?)),
        ("string", scalar @ Value::Scalar(Kind::Bool | Kind::Int, _)) => {
            match scalar.fixed(span)? {
                Value::Scalar(_, Term::Truth(holds)) => Ok(Value::Text(holds.to_string())),
                number => Ok(Value::Text(number.fixed_integer(span)?.to_string())),
            }
        }
        ("string", Value::Real(_)) => {
            Err(unsupported(span, "a real number as text", "write the text itself"))
        }
        // Every other cast is to the type that the value has already.
        (_, value) => Ok(value),
    }
}
