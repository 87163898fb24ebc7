//! Reading files and standard input.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::error::Error;
use crate::source::{Loader, MAX_SOURCE_BYTES};

/// Whether the path is `-`, which stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input.
pub fn name(path: &Path) -> &Path {
    if is_standard(path) { Path::new("<stdin>") } else { path }
}

/// A source file, or standard input for `-`. A larger one than [`MAX_SOURCE_BYTES`] is cut one
/// byte past that, which is enough to refuse it.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    read_up_to(path, MAX_SOURCE_BYTES as u64 + 1)
}

/// The first `most` bytes of a file, or of standard input for `-`.
pub fn read_up_to(path: &Path, most: u64) -> Result<Vec<u8>, Error> {
    let bytes = if is_standard(path) { take(io::stdin().lock(), most) } else { open(path, most) };
    bytes.map_err(|error| Error::read(name(path), error))
}

fn open(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    take(File::open(path)?, most)
}

fn take(reader: impl Read, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads included files from the file system.
pub struct Disk;

impl Loader for Disk {
    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.into())
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Opening a named pipe or a terminal would wait for ever.
        let kind = fs::metadata(path)?.file_type();
        if !kind.is_file() && !kind.is_dir() {
            return Err(io::Error::other("it is not a regular file"));
        }
        open(path, MAX_SOURCE_BYTES as u64 + 1)
    }
}
