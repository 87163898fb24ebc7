//! Pictures, laid out by Graphviz.

use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::error::Error;
use crate::analysis::words::automaton_size;
use crate::automaton::Automaton;
use crate::budget::{Budget, Stop};
use crate::emit::dot;

/// Past these a picture is a tangle, and takes minutes to lay out.
const MOST_STATES: usize = 500;
const MOST_TRANSITIONS: usize = 1500;

static RUNNING: Mutex<Option<Child>> = Mutex::new(None);

/// How many states are looked at, to see early that even the minimal automaton is too large.
const STATES_PREVIEWED: usize = 20_000;

fn too_large(size: &str) -> Error {
    Error::Limit(Stop::TooLarge {
        what: format!(
            "a picture of {size} is too large to read: the limits are {MOST_STATES} and {MOST_TRANSITIONS}"
        ),
        advice: "try `--minimize` or a smaller model, or lay out `--emit dot` yourself; \
                 `tdes draw` shows the parts of a model of any size"
            .into(),
    })
}

/// Refuses a picture before its automaton is built. `beginning` gives so many of the first states.
pub fn refuse_early(
    minimize: bool,
    beginning: impl FnOnce(usize) -> Result<Automaton, Stop>,
) -> Result<(), Error> {
    let beginning = beginning(STATES_PREVIEWED)?;
    let is_cut = beginning.states() == STATES_PREVIEWED;
    if is_cut && (!minimize || beginning.surely_keeps_more_than(MOST_STATES)) {
        return Err(too_large(&format!("more than {MOST_STATES} states")));
    }
    Ok(())
}

/// The automaton as SVG.
pub fn draw(automaton: &Automaton, name: &str, budget: &Budget) -> Result<Vec<u8>, Error> {
    if automaton.states() > MOST_STATES || automaton.transitions.len() > MOST_TRANSITIONS {
        return Err(too_large(&automaton_size(automaton)));
    }
    svg(|out| dot::write(automaton, name, out), budget)
}

/// Lays out the graph that `write` gives.
pub fn svg(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    budget: &Budget,
) -> Result<Vec<u8>, Error> {
    budget.enter("drawing");
    let drawn = lay_out(write, budget);
    abandon();
    budget.check()?;
    drawn.map_err(|error| {
        Error::usage(
            format!("cannot draw the picture: {error}"),
            "`--emit svg` needs Graphviz (https://graphviz.org) on the PATH; `--emit dot` does not",
        )
    })
}

/// Ends Graphviz, if it is running.
pub fn abandon() {
    if let Some(mut child) = running().take() {
        drop(child.kill());
        drop(child.wait());
    }
}

/// Nameless files stand in for pipes, so that neither side can block the other.
fn lay_out(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    budget: &Budget,
) -> io::Result<Vec<u8>> {
    let mut graph = tempfile::tempfile()?;
    let (mut picture, mut complaints) = (tempfile::tempfile()?, tempfile::tempfile()?);
    write(&mut graph)?;
    graph.rewind()?;
    let mut command = Command::new("dot");
    command.arg("-Tsvg").stdin(graph).stdout(picture.try_clone()?).stderr(complaints.try_clone()?);
    *running() = Some(command.spawn().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other("the program `dot` was not found"),
        _ => error,
    })?);
    let status = loop {
        budget.check().map_err(io::Error::other)?;
        if let Some(status) = running().as_mut().ok_or(io::ErrorKind::Interrupted)?.try_wait()? {
            break status;
        }
        std::thread::sleep(Duration::from_millis(5));
    };
    let mut bytes = Vec::new();
    let result = if status.success() { &mut picture } else { &mut complaints };
    result.rewind()?;
    result.read_to_end(&mut bytes)?;
    if !status.success() {
        let said = String::from_utf8_lossy(&bytes);
        return Err(io::Error::other(format!("`dot` failed ({status}): {}", said.trim())));
    }
    Ok(bytes)
}

fn running() -> MutexGuard<'static, Option<Child>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}
