//! Reading files and standard input.

use std::io;
use std::path::Path;

use super::error::Error;
use crate::compiler::disk::{SOURCE_BYTES_READ, open, take};

/// Whether the path is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input.
pub fn name(path: &Path) -> &Path {
    if is_standard(path) { Path::new("<stdin>") } else { path }
}

/// A source file, or standard input for `-`. One that is too large is cut just past the limit.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    read_up_to(path, SOURCE_BYTES_READ)
}

/// The first `most` bytes of a file, or of standard input for `-`.
pub fn read_up_to(path: &Path, most: u64) -> Result<Vec<u8>, Error> {
    let bytes = if is_standard(path) { take(io::stdin().lock(), most) } else { open(path, most) };
    bytes.map_err(|error| Error::read(name(path), error))
}
