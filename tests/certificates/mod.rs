//! Rules files: reading them, and `verify` and `simulate` under them.

mod files;
mod judge;
mod parse;
mod random;
mod written;
