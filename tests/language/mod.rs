//! The language: what models mean, and what is said about those that are wrong.

mod diagnostics;
