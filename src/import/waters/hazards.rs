//! Calculations that have no agreed result in some states, which the guards must rule out.

use super::Reader;
use crate::import::context::{Failure, Result, unsupported};
use crate::import::prover::Prover;
use crate::import::term::Term;
use crate::source::Span;

#[derive(Clone, Copy)]
pub enum Fault {
    Division,
    Remainder,
    Index,
}

impl Fault {
    pub fn refusal(self, span: Span) -> Failure {
        let (construct, help) = match self {
            Self::Division => {
                ("a division by what may be 0", "test the divisor first, as in `d != 0`")
            }
            Self::Remainder => (
                "the remainder of what may be negative",
                "tools differ on its sign; write `(x + n - 1) % n` for `(x - 1) % n`",
            ),
            Self::Index => {
                ("an index that may leave its array", "test the index first, as in `i < 3`")
            }
        };
        unsupported(span, construct, help)
    }
}

pub struct Hazard {
    /// Where the calculation is reached, and goes wrong.
    pub condition: Term,
    fault: Fault,
    span: Span,
}

impl Reader<'_, '_> {
    pub(super) fn note_hazard(&mut self, condition: Term, fault: Fault, span: Span) -> Result<()> {
        if condition != Term::FALSE {
            let condition = Term::all(self.assumed.iter().cloned().chain([condition]));
            self.context.spend(condition.size(), span)?;
            self.hazards.push(Hazard { condition, fault, span });
        }
        Ok(())
    }

    /// Reads what counts only where the condition holds.
    pub(super) fn assuming<T>(&mut self, condition: Term, read: impl FnOnce(&mut Self) -> T) -> T {
        self.assumed.push(condition);
        let result = read(self);
        self.assumed.pop();
        result
    }

    pub(super) fn rule_out_hazards(&mut self, prover: &mut Prover) -> Result<()> {
        for Hazard { condition, fault, span } in &self.hazards {
            if prover.may_hold(condition, &self.network, *span, self.context)? {
                return Err(fault.refusal(*span));
            }
        }
        Ok(())
    }
}
