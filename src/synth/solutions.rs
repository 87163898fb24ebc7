//! The winning sets of earlier bounds, from which a game starts on tighter ones.

use crate::lower::{Bounds, no_looser};

/// Bounds that had a supervisor, each with what was won. The latest comes last.
#[derive(Clone)]
pub struct Solutions<Winning, const MOST_KEPT: usize = 8>(Vec<(Bounds, Winning)>);

impl<Winning, const MOST_KEPT: usize> Default for Solutions<Winning, MOST_KEPT> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<Winning, const MOST_KEPT: usize> Solutions<Winning, MOST_KEPT> {
    /// What was won at just these bounds, which then are the latest.
    pub fn recall(&mut self, bounds: &[Option<u32>]) -> Option<&Winning> {
        let place = self.0.iter().position(|(solved, _)| solved == bounds)?;
        self.0[place..].rotate_left(1);
        self.latest().map(|(_, winning)| winning)
    }

    pub fn latest(&self) -> Option<&(Bounds, Winning)> {
        self.0.last()
    }

    /// Tighter bounds can only shrink a winning set, so one for looser bounds is a valid start.
    pub fn looser_than(&self, bounds: &[Option<u32>]) -> Option<&(Bounds, Winning)> {
        self.0.iter().rfind(|(solved, _)| no_looser(bounds, solved))
    }

    /// The oldest stays, since it is mostly for the bounds as written, which all trials tighten.
    pub fn add(&mut self, bounds: &[Option<u32>], winning: Winning) {
        if self.0.len() == MOST_KEPT {
            self.0.remove(1);
        }
        self.0.push((bounds.to_vec(), winning));
    }
}
