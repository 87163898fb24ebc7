//! The Python supervisor.

use super::cases;

#[test]
fn follows_the_reference_and_satisfies_ruff_and_mypy() {
    let workspace = cases::generate("py");
    workspace.shell("python3 -m mypy --strict --cache-dir /dev/null .").run();
    workspace.write("driver.py", include_str!("drivers/driver.py"));
    workspace.shell("python3 -m ruff check --isolated --no-cache .").run();
    workspace.shell("python3 -m ruff format --isolated --no-cache --diff .").may_warn().run();
    cases::assert_follows(&workspace.shell("python3 driver.py").stdin(cases::walks()).run().stdout);
}
