//! Expressions as rows of instructions over a few registers. Jumps only go forward.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::describe;
use super::storage::Storage;
use super::table::{Kind, Table};
use crate::lower::{System, Timer};
use crate::model::{Atom, Expr, Interval, Operator};

/// The instructions that every program knows. Each one's code is its position.
pub const BASIC: [&str; 7] = ["END", "NUMBER", "READ", "IS", "NOT", "AND", "OR"];

#[derive(Clone, Copy)]
enum Basic {
    End,
    Number,
    Read,
    Is,
    Not,
    And,
    Or,
}

/// An instruction that combines two registers.
#[derive(Clone, Copy, serde::Serialize)]
pub struct Binary {
    pub name: &'static str,
    /// As the model writes it.
    pub symbol: &'static str,
    pub compares: bool,
}

pub struct Bytecode<'a> {
    system: &'a System,
    storage: &'a Storage,
    starts: FxHashMap<&'a Expr, i64>,
    pub table: Table,
    pub registers: i64,
    /// Those in use, by code. Leaving out the rest spares a small processor its division routine.
    pub binaries: BTreeMap<i64, Binary>,
    /// No value on the way to a result is further from 0 than this.
    pub magnitude: u64,
}

impl<'a> Bytecode<'a> {
    pub fn new(system: &'a System, storage: &'a Storage) -> Self {
        let table = Table::new(
            ("instructions", "instruction"),
            "An expression is known by its first row, and runs to the next END.",
            &[
                ("op", Kind::Index, "what to do"),
                ("slot", Kind::Index, "the register that it works on"),
                ("operand", Kind::Index, "the field to read, or the row to skip to"),
                ("number", Kind::Value, "the constant to load, add or compare with"),
            ],
        );
        let (starts, binaries) = Default::default();
        let mut bytecode =
            Self { system, storage, starts, table, registers: 1, binaries, magnitude: 1 };
        // The templates know that expression 0 always holds.
        bytecode.add(&Expr::TRUE);
        bytecode
    }

    /// The row where the expression starts.
    pub fn add(&mut self, expr: &'a Expr) -> i64 {
        if let Some(&start) = self.starts.get(expr) {
            return start;
        }
        let start = self.table.end();
        self.starts.insert(expr, start);
        self.compile(expr, 0);
        self.table.push([Basic::End as i64, 0, 0, 0], "end");
        start
    }

    /// Leaves the value in register `slot`, and returns what it can be.
    fn compile(&mut self, expr: &Expr, slot: i64) -> Interval {
        self.registers = self.registers.max(slot + 1);
        let values = match expr {
            Expr::Constant(value) => {
                self.table.push([Basic::Number as i64, slot, 0, *value], value.to_string());
                Interval { min: *value, max: *value }
            }
            Expr::Atom(atom) => self.atom(*atom, slot),
            Expr::Not(inner) => {
                self.compile(inner, slot);
                self.table.push([Basic::Not as i64, slot, 0, 0], "not");
                Interval::TRUTH
            }
            Expr::And(terms) | Expr::Or(terms) => {
                let all = matches!(expr, Expr::And(_));
                self.junction(all, terms, slot, |bytecode, term| {
                    bytecode.compile(term, slot);
                })
            }
            Expr::Compare(left, how, right) => {
                self.compile(left, slot);
                self.compile(right, slot + 1);
                let (name, symbol) = describe::comparison(*how);
                self.binary(*how as i64, Binary { name, symbol, compares: true }, slot);
                Interval::TRUTH
            }
            Expr::Arithmetic(first, rest) => {
                let first = self.compile(first, slot);
                rest.iter().fold(first, |left, (how, term)| self.arithmetic(left, *how, term, slot))
            }
        };
        self.make_room(values)
    }

    fn make_room(&mut self, values: Interval) -> Interval {
        let magnitude = values.min.unsigned_abs().max(values.max.unsigned_abs());
        self.magnitude = self.magnitude.max(magnitude);
        values
    }

    fn atom(&mut self, atom: Atom, slot: i64) -> Interval {
        let (system, storage) = (self.system, self.storage);
        let model = &system.model;
        let (op, field, number, values) = match atom {
            Atom::At(id, state) => {
                (Basic::Is, system.location_field(id), state.0.into(), Interval::TRUTH)
            }
            Atom::Waiting(id) => (Basic::Is, system.waiting_field(id), 1, Interval::TRUTH),
            Atom::Dwelt(id) => {
                let field = system.timer_field(Timer::Dwell(id));
                (Basic::Is, field, system.fields[field].max.into(), Interval::TRUTH)
            }
            Atom::Variable(id) => {
                (Basic::Read, system.variable_field(id), model[id].min.into(), model[id].range())
            }
            Atom::Fresh => {
                let timers = model.event_ids().map(|event| system.elapsed_field(event));
                let timers: Vec<_> = timers.filter(|&field| system.fields[field].max > 0).collect();
                return self.junction(true, &timers, slot, |bytecode, &field| {
                    let note = format!("{} is 0", describe::field(system, field));
                    bytecode.table.push([Basic::Is as i64, slot, storage.position(field), 0], note);
                });
            }
        };
        let cells = [op as i64, slot, storage.position(field), number];
        self.table.push(cells, describe::atom(model, atom));
        values
    }

    /// After each term but the last, skips the rest if that term settles the answer.
    fn junction<T>(
        &mut self,
        all: bool,
        terms: &[T],
        slot: i64,
        compile: impl Fn(&mut Self, &T),
    ) -> Interval {
        let Some((last, others)) = terms.split_last() else {
            return self.compile(&Expr::Constant(all.into()), slot);
        };
        let (op, word) = if all { (Basic::And, "and") } else { (Basic::Or, "or") };
        let mut skips = Vec::new();
        for term in others {
            compile(self, term);
            skips.push(self.table.rows.len());
            self.table.push([], word);
        }
        compile(self, last);
        let end = self.table.end();
        for skip in skips {
            self.table.rows[skip].cells = vec![op as i64, slot, end, 0];
        }
        Interval::TRUTH
    }

    fn arithmetic(&mut self, left: Interval, how: Operator, term: &Expr, slot: i64) -> Interval {
        const COMPARISONS: i64 = 6;
        let right = self.compile(term, slot + 1);
        let (name, symbol) = describe::operator(how);
        self.binary(COMPARISONS + how as i64, Binary { name, symbol, compares: false }, slot);
        self.make_room(
            left.apply(how, right).expect("checking rules out overflow and division by 0"),
        )
    }

    fn binary(&mut self, number: i64, binary: Binary, slot: i64) {
        let code = BASIC.len() as i64 + number;
        self.binaries.insert(code, binary);
        self.table.push([code, slot, 0, 0], binary.symbol);
    }
}
