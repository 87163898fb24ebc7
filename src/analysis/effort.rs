//! What it took to solve a model, which sets the terms for trials of changed ones.

use crate::synth::Engine;

/// All in nominal nanoseconds. An engine that wins so long a race will win on parts of the model too.
const WORK_THAT_SETTLES_THE_ENGINE: u64 = 100_000_000;
const LEAST_WORK_FOR_A_TRIAL: u64 = 400_000_000;

#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// The one for the trials.
    pub engine: Engine,
    pub work: u64,
}

impl Effort {
    /// `winner` answered where `chosen` was asked for.
    pub fn new(chosen: Engine, winner: Engine, work: u64) -> Self {
        // Without some of its rules a model may have far more states than the explicit engine lists.
        let is_settled = work > WORK_THAT_SETTLES_THE_ENGINE && winner != Engine::Explicit;
        Self { engine: if is_settled { winner } else { chosen }, work }
    }

    /// Fewer rules make a larger game, so a trial is given up after this much work.
    pub fn patience(self) -> u64 {
        self.work.saturating_add(self.work / 2).max(LEAST_WORK_FOR_A_TRIAL)
    }
}
