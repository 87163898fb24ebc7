//! The language server, through a protocol client and through Neovim, and the highlighters.

mod capabilities;
mod client;
mod completion;
mod diagnostics;
mod highlighters;
mod navigation;
mod neovim;
mod protocol;
mod rename;
mod synthesis;
mod text;
