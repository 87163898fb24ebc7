//! Rules files: reading them, and `verify` and `simulate` under them.

mod judge;
mod random;
