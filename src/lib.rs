//! A compiler for timed discrete-event systems. It synthesises the most permissive supervisor that
//! keeps every rule of a model and meets every deadline.
//!
//! ```
//! let source = "
//!     event start in [1, inf] prohibitible forcible;
//!     event finish in [2, 4];
//!     plant Press {
//!         activity Idle initial { start -> Busy; }
//!         activity Busy { finish -> Idle; }
//!     }
//!     require leave Press.Idle within 3 ticks;";
//! let model = tdes::compile("press.tdes", source)?;
//! let supervisor = model.synthesise()?.expect("the press can be started in time");
//! assert_eq!(supervisor.states(), "7");
//! assert!(supervisor.emit(tdes::Format::C)?.contains("sup_step"));
//!
//! assert_eq!(model.bounds()?.deadlines[0].tightest, Some(1));
//! assert!(!model.verify()?.holds, "left alone, the press may idle for ever");
//! let mut run = supervisor.simulator();
//! run.run("tick*3")?;
//! assert_eq!(run.forced(), ["start"]);
//! # Ok::<(), tdes::Error>(())
//! ```
//!
//! A [`Compiler`] adds settings, an [`Engine`] and [`Limits`]. Each analysis gives a [report].

// Without a front end, what only it calls is unused. The default build finds code that is truly dead.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

mod analysis;
mod automaton;
mod budget;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod compiler;
mod diagnostic;
mod emit;
#[cfg(fuzzing)]
pub mod fuzzing;
mod import;
mod library;
mod lower;
#[cfg(feature = "lsp")]
mod lsp;
mod model;
#[cfg(feature = "python")]
mod python;
mod source;
mod syntax;
mod synth;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use compiler::{Format, report};
pub use library::{Compiler, Error, ErrorKind, Limits, Model, Simulator, Supervisor, compile};
pub use synth::{Engine, Policy};
