//! `simulate` at its prompt: through a pipe, and on a terminal that tmux provides.

use std::thread::sleep;
use std::time::Duration;

use super::{ODD_NAMES, PRESS, printed_run};
use crate::support::{Outcome, Workspace};

fn converse(model: &str, lines: &str) -> Outcome {
    Workspace::with_model(model).tdes("simulate model.tdes").stdin(lines).may_warn().run()
}

#[test]
fn undo_and_reset_take_events_back() {
    let trace = |lines: &str| printed_run(&converse(PRESS, lines).stdout, "trace").to_owned();
    assert_eq!(trace("tick start\ntick\nundo\ntrace\n"), "tick start");
    assert_eq!(trace("tick start tick\nundo 2\noil\ntrace\n"), "tick oil");
    assert_eq!(trace("undo 7\nrandom 9\nreset\noil\ntrace\n"), "oil");
}

#[test]
fn a_mistake_is_explained_and_loses_nothing() {
    let outcome =
        converse(PRESS, "tick tick tick\nstrat\nundo x\nstart\nwhy start\ntrace\nquit\noil\n");
    outcome.complains("did you mean `start`?").complains("not a count");
    outcome.says("`why start` shows what would follow").says("`maintenance` is missed");
    assert!(outcome.stdout.trim_end().ends_with("trace: tick tick tick"));
}

#[test]
fn an_event_hides_the_command_of_its_name_unless_a_colon_comes_first() {
    let outcome = converse(ODD_NAMES, "tick\nundo\ntick\n:undo\ntrace\n");
    assert_eq!(printed_run(&outcome.stdout, "trace"), "tick undo");
}

/// A tmux server of the test's own.
struct Terminal(Workspace);

impl Terminal {
    fn tmux(&self, arguments: &[&str]) -> String {
        self.0
            .program("tmux")
            .args(["-S", "socket", "-f", "/dev/null"])
            .args(arguments)
            .run()
            .stdout
    }

    /// Waits until the last line with text on it is this one.
    fn await_line(&self, line: &str) -> String {
        let screen = || self.tmux(&["capture-pane", "-p"]);
        for _ in 0..1200 {
            let screen = screen();
            if screen.trim_end().ends_with(line) {
                return screen;
            }
            sleep(Duration::from_millis(50));
        }
        panic!("the screen does not end in {line:?}:\n{}", screen());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        drop(self.0.program("tmux").args(["-S", "socket", "kill-server"]).command().output());
    }
}

#[test]
fn a_terminal_gets_completion_and_history() {
    let terminal = Terminal(Workspace::with_model(PRESS));
    let tdes = env!("CARGO_BIN_EXE_tdes");
    terminal.tmux(&["new-session", "-d", "-x", "100", "-y", "60", tdes, "simulate", "model.tdes"]);
    terminal.await_line("\n>");
    terminal.tmux(&["send-keys", "ti", "Tab", " sta", "Tab"]);
    terminal.await_line("> tick start");
    terminal.tmux(&["send-keys", "Enter"]);
    assert!(terminal.await_line("\n>").contains("Busy"));
    terminal.tmux(&["send-keys", "Up"]);
    terminal.await_line("\n\n> tick start");
}
