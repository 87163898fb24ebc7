//! Mistakes in a rules file.

use super::{show, snapshot};

const MODEL: &str = "
        tick = 500 ms;
        input door: bool;
        …
        require stroke: finish within 2 s after start;
        require leave Press.Busy within 3 s;
        require leave Press.Busy within 3 s;
        cover rest: Press.Idle within 4 s;
        require beat: tick within 1 s after tick;
        require calm: start only when not door;";

macro_rules! rules {
    ($($name:ident [$($code:ident)*] $source:expr;)*) => {$(
        #[test]
        fn $name() {
            let shown = show(&[("model.tdes", MODEL), ("sup.rules", $source)], &[$(stringify!($code)),*]);
            snapshot(stringify!($name), &shown[shown.find("--- sup.rules").unwrap()..]);
        }
    )*};
}

rules! {
    rules_of_another_version [E0601] "
        version 2;
        permit start { Press.Idle }";

    rules_with_wrong_syntax [E0103 E0105 E0106 E0102 E0102 E0102 E0102 E0601] "
        let idle = Press.Idle
        let open = door;
        alow start when idle && not door;
        force start when door;
        let late = 2 s > waited(stroke) > 1 s;
        force when late or timer(finish) > 1 s;
        require never door;
        version 1;";

    rules_with_wrong_names [E0201 E0201 E0201 E0201 E0201 E0202] "
        allow strat when Press.Idel or later;
        force when waited(strike) > 1 s or waiting(`leave Press.Busy within 2 s`);
        let later = true;
        let door = false;";

    rules_for_wrong_events [E0602 E0602 E0603] "
        allow finish, tick, start when door;
        allow start when not door;";

    rules_that_read_the_wrong_kind [E0604 E0604 E0604 E0604 E0604 E0604] "
        let a = waited(calm) > 1 s or held(stroke) > 1 s;
        let b = waiting(rest) or settled(Press) or turn(stroke);
        let c = waiting(`leave Press.Busy within 3 s`);";

    rules_with_wrong_rounds [E0604 E0604 E0603] "
        serve rest, stroke, beat in turn within 1 s;
        serve stroke in turn within 1 s;
        force when turn(stroke);";

    rules_with_wrong_times [E0605 E0605 E0605 E0210 E0221 E0224] "
        let age = elapsed(finish);
        force when elapsed(finish) + waited(stroke) > 1 s or 2 * elapsed(finish) > 1 s;
        force when elapsed(finish) > 1 or elapsed(finish) > 1.2 s or waited(rest) < inf;";

    rules_that_keep_no_start [E0404] "
        initially door;
        initially not door or Press.Busy;";
}

#[test]
fn rules_with_a_constant_comparison() {
    let rules = "
        allow start when elapsed(start) <= 5 ticks and elapsed(finish) <= 4 ticks;";
    snapshot(
        "rules_with_a_constant_comparison",
        &show(&[("model.tdes", "\n…"), ("sup.rules", rules)], &["W0601"]),
    );
}

#[test]
fn rules_that_force_without_time() {
    let model = "
        untimed;
        event go;
        plant P { activity A initial marked { go -> A; } }";
    snapshot(
        "rules_that_force_without_time",
        &show(&[("model.tdes", model), ("sup.rules", "\nforce when P.A;")], &["E0228"]),
    );
}
