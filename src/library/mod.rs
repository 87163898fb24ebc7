//! The public interface. All of it must keep working in every later release, so it stays small.

mod compiler;
mod error;
mod limits;
mod model;
mod simulator;
mod supervisor;

pub use compiler::{Compiler, compile};
pub use error::{Error, ErrorKind};
pub use limits::Limits;
pub use model::Model;
pub use simulator::Simulator;
pub use supervisor::Supervisor;
