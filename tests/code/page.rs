//! The supervisor in the page's script, without a browser. `tests/page` has the rest.

use super::cases;
use crate::support::root;

#[test]
fn follows_the_reference() {
    let workspace = cases::generate("html");
    let driver = workspace.program("node").args([root().join("tests/page/driver.js")]);
    cases::assert_follows(&driver.stdin(cases::walks()).run().stdout);
}
