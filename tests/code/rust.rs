//! The Rust supervisor.

use super::cases;
use crate::support::{Workspace, example};

const LIBRARY: &str =
    "//! Supervisors.\n#![no_std]\n#![forbid(unsafe_code)]\n#![deny(missing_docs)]\n";

#[test]
fn follows_the_reference_as_a_clippy_clean_no_std_crate() {
    let workspace = cases::generate("rs");
    let modules = cases::for_each(|n| format!("/// A case.\npub mod s{n};\n"));
    workspace.write("supervisors.rs", format!("{LIBRARY}{modules}"));
    let calls = cases::for_each(|n| format!("drive!(s{n});\n"));
    let driver = include_str!("drivers/driver.rs");
    workspace.write("main.rs", format!("{driver}fn main() {{\n{calls}}}\n"));
    workspace
        .shell("clippy-driver --edition 2024 --crate-type lib -D warnings supervisors.rs")
        .run();
    workspace.shell("rustc --edition 2024 --extern supervisors=libsupervisors.rlib main.rs").run();
    let driver = workspace.program(workspace.path("main"));
    cases::assert_follows(&driver.stdin(cases::walks()).run().stdout);
}

#[test]
fn a_private_module_that_is_partly_used_raises_no_warning() {
    let workspace = Workspace::with_model(example("vehicle"));
    workspace.tdes("synth model.tdes -o sup.rs").run();
    let main = "mod sup;\nfn main() { assert!(sup::Supervisor::new().step(sup::Event::Tick)); }";
    workspace.write("main.rs", main);
    workspace.shell("clippy-driver --edition 2021 -D warnings main.rs && ./main").run();
    workspace.shell("rustfmt --edition 2021 --check sup.rs").run();
}
