//! One file for each output format.

pub mod chart;
pub mod code;
pub mod faudes;
pub mod tct;
