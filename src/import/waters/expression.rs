//! Expressions. Waters mixes numbers and truth values freely, and tdes keeps them apart.

use std::num::IntErrorKind;

use super::Reader;
use super::environment::{Environment, is_identifier};
use super::hazards::Fault;
use crate::import::context::{Failure, Result, damaged, mistaken, too_large, unsupported};
use crate::import::network::Literal;
use crate::import::term::Term;
use crate::import::xml::Element;
use crate::model::{Comparison, Interval, Operator};
use crate::source::Span;

/// Conditions of which exactly one holds, each with the value there. `\ite`, `\min`, `\max`, an
/// index that reads a variable and a truth used as a number all become cases.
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
            _ => Err(not_fixed(element.span)),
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

    fn enumeration(&mut self, set: &Element) -> Result<Value> {
        let mut members = Vec::new();
        for identifier in &set.children {
            let name = identifier.required("Name")?;
            self.context.spend(1 + (members.len() + name.len()) / 8, identifier.span)?;
            let literal = *self.literals.entry(name.to_owned()).or_insert_with(|| {
                let (name, span) = (name.to_owned(), identifier.span);
                self.network.literals.push(Literal { name, enumeration: 0, span });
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
            "'" => self.next_value(operand, env),
            other => Err(unknown_operator(other, element.span)),
        }
    }

    fn next_value(&mut self, operand: &Element, env: &Environment) -> Result<Value> {
        if !self.in_guard {
            let help = "write a condition on it as a guard";
            return Err(unsupported(
                operand.span,
                "the next value of a variable in this place",
                help,
            ));
        }
        let variables = self.variables_named(operand, env)?;
        let enumerated = variables.iter().any(|(_, id)| !self.network.variables[*id].is_integer());
        let cases = variables.into_iter().map(|(when, id)| (when, Term::Next(id))).collect();
        Ok(if enumerated { Value::Enumerated(cases) } else { Value::Number(cases) })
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
            let undecided = if operator == "&" { first.clone() } else { first.clone().negated() };
            let both = [first, self.assuming(undecided, |reader| reader.predicate(right, env))?];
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
        if let "==" | "!=" = operator
            && let Some(test) = self.state_test([left, right], env)?
        {
            return Ok(Value::Truth(if operator == "==" { test } else { test.negated() }));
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
            let is = |term: &Term, how| {
                Term::all([when.clone(), term.clone().compare(how, Term::Int(0))])
            };
            if how.divides() && divisor.single() == Some(0) {
                return Err(Fault::Division.refusal(span));
            } else if how.divides() && divisor.contains(Interval::point(0)) {
                self.note_hazard(is(&right, Comparison::Equal), Fault::Division, span)?;
            }
            if how == Operator::Remainder && (dividend.min < 0 || divisor.min < 0) {
                let is_negative = Term::any([&left, &right].map(|side| is(side, Comparison::Less)));
                self.note_hazard(is_negative, Fault::Remainder, span)?;
            }
            let result = left.apply(how, right);
            result.require_32_bits(&self.network.variables, span)?;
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
                let yes = self.assuming(condition.clone(), |reader| reader.value(yes, env))?;
                let no =
                    self.assuming(condition.clone().negated(), |reader| reader.value(no, env))?;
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

pub fn not_fixed(span: Span) -> Failure {
    let help = "only in a guard, an action or the label of an edge may an index read a variable";
    unsupported(span, "a declaration or a bound that reads a variable", help)
}
