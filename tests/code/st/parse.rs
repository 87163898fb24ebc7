//! Parses function blocks, resolves their names and checks their types.

use super::{Block, Expr, Operation, Place, Scalar, Section, Statement, Type, Variable, located};

/// Keywords and standard functions that would make tempting names.
const RESERVED: &str = "ACTION ADD AT BIT BY DATE DIV DT EN ENO EQ FIND FROM GE GT INSERT LE LEFT \
    LEN LIMIT LT MAX MID MIN MOVE MUL NE OF ON REF RIGHT SEL STEP SUB TASK TIME TO TRANSITION TYPE";

/// Loosest first.
const OPERATORS: [&[(&str, Operation)]; 6] = [
    &[("OR", |a, b| Some(a | b))],
    &[("AND", |a, b| Some(a & b))],
    &[("=", |a, b| Some((a == b).into())), ("<>", |a, b| Some((a != b).into()))],
    &[
        ("<", |a, b| Some((a < b).into())),
        ("<=", |a, b| Some((a <= b).into())),
        (">", |a, b| Some((a > b).into())),
        (">=", |a, b| Some((a >= b).into())),
    ],
    &[("+", i64::checked_add), ("-", i64::checked_sub)],
    &[("*", i64::checked_mul), ("/", i64::checked_div), ("MOD", i64::checked_rem)],
];

struct Parser {
    /// The last comes first.
    tokens: Vec<String>,
    texts: Vec<String>,
    types: Vec<(String, Type)>,
    blocks: Vec<Block>,
    block: Block,
}

pub fn blocks(mut tokens: Vec<String>) -> Vec<Block> {
    let texts = super::tokens::texts(&tokens);
    tokens.reverse();
    let mut parser =
        Parser { tokens, texts, types: Vec::new(), blocks: Vec::new(), block: Block::default() };
    while parser.accept("TYPE") {
        let name = parser.next();
        parser.expect(":");
        let r#type = parser.r#type();
        parser.expect(";");
        parser.expect("END_TYPE");
        parser.types.push((name, r#type));
    }
    while !parser.tokens.is_empty() && parser.peek() != "CONFIGURATION" {
        parser.block.is_program = parser.peek() == "PROGRAM";
        let kind = if parser.block.is_program { "PROGRAM" } else { "FUNCTION_BLOCK" };
        parser.expect(kind);
        parser.block.name = parser.next();
        while parser.peek().starts_with("VAR") {
            parser.section();
        }
        parser.block.body = parser.statements();
        parser.expect(&format!("END_{kind}"));
        parser.blocks.push(std::mem::take(&mut parser.block));
    }
    parser.blocks
}

/// The type that two operands share.
fn common(a: Scalar, b: Scalar) -> Scalar {
    match (a, b) {
        (Scalar::Literal, Scalar::Int | Scalar::Dint | Scalar::Lint | Scalar::Udint) => b,
        (Scalar::Int | Scalar::Dint | Scalar::Lint | Scalar::Udint, Scalar::Literal) => a,
        _ if a == b => a,
        _ => panic!("{a:?} does not go with {b:?}"),
    }
}

impl Parser {
    fn peek(&self) -> &str {
        self.tokens.last().expect("the text ends early")
    }

    fn next(&mut self) -> String {
        self.tokens.pop().expect("the text ends early")
    }

    fn accept(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| next == token).is_some()
    }

    fn expect(&mut self, token: &str) {
        assert_eq!(self.next(), token, "before {:?}", self.tokens.last());
    }

    /// Items between commas, and the token that closes them.
    fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.accept(",") {
            items.push(item(self));
        }
        self.expect(close);
        items
    }

    fn section(&mut self) {
        let section = match &*self.next() {
            "VAR_INPUT" => Section::Input,
            "VAR_OUTPUT" => Section::Output,
            "VAR_IN_OUT" => Section::InOut,
            "VAR" if self.accept("CONSTANT") => Section::Constant,
            "VAR" => Section::Local,
            other => panic!("{other} is no section"),
        };
        let mut has_addresses = None;
        while !self.accept("END_VAR") {
            let name = self.next();
            assert!(RESERVED.split(' ').all(|word| word != name), "{name} is reserved");
            let mut taken =
                self.types.iter().map(|it| &it.0).chain(self.blocks.iter().map(|it| &it.name));
            assert!(taken.all(|other| *other != name), "{name} names a type too");
            let address = self.accept("AT").then(|| self.address());
            let is_located = address.is_some();
            assert_eq!(
                *has_addresses.get_or_insert(is_located),
                is_located,
                "MatIEC keeps located variables apart"
            );
            self.expect(":");
            let is_named = self.peek() != "ARRAY";
            assert!(is_named || section != Section::InOut, "only some PLCs pass {name}");
            let r#type = self.r#type();
            let cells = self.first_value(&r#type);
            self.expect(";");
            let section =
                address.map_or(section, |it| located::declare(&mut self.block, &name, it, &r#type));
            let variable = Variable { offset: self.block.memory.len(), r#type, section, is_named };
            self.block.memory.extend(cells);
            assert!(!self.block.variables.contains_key(&name), "{name} is declared twice");
            self.block.variables.insert(name, variable);
        }
    }

    fn address(&mut self) -> String {
        std::iter::from_fn(|| self.tokens.pop_if(|next| next != ":")).collect()
    }

    fn r#type(&mut self) -> Type {
        Type::Scalar(match &*self.next() {
            "BOOL" => Scalar::Bool,
            "INT" => Scalar::Int,
            "UDINT" => Scalar::Udint,
            "DINT" => Scalar::Dint,
            "LINT" => Scalar::Lint,
            "STRING" => Scalar::String,
            "TIME" => Scalar::Time,
            "LTIME" => Scalar::Ltime,
            "ARRAY" => {
                self.expect("[");
                let lengths = self.list("]", |parser| {
                    parser.expect("0");
                    parser.expect("..");
                    parser.next().parse::<usize>().unwrap() + 1
                });
                self.expect("OF");
                let Type::Scalar(element) = self.r#type() else { panic!("an array of arrays") };
                return Type::Array(element, lengths);
            }
            name => {
                if let Some((_, named)) = self.types.iter().find(|(known, _)| known == name) {
                    return named.clone();
                }
                return Type::Block(self.blocks.iter().position(|b| b.name == name).expect(name));
            }
        })
    }

    fn first_value(&mut self, r#type: &Type) -> Vec<i64> {
        let (scalar, count) = match r#type {
            Type::Block(block) => return self.blocks[*block].memory.clone(),
            Type::Scalar(scalar) => (*scalar, 1),
            Type::Array(scalar, lengths) => (*scalar, lengths.iter().product()),
        };
        let constant = |parser: &mut Self| {
            let Expr::Number(value) = parser.typed(scalar) else { panic!("not a literal") };
            assert!(scalar != Scalar::Dint || i32::try_from(value).is_ok(), "{value} is no DINT");
            value
        };
        let cells = if !self.accept(":=") {
            vec![0; count]
        } else if self.accept("[") {
            self.list("]", constant)
        } else {
            let is_rounded = self.peek().parse::<i64>().is_ok_and(|number| number > 1 << 53);
            assert!(!is_rounded, "STruC++ rounds {}", self.peek());
            vec![constant(self)]
        };
        assert_eq!(cells.len(), count);
        cells
    }

    fn statements(&mut self) -> Vec<Statement> {
        let mut body = Vec::new();
        let ends = |token: &str| {
            let is_label = token.parse::<i64>().is_ok();
            is_label || token.starts_with("END_") || ["ELSE", "ELSIF", "UNTIL"].contains(&token)
        };
        while !ends(self.peek()) {
            self.statement(&mut body);
            self.expect(";");
        }
        assert!(!body.is_empty(), "only some PLCs take an empty body");
        body
    }

    fn between(&mut self, open: &str, close: &str) -> Vec<Statement> {
        self.expect(open);
        let body = self.statements();
        self.expect(close);
        body
    }

    fn statement(&mut self, body: &mut Vec<Statement>) {
        let statement = match &*self.next() {
            "EXIT" => Statement::Exit,
            "RETURN" => Statement::Return,
            "IF" => self.conditional(),
            "CASE" => {
                let (subject, mut arms) = (self.expr(0).0, Vec::new());
                self.expect("OF");
                while !self.accept("END_CASE") {
                    let label = self.next().parse().unwrap();
                    self.expect(":");
                    arms.push((label, self.statements()));
                }
                Statement::Case(subject, arms)
            }
            "FOR" => panic!("Beremiz's MatIEC skips a FOR loop of one turn"),
            "WHILE" => Statement::While(self.typed(Scalar::Bool), self.between("DO", "END_WHILE")),
            "REPEAT" => {
                let body = self.statements();
                self.expect("UNTIL");
                let until = self.typed(Scalar::Bool);
                self.expect("END_REPEAT");
                Statement::Repeat(body, until)
            }
            name if self.accept("(") => self.call(name, body),
            name => match self.target(name) {
                (place, Type::Scalar(Scalar::Udint)) => Statement::Assign(place, self.wrapped()),
                (place, Type::Scalar(scalar)) => Statement::Assign(place, self.typed(scalar)),
                (to, r#type) => {
                    let Type::Array(_, lengths) = &r#type else { panic!("{name} is a block") };
                    assert!(self.block.variables[name].is_named, "only some PLCs copy to {name}");
                    let cells = lengths.iter().product();
                    Statement::Copy { to, from: self.whole(&r#type), cells }
                }
            },
        };
        body.push(statement);
    }

    /// A `UDINT` whose last step may wrap.
    fn wrapped(&mut self) -> Expr {
        let mut expr = self.typed(Scalar::Udint);
        if let Expr::Binary(_, _, scalar, _) = &mut expr {
            *scalar = Scalar::Lint;
        }
        let modulus = Expr::Number(1 << 32).into();
        Expr::Binary(expr.into(), i64::checked_rem_euclid, Scalar::Udint, modulus)
    }

    fn conditional(&mut self) -> Statement {
        let mut arms = Vec::new();
        while arms.is_empty() || self.accept("ELSIF") {
            let condition = self.typed(Scalar::Bool);
            self.expect("THEN");
            arms.push((condition, self.statements()));
        }
        if self.accept("ELSE") {
            arms.push((Expr::Number(1), self.statements()));
        }
        self.expect("END_IF");
        Statement::If(arms)
    }

    /// Adds the statements that pass the arguments, and gives the call. Only a program, which
    /// calls its block in one way, may leave any out.
    fn call(&mut self, name: &str, body: &mut Vec<Statement>) -> Statement {
        let Variable { offset, r#type: Type::Block(block), .. } = self.block.variables[name] else {
            panic!("{name} is not a block")
        };
        let mut parameters = self.blocks[block].variables.clone();
        parameters.retain(|_, it| matches!(it.section, Section::Input | Section::InOut));
        body.extend(self.list(")", |parser| {
            let parameter = parameters.remove(&parser.next()).expect("no such parameter");
            let offset = offset + parameter.offset;
            parser.expect(":=");
            match (parameter.section, &parameter.r#type) {
                (Section::Input, Type::Scalar(scalar)) => {
                    let place = Place { offset, indirect: false, indices: Vec::new() };
                    Statement::Assign(place, parser.typed(*scalar))
                }
                (Section::InOut, r#type) => Statement::Bind(offset, parser.whole(r#type)),
                _ => panic!("an array as an input"),
            }
        }));
        assert!(parameters.is_empty() || self.block.is_program, "{parameters:?} left out");
        Statement::Call { block, offset }
    }

    fn whole(&mut self, wanted: &Type) -> Place {
        let name = self.next();
        assert!(self.block.variables[&name].is_named, "only some PLCs copy or pass {name}");
        let (place, r#type) = self.place(&name);
        assert_eq!(&r#type, wanted);
        place
    }

    /// The left of an assignment, and its `:=`.
    fn target(&mut self, name: &str) -> (Place, Type) {
        let section = self.block.variables.get(name).expect(name).section;
        assert!(!matches!(section, Section::Constant | Section::Input), "{name} is read-only");
        let target = self.place(name);
        self.expect(":=");
        target
    }

    fn place(&mut self, name: &str) -> (Place, Type) {
        let Variable { offset, r#type, section, .. } =
            self.block.variables.get(name).expect(name).clone();
        let place = Place { offset, indirect: section == Section::InOut, indices: Vec::new() };
        match r#type {
            Type::Block(block) => {
                self.expect(".");
                let member = self.next();
                let output = self.blocks[block].variables.get(&member).expect(&member);
                assert_eq!(output.section, Section::Output);
                (Place { offset: offset + output.offset, ..place }, output.r#type.clone())
            }
            Type::Array(element, lengths) if self.accept("[") => {
                let indices = self.list("]", |parser| parser.typed(Scalar::Literal));
                assert_eq!(indices.len(), lengths.len());
                let indices = indices.into_iter().zip(lengths).collect();
                (Place { indices, ..place }, Type::Scalar(element))
            }
            r#type => (place, r#type),
        }
    }

    fn typed(&mut self, wanted: Scalar) -> Expr {
        let (expr, scalar) = self.expr(0);
        common(wanted, scalar);
        expr
    }

    fn expr(&mut self, level: usize) -> (Expr, Scalar) {
        let Some(operators) = OPERATORS.get(level) else { return self.operand() };
        let (mut left, mut result) = self.expr(level + 1);
        while let Some((sign, operation)) = operators.iter().find(|(sign, _)| self.accept(sign)) {
            let (right, scalar) = self.expr(level + 1);
            let operands = common(result, scalar);
            assert_eq!(operands == Scalar::Bool, level < 2, "{sign} on {operands:?}");
            result = if level < 4 { Scalar::Bool } else { operands };
            left = Expr::Binary(left.into(), *operation, operands, right.into());
        }
        (left, result)
    }

    fn operand(&mut self) -> (Expr, Scalar) {
        let mut token = self.next();
        if token == "-" {
            token += &self.next();
        }
        if let Some(text) = token.strip_prefix('\'') {
            let index = self.texts.iter().position(|known| known == text).unwrap();
            return (Expr::Number(index as i64), Scalar::String);
        }
        let duration = |prefix, unit| token.strip_prefix(prefix)?.strip_suffix(unit)?.parse().ok();
        let literal = (token.parse().ok().map(|number| (number, Scalar::Literal)))
            .or(duration("LINT#", "").map(|number| (number, Scalar::Lint)))
            .or(duration("T#", "MS").map(|number| (number, Scalar::Time)))
            .or(duration("T#", "H").map(|hours: i64| (hours * 3_600_000, Scalar::Time)))
            .or(duration("LTIME#", "US").map(|number| (number, Scalar::Ltime)));
        if let Some((number, scalar)) = literal {
            return (Expr::Number(number), scalar);
        }
        match &*token {
            "TRUE" | "FALSE" => (Expr::Number((token == "TRUE").into()), Scalar::Bool),
            "(" => {
                let inner = self.expr(0);
                self.expect(")");
                inner
            }
            "NOT" | "BOOL_TO_DINT" | "BOOL_TO_LINT" => {
                let (inner, scalar) = self.operand();
                assert_eq!(scalar, Scalar::Bool);
                let subtract: Operation = i64::checked_sub;
                match &*token {
                    "BOOL_TO_DINT" => (inner, Scalar::Dint),
                    "BOOL_TO_LINT" => (inner, Scalar::Lint),
                    _ => (
                        Expr::Binary(Expr::Number(1).into(), subtract, scalar, inner.into()),
                        scalar,
                    ),
                }
            }
            name if self.peek() == "(" => {
                let [from, to] = located::conversion(name);
                let (inner, scalar) = self.operand();
                assert_eq!(scalar, from);
                (Expr::Binary(inner.into(), i64::checked_add, to, Expr::Number(0).into()), to)
            }
            name => match self.place(name) {
                (place, Type::Scalar(scalar)) => (Expr::Read(place), scalar),
                _ => panic!("{name} is not a single value"),
            },
        }
    }
}
