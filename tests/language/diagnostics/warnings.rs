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

    idle_spec [W0204] "
        …
        spec Anything { state A initial { start, finish -> A; } }";

    idle_requirements [W0204 W0204 W0204] "
        …
        require never Press.Idle and Press.Busy;
        require reach Press.Idle or Press.Busy within 3 ticks;
        require finish only when Press.Busy;";
}
