//! Pictures of automata, laid out by Graphviz.

use std::io::{self, Read, Seek};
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

/// The automaton as SVG.
pub fn draw(automaton: &Automaton, name: &str, budget: &Budget) -> Result<Vec<u8>, Error> {
    if automaton.states() > MOST_STATES || automaton.transitions.len() > MOST_TRANSITIONS {
        return Err(Error::Limit(Stop::TooLarge {
            what: format!(
                "a picture of {} is too large to read: the limits are {MOST_STATES} and {MOST_TRANSITIONS}",
                automaton_size(automaton)
            ),
            advice: "try `--minimize` or a smaller model, or lay out `--emit dot` yourself".into(),
        }));
    }
    budget.enter("drawing");
    let drawn = lay_out(automaton, name, budget);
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
fn lay_out(automaton: &Automaton, name: &str, budget: &Budget) -> io::Result<Vec<u8>> {
    let mut graph = tempfile::tempfile()?;
    let (mut picture, mut complaints) = (tempfile::tempfile()?, tempfile::tempfile()?);
    dot::write(automaton, name, &mut graph)?;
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
