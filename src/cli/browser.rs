//! Opens a file in the user's browser.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

/// A program that still runs after this long is taken to be showing the file.
const PATIENCE: Duration = Duration::from_millis(1500);
const POLL: Duration = Duration::from_millis(10);

/// Tries the commands of `BROWSER`, or without that the platform's openers. False if all fail.
pub fn open(file: &Path) -> bool {
    let commands = match env::var_os("BROWSER").filter(|list| !list.is_empty()) {
        Some(list) => env::split_paths(&list).filter_map(|it| command(&it, file)).collect(),
        None => open::commands(file),
    };
    commands.into_iter().any(starts)
}

/// An entry is the path of a program, or else words. The file comes last, or in place of `%s`.
fn command(entry: &Path, file: &Path) -> Option<Command> {
    let words: Vec<OsString> = match entry.is_file() {
        true => vec![entry.into()],
        false => entry.to_string_lossy().split_whitespace().map(OsString::from).collect(),
    };
    let (program, arguments) = words.split_first()?;
    let (mut command, mut is_placed) = (Command::new(program), false);
    for word in arguments {
        match word.to_str().and_then(|word| word.split_once("%s")) {
            Some((before, after)) => {
                command.arg(OsString::from_iter([
                    before.as_ref(),
                    file.as_os_str(),
                    after.as_ref(),
                ]));
                is_placed = true;
            }
            None => drop(command.arg(word)),
        }
    }
    command.args((!is_placed).then_some(file));
    Some(command)
}

fn starts(mut command: Command) -> bool {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let (Ok(mut child), began) = (command.spawn(), Instant::now()) else { return false };
    while began.elapsed() < PATIENCE {
        match child.try_wait() {
            Ok(None) => thread::sleep(POLL),
            ended => return ended.is_ok_and(|status| status.is_some_and(|it| it.success())),
        }
    }
    true
}
