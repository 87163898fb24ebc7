//! States as a few machine words, and moves as table look-ups on them.

mod kernel;
mod layout;
mod permits;
mod predicate;
mod rules;
mod state_set;
mod tables;

pub use kernel::{Kernel, Successors};

pub use predicate::Predicate;
pub use state_set::{StateSet, hash};

/// The words of one state. Hot loops are compiled for one word, for two, and for any number.
pub trait Words: Clone + AsRef<[u64]> + AsMut<[u64]> + Send + Sync {
    fn zeroed(width: usize) -> Self;

    /// `width`, as a constant where the type fixes it.
    fn width(width: usize) -> usize;

    /// `word`, in a form that needs no bounds check where the type fixes the width.
    fn position(word: u32) -> usize;

    #[inline(always)]
    fn word(&self, word: u32) -> u64 {
        self.as_ref()[Self::position(word)]
    }

    #[inline(always)]
    fn word_mut(&mut self, word: u32) -> &mut u64 {
        &mut self.as_mut()[Self::position(word)]
    }
}

impl<const N: usize> Words for [u64; N] {
    fn zeroed(_: usize) -> Self {
        [0; N]
    }

    #[inline(always)]
    fn width(_: usize) -> usize {
        N
    }

    #[inline(always)]
    fn position(word: u32) -> usize {
        word as usize % N
    }
}

impl Words for Vec<u64> {
    fn zeroed(width: usize) -> Self {
        vec![0; width]
    }

    #[inline(always)]
    fn width(width: usize) -> usize {
        width
    }

    #[inline(always)]
    fn position(word: u32) -> usize {
        word as usize
    }
}
