//! A compiler for timed discrete-event systems.
#![allow(dead_code, unused_imports)]

mod analysis;
mod automaton;
mod budget;
mod check;
mod cli;
mod diagnostic;
mod emit;
#[cfg(fuzzing)]
pub mod fuzzing;
mod import;
mod lower;
mod lsp;
mod model;
mod source;
mod syntax;
mod synth;

#[doc(hidden)]
pub use cli::run as run_command_line;
