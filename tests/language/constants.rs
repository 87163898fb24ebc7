//! Constants, durations and `--set` give the right numbers.

use crate::support::Workspace;

/// An event that happens after exactly `T` ticks, so that its tick automaton has `T + 1` states.
fn timer(declarations: &str) -> Workspace {
    let plant = "event go in [T, T]; plant P { activity A initial { go -> A; } }";
    Workspace::with_model(format!("{plant} {declarations}"))
}

#[track_caller]
fn ticks(declarations: &str, flags: &str) -> u64 {
    let automaton = timer(declarations)
        .tdes(&format!("lower model.tdes --emit json {flags}"))
        .may_warn()
        .json();
    automaton["states"].as_u64().unwrap() - 1
}

#[test]
fn integers_follow_the_usual_rules_and_divide_toward_zero() {
    for (value, wanted) in [
        ("2 + 3 * 4", 14),
        ("(2 + 3) * 4", 20),
        ("20 - 5 - 3", 12),
        ("100 / 10 / 5", 2),
        ("17 % 5 * 3", 6),
        ("10 + -7 / 2", 7),
        ("10 + -7 % 2", 9),
        ("- -3", 3),
        ("count(i in 1..10: i % 3 == 0 or i == 1)", 4),
        ("1 + count(i in 5..1: true)", 1),
    ] {
        assert_eq!(ticks(&format!("const T = {value};"), ""), wanted, "{value}");
    }
}

#[test]
fn durations_become_whole_ticks() {
    for (value, wanted) in [
        ("1.5 s", 3),
        ("1500000 us", 3),
        ("2 * 250 ms", 1),
        ("0.5 min", 60),
        ("0.01 h", 72),
        ("2 s + 3 ticks", 7),
        ("5 s - 1 tick", 9),
        ("6 s / 4", 3),
        ("(1 + 2) ticks * 2", 6),
        ("7 s % 2 s", 2),
        ("10 s / 1 tick + 1", 21),
        ("4", 4),
    ] {
        assert_eq!(ticks(&format!("tick = 500 ms; const T = {value};"), ""), wanted, "{value}");
    }
}

#[test]
fn constants_and_the_tick_may_come_in_any_order() {
    let source = "const T = LONG + 1 tick; tick = CYCLE / 2; const LONG = N * CYCLE; const CYCLE = 1 s; const N = 3;";
    assert_eq!(ticks(source, ""), 7);
}

#[test]
fn a_setting_reaches_all_that_depends_on_it() {
    let source = "tick = CYCLE; const CYCLE = 1 s; const N = 2; const T = N * 2 s;";
    assert_eq!(ticks(source, "--set N=5"), 10);
    assert_eq!(ticks(source, "--set N=5 --set CYCLE=250ms"), 40);
    assert_eq!(ticks(source, "--set T=3s"), 3);
    assert_eq!(ticks(source, "--set N=1 --set N=2*2"), 8);
    assert_eq!(ticks("const N = 0; const T = 5 + N;", "--set N=-2"), 3);
}

#[test]
fn a_bad_setting_is_wrong_usage() {
    let workspace = timer("tick = 1 s; const SIZE = 2; const T = 2 s;");
    for (setting, words) in [
        ("SIZ=3", "did you mean `SIZE`?"),
        ("OTHER=3", "only `SIZE` and `T`"),
        ("SIZE=2s", "needs an `int`"),
        ("T=4", "needs a `duration`, such as `2 s`"),
        ("SIZE=true", "needs an `int`"),
        ("SIZE=many", "must be a constant that names nothing"),
        ("SIZE=1.5", "not a whole number"),
        ("SIZE=1/0", "division by zero"),
    ] {
        workspace.tdes("check model.tdes --set").args([setting]).exits(2).run().complains(words);
    }
    let uneven = workspace.tdes("check model.tdes --set T=1500ms").exits(1).run();
    uneven.complains("`1 s` (1 tick) or `2 s` (2 ticks)");
}
