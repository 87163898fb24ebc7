//! Counts the work on zones, and reports it to the budget now and then.

use super::zone::Zone;
use crate::budget::{Budget, Stop};

/// All in nominal nanoseconds.
const WORK_BETWEEN_REPORTS: u64 = 200_000;
const WORK_PER_COMPARISON: u64 = 6;
const WORK_PER_BOUND: u64 = 3;
const WORK_PER_ZONE: u64 = 40;

pub struct Meter {
    budget: Budget,
    unreported: u64,
    reported: u64,
}

impl Meter {
    pub fn new(budget: &Budget) -> Self {
        Self { budget: budget.clone(), unreported: 0, reported: 0 }
    }

    pub fn total(&self) -> u64 {
        self.reported + self.unreported
    }

    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.unreported += work;
        if self.unreported < WORK_BETWEEN_REPORTS {
            return Ok(());
        }
        self.reported += self.unreported;
        self.budget.spend(std::mem::take(&mut self.unreported))
    }

    /// So many pairs of zones were compared, which mostly ends at the first few bounds.
    #[inline]
    pub fn compared(&mut self, pairs: usize) -> Result<(), Stop> {
        self.spend(pairs as u64 * WORK_PER_COMPARISON)
    }

    /// A zone as large as this one was made.
    #[inline]
    pub fn built(&mut self, zone: &Zone) -> Result<(), Stop> {
        self.spend(WORK_PER_ZONE + (zone.size() * zone.size()) as u64 * WORK_PER_BOUND)
    }
}
