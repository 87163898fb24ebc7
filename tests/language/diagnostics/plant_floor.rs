//! Groups, enums, tables, signals, first states, pauses and safe rounding.

snapshots! {
    let_that_needs_itself [E0209] "
        …
        let safe = Press.Idle or not unsafe;
        let unsafe = not safe;
        require start only when safe;";

    let_as_a_bound [E0211] "
        …
        let busy = count(i in 1..1: Press.Busy);
        event cool in [busy, inf];
        plant Fan { activity On initial { cool -> On; } }";

    instance_of_another_template [E0210] "
        plant Pump() { event run in [1, inf] prohibitible; activity Off initial { run; } }
        plant Valve() { event open in [1, inf] prohibitible; activity Shut initial { open; } }
        spec Guard(pump: Pump) { state Any initial { pump.run when pump.Off; } }
        plant V = Valve();
        spec G = Guard(V);";

    type_of_another_language [E0201] "
        …
        spec Tray(size: integer) { state S initial { finish; } }";

    values_of_two_enums [E0210 E0201] "
        enum Mode { Auto, Manual }
        enum Side { Left, Right }
        event turn in [1, inf];
        plant Switch {
            var mode: Mode = Auto;
            activity Ready initial { turn when mode == Side.Left do mode = Manul; }
        }";

    ragged_table [E0217] "
        …
        const TRAVEL = [[0, 4], [4]];";

    index_outside_a_table [E0218] "
        const GAIN = [2, 1, 3];
        event turn in [1, inf] prohibitible;
        plant Dial { var k: 0..3 = 1; activity Ready initial { turn do k = 3 - k; } }
        require never GAIN[Dial.k] > 2;";

    plant_that_leaves_a_table [E0403] "
        const GAIN = [2, 1, 3];
        event turn in [1, inf];
        plant Dial { var k: 1..4 = 1; activity Ready initial { turn when GAIN[k] > 0 do k = min(k + 1, 4); } }";

    no_first_state [E0404] "
        event turn in [1, inf];
        plant Dial { var k: 0..3 = any; initially k > 1; activity Ready initial { turn; } }
        initially Dial.k < 2;";

    initially_beside_initial [W0210] "
        event go in [1, 2];
        plant P { initially A or B; activity A initial { go -> B; } activity B {} }";

    bounds_that_rounding_would_mend [E0226 E0229] "
        tick = 1 s;
        rounding safe;
        event done in [2900 ms, 2100 ms];
        event amber in [2100 ms, 2900 ms] internal;
        plant Lamp { activity On initial { done, amber; } }";

    cycle_that_rounding_makes [E0401] "
        tick = 1 s;
        rounding safe;
        event stroke in [500 ms, 700 ms];
        plant Piston { activity Running initial { stroke; } }";

    mistakes_in_their_syntax [E0102 E0102 E0102 E0102] "
        …
        let idle: bool = Press.Idle;
        initially Press.Idle, Press.Busy;
        require hold Press.Idle;
        require Press.Busy implies Press.Idle;";

    internal_event_with_a_range [E0229] "
        event amber in [3, 4] internal;
        plant Lamp { activity On initial { amber; } }";

    deadline_rounded_below_zero [E0225] "
        tick = 1 s;
        rounding safe;
        …
        require leave Press.Busy within 500 ms;";

    pause_under_safe_rounding [W0209] "
        tick = 1 s;
        rounding safe;
        input halted: bool = false;
        event opened in [50 s, 70 s] paused when halted;
        plant Gate { activity Opening initial { opened -> Open; } activity Open {} }";

    forgotten_loop [W0207] "
        …
        event press in [1, inf];
        plant Lamp { activity Off initial { press -> On; } activity On { finish -> Off; } }";

    switch_written_as_a_plant [E0401] "
        event pressed, released;
        plant Button { activity Up initial { pressed -> Down; } activity Down { released -> Up; } }";
}
