//! Plants, specs, variables and covers.

snapshots! {
    no_plant [E0301] "
        event go;
        spec S { state A initial { go -> A; } }";

    only_a_template [E0301] "
        plant Machine() { activity Idle initial { } }";

    no_initial [E0302 E0302] "
        plant P { activity Idle marked { } activity Busy { } }
        spec S { }";

    two_initials [E0303 E0303] "
        plant P {
            activity Idle initial { }
            activity Busy initial { }
        }
        plant Q { for i in 1..3 { activity A[i] initial { } } }";

    nondeterminism [E0304] "
        event go in [1, 2];
        plant P {
            activity A initial {
                go -> A;
                go -> B;
            }
            activity B { }
        }";

    overlapping_guards [E0304] "
        …
        spec Tray {
            var level: 0..1000000 = 0;
            state Open initial {
                start when level <= 70000 and Press.Idle -> Open;
                start when level >= 70000 -> Full;
            }
            state Full { }
        }";

    guards_too_hard_to_compare [E0305] "
        …
        spec S {
            var x: 1..1000000 = 1;
            var y: 1..1000000 = 1;
            state A initial {
                start when x * x == 2 * y * y -> A;
                start when x > 1 -> A;
            }
        }";

    event_of_no_plant [E0306 E0306] "
        …
        event oil, clean;
        spec S { state A initial { oil -> A; } }
        require clean only when Press.Idle;
        require oil only when Press.Idle;";

    cover_on_an_unmarked_state [E0307] "
        …
        cover working: Press.Busy within 9 ticks;";

    cover_against_a_conditional_mark [E0307] "
        …
        spec Tray { var level: 0..2 = 0; state Open initial marked when level == 0 { } }
        cover full: Press.Idle and Tray.level == 2;";

    cover_that_is_never_true [E0307] "
        …
        cover both: Press.Idle and Press.Busy;";

    covers_where_nothing_is_marked [E0307] "
        …
        spec S { state A initial marked when false { } }
        cover one: Press.Idle;
        cover two: Press.Idle;";

    bad_ranges [E0308 E0308 E0309] "
        plant P {
            var a: 3..0 = 0;
            var b: 0..3000000000 = 0;
            var c: 1..3 = 0;
            activity A initial marked when a + b + c == 0 { }
        }";

    bad_updates [E0310 E0311 E0203] "
        const N = 1;
        …
        spec Tray { var level: 0..2 = 0; state Open initial { } }
        spec S {
            var n: 0..2 = 0;
            state A initial {
                start do Tray.level = 0 -> A;
                finish do n += 1, n = 0, N = 2 -> A;
            }
        }";

    plant_reads_a_spec [E0312] "
        plant Door(safe: bool) {
            event open in [1, 2];
            activity Shut initial { open when safe -> Shut; }
        }
        spec Rule { state Calm initial { } }
        plant Front = Door(Rule.Calm);";

    too_many_declarations [E0903] "
        …
        for i in 1..2000000000 { event e[i]; }";

    too_many_terms [E0904] "
        …
        require never any(i in 1..2000000000: Press.Busy);";
}
