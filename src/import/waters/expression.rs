//! Expressions. Waters mixes numbers and truth values freely, and tdes keeps them apart.

use std::num::IntErrorKind;

use super::Reader;
use super::environment::{Environment, is_identifier};
use super::xml::Element;
use crate::import::context::{
    Failure, Result, damaged, mistaken, too_large, undeclared, unsupported,
};
use crate::import::term::Term;
use crate::model::{Comparison, Interval, Operator};
use crate::source::Span;

/// Conditions of which exactly one holds, each with the value there. tdes has no conditional
/// value, so `\ite`, `\min`, `\max` and a truth used as a number all become cases.
pub type Cases = Vec<(Term, Term)>;

#[derive(Clone)]
pub enum Value {
    Truth(Term),
    Number(Cases),
    Enumerated(Cases),
    Interval(i64, i64),
    Set(Vec<usize>),
}

impl Value {
    /// An integer or a literal.
    pub fn of(constant: Term) -> Self {
        match constant {
            Term::Literal(_) => Self::Enumerated(vec![(Term::TRUE, constant)]),
            _ => Self::Number(vec![(Term::TRUE, constant)]),
        }
    }

    fn size(&self) -> usize {
        match self {
            Self::Truth(term) => term.size(),
            Self::Number(cases) | Self::Enumerated(cases) => size(cases),
            Self::Interval(..) => 1,
            Self::Set(literals) => literals.len(),
        }
    }

    /// Its cases, where it must be a value of an enumeration, or else must be a number.
    pub fn cases(self, enumerated: bool, span: Span) -> Result<Cases> {
        match (self, enumerated) {
            (Self::Number(cases), false) | (Self::Enumerated(cases), true) => Ok(cases),
            (Self::Truth(holds), false) => {
                Ok(possible([(holds.clone(), Term::Int(1)), (holds.negated(), Term::Int(0))]))
            }
            (_, false) => Err(mistaken(span, "expected a number")),
            (_, true) => Err(mistaken(span, "expected a value of an enumeration")),
        }
    }
}

impl Reader<'_, '_> {
    pub(super) fn value(&mut self, element: &Element, env: &Environment) -> Result<Value> {
        let value = match &*element.tag {
            _ if is_identifier(element) => self.lookup(element, env),
            "IntConstant" => integer(element),
            "EnumSetExpression" => self.enumeration(element),
            "UnaryExpression" => self.unary(element, env),
            "BinaryExpression" => self.binary(element, env),
            "FunctionCallExpression" => self.call(element, env),
            _ => Err(element.unknown()),
        }?;
        self.context.spend(1 + value.size() / 4, element.span)?;
        Ok(value)
    }

    pub(super) fn predicate(&mut self, element: &Element, env: &Environment) -> Result<Term> {
        match self.value(element, env)? {
            Value::Truth(holds) => Ok(holds),
            number => {
                let cases = number.cases(false, element.span)?.into_iter();
                Ok(Term::any(cases.map(|(condition, value)| {
                    Term::all([condition, value.compare(Comparison::NotEqual, Term::Int(0))])
                })))
            }
        }
    }

    /// An integer or a literal that no variable decides.
    pub(super) fn fixed(&mut self, element: &Element, env: &Environment) -> Result<Term> {
        let value = self.value(element, env)?;
        let enumerated = matches!(value, Value::Enumerated(_));
        match &value.cases(enumerated, element.span)?[..] {
            [(Term::Truth(true), value)] if value.constant().is_some() => Ok(value.clone()),
            _ => {
                let help = "draw one edge for each value of the variable";
                Err(unsupported(element.span, "an index or a bound that reads a variable", help))
            }
        }
    }

    /// The values of a range.
    pub(super) fn members(&mut self, range: &Element, env: &Environment) -> Result<Vec<Term>> {
        match self.value(range, env)? {
            Value::Interval(min, max) => {
                self.context.admit((max - min + 1).max(0) as u64, "values", range.span)?;
                Ok((min..=max).map(Term::Int).collect())
            }
            Value::Set(literals) => {
                self.context.admit(literals.len() as u64, "values", range.span)?;
                Ok(literals.into_iter().map(Term::Literal).collect())
            }
            _ => Err(mistaken(range.span, "expected a range")),
        }
    }

    fn lookup(&mut self, identifier: &Element, env: &Environment) -> Result<Value> {
        let name = self.name(identifier, env)?.to_string();
        let bound = env.loop_variable(&name).or_else(|| self.values.get(&env.qualified(&name)));
        match (bound, self.literals.get(&name), &*name) {
            (Some(value), ..) => Ok(value.clone()),
            (_, Some(&literal), _) => Ok(Value::of(Term::Literal(literal))),
            (_, _, "true" | "false") => Ok(Value::Truth(Term::Truth(name == "true"))),
            _ => {
                let known = env.visible(self.values.keys());
                let literals = self.network.literals.iter().map(|(literal, _)| literal.as_str());
                let known = known.into_iter().chain(literals);
                Err(undeclared(identifier.span, "constant or variable", &name, known))
            }
        }
    }

    fn enumeration(&mut self, set: &Element) -> Result<Value> {
        let mut members = Vec::new();
        for identifier in &set.children {
            let name = identifier.required("Name")?;
            self.context.spend(1 + (members.len() + name.len()) / 8, identifier.span)?;
            let literal = *self.literals.entry(name.to_owned()).or_insert_with(|| {
                self.network.literals.push((name.to_owned(), identifier.span));
                self.network.literals.len() - 1
            });
            if !members.contains(&literal) {
                members.push(literal);
            }
        }
        Ok(Value::Set(members))
    }

    fn unary(&mut self, element: &Element, env: &Environment) -> Result<Value> {
        let [operand] = element.exactly()?;
        match element.required("Operator")? {
            "!" => Ok(Value::Truth(self.predicate(operand, env)?.negated())),
            "-" => {
                let operand = self.value(operand, env)?;
                self.arithmetic(Value::of(Term::Int(0)), Operator::Subtract, operand, element.span)
            }
            "'" => {
                let help = "write the next value as an action, or as a guard `x' == value`";
                Err(unsupported(element.span, "a condition on the next value of a variable", help))
            }
            other => Err(unknown_operator(other, element.span)),
        }
    }

    fn binary(&mut self, element: &Element, env: &Environment) -> Result<Value> {
        let ([left, right], span) = (element.exactly()?, element.span);
        let operator = element.required("Operator")?;
        if let "&" | "|" = operator {
            // A constant on the left may be there to keep an index on the right within its range.
            let first = self.predicate(left, env)?;
            if first == Term::Truth(operator == "|") {
                return Ok(Value::Truth(first));
            }
            let both = [first, self.predicate(right, env)?];
            return Ok(Value::Truth(if operator == "&" {
                Term::all(both)
            } else {
                Term::any(both)
            }));
        }
        if operator == ".." {
            return match (self.fixed(left, env)?, self.fixed(right, env)?) {
                (Term::Int(min), Term::Int(max)) => Ok(Value::Interval(min, max)),
                _ => Err(mistaken(span, "the ends of a range must be numbers")),
            };
        }
        let (left, right) = (self.value(left, env)?, self.value(right, env)?);
        match (comparison(operator), arithmetic(operator)) {
            (Some(how), _) => self.compare(left, how, right, span).map(Value::Truth),
            (_, Some(how)) => self.arithmetic(left, how, right, span),
            _ => Err(unknown_operator(operator, span)),
        }
    }

    fn compare(&mut self, left: Value, how: Comparison, right: Value, span: Span) -> Result<Term> {
        let enumerated = matches!(left, Value::Enumerated(_))
            && matches!(how, Comparison::Equal | Comparison::NotEqual);
        let pairs =
            self.pairs(left.cases(enumerated, span)?, right.cases(enumerated, span)?, span)?;
        Ok(Term::any(pairs.into_iter().map(|(when, a, b)| Term::all([when, a.compare(how, b)]))))
    }

    pub(super) fn arithmetic(
        &mut self,
        left: Value,
        how: Operator,
        right: Value,
        span: Span,
    ) -> Result<Value> {
        const MAX_SIZE: usize = 800;
        let mut cases = Vec::new();
        for (when, left, right) in
            self.pairs(left.cases(false, span)?, right.cases(false, span)?, span)?
        {
            let bounds = |term: &Term| term.bounds(&Term::TRUE, &self.network.variables);
            let (dividend, divisor) = (bounds(&left), bounds(&right));
            let divides = matches!(how, Operator::Divide | Operator::Remainder);
            if divides && divisor.contains(Interval::point(0)) {
                let help = "narrow the range of the variables in the divisor";
                return Err(unsupported(span, "a division by what may be 0", help));
            }
            if how == Operator::Remainder && (dividend.min < 0 || divisor.min < 0) {
                let help = "tools differ on its sign; write `(x + n - 1) % n` for `(x - 1) % n`";
                return Err(unsupported(span, "the remainder of what may be negative", help));
            }
            let result = left.apply(how, right);
            let Interval { min, max } = bounds(&result);
            if i32::try_from(min).is_err() || i32::try_from(max).is_err() {
                let help = "narrow the ranges, or use smaller constants";
                return Err(unsupported(span, "arithmetic that may overflow 32 bits", help));
            }
            if result.size() > MAX_SIZE {
                return Err(too_large(span, format!("this sum has more than {MAX_SIZE} parts")));
            }
            cases.push((when, result));
        }
        Ok(Value::Number(cases))
    }

    fn call(&mut self, call: &Element, env: &Environment) -> Result<Value> {
        let span = call.span;
        match (call.required("FunctionName")?, &call.children[..]) {
            ("\\ite", [condition, yes, no]) => {
                let condition = self.predicate(condition, env)?;
                if let Term::Truth(holds) = condition {
                    return self.value(if holds { yes } else { no }, env);
                }
                let (yes, no) = (self.value(yes, env)?, self.value(no, env)?);
                let enumerated = matches!(yes, Value::Enumerated(_));
                let mut cases = Vec::new();
                for (when, branch) in [(condition.clone(), yes), (condition.negated(), no)] {
                    let branch = branch.cases(enumerated, span)?;
                    let pairs = self.pairs(vec![(when, Term::TRUE)], branch, span)?;
                    cases.extend(pairs.into_iter().map(|(when, _, value)| (when, value)));
                }
                Ok(if enumerated { Value::Enumerated(cases) } else { Value::Number(cases) })
            }
            (function @ ("\\min" | "\\max"), [first, rest @ ..]) => {
                let how = if function == "\\min" { Comparison::Less } else { Comparison::Greater };
                let mut best = self.value(first, env)?.cases(false, span)?;
                for other in rest {
                    let other = self.value(other, env)?.cases(false, span)?;
                    let pairs = self.pairs(best, other, span)?.into_iter();
                    best = possible(pairs.flat_map(|(when, a, b)| {
                        let wins = a.clone().compare(how, b.clone());
                        let loses = wins.clone().negated();
                        [(Term::all([when.clone(), wins]), a), (Term::all([when, loses]), b)]
                    }));
                }
                Ok(Value::Number(best))
            }
            (function, arguments) => {
                let construct = format!("`{function}` with {} arguments", arguments.len());
                Err(unsupported(span, construct, "tdes knows `\\ite`, `\\min` and `\\max`"))
            }
        }
    }

    /// Each case of the left with each of the right: the condition, and both values.
    fn pairs(&mut self, left: Cases, right: Cases, span: Span) -> Result<Vec<(Term, Term, Term)>> {
        let work =
            size(&left).saturating_mul(right.len()).saturating_add(size(&right) * left.len());
        self.context.spend(work, span)?;
        let mut pairs = Vec::new();
        for (first, a) in &left {
            for (second, b) in &right {
                pairs.push((Term::all([first.clone(), second.clone()]), a.clone(), b.clone()));
            }
        }
        Ok(pairs)
    }
}

fn size(cases: &Cases) -> usize {
    cases.iter().map(|(condition, value)| condition.size() + value.size()).sum()
}

fn possible(cases: impl IntoIterator<Item = (Term, Term)>) -> Cases {
    cases.into_iter().filter(|(condition, _)| *condition != Term::FALSE).collect()
}

fn integer(constant: &Element) -> Result<Value> {
    match constant.required("Value")?.trim().parse::<i32>() {
        Ok(value) => Ok(Value::of(Term::Int(value.into()))),
        Err(error)
            if matches!(error.kind(), IntErrorKind::PosOverflow | IntErrorKind::NegOverflow) =>
        {
            Err(too_large(constant.span, "this number does not fit in 32 bits".into()))
        }
        Err(_) => Err(damaged(constant.span, "`Value` must be an integer")),
    }
}

fn comparison(operator: &str) -> Option<Comparison> {
    Some(match operator {
        "==" => Comparison::Equal,
        "!=" => Comparison::NotEqual,
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

pub fn arithmetic(operator: &str) -> Option<Operator> {
    Some(match operator {
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "%" => Operator::Remainder,
        _ => return None,
    })
}

fn unknown_operator(operator: &str, span: Span) -> Failure {
    let help = "a guard compares with `==`, and only an action assigns";
    unsupported(span, format!("the operator `{operator}` in this place"), help)
}
