//! The loader for front ends whose models are files.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::source::{Loader, MAX_SOURCE_BYTES};

/// One byte past the limit is enough to refuse a larger source.
pub const SOURCE_BYTES_READ: u64 = MAX_SOURCE_BYTES as u64 + 1;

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
        open(path, SOURCE_BYTES_READ)
    }
}

/// The first `most` bytes of a file.
pub fn open(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    take(File::open(path)?, most)
}

pub fn take(reader: impl Read, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The system's words, without its error number.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file or directory".into(),
        io::ErrorKind::IsADirectory => "it is a directory".into(),
        io::ErrorKind::PermissionDenied => "permission denied".into(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().into(),
    }
}
