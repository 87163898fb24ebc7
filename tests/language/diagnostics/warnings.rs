//! What is allowed but probably not meant.

snapshots! {
    unused_event [W0201] "
        …
        event spare;";

    unreachable_states [W0202 W0202] "
        event go in [1, 2];
        plant P {
            var n: 0..3 = 0;
            activity A initial { go when n > 3 -> B; }
            activity B { go -> A; }
            activity Lost { go -> Behind; }
            activity Behind { go -> A; }
        }";

    beaten_event [W0203] "
        event finish in [1, 2];
        event overheat in [5, 9];
        plant P {
            activity Busy initial { finish, overheat -> Idle; }
            activity Idle { }
        }";

    rounded_factors [W0205 W0205] "
        …
        tick = 500 ms;
        const CYCLE = 10 s;
        const LOAD = 80;
        const THIRD = LOAD / 3;
        require leave Press.Busy within LOAD / 100 * CYCLE;
        require leave Press.Busy within (7 / 2) s;
        require leave Press.Busy within CYCLE * LOAD / 100 + THIRD * CYCLE + (LOAD / 3) ticks + LOAD / 2 * CYCLE;";

    backward_ranges [W0206 W0206] "
        …
        const N = 3;
        for i in N..1 { require never Press.Busy; }
        require never Press.Busy or any(i in 4..2: Press.Idle);
        for i in 1..0 { require never Press.Busy; }
        for i in 4..N { require never Press.Busy; }
        for i in 1..N { for j in i..1 { require never Press.Busy; } }";

    idle_spec [W0204] "
        …
        spec Anything { state A initial { start, finish -> A; } }";

    idle_requirements [W0204 W0204 W0204] "
        …
        require never Press.Idle and Press.Busy;
        require reach Press.Idle or Press.Busy within 3 ticks;
        require finish only when Press.Busy;";
}
