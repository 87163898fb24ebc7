//! Names that are unknown, repeated or of the wrong kind.

snapshots! {
    shared_event_with_a_component [E0201] "
        …
        require Press.start only when Press.Idle;";

    state_for_an_event_in_a_requirement [E0203] "
        …
        require Press.Idle within 5 ticks after start;";

    later_variable_hides_a_constant [E0211] "
        …
        const size = 3;
        spec Tray {
            var level: 0..size = 0;
            var size: 0..1 = 0;
            state Open initial { start when level < size do level += 1 -> Open; }
        }";

    misspelt_event [E0201] "
        …
        require finsh within 4 ticks after start;";

    misspelt_target [E0201] "
        event go in [1, 2];
        plant P { activity Idle initial { go -> idle; } }";

    misspelt_component [E0201] "
        …
        require never Pres.Busy;";

    misspelt_constant [E0201] "
        const LIMIT = 4 ticks;
        …
        require leave Press.Busy within LIMT;";

    unknown_state_lists_the_others [E0201] "
        …
        require never Press.Broken;";

    state_without_its_component [E0201] "
        …
        require never Busy;";

    local_event_without_its_component [E0201] "
        plant M { event go in [1, 2]; activity A initial { go -> A; } }
        require go within 3 ticks after M.go;";

    index_past_the_end [E0201] "
        for i in 1..3 { event go[i] in [1, 2]; }
        plant P { activity A initial { for i in 1..3 { go[i + 1] -> A; } } }";

    index_missing_or_extra [E0201 E0201] "
        event go[1], stop in [1, 2];
        plant P { activity A initial { go, stop[1] -> A; } }";

    name_from_an_empty_loop [E0201] "
        …
        for i in 1..0 { plant M[i] { activity A initial { } } }
        require never M[1].A;";

    declared_twice [E0202 E0202 E0202] "
        …
        event finish in [1, 1];
        spec S { state A initial { } state A initial { } }
        const Press = 1;";

    declared_in_every_turn [E0202] "
        …
        for i in 1..3 { cover rest: Press.Idle; }";

    event_for_a_state [E0203] "
        event go in [1, 2];
        plant P { activity A initial { A -> A; go -> A; } }";

    component_for_a_condition [E0203] "
        …
        require never Press;";

    template_for_a_component [E0203] "
        …
        plant Machine() { activity Idle initial { } }
        require never Machine.Idle;";

    component_for_a_template [E0203] "
        …
        plant Left = Press();";

    member_of_a_state [E0203] "
        …
        require never Press.Busy.level;";

    events_that_print_alike [E0204] "
        event `M.go` in [1, 2];
        plant M { event go in [1, 2]; activity A initial { go, `M.go` -> A; } }";

    event_named_tick [E0205] "
        …
        event `tick`;";

    misplaced_in_a_loop [E0208 E0208] "
        …
        for i in 1..2 { marking fresh; }
        plant T[1]() { activity A initial { } }";

    constant_cycle [E0209 E0209] "
        const A = B + 1;
        const B = C * C;
        const C = A + A;
        const D = A;
        const E = E + 1;
        …";
}
