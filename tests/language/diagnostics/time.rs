//! Durations and bounds.

snapshots! {
    real_time_without_a_tick [E0220] "
        event go in [1 s, 2 s];
        plant P { activity A initial { go -> A; } }
        require go within 5 s after go;";

    no_whole_number_of_ticks [E0221] "
        tick = 500 ms;
        event go in [1 s, 1700 ms];
        plant P { activity A initial { go -> A; } }";

    no_whole_number_of_ticks_in_an_argument [E0221] "
        tick = 500 ms;
        plant Machine(slowest: duration) {
            event go in [1, slowest];
            activity A initial { go -> A; }
        }
        for i in 2..1000 { plant M[i] = Machine(i * 250 ms); }";

    fractions [E0221 E0221] "
        …
        require leave Press.Busy within 2.5 ticks;
        require leave Press.Busy within 7 ticks / 2;";

    steps_in_a_timed_model [E0222] "
        …
        require leave Press.Busy within 3 steps;";

    ticks_in_an_untimed_model [E0222] "
        untimed;
        plant P { activity A initial marked { } }
        cover home: P.A within 3 ticks;";

    tick_without_a_unit [E0223] "
        tick = 500;
        event go in [1 s, 2 s];
        plant P { activity A initial { go -> A; } }";

    tick_from_ticks [E0223] "
        const CYCLE = 1 s + 1 tick;
        tick = CYCLE;
        …";

    tick_twice [E0202] "
        tick = 1 s;
        tick = 2 s;
        …";

    inf_as_a_deadline [E0224] "
        const LIMIT = inf;
        …
        cover rest: Press.Idle within LIMIT;";

    bounds_out_of_range [E0225 E0225 E0225] "
        event go in [-1, 2147483648];
        plant P { activity A initial { go -> A; } }
        require go strictly within 0 ticks after go;";

    bounds_reversed [E0226] "
        event go in [4, 2];
        plant P { activity A initial { go -> A; } }";

    bounds_reversed_in_one_instance [E0226] "
        plant Machine(fastest: duration) {
            event finish in [fastest, 5];
            activity Busy initial { finish -> Busy; }
        }
        for i in 1..1000 { plant M[i] = Machine(i); }";

    prohibitible_with_a_deadline [E0227] "
        event go in [1, 3] prohibitible;
        plant P { activity A initial { go -> A; } }";

    timing_in_an_untimed_model [E0228 E0228 E0228] "
        untimed;
        event go in [1 s, 2 s];
        event stop forcible;
        plant P { activity A initial { go, stop, tick -> A; } }";

    tick_and_untimed [E0228] "
        untimed;
        tick = 1 s;
        event go in [1 s, 2 s];
        plant P { activity A initial { go -> A; } }";
}
