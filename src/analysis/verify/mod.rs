//! The verdict of verification, for people.

mod report;

pub use crate::synth::verification::{
    Cause, Check, Counting, Failure, Property, Subject, Verdict, verify,
};
pub use report::{SYNTHESISE_AGAIN, unlisted_events};
