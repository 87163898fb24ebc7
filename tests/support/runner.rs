//! Runs `tdes` in a temporary directory.

use std::ffi::OsStr;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files under a folder of the repository, relative to the repository.
pub fn files_under(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(root().join(&folder)).unwrap() {
        let path = folder.as_ref().join(entry.unwrap().file_name());
        files.extend(if root().join(&path).is_dir() { files_under(path) } else { vec![path] });
    }
    files.sort();
    files
}

/// The text of `examples/NAME.tdes`.
pub fn example(name: &str) -> String {
    fs::read_to_string(root().join(format!("examples/{name}.tdes"))).unwrap()
}

/// A directory that goes when this is dropped.
pub struct Workspace(TempDir);

impl Workspace {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A workspace that holds `model.tdes`.
    pub fn with_model(text: impl AsRef<[u8]>) -> Self {
        let workspace = Self::empty();
        workspace.write("model.tdes", text);
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in the directory, sorted.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `tdes` with these arguments, which are split at spaces.
    pub fn tdes(&self, arguments: &str) -> Run<'_> {
        self.program(env!("CARGO_BIN_EXE_tdes")).args(arguments.split_whitespace())
    }

    /// A shell script, in which `tdes` is the binary under test.
    pub fn shell(&self, script: &str) -> Run<'_> {
        let binaries = Path::new(env!("CARGO_BIN_EXE_tdes")).parent().unwrap().to_owned();
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let folders = [binaries].into_iter().chain(std::env::split_paths(&inherited));
        self.program("bash")
            .args(["-c", script])
            .env("PATH", std::env::join_paths(folders).unwrap())
    }

    /// Any other program, such as a C compiler.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Run<'_> {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("NO_COLOR");
        Run { workspace: self, command, stdin: Vec::new(), statuses: vec![0], may_warn: false }
    }
}

/// A command that is expected to exit with 0, unless told otherwise. Its standard error must stay
/// empty, except for the error message of a run that fails.
#[must_use]
pub struct Run<'a> {
    workspace: &'a Workspace,
    command: Command,
    stdin: Vec<u8>,
    statuses: Vec<i32>,
    may_warn: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run<'_> {
    /// More arguments, each taken whole.
    pub fn args(mut self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(arguments);
        self
    }

    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    pub fn stdin(self, content: impl AsRef<[u8]>) -> Self {
        Self { stdin: content.as_ref().into(), ..self }
    }

    pub fn exits(self, status: i32) -> Self {
        self.exits_any(&[status])
    }

    pub fn exits_any(self, statuses: &[i32]) -> Self {
        Self { statuses: statuses.into(), ..self }
    }

    /// Lets a run write to standard error although it reports no error.
    pub fn may_warn(self) -> Self {
        Self { may_warn: true, ..self }
    }

    /// For a test that talks to the running process.
    pub fn command(self) -> Command {
        self.command
    }

    /// Panics on an unexpected exit status or on stray standard error, and shows `model.tdes` then.
    #[track_caller]
    pub fn run(mut self) -> Outcome {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(&self.stdin).unwrap();
        stdin.rewind().unwrap();
        let command = self.command.stdin(stdin);
        let output = command.output().unwrap_or_else(|why| panic!("cannot run {command:?}: {why}"));
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        let (stdout, stderr) = (text(output.stdout), text(output.stderr));
        let reports_error = !output.status.success() && stderr.contains("error");
        let fault = match output.status.code().filter(|code| self.statuses.contains(code)) {
            None => format!("ended with {}, not {:?}", output.status, self.statuses),
            Some(status) if stderr.is_empty() || reports_error || self.may_warn => {
                return Outcome { status, stdout, stderr };
            }
            Some(_) => "wrote to standard error; `may_warn` allows that".into(),
        };
        let model = fs::read_to_string(self.workspace.path("model.tdes")).unwrap_or_default();
        panic!("{command:?}\n{fault}\n{stdout:.4000}\n{stderr:.4000}\n{model:.4000}");
    }

    /// Runs, and parses standard output.
    #[track_caller]
    pub fn json(self) -> Value {
        self.run().json()
    }
}

impl Outcome {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|why| panic!("{why}: {self:?}"))
    }

    /// Asserts that standard error holds the words.
    #[track_caller]
    pub fn complains(&self, words: &str) -> &Self {
        assert!(self.stderr.contains(words), "no {words:?} in:\n{}", self.stderr);
        self
    }

    /// Asserts that standard output holds the words.
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.stdout.contains(words), "no {words:?} in:\n{}", self.stdout);
        self
    }
}
