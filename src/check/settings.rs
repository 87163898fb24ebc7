//! Constants that are given from outside the model.

use crate::source::FileId;

/// A constant given from outside, as in `--set N=30`.
#[derive(Clone, Debug)]
pub struct Setting {
    pub name: String,
    pub value: String,
}

/// Stands for the value of a `--set`, which is in no file.
pub const SETTING_FILE: FileId = FileId(u32::MAX);
