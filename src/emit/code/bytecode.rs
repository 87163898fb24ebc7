//! Expressions as rows of instructions over a few registers. Jumps only go forward.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::describe;
use super::storage::Storage;
use super::table::{Kind, Table};
use crate::lower::{System, Timer};
use crate::model::{Atom, Enumeration, Expr, Extremum, Interval, Operator, Selection};

/// The instructions that every program knows. Each one's code is its position.
pub const BASIC: [&str; 7] = ["END", "NUMBER", "READ", "IS", "NOT", "AND", "OR"];

/// The column that holds the row to go to.
const OPERAND: usize = 2;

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

/// The codes of the two instructions that only a selection needs.
#[derive(Clone, Copy, serde::Serialize)]
pub struct Jumps {
    /// Passes over as many rows as its register says.
    pub skip: i64,
    /// Loads its number, and goes to a row.
    pub case: i64,
}

// The binary instructions are numbered after the basic ones, in this order, and the jumps last.
const COMPARISONS: i64 = 6;
const OPERATORS: i64 = 5;
const EXTREMA: i64 = 2;
const FIRST_JUMP: i64 = BASIC.len() as i64 + COMPARISONS + OPERATORS + EXTREMA;
pub const JUMPS: Jumps = Jumps { skip: FIRST_JUMP, case: FIRST_JUMP + 1 };

pub struct Bytecode<'a> {
    system: &'a System,
    storage: &'a Storage,
    starts: FxHashMap<(Expr, Option<Vec<String>>), i64>,
    pub table: Table,
    pub registers: i64,
    /// Those in use, by code. Leaving out the rest spares a small processor its division routine.
    pub binaries: BTreeMap<i64, Binary>,
    pub jumps: Option<Jumps>,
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
        let mut bytecode = Self {
            system,
            storage,
            starts,
            table,
            registers: 1,
            binaries,
            jumps: None,
            magnitude: 1,
        };
        // The templates know that expression 0 always holds.
        bytecode.add(&Expr::TRUE);
        bytecode
    }

    /// The row where the expression starts.
    pub fn add(&mut self, expr: &Expr) -> i64 {
        self.add_value(expr, None)
    }

    /// `names` is its type, if that is an enum.
    pub fn add_value(&mut self, expr: &Expr, names: Option<&Enumeration>) -> i64 {
        let key = (expr.clone(), names.map(|names| names.values.clone()));
        if let Some(&start) = self.starts.get(&key) {
            return start;
        }
        let start = self.table.end();
        self.starts.insert(key, start);
        self.compile_value(expr, names, 0);
        self.table.push([Basic::End as i64, 0, 0, 0], "end");
        start
    }

    /// Leaves the value in register `slot`, and returns what it can be.
    fn compile(&mut self, expr: &Expr, slot: i64) -> Interval {
        self.compile_value(expr, None, slot)
    }

    fn compile_value(&mut self, expr: &Expr, names: Option<&Enumeration>, slot: i64) -> Interval {
        let model = &*self.system.model;
        self.registers = self.registers.max(slot + 1);
        let values = match expr {
            Expr::Constant(value) => {
                let note = describe::value(model, expr, names);
                self.table.push([Basic::Number as i64, slot, 0, *value], note);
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
                let names =
                    [left, right].into_iter().find_map(|it| describe::enumeration(model, it));
                self.compile_value(left, names, slot);
                self.compile_value(right, names, slot + 1);
                let (name, symbol) = describe::comparison(*how);
                self.binary(*how as i64, Binary { name, symbol, compares: true }, slot);
                Interval::TRUTH
            }
            Expr::Arithmetic(first, rest) => {
                let first = self.compile(first, slot);
                rest.iter().fold(first, |left, (how, term)| self.arithmetic(left, *how, term, slot))
            }
            Expr::Extreme(which, terms) => {
                let first = self.compile(&terms[0], slot);
                terms[1..].iter().fold(first, |left, term| self.extreme(left, *which, term, slot))
            }
            Expr::Select(selection) => self.selection(selection, names, slot),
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
            Atom::Gate(_) => unreachable!("no model reads a gate"),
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
        let right = self.compile(term, slot + 1);
        let (name, symbol) = describe::operator(how);
        self.binary(COMPARISONS + how as i64, Binary { name, symbol, compares: false }, slot);
        self.make_room(left.apply_guarded(how, right).expect("checking rules out overflow"))
    }

    fn extreme(&mut self, left: Interval, which: Extremum, term: &Expr, slot: i64) -> Interval {
        let right = self.compile(term, slot + 1);
        let (name, symbol) = describe::extremum(which);
        let number = COMPARISONS + OPERATORS + which as i64;
        self.binary(number, Binary { name, symbol, compares: false }, slot);
        left.extreme(which, right)
    }

    /// A skip into a list with one row for each case, so the time does not grow with their number.
    /// The row of a constant loads it, and that of any other case goes to its instructions.
    fn selection(
        &mut self,
        selection: &Selection,
        names: Option<&Enumeration>,
        slot: i64,
    ) -> Interval {
        let mut index = self.compile(&selection.index, slot);
        let (first, cases) = selection.cases_within(index);
        let last = first + (cases.len() as i64 - 1);
        if index.min < first {
            index = self.extreme(index, Extremum::Max, &Expr::Constant(first), slot);
        }
        if index.max > last {
            index = self.extreme(index, Extremum::Min, &Expr::Constant(last), slot);
        }
        if first != 0 {
            self.arithmetic(index, Operator::Subtract, &Expr::Constant(first), slot);
        }
        self.jumps = Some(JUMPS);
        let table = selection.table.as_ref().map_or("if", |table| &table.written);
        self.table.push([JUMPS.skip, slot, 0, 0], table);
        let list = self.table.rows.len();
        for (position, case) in (0..).zip(cases) {
            let note = match case {
                Expr::Constant(_) => {
                    format!(": {}", describe::value(&self.system.model, case, names))
                }
                _ => String::new(),
            };
            let label = match (&selection.table, first + position) {
                (Some(_), index) => format!("entry {index}"),
                (None, truth) => if truth == 0 { "else" } else { "then" }.to_owned(),
            };
            self.table.push([JUMPS.case, slot, 0, case.constant().unwrap_or(0)], label + &note);
        }
        let (mut exits, mut values) = (Vec::new(), None);
        for (row, case) in (list..).zip(cases) {
            let range = if let Some(value) = case.constant() {
                exits.push(row);
                Interval::point(value)
            } else {
                self.table.rows[row].cells[OPERAND] = self.table.end();
                let range = self.compile_value(case, names, slot);
                // The number goes to a spare register.
                self.registers = self.registers.max(slot + 2);
                exits.push(self.table.rows.len());
                self.table.push([JUMPS.case, slot + 1, 0, 0], format!("end of {table}"));
                range
            };
            values = Some(range.hull(values.unwrap_or(range)));
        }
        let end = self.table.end();
        exits.into_iter().for_each(|row| self.table.rows[row].cells[OPERAND] = end);
        values.expect("a selection has a case")
    }

    fn binary(&mut self, number: i64, binary: Binary, slot: i64) {
        let code = BASIC.len() as i64 + number;
        self.binaries.insert(code, binary);
        self.table.push([code, slot, 0, 0], binary.symbol);
    }
}
