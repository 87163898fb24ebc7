//! An interpreter for the part of IEC 61131-3 Structured Text that the generator writes.
//!
//! It is as strict as the strictest PLC: no silent conversions, names that ignore case, no `FOR`,
//! no copies of arrays whose type has no name, and no short cuts in `AND` or `OR`.
//! An overflow or an index out of range panics.

mod located;
mod parse;
mod run;
mod tokens;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use tokens::tokens;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scalar {
    Bool,
    Int,
    Dint,
    Lint,
    /// It wraps only where it is assigned: PLCs differ in how wide the steps on the way are.
    Udint,
    /// 32 bits of milliseconds, which wrap.
    Time,
    /// Microseconds.
    Ltime,
    String,
    /// A number that fits any integer type.
    Literal,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Type {
    Scalar(Scalar),
    /// The length of each dimension. Indices start at 0.
    Array(Scalar, Vec<usize>),
    Block(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Section {
    Input,
    Output,
    /// The variable's cell holds the address of the caller's.
    InOut,
    Local,
    Constant,
}

#[derive(Clone, Debug)]
struct Variable {
    offset: usize,
    r#type: Type,
    section: Section,
    /// Whether its type has a name.
    is_named: bool,
}

/// A variable or an element, relative to the running instance.
struct Place {
    offset: usize,
    indirect: bool,
    /// Each index with the length of its dimension.
    indices: Vec<(Expr, usize)>,
}

enum Expr {
    Number(i64),
    Read(Place),
    /// With the type of its operands.
    Binary(Box<Expr>, Operation, Scalar, Box<Expr>),
}

type Operation = fn(i64, i64) -> Option<i64>;

enum Statement {
    Assign(Place, Expr),
    Copy {
        to: Place,
        from: Place,
        cells: usize,
    },
    /// Gives the cell at this offset the address of the place.
    Bind(usize, Place),
    Call {
        block: usize,
        offset: usize,
    },
    If(Vec<(Expr, Vec<Statement>)>),
    Case(Expr, Vec<(i64, Vec<Statement>)>),
    While(Expr, Vec<Statement>),
    Repeat(Vec<Statement>, Expr),
    Exit,
    Return,
}

#[derive(Default)]
struct Block {
    name: String,
    is_program: bool,
    /// The name of the variable at each address.
    addresses: BTreeMap<String, String>,
    variables: BTreeMap<String, Variable>,
    /// The memory of a new instance, with the instances inside it.
    memory: Vec<i64>,
    body: Vec<Statement>,
}

/// A function block or a program, with its memory. Truth values are 0 and 1.
#[derive(Clone)]
pub struct Instance {
    blocks: Rc<[Block]>,
    block: usize,
    memory: Vec<i64>,
    texts: Rc<[String]>,
}

impl Instance {
    pub fn new(source: &str, name: &str) -> Self {
        let tokens = tokens(source);
        let (texts, blocks) = (tokens::texts(&tokens).into(), parse::blocks(tokens));
        let block = blocks.iter().position(|block| block.name == name.to_uppercase()).expect(name);
        Self { memory: blocks[block].memory.clone(), blocks: blocks.into(), block, texts }
    }

    /// Inputs that are not given keep their values.
    pub fn call(&mut self, inputs: &[(impl AsRef<str>, i64)]) {
        for (name, value) in inputs {
            let Variable { offset, section, .. } = *self.variable(name.as_ref());
            assert_eq!(section, Section::Input);
            self.memory[offset] = *value;
        }
        let mut frame = run::Frame { blocks: &self.blocks, memory: &mut self.memory, base: 0 };
        frame.run(&self.blocks[self.block].body);
    }

    pub fn get(&self, name: &str) -> i64 {
        self.memory[self.variable(name).offset]
    }

    pub fn text(&self, name: &str) -> &str {
        &self.texts[self.get(name) as usize]
    }

    pub fn array(&self, name: &str) -> &[i64] {
        let Variable { offset, r#type: Type::Array(_, lengths), .. } = self.variable(name) else {
            panic!("{name} is no array")
        };
        &self.memory[*offset..][..lengths.iter().product()]
    }

    /// The variables that begin so, in capitals.
    pub fn names(&self, prefix: &str) -> Vec<String> {
        let names = self.blocks[self.block].variables.keys();
        names.filter(|name| name.starts_with(prefix)).cloned().collect()
    }

    /// By its name, or by an address such as `%IX0.1`.
    fn variable(&self, name: &str) -> &Variable {
        let Block { addresses, variables, .. } = &self.blocks[self.block];
        variables.get(addresses.get(name).unwrap_or(&name.to_uppercase())).expect(name)
    }
}
