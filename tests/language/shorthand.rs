//! Each way to say a thing once, against a twin that spells it out.

use crate::support::{Dfa, Workspace};

const PRESS: &str = "
    event start in [1, inf] prohibitible forcible;
    event finish in [1, 2];
    event trip in [1, inf];
    plant Press {
        activity Idle initial marked { start -> Busy; trip -> Idle; }
        activity Busy { finish -> Idle; trip -> Busy; }
    }";

#[track_caller]
fn assert_twins(short: &str, long: &str) {
    let supervisor = |text: &str, engine| {
        let workspace = Workspace::with_model(format!("{PRESS}\n{text}"));
        let synth = workspace.tdes("synth model.tdes --emit json --engine").args([engine]);
        Dfa::from_json(&synth.may_warn().json())
    };
    let wanted = supervisor(long, "explicit");
    assert_ne!(wanted.minimal(), supervisor("", "explicit").minimal(), "it says nothing:\n{long}");
    for engine in ["explicit", "symbolic", "zones"] {
        supervisor(short, engine).assert_same_language(&wanted, format!("{engine}\n{short}"));
    }
}

#[test]
fn groups_nest_read_each_other_and_take_components() {
    assert_twins(
        "plant Lamp() { event on, off in [1, inf] prohibitible;
             activity Dark initial marked { on -> Lit; } activity Lit { off -> Dark; } }
         spec Follows(this: Lamp, that: Lamp) { state S initial { this.on when that.Lit; } }
         group Side(free: bool) {
             group Pair { plant A = Lamp(); plant B = Lamp(); spec F = Follows(B, A); }
             let dark = Pair.A.Dark and Pair.B.Dark;
             require Pair.A.on only when free;
         }
         for i in 1..2 { group S[i] = Side(S[3 - i].dark); }",
        "event `S[1].Pair.A.on`, `S[1].Pair.A.off`, `S[1].Pair.B.on`, `S[1].Pair.B.off`,
             `S[2].Pair.A.on`, `S[2].Pair.A.off`, `S[2].Pair.B.on`, `S[2].Pair.B.off` in [1, inf] prohibitible;
         plant Lamp(on: event, off: event) {
             activity Dark initial marked { on -> Lit; } activity Lit { off -> Dark; } }
         plant A1 = Lamp(`S[1].Pair.A.on`, `S[1].Pair.A.off`);
         plant B1 = Lamp(`S[1].Pair.B.on`, `S[1].Pair.B.off`);
         plant A2 = Lamp(`S[2].Pair.A.on`, `S[2].Pair.A.off`);
         plant B2 = Lamp(`S[2].Pair.B.on`, `S[2].Pair.B.off`);
         require `S[1].Pair.B.on` only when A1.Lit;
         require `S[2].Pair.B.on` only when A2.Lit;
         require `S[1].Pair.A.on` only when A2.Dark and B2.Dark;
         require `S[2].Pair.A.on` only when A1.Dark and B1.Dark;",
    );
}

#[test]
fn enums_tables_and_choices_are_numbers() {
    assert_twins(
        "enum Mode { Slow, Fast, Off }
         const LIMIT = [2, 1, 3];
         const STRICT = true;
         spec S {
             var mode: Mode = Slow;
             var k: 1..3 = 1;
             state A initial {
                 finish do k = if mode == Fast then max(k - 1, 1) else min(k + 1, 3);
                 trip do mode = if mode == Slow then Fast else Mode.Slow;
             }
         }
         require start only when STRICT and S.mode != Off implies LIMIT[S.k] > 1;",
        "spec S {
             var fast: bool = false;
             var k: 1..3 = 1;
             state A initial {
                 finish when fast and k > 1 do k -= 1 -> A;
                 finish when not fast and k < 3 do k += 1 -> A;
                 finish when fast and k == 1 or not fast and k == 3 -> A;
                 trip do fast = not fast -> A;
             }
         }
         require start only when S.k != 2;",
    );
}

#[test]
fn an_index_may_read_the_state_and_a_spec_refuses_to_leave_its_table() {
    assert_twins(
        "spec S {
             var p: 1..3 = 1;
             for i in 1..2 { var full[i]: bool = false; }
             state A initial { start when not full[p] do full[p] = true, p += 1; trip do p = 1, full[2] = false; }
         }",
        "spec S {
             var p: 1..3 = 1;
             var a: bool = false;
             var b: bool = false;
             state A initial {
                 start when p == 1 and not a do a = true, p = 2 -> A;
                 start when p == 2 and not b do b = true, p = 3 -> A;
                 trip do p = 1, b = false -> A;
             }
         }",
    );
}

#[test]
fn a_guard_makes_a_division_safe() {
    assert_twins(
        "spec S { var d: 0..3 = 3; state A initial { start when d != 0 do d = 2 / d; trip do d = 2; } }",
        "spec S { var d: 0..3 = 3; state A initial {
             start when d > 0 and d < 3 do d = 3 - d -> A; start when d == 3 do d = 0 -> A; trip do d = 2 -> A; } }",
    );
}

#[test]
fn anywhere_yields_to_a_states_own_edges_and_an_observer_stays() {
    assert_twins(
        "spec S {
             observes finish;
             anywhere { trip -> Hurt; }
             state Fine initial { finish when Press.Busy -> Warm; }
             state Warm { }
             state Hurt { trip -> Fine; }
             require start only when not Hurt;
             require leave Warm and Press.Idle within 3 ticks;
         }",
        "spec S {
             state Fine initial { finish -> Warm; trip -> Hurt; }
             state Warm { finish -> Warm; trip -> Hurt; }
             state Hurt { finish -> Hurt; trip -> Fine; }
         }
         require start only when not S.Hurt;
         require leave S.Warm and Press.Idle within 3 ticks;",
    );
}

#[test]
fn safe_rounding_widens_the_plant_and_tightens_the_controller() {
    let oven = |times: [&str; 5]| {
        let [heat, hot, rest, hold, deadline] = times;
        format!(
            "event heat in [{heat}, inf] prohibitible forcible; event hot in {hot};
             event rested in [{rest}, {rest}] internal; event empty prohibitible forcible;
             plant Oven {{
                 activity Cold initial marked {{ heat -> Heating; }}
                 activity Heating {{ hot -> Resting; }}
                 activity Resting {{ rested -> Done; }}
                 activity Done {{ empty -> Cold; }}
             }}
             require hold Oven.Done for {hold};
             require reach Oven.Cold within {deadline};"
        )
    };
    let real = oven(["1.5 s", "[1.5 s, 2.5 s]", "1 s", "100 ms", "12.9 s"]);
    assert_twins(
        &format!("tick = 1 s; rounding safe; {real}"),
        &oven(["3", "[1, 3]", "2", "2 ticks", "11 ticks"]),
    );
}

#[test]
fn the_extremum_of_ticks_and_real_time_is_rounded_as_real_time() {
    assert_twins(
        "tick = 1 s; rounding safe;
         require hold Press.Idle for max(2 ticks, 2 s);
         require leave Press.Idle within min(6 ticks, 6500 ms);",
        "require hold Press.Idle for 3 ticks; require leave Press.Idle within 5 ticks;",
    );
}

#[test]
fn the_nearer_name_wins_over_an_enums_value_and_over_an_input() {
    assert_twins(
        "enum Way { up, down }
         spec S(up: Way) { var down: Way = Way.up; var way: Way = up;
             state A initial { start when way == Way.down; finish do way = down; } }
         spec Once = S(Way.down);",
        "spec Once { state A initial { start -> A; finish -> B; } state B { } }",
    );
    assert_twins(
        "input Used: bool = false;
         spec S { state New initial { finish -> Used; } state Used { } require start only when not Used; }",
        "input Used: bool = false;
         spec S { state New initial { finish -> Old; } state Old { } } require start only when not S.Old;",
    );
}

#[test]
fn no_word_of_these_forms_is_reserved() {
    let words = "let output input group enum if then else implies min max any anywhere observes always \
                 hold unless initially internal paused rounding safe";
    for word in words.split(' ') {
        let as_names = format!(
            "event {word} in [1, inf] prohibitible;
             plant {word} {{ activity {word} initial marked {{ {word} -> B; }} activity B {{ {word} -> {word}; }} }}
             require {word}: {word} only when {word}.{word} or Press.Idle;"
        );
        let as_constant = format!(
            "const {word} = 2; require leave Press.Busy within ({word} - 1 + {word}) ticks;"
        );
        for text in [as_names, as_constant] {
            Workspace::with_model(format!("{PRESS}{text}")).tdes("check model.tdes").run();
        }
    }
}
