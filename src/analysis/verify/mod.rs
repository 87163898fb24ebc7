//! The verdict of verification, for people.

mod report;

pub use crate::synth::verification::{
    Cause, Check, Counting, Failure, Mismatch, Property, Subject, Verdict, verify,
};
pub use report::{SYNTHESISE_AGAIN, no_kept_start, unlisted_events};
