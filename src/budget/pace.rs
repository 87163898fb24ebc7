//! Checks of a budget inside a tight loop.

use super::{Budget, Stop};

/// Checks a budget now and then, for loops whose steps are cheaper than reading the clock.
pub struct Pace<'a> {
    budget: &'a Budget,
    steps: u32,
}

impl<'a> Pace<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, steps: 0 }
    }

    pub fn step(&mut self) -> Result<(), Stop> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(4096) { self.budget.check() } else { Ok(()) }
    }
}
