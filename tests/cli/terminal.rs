//! Colour and the progress bar appear on a terminal, and only there.

use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::ptr::null_mut;

use super::{ENDLESS, with_a_warning};
use crate::support::{Run, Workspace, example};

const ESCAPE: &str = "\x1b[";

/// What the run writes to standard error, when that is a terminal.
fn on_terminal(run: Run) -> String {
    on_terminal_until(run, |_| false)
}

/// Ends the run by a signal once `enough` has been shown.
fn on_terminal_until(run: Run, enough: impl Fn(&str) -> bool) -> String {
    let (mut screen, mut device) = (0, 0);
    // SAFETY: the null arguments are optional, and each new descriptor gets one owner.
    let (mut screen, device) = unsafe {
        assert_eq!(libc::openpty(&mut screen, &mut device, null_mut(), null_mut(), null_mut()), 0);
        for descriptor in [screen, device] {
            libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
        }
        (File::from_raw_fd(screen), File::from_raw_fd(device))
    };
    let mut child = run.env("TERM", "xterm").command().stderr(device).spawn().unwrap();
    let (mut shown, mut chunk) = (Vec::new(), [0; 1024]);
    // Linux reports the end of a terminal's output as an error.
    while let Ok(length @ 1..) = screen.read(&mut chunk) {
        shown.extend(&chunk[..length]);
        if enough(&String::from_utf8_lossy(&shown)) {
            // SAFETY: the child has not been waited for, so the id is still its own.
            unsafe { libc::kill(child.id() as i32, libc::SIGTERM) };
        }
    }
    child.wait().unwrap();
    String::from_utf8(shown).unwrap()
}

#[test]
fn colour_follows_the_terminal_the_flag_and_no_color() {
    let workspace = Workspace::with_model(with_a_warning());
    for arguments in ["check model.tdes", "check missing.tdes"] {
        let run = || workspace.tdes(arguments).exits_any(&[0, 2]);
        assert!(!run().may_warn().run().stderr.contains(ESCAPE));
        assert!(
            run()
                .args(["--color", "always"])
                .env("NO_COLOR", "1")
                .may_warn()
                .run()
                .stderr
                .contains(ESCAPE)
        );
        assert!(on_terminal(run()).contains(ESCAPE));
        assert!(!on_terminal(run().env("NO_COLOR", "1")).contains(ESCAPE));
        assert!(!on_terminal(run().args(["--color", "never"])).contains(ESCAPE));
    }
}

#[test]
fn a_long_run_shows_its_progress_and_wipes_it() {
    let workspace = Workspace::with_model(example("line"));
    let run = |seconds| workspace.tdes(ENDLESS).args(["--timeout", seconds]);
    let shown = on_terminal_until(run("60"), |shown| shown.contains(" states/s, "));
    assert!(shown.contains(" states/s, ") && shown.contains(" MB, "), "{shown}");
    assert!(shown.ends_with("\x1b[2K"), "{shown:?}");
    assert!(run("1").exits(4).run().stderr.starts_with("error: the time limit"));
}

#[test]
fn a_file_name_cannot_command_the_terminal() {
    let outcome = Workspace::empty().tdes("check").args(["a\x1b[2J.tdes"]).exits(2).run();
    outcome.complains("a\\u{1b}[2J.tdes");
}
