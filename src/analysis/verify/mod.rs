//! The verdict of verification, for people.

mod report;

pub use crate::synth::verification::{Cause, Check, Failure, Property, Subject, Verdict, verify};
