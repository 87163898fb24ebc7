//! Colour, messages on standard error, and the progress bar that shares it with them.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use clap::ColorChoice;
use indicatif::ProgressBar;

use crate::diagnostic::Diagnostic;
use crate::source::Sources;

static COLOUR: OnceLock<ColorChoice> = OnceLock::new();
static PROGRESS: Mutex<Progress> = Mutex::new(Progress::NotYet);

enum Progress {
    NotYet,
    Shown(ProgressBar),
    Ended,
}

pub fn choose_colour(choice: ColorChoice) {
    COLOUR.get_or_init(|| choice);
}

pub fn stdout_colour() -> bool {
    colour_on(&io::stdout())
}

pub fn stderr_colour() -> bool {
    colour_on(&io::stderr())
}

fn colour_on(stream: &impl IsTerminal) -> bool {
    match COLOUR.get() {
        Some(ColorChoice::Always) => true,
        Some(ColorChoice::Never) => false,
        _ => capable(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
    }
}

fn capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Writes to standard error. Where that fails there is nowhere left to say so.
pub fn tell(text: &str) {
    let write = || drop(io::stderr().write_all(text.as_bytes()));
    if let Progress::Shown(bar) = &*progress() {
        return bar.suspend(write);
    }
    // A full pipe can block this, so the lock must be free for Ctrl-C to get through.
    write();
}

/// Writes diagnostics to standard error.
pub fn report(diagnostics: &[Diagnostic], sources: &Sources) {
    let colour = stderr_colour();
    for diagnostic in diagnostics {
        tell(&diagnostic.render(sources, colour));
    }
}

/// Draws the progress bar, if standard error is a terminal and no result has been printed.
pub fn show_progress(message: String) {
    let mut progress = progress();
    if matches!(*progress, Progress::NotYet) {
        *progress = match capable(&io::stderr()) {
            true => Progress::Shown(ProgressBar::new_spinner()),
            false => Progress::Ended,
        };
    }
    if let Progress::Shown(bar) = &*progress {
        bar.set_message(message);
        bar.tick();
    }
}

/// Wipes the progress bar for good.
pub fn end_progress() {
    if let Progress::Shown(bar) = std::mem::replace(&mut *progress(), Progress::Ended) {
        bar.finish_and_clear();
    }
}

fn progress() -> MutexGuard<'static, Progress> {
    PROGRESS.lock().unwrap_or_else(PoisonError::into_inner)
}
