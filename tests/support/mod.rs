//! What the tests share: a way to run the real binary, and seeded random models.

pub mod description;
mod dfa;
pub mod random;
pub mod rules;
mod runner;
mod text;

pub use description::Description;
pub use dfa::Dfa;
pub use runner::{Outcome, Run, Workspace, example, files_under, root};
