//! Output to what only Unix has: links, modes, devices and named pipes, and under signals.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::time::Duration;

use super::{ENDLESS, GOOD};
use crate::support::{Workspace, example};

fn mode(workspace: &Workspace, name: &str) -> u32 {
    fs::metadata(workspace.path(name)).unwrap().permissions().mode() & 0o777
}

#[test]
fn a_write_that_fails_half_way_leaves_the_old_file_whole() {
    let workspace = Workspace::with_model(example("vehicle"));
    workspace.write("out.json", "old");
    let outcome = workspace.shell("ulimit -f 1; tdes synth model.tdes -o out.json").exits(2).run();
    outcome.complains("cannot write `out.json`");
    assert_eq!(workspace.read("out.json"), "old");
    assert_eq!(workspace.files(), ["model.tdes", "out.json"]);
}

#[test]
fn no_spelling_of_an_input_is_overwritten() {
    let workspace = Workspace::with_model("include \"parts/sup.h\";");
    workspace.write("parts/sup.h", GOOD);
    symlink("model.tdes", workspace.path("link")).unwrap();
    fs::hard_link(workspace.path("model.tdes"), workspace.path("twin")).unwrap();
    for command in [
        "tdes synth model.tdes --emit json -o model.tdes",
        "tdes lower model.tdes --emit json -o parts/../model.tdes",
        "tdes synth model.tdes --emit json -o link",
        "tdes synth model.tdes --emit json -o twin",
        "tdes synth model.tdes --emit json -o parts/sup.h",
        "tdes synth model.tdes -o parts/sup.c",
        "tdes synth - --emit json -o model.tdes < model.tdes",
    ] {
        workspace.shell(command).exits(2).run().complains("is an input");
    }
    assert_eq!(workspace.read("model.tdes"), "include \"parts/sup.h\";");
    assert_eq!(workspace.read("parts/sup.h"), GOOD);
}

#[test]
fn a_place_that_cannot_be_written_is_named_before_the_work_starts() {
    let workspace = Workspace::with_model(example("line"));
    workspace.write("folder/x", "").write("locked", "old");
    fs::set_permissions(workspace.path("locked"), Permissions::from_mode(0o444)).unwrap();
    symlink("loop", workspace.path("loop")).unwrap();
    for (path, words) in [
        ("folder", "it is a directory"),
        ("nowhere/out", "there is no directory `nowhere`"),
        ("nowhere/", "it is a directory"),
        ("locked", "it is read-only"),
        ("loop", "symbolic links"),
    ] {
        let run = workspace.tdes(ENDLESS).args(["--max-states=10", "--emit=json", "-o", path]);
        run.exits(2).run().complains(words);
    }
}

#[test]
fn links_are_followed_and_permissions_kept() {
    let workspace = Workspace::with_model(GOOD);
    workspace.write("real/old.json", "old");
    fs::set_permissions(workspace.path("real/old.json"), Permissions::from_mode(0o604)).unwrap();
    for name in ["old.json", "new.json"] {
        symlink(format!("real/{name}"), workspace.path(name)).unwrap();
        workspace.shell(&format!("umask 027; tdes synth model.tdes -o {name}")).run();
        assert!(workspace.path(name).is_symlink());
        assert!(workspace.read(&format!("real/{name}")).contains("transitions"));
    }
    assert_eq!([mode(&workspace, "old.json"), mode(&workspace, "new.json")], [0o604, 0o640]);
}

#[test]
fn streams_are_written_in_place() {
    let workspace = Workspace::with_model(GOOD);
    let wanted = workspace.tdes("synth model.tdes --emit json").run().stdout;
    for (target, wrapping) in [("-", ""), ("/dev/stdout", ""), ("/dev/fd/3", "3>&1")] {
        let script = format!(
            "{{ echo first; tdes synth model.tdes --emit json -o {target} {wrapping}; }} > log"
        );
        workspace.shell(&script).run();
        assert_eq!(workspace.read("log"), format!("first\n{wanted}"), "{target}");
    }
    workspace.shell("tdes synth model.tdes > /dev/full").exits(2).run().complains("cannot write");
}

/// The header is a pipe that nobody reads, so the run hangs with `sup.c` written but not in place.
fn stuck_between_two_files() -> Workspace {
    let workspace = Workspace::with_model(GOOD);
    workspace.write("sup.c", "old").program("mkfifo").args(["sup.h"]).run();
    workspace
}

#[test]
fn a_signal_in_mid_write_leaves_no_trace() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let workspace = stuck_between_two_files();
        let mut command = workspace.tdes("synth model.tdes -o sup.c").command();
        // SAFETY: `signal` may be called between fork and exec. It undoes an inherited "ignore".
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            });
        }
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        while workspace.files().len() == 3 {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(5));
        }
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(child.id() as i32, signal) };
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(workspace.files(), ["model.tdes", "sup.c", "sup.h"]);
        assert_eq!(workspace.read("sup.c"), "old");
    }
}

#[test]
fn a_timeout_ends_work_that_cannot_notice_it() {
    let workspace = stuck_between_two_files();
    let outcome = workspace.tdes("synth model.tdes -o sup.c --timeout 0.5").exits(4).run();
    outcome.complains("the time limit of 0.5 s was reached");
    assert_eq!(workspace.files(), ["model.tdes", "sup.c", "sup.h"]);
    assert_eq!(workspace.read("sup.c"), "old");
}
