//! Files that are written beside their place, and moved into it only when whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::signals;

/// The temporary files that exist; `None` once the process is ending.
static PENDING: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

/// Removed when dropped, unless it has been committed.
pub struct Staged {
    pub file: File,
    temporary: PathBuf,
    target: PathBuf,
}

impl Staged {
    /// An empty file, with the permissions of the one that it will replace.
    pub fn new(target: &Path) -> io::Result<Self> {
        signals::hold();
        let staged = {
            let mut pending = pending();
            let pending = pending.as_mut().ok_or(io::ErrorKind::Interrupted)?;
            let (file, temporary) = tempfile::Builder::new()
                .prefix(".tdes-")
                .make_in(folder(target), |path| File::create_new(path))?
                .keep()?;
            pending.push(temporary.clone());
            Self { file, temporary, target: target.into() }
        };
        if let Ok(old) = fs::metadata(target) {
            // Some file systems have no owners or permissions, and the content matters more.
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                drop(fchown(&staged.file, None, Some(old.gid())));
                drop(fchown(&staged.file, Some(old.uid()), None));
            }
            drop(staged.file.set_permissions(old.permissions()));
        }
        Ok(staged)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if let Some(pending) = pending().as_mut() {
            pending.retain(|path| *path != self.temporary);
            drop(fs::remove_file(&self.temporary));
        }
    }
}

/// Moves the files into place, with no signal or limit coming between them.
pub fn commit(files: &[Staged]) -> Result<(), (&Path, io::Error)> {
    let pending = pending();
    files.iter().try_for_each(|staged| {
        let moved = match *pending {
            Some(_) => fs::rename(&staged.temporary, &staged.target),
            None => Err(io::ErrorKind::Interrupted.into()),
        };
        moved.map_err(|error| (staged.target.as_path(), error))
    })
}

/// Removes every temporary file, and lets no other be made or committed.
pub fn abandon() {
    for path in pending().take().into_iter().flatten() {
        drop(fs::remove_file(path));
    }
}

/// The directory that holds the file.
pub fn folder(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn pending() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}
