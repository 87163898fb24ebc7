//! Runs statements.

use super::{Block, Expr, Place, Scalar, Statement};

pub struct Frame<'a> {
    pub blocks: &'a [Block],
    pub memory: &'a mut [i64],
    /// Where the running instance starts.
    pub base: usize,
}

#[derive(PartialEq, Eq)]
pub enum Flow {
    Next,
    Exit,
    Return,
}

impl Frame<'_> {
    pub fn run(&mut self, statements: &[Statement]) -> Flow {
        for statement in statements {
            match self.statement(statement) {
                Flow::Next => {}
                flow => return flow,
            }
        }
        Flow::Next
    }

    fn statement(&mut self, statement: &Statement) -> Flow {
        match statement {
            Statement::Assign(place, value) => self.memory[self.address(place)] = self.value(value),
            Statement::Copy { to, from, cells } => {
                let (to, from) = (self.address(to), self.address(from));
                self.memory.copy_within(from..from + cells, to);
            }
            Statement::Bind(offset, place) => {
                self.memory[self.base + offset] = self.address(place) as i64;
            }
            Statement::Call { block, offset } => {
                let (blocks, base) = (self.blocks, self.base + offset);
                Frame { blocks, memory: self.memory, base }.run(&blocks[*block].body);
            }
            Statement::If(arms) => {
                let arm = arms.iter().find(|(condition, _)| self.value(condition) == 1);
                return arm.map_or(Flow::Next, |(_, body)| self.run(body));
            }
            Statement::Case(subject, arms) => {
                let subject = self.value(subject);
                let arm = arms.iter().find(|(label, _)| *label == subject);
                return arm.map_or(Flow::Next, |(_, body)| self.run(body));
            }
            Statement::While(condition, body) => {
                return self.repeat(body, |frame, _| frame.value(condition) == 1);
            }
            Statement::Repeat(body, until) => {
                return self.repeat(body, |frame, round| round == 0 || frame.value(until) == 0);
            }
            Statement::Exit => return Flow::Exit,
            Statement::Return => return Flow::Return,
        }
        Flow::Next
    }

    fn repeat(&mut self, body: &[Statement], goes_on: impl Fn(&mut Self, i64) -> bool) -> Flow {
        for round in 0..100_000 {
            match if goes_on(self, round) { self.run(body) } else { Flow::Exit } {
                Flow::Next => {}
                Flow::Exit => return Flow::Next,
                Flow::Return => return Flow::Return,
            }
        }
        panic!("the watchdog ends a loop");
    }

    fn address(&self, place: &Place) -> usize {
        let cell = self.base + place.offset;
        let mut element = 0;
        for (index, length) in &place.indices {
            let index = self.value(index) as usize;
            assert!(index < *length, "an index is out of range");
            element = element * length + index;
        }
        element + if place.indirect { self.memory[cell] as usize } else { cell }
    }

    fn value(&self, expr: &Expr) -> i64 {
        match expr {
            Expr::Number(number) => *number,
            Expr::Read(place) => self.memory[self.address(place)],
            Expr::Binary(left, operation, scalar, right) => {
                let value = operation(self.value(left), self.value(right)).expect("bad arithmetic");
                match scalar {
                    Scalar::Int => i16::try_from(value).expect("an INT overflows").into(),
                    Scalar::Udint => u32::try_from(value).expect("a UDINT wraps too early").into(),
                    Scalar::Dint => i32::try_from(value).expect("a DINT overflows").into(),
                    Scalar::Time => value.rem_euclid(1 << 32),
                    _ => value,
                }
            }
        }
    }
}
