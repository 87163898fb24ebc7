//! Results, on standard output or in files that are replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::error::Error;
use super::staging::{self, Staged};
use super::{input, terminal};

/// Prints a result. A closed pipe is no failure, so the exit status still gives the answer.
pub fn print(text: &str) -> Result<(), Error> {
    match Destination::Stdout.write(|out| out.write_all(text.as_bytes())) {
        Err(Error::ClosedPipe) => Ok(()),
        other => other,
    }
}

pub fn print_json(report: &impl serde::Serialize) -> Result<(), Error> {
    print(&crate::compiler::report::json(report))
}

pub enum Destination {
    Stdout,
    /// A device or a pipe, which can only be written in place.
    Stream(PathBuf),
    /// A regular file, past any symbolic links. It need not exist.
    File(PathBuf),
}

impl Destination {
    /// Where `-o` leads; standard output for none or `-`. Refuses each of `inputs`, and what
    /// plainly cannot be written, so call it before long work.
    pub fn new(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self, Error> {
        let standard = |path: &Path| input::is_standard(path) || path == Path::new("/dev/stdout");
        let Some(path) = path.filter(|path| !standard(path)) else {
            return Ok(Self::Stdout);
        };
        if path.is_file() && inputs.iter().any(|input| same_regular_file(input, path)) {
            return Err(Error::usage(
                format!("`{}` is an input, and would be overwritten", path.display()),
                "choose another name for the output",
            ));
        }
        Self::locate(path).map_err(|error| Error::write(path, error))
    }

    fn locate(path: &Path) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            // These name a file that the shell has open, and would lose if it were replaced.
            Ok(found)
                if !found.is_file() || path.starts_with("/dev/fd") || path == "/dev/stderr" =>
            {
                Ok(Self::Stream(path.into()))
            }
            Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ if path.to_string_lossy().ends_with(std::path::is_separator) => {
                Err(io::ErrorKind::IsADirectory.into())
            }
            _ => {
                // A loop of links has failed above.
                let mut target = path.to_owned();
                while let Ok(next) = fs::read_link(&target) {
                    target = staging::folder(&target).join(next);
                }
                let folder = staging::folder(&target);
                if !folder.is_dir() {
                    let complaint = format!("there is no directory `{}`", folder.display());
                    return Err(io::Error::other(complaint));
                }
                Ok(Self::File(target))
            }
        }
    }

    /// Writes through a buffer. A file changes only if `content` succeeds.
    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        commit(self.stage(content)?.as_slice())
    }

    /// Writes files that belong together. None changes until all are whole.
    pub fn write_together(files: &[(&Self, impl AsRef<[u8]>)]) -> Result<(), Error> {
        let mut staged = Vec::new();
        for (destination, content) in files {
            staged.extend(destination.stage(|out| out.write_all(content.as_ref()))?);
        }
        commit(&staged)
    }

    fn stage(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Option<Staged>, Error> {
        let send = |sink: &mut dyn Write| {
            let mut buffer = BufWriter::with_capacity(1 << 16, sink);
            content(&mut buffer).and_then(|()| buffer.flush())
        };
        let written = match self {
            Self::Stdout => {
                terminal::end_progress();
                send(&mut io::stdout().lock()).map(|()| None)
            }
            Self::Stream(path) => {
                terminal::end_progress();
                File::options()
                    .append(true)
                    .open(path)
                    .and_then(|mut file| send(&mut file))
                    .map(|()| None)
            }
            Self::File(path) => Staged::new(path).and_then(|mut staged| {
                send(&mut staged.file)?;
                staged.file.sync_all()?;
                Ok(Some(staged))
            }),
        };
        written.map_err(|error| Error::write(self.name(), error))
    }

    fn name(&self) -> &Path {
        match self {
            Self::Stdout => Path::new("<stdout>"),
            Self::Stream(path) | Self::File(path) => path,
        }
    }
}

fn commit(files: &[Staged]) -> Result<(), Error> {
    staging::commit(files).map_err(|(path, error)| Error::write(path, error))
}

fn same_regular_file(input: &Path, output: &Path) -> bool {
    let input = if input::is_standard(input) {
        Handle::stdin()
    } else if input.is_file() {
        Handle::from_path(input)
    } else {
        return false;
    };
    matches!((input, Handle::from_path(output)), (Ok(input), Ok(output)) if input == output)
}
