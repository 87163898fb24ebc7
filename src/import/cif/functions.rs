//! The standard functions of CIF.

use super::operators::{misapplied, position, prefixed};
use super::value::{Kind, Value, undefined};
use crate::import::context::{Result, unsupported};
use crate::import::network::Variable;
use crate::import::term::Term;
use crate::model::{Comparison, Extremum};
use crate::source::Span;

pub fn call(
    name: &str,
    arguments: Vec<Value>,
    variables: &[Variable],
    span: Span,
) -> Result<Value> {
    use Value::{List, Real, Scalar, Text};
    let number = |value: &Value| value.clone().fixed_number(span);
    let whole = |value: f64| Value::integer(value as i64, span);
    let integer = |term| Ok(Scalar(Kind::Int, term));
    let extremum = if name == "min" { Extremum::Min } else { Extremum::Max };
    match (name, &arguments[..]) {
        ("min" | "max", [Scalar(Kind::Int, a), Scalar(Kind::Int, b)]) => {
            integer(a.clone().extreme(extremum, b.clone()))
        }
        ("min", [a, b]) => Ok(Real(number(a)?.min(number(b)?))),
        ("max", [a, b]) => Ok(Real(number(a)?.max(number(b)?))),
        ("abs", [Real(value)]) => Ok(Real(value.abs())),
        ("abs", [value @ Scalar(Kind::Int, term)]) => {
            let negated = prefixed("-", value.clone(), variables, span)?.term(Kind::Int, span)?;
            integer(term.clone().extreme(Extremum::Max, negated))
        }
        ("sign", [Scalar(Kind::Int, term)]) => {
            let side = |how, sign| (term.clone().compare(how, Term::Int(0)), Term::Int(sign));
            let sides = vec![side(Comparison::Less, -1), side(Comparison::Greater, 1)];
            integer(Term::choice(sides, Term::Int(0)))
        }
        ("sign", [Real(value)]) => whole(if *value == 0.0 { 0.0 } else { value.signum() }),
        ("floor", [value]) => whole(number(value)?.floor()),
        ("ceil", [value]) => whole(number(value)?.ceil()),
        ("round", [value]) => whole((number(value)? + 0.5).floor()),
        ("pow", [base, exponent]) => {
            let power = number(base)?.powf(number(exponent)?);
            let is_whole = matches!((base, exponent), (Scalar(..), Scalar(..)))
                && number(exponent)? >= 0.0
                && power.abs() <= f64::from(i32::MAX);
            if is_whole { whole(power.round()) } else { Value::real(power, span) }
        }
        ("scale", [value, low, high, first, last]) => {
            let share = (number(value)? - number(low)?) / (number(high)? - number(low)?);
            Value::real(number(first)? + share * (number(last)? - number(first)?), span)
        }
        ("size", [Text(text)]) => whole(text.chars().count() as f64),
        ("size", [collection]) => whole(collection.clone().members(span)?.len() as f64),
        ("empty", [collection]) => Ok(Value::truth(collection.clone().members(span)?.is_empty())),
        ("del", [List(members), index]) => {
            let mut members = members.clone();
            members.remove(position(index.clone(), members.len(), span)?);
            Ok(List(members))
        }
        ("pop", [List(members)]) => {
            let (first, rest) = members.split_first().ok_or_else(|| undefined(span))?;
            Ok(Value::Tuple(
                [first.clone(), List(rest.into())].map(|it| (String::new(), it)).into(),
            ))
        }
        _ => match (on_reals(name), &arguments[..]) {
            (Some(function), [value]) => Value::real(function(number(value)?), span),
            (Some(_), _) => Err(misapplied(name, span)),
            (None, _) => {
                let help =
                    "write out its result: CIF's synthesis calls no function of a model either";
                Err(unsupported(span, format!("this call of `{name}`"), help))
            }
        },
    }
}

fn on_reals(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => f64::sqrt,
        "cbrt" => f64::cbrt,
        "exp" => f64::exp,
        "ln" => f64::ln,
        "log" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        "asinh" => f64::asinh,
        "acosh" => f64::acosh,
        "atanh" => f64::atanh,
        _ => return None,
    })
}
