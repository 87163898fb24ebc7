//! The Python supervisor.

use super::cases;
use crate::support::Workspace;

#[test]
fn follows_the_reference_and_satisfies_ruff_and_mypy() {
    let workspace = cases::generate("py");
    workspace.shell("python3 -m mypy --strict --cache-dir /dev/null .").run();
    workspace.write("driver.py", include_str!("drivers/driver.py"));
    workspace.shell("python3 -m ruff check --isolated --no-cache .").run();
    workspace.shell("python3 -m ruff format --isolated --no-cache --diff .").may_warn().run();
    cases::assert_follows(&workspace.shell("python3 driver.py").stdin(cases::walks()).run().stdout);
}

#[test]
fn a_controller_sleeps_from_one_change_to_the_next() {
    let workspace = Workspace::with_model(
        "tick = 1 ms;
         event heat in [1 min, inf] prohibitible forcible;
         event boil in [2 h, 3 h];
         plant Kettle {
             activity Cold initial { heat -> Heating; }
             activity Heating { boil -> Hot; }
             activity Hot marked {}
         }
         require reach Kettle.Hot within 4 h;",
    );
    workspace.tdes("synth model.tdes -o sup.py").run();
    let script = "import sup\ns = sup.Supervisor()\nfor event in 'heat', 'boil':\n  \
                  while ticks := s.idle_ticks(): print(s.advance(ticks))\n  \
                  print(s.advance(5), s.step(event))\nprint(s.idle_ticks(), s.advance(10**15))";
    let printed = workspace.program("python3").args(["-c", script]).run().stdout;
    let wanted = "60000 3540000 0 True 7200000 3600000 0 True None 1000000000000000";
    assert_eq!(printed.split_whitespace().collect::<Vec<_>>().join(" "), wanted);
}
