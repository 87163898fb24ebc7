//! What the tests share: a way to run the real binary, and seeded random models.

mod runner;

pub use runner::{Outcome, Run, Workspace, example, root};
