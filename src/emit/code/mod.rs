//! The supervisor as code.
