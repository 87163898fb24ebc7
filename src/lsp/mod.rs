//! The language server.
//!
//! One thread reads frames, one answers them and checks the open models, and one explores in the
//! background. Each feature is a function from the [`state::ServerState`] to its reply.

// A `Uri` caches its parts in cells, but compares by its text alone.
#![allow(clippy::mutable_key_type)]

mod background;
mod client;
mod completion;
mod diagnostics;
mod files;
mod findings;
mod formatting;
mod hints;
mod hover;
mod inbox;
mod includers;
mod kinds;
mod navigation;
mod outline;
mod positions;
mod quick_fixes;
mod rename;
mod requests;
mod semantic_tokens;
mod server;
mod snapshot;
mod state;
mod threads;
mod transport;
mod uri;
mod workspace;

pub use server::{Ending, serve};
