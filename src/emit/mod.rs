//! One file for each output format.

pub mod chart;
pub mod code;
pub mod dot;
pub mod faudes;
pub mod html;
pub mod json;
pub mod plcopen;
pub mod rules;
pub mod tct;
